// The rate equations of one kind of molecule in one cell. An intensity J is a photon occupation
// number, I c^2 / (2 h nu^3), so a line's rates are A (1 + J) down and A J g_u / g_l up.
#pragma once

#include <cstdint>
#include <vector>

#include "medium/molecules/collisions.hpp"
#include "transport/line_rays/intensity.hpp"

namespace amplux::molecular {

// g_u / g_l, the ratio of the statistical weights of a line's levels.
inline double ratio_of_weights(const Molecule& molecule, std::size_t line) {
  const MolecularLine& between = molecule.lines[line];
  return molecule.levels[between.upper].weight / molecule.levels[between.lower].weight;
}

// D = n_u - (g_u / g_l) n_l, which is positive in a maser. The source function is S = -n_u / D.
inline double inversion(const Molecule& molecule, std::size_t line, const double* populations) {
  const MolecularLine& between = molecule.lines[line];
  return populations[between.upper] - ratio_of_weights(molecule, line) * populations[between.lower];
}

// Solves sum_j n_j R_ji = n_i sum_j R_ij with sum_i n_i = 1, where R has the rates of collisions
// and of lines. With J = external + (1 - escape) S, the light that a cell absorbs from itself
// cancels, and the equations are linear in the new populations (Rybicki & Hummer 1991):
//
//   R_ul = A (escape + external),  R_lu = A (g_u / g_l) external.
//
// An object serves one thread.
class StatisticalEquilibrium {
 public:
  StatisticalEquilibrium(const MolecularGas& gas, const Collisions& collisions);

  // The populations `after` that balance the `light` of each line, which the populations `before`
  // gave. Returns a level from which nothing leads back to the lowest, or else -1.
  std::int32_t solve(std::int64_t cell, const Intensity* light,
                     const std::vector<LocalOverlap>& overlaps, const double* before,
                     double* after);

  // A line's J, given the populations that the last solve() found.
  double intensity(std::size_t line, const double* populations) const;
  // The saturation of each line, given those populations: its inversion without its own light, over
  // its inversion, less 1. It is 0 for a line that is not inverted.
  void saturations(const double* populations, double* by_line);

  // d ln J / d ln D of a maser, as the last solve() assumed it; 0 for any other line.
  double stiffness(std::size_t line) const { return stiffness_[line]; }

 private:
  void fill_rates();
  std::int32_t steady_state(double* populations);
  bool correct_for_overlaps(const std::vector<LocalOverlap>& overlaps, const double* before,
                            const double* balanced);
  void saturate(std::size_t line, double intensity_before, double inversion_before);

  const Molecule& molecule_;
  const Collisions& collisions_;
  std::size_t levels_ = molecule_.levels.size();
  std::size_t lines_ = molecule_.lines.size();
  std::size_t ground_ = 0;                             // the level of least energy
  std::vector<double> escape_, external_, stiffness_;  // by line
  std::vector<double> collisional_, rates_;            // [from, to], per second
  std::vector<double> leaving_, trial_;                // by level
};

}  // namespace amplux::molecular
