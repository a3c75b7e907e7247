// Puts the mass of SPH particles into the cells of any grid.
#pragma once

#include <vector>

#include "grid/grid.hpp"

namespace amplux {

// In the user's units. The density is 0 in a cell without volume.
struct CellDensity {
  std::vector<double> density;
  double mass_outside = 0;
};

// The arrays are those of the function in amplux.h.
CellDensity deposit_particles(const Grid& grid, const Array& positions, const Array& masses,
                              const Array& smoothing_lengths);

// Refuses a density or a mass that a double cannot hold.
CellDensity density_from(const Grid& grid, std::vector<double> masses, double mass_outside);

}  // namespace amplux
