// Makes the velocity field of the matter from a velocity for each cell.
#pragma once

#include "comm/partition.hpp"
#include "grid/grid.hpp"
#include "medium/gas/flow.hpp"

namespace amplux {

// Takes a velocity in m/s, and returns it over c. Refuses one that is not finite or too fast.
Vec3 checked_velocity(const std::string& name, Vec3 velocity);

// `velocity` is a user's array, whose components are along the grid's axes if `grid_basis`.
// Collective.
Flow make_flow(const Grid& grid, const Partition& partition, const Array& velocity, bool grid_basis,
               int threads);

}  // namespace amplux
