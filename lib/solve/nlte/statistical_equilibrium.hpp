// The statistical equilibrium of one kind of molecule in one cell. An intensity is a number of
// photons in a mode, I c^2 / (2 h nu^3), so a line's rates are A (1 + J) down and A J g_u / g_l up.
#pragma once

#include <cstdint>
#include <vector>

#include "medium/molecules/collisions.hpp"
#include "transport/line_rays/intensity.hpp"

namespace amplux::molecular {

// Of a line's upper level to its lower one.
inline double ratio_of_weights(const Molecule& molecule, std::size_t line) {
  const MolecularLine& between = molecule.lines[line];
  return molecule.levels[between.upper].weight / molecule.levels[between.lower].weight;
}

// The excess of the upper level over the lower one times that.
inline double inversion(const Molecule& molecule, std::size_t line, const double* populations) {
  const MolecularLine& between = molecule.lines[line];
  return populations[between.upper] - ratio_of_weights(molecule, line) * populations[between.lower];
}

class StatisticalEquilibrium {
 public:
  StatisticalEquilibrium(const MolecularGas& gas, const Collisions& collisions);

  // The populations `after` that balance the `light` of each line, which the populations `before`
  // gave. Returns a level from which nothing leads back to the lowest, or else -1.
  std::int32_t solve(std::int64_t cell, const Intensity* light, const double* before,
                     double* after);

  // These two are of the last solve(), whose populations they take.
  double intensity(std::size_t line, const double* populations) const;
  // As amplux_molecule_tally defines it.
  void saturations(const double* populations, double* by_line);

  // The logarithmic slope of a line's intensity against its inversion, as solve() assumed it.
  double stiffness(std::size_t line) const { return stiffness_[line]; }

 private:
  std::int32_t steady_state(double* populations);
  void saturate(std::size_t line, double intensity_before, double inversion_before);

  const Molecule& molecule_;
  const Collisions& collisions_;
  std::size_t levels_;
  std::size_t ground_ = 0;
  std::vector<double> ratios_;                        // by line
  std::vector<double> escape_, outside_, stiffness_;  // likewise
  std::vector<double> collisional_, rates_;           // [from, to]
  std::vector<double> leaving_, trial_;               // by level
};

}  // namespace amplux::molecular
