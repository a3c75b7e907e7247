// The temperatures at which dust emits what heats it, and the limits that its opacity table sets.
#pragma once

#include <string>
#include <vector>

#include "context/run_context.hpp"

namespace amplux {

// In kelvin, by [cell of this rank, kind]. A cell that no light reached has 0, with an infinite
// error.
using Temperatures = std::vector<Estimate>;
// The heating of a unit of mass, in W/kg, in the same order.
using Powers = std::vector<Estimate>;

// Solves 4 pi int kappa B(T) d lambda = 4 pi int kappa J d lambda + the host's heating per mass,
// for each cell and kind of dust. The integral over J comes from the packets' tracks (Lucy 1999).
class RadiativeEquilibrium {
 public:
  // Refuses dust that cannot radiate, heat that has no dust to go to, and sources that shine
  // beyond the tables.
  explicit RadiativeEquilibrium(const RunContext& context);

  // The right side. `absorbed` has the sums of FieldSinks::dust_heating, or no batch at all.
  Powers powers(const CellTally& absorbed) const;
  // A temperature above the temperature grid of ThermalSpectra is infinite.
  Temperatures temperatures(Powers powers) const;

  // In watts.
  double host_heating(std::size_t kind, std::int64_t cell) const;
  // The temperature above which over 1% of a kind's emission lies below its table's wavelengths.
  double limit(std::size_t kind) const { return limits_[kind]; }

  // Refuses dust that is too hot for its table, and warns of dust that is too cold. A cell that is
  // too hot and has no dust loses its temperature. Collective.
  void hold_to_tables(Temperatures& found) const;
  // Fails the audit if dust is to emit at a temperature above limit(). They are by kind, and by
  // cell of the whole grid.
  void audit_emitting_temperatures(const std::vector<NodeBuffer<float>>& temperatures) const;

 private:
  // limit() in the words of a message.
  std::string limit_of_table(std::size_t kind) const;

  const RunContext& context_;
  std::vector<double> limits_;
};

}  // namespace amplux
