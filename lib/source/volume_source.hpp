// Emission that is uniform and isotropic within each cell.
#pragma once

#include "comm/partition.hpp"
#include "exec/alias_table.hpp"
#include "exec/array.hpp"

namespace amplux {

// The share of the launches for one of several `emitters`. Half of the launches follow the power
// and half are spread evenly, so that faint emitters converge too while no weight exceeds 2.
AMPLUX_INLINE double launch_share(double power_share, double emitters) {
  return 0.5 * (power_share + 1 / emitters);
}

// The luminosity of each cell, and the alias table that draws a cell by launch_share().
class VolumeSource {
 public:
  // `luminosity` is a host's array of the power of each cell. Collective.
  VolumeSource(const Partition& partition, const Array& luminosity, int threads);
  // Takes over the powers of all cells, as Partition::gather() gives them. Collective.
  VolumeSource(const Partition& partition, NodeBuffer<double> power);

  double luminosity() const { return luminosity_; }
  AliasView cells() const {
    return {entries_.data(), static_cast<std::int32_t>(entries_.size()), cells_.data()};
  }
  // Each cell's share of the power, and the number of cells that have any.
  const double* shares() const { return shares_.data(); }
  double emitting_cells() const { return emitting_cells_; }

 private:
  double luminosity_ = 0;
  NodeBuffer<AliasEntry> entries_;  // in the order of Partition::in_order()
  NodeBuffer<std::int32_t> cells_;  // the cell of each entry, unless that is its index
  NodeBuffer<double> shares_;
  double emitting_cells_ = 0;
};

}  // namespace amplux
