// The molecules in the cells of a grid, and their collision partners.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/constants.hpp"
#include "comm/partition.hpp"
#include "medium/input_checks.hpp"
#include "medium/molecules/molecule.hpp"

namespace amplux {

// "molecule 2", for a message.
inline std::string molecule_name(std::int64_t kind) { return "molecule " + marked_index(kind); }

// One kind of molecule on the whole grid. The constructor and the functions that return populations
// are collective; they copy a user's arrays, and refuse the first bad cell.
struct MolecularGas {
  std::shared_ptr<const Molecule> molecule;
  // By cell: the number density per m^3, the temperature in K, and the Doppler width in m/s.
  NodeBuffer<double> density, temperature, width;
  // The range of `width` in the cells that have molecules.
  double narrowest = kInfinity, widest = 0;
  NodeBuffer<double> populations;  // fractional, by [cell, level]
  // The noise of populations that were solved for, relative to each, by [cell, level, mode]; or
  // else empty. See source/error_modes.hpp.
  NodeBuffer<float> error_modes;
  bool is_unsound = false;  // the populations are of a solution that cannot be believed

  // The populations start in LTE.
  MolecularGas(std::shared_ptr<const Molecule> of, const Partition& partition,
               const Array& number_density, const Array& kelvin,
               const std::optional<Array>& turbulence, int threads);

  std::int64_t levels() const { return static_cast<std::int64_t>(molecule->levels.size()); }
  std::int64_t lines() const { return static_cast<std::int64_t>(molecule->lines.size()); }

  // The populations in LTE at each cell's temperature.
  NodeBuffer<double> thermal_populations(const Partition& partition, int threads) const;
  // A user's fractional populations, given as [level, cell], or as [level] for all cells.
  NodeBuffer<double> given_populations(const Partition& partition, const Array& shares,
                                       int threads) const;
};

// All kinds of molecule, in the order in which they were added.
struct Molecules {
  std::vector<MolecularGas> kinds;
  // The densities of the collision partners that are given: by cell, per m^3.
  std::map<Partner, NodeBuffer<double>> partners;

  // The least Doppler width over c; infinite without molecules.
  double narrowest() const {
    double least = kInfinity;
    for (const MolecularGas& gas : kinds) least = min(least, gas.narrowest / kLightSpeed);
    return least;
  }
};

}  // namespace amplux
