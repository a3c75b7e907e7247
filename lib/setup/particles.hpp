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

// The elements in C order. Refuses any that is negative or not finite. In a cell array of
// `grid`, the cells without volume are not looked at, and give 0.
std::vector<double> checked_amounts(const Array& array, const Grid* grid = nullptr);

// The cell of a point that may be anywhere, or kNoCell.
inline std::int32_t cell_at(const Grid& grid, Vec3 p) {
  return grid.bounds().contains(p) ? grid.view().locate(p) : kNoCell;
}

inline double user_volume(const Grid& grid, std::int64_t cell) {
  const double unit = grid.frame().unit;
  return grid.volume(cell) * unit * unit * unit;
}

}  // namespace amplux
