// Radiative equilibrium by Lucy's (1999) iteration. Packets are emitted again where they are
// absorbed, so every iteration conserves the flux, and the temperatures of the last one decide only
// the spectrum of that emission. A few iterations then do at any optical depth.
#pragma once

#include <cstdint>
#include <vector>

#include "result/result.hpp"

namespace amplux {

// One kind's temperatures in the whole grid, with their noise.
struct SolvedDust {
  NodeBuffer<float> temperature;
  NodeBuffer<CellErrorModes> error_modes;
};

// Fills in the temperatures and the budget of a result that has its set-up, and returns them by
// kind. The call is for an equilibrium. Collective.
std::vector<SolvedDust> solve_temperatures(const RunContext& context, std::int64_t histories,
                                           Result& result);

}  // namespace amplux
