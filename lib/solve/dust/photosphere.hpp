// The audit of the dust's balance: a later run must get as much power out of the dust as went in.
//
// The solution emits each packet again where it was absorbed. A later run emits evenly through each
// cell, and a thick cell's mean temperature is not that of its surface. So this follows such even
// emission from the thick cells, and compares the power Y that leaves the dust with the power X
// that the solution found to leave it from the same cells. Where they differ, a factor on the
// temperatures at which those cells emit makes Y equal to X.
#pragma once

#include "solve/dust/dust_temperature.hpp"
#include "solve/dust/temperature_iterate.hpp"

namespace amplux {

// A cell with a smaller optical depth tau across it is resolved. The power errs by about tau^2 / 8.
inline constexpr double kLeastUnresolvedTau = 0.3;

// SurfaceTally::kEmergent of one cell, as a share of the power that the solution launched.
struct EmergentPower {
  float value, error;
  CellErrorModes modes;  // of that value
};

// Corrects the `solution`, and gives its warnings. `work` is that of its last iteration, and the
// audit's own histories are numbered from `first_history`. Less is spent on a solution that is not
// `precise`. Collective.
void balance_photosphere(const RunContext& context, const TemperatureIterate& iterate,
                         const NodeBuffer<EmergentPower>& emergent, const WorkCounters& work,
                         std::int64_t first_history, bool precise, DustSolution& solution);

}  // namespace amplux
