// The temperatures at which dust emits what heats it, and the limits that its table sets on them.
#pragma once

#include <vector>

#include "context/run_context.hpp"

namespace amplux {

// Of this rank's cells, by [cell, kind]. A cell that no light reached has 0, with an infinite
// error.
using Temperatures = std::vector<Estimate>;
// The same for what heats a unit of mass, in W/kg.
using Powers = std::vector<Estimate>;

class RadiativeEquilibrium {
 public:
  // Refuses dust that cannot radiate, heat that has no dust to go to, and sources that shine
  // beyond the tables.
  explicit RadiativeEquilibrium(const RunContext& context);

  // `absorbed` has the sums of FieldSinks::dust_heating, or no batch at all.
  Powers powers(const CellTally& absorbed) const;
  // A temperature beyond the ladder is infinite.
  Temperatures temperatures(Powers powers) const;

  // In watts.
  double host_heating(std::size_t kind, std::int64_t cell) const;
  // The hottest that a kind may be.
  double limit(std::size_t kind) const { return limits_[kind]; }

  // Refuses dust that is too hot for its table, and warns of dust that is too cold. A cell that is
  // too hot and has no dust loses its temperature. Collective.
  void hold_to_tables(Temperatures& found) const;

 private:
  void check_sources() const;

  const RunContext& context_;
  std::vector<double> limits_;
};

}  // namespace amplux
