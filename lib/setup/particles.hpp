// Puts the mass of SPH particles into the cells of any grid.
#pragma once

#include <vector>

#include "grid/grid.hpp"

namespace amplux {

// The density of each cell, in the user's units, and the mass that lies in no cell. The density is
// 0 in a cell without volume.
struct CellDensity {
  std::vector<double> density;
  double mass_outside = 0;
};

// The arrays are those of the function in amplux.h.
CellDensity deposit_particles(const Grid& grid, const Array& positions, const Array& masses,
                              const Array& smoothing_lengths);

// Divides each cell's mass by its volume. Refuses a density or a mass that a double cannot hold.
CellDensity density_from(const Grid& grid, std::vector<double> masses, double mass_outside);

}  // namespace amplux
