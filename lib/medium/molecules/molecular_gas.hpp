// One kind of molecule in the cells of a grid, and what all kinds collide with.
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

// Whatever makes an array is collective, copies a user's arrays, and refuses the first bad cell.
struct MolecularGas {
  std::shared_ptr<const Molecule> molecule;
  // By cell: per m^3, in kelvin, and the Doppler width in m/s.
  NodeBuffer<double> density, temperature, width;
  double narrowest = kInfinity, widest = 0;  // of the cells that have molecules
  NodeBuffer<double> populations;            // the shares of the levels, by [cell, level]

  // In LTE.
  MolecularGas(std::shared_ptr<const Molecule> of, const Partition& partition,
               const Array& number_density, const Array& kelvin,
               const std::optional<Array>& turbulence, int threads);

  std::int64_t levels() const { return static_cast<std::int64_t>(molecule->levels.size()); }
  std::int64_t lines() const { return static_cast<std::int64_t>(molecule->lines.size()); }

  NodeBuffer<double> thermal_populations(const Partition& partition, int threads) const;
  // From [level, cell], or [level].
  NodeBuffer<double> given_populations(const Partition& partition, const Array& shares,
                                       int threads) const;
};

struct Molecules {
  std::vector<MolecularGas> kinds;
  // The densities of the collision partners that are given: by cell, per m^3.
  std::map<Partner, NodeBuffer<double>> partners;

  // The least Doppler width over c; infinite without any.
  double narrowest() const {
    double least = kInfinity;
    for (const MolecularGas& gas : kinds) least = min(least, gas.narrowest / kLightSpeed);
    return least;
  }
};

}  // namespace amplux
