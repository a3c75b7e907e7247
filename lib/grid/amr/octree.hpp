// Octrees that Amplux refines itself. The arguments are those of the functions in amplux.h.
#pragma once

#include <cstdint>
#include <memory>

#include "grid/grid.hpp"

namespace amplux {

// A leaf's mass is exact where the source's cells are boxes. Other cells are sampled with points.
std::shared_ptr<const Grid> make_octree_from_density(const Grid& source, const Array& density,
                                                     double max_mass_fraction,
                                                     std::int32_t max_level);

std::shared_ptr<const Grid> make_octree_from_particles(const Array& positions, const Box& box,
                                                       std::int64_t max_particles,
                                                       std::int32_t max_level);

// The local widths of a cell that is a box.
Vec3 cell_widths(const Grid& grid, std::int64_t cell);

}  // namespace amplux
