// Radiative equilibrium by Lucy's (1999) iteration. Packets are emitted again where they are
// absorbed, so every iteration conserves the flux, and the temperatures of the last one decide only
// the spectrum of that emission. A few iterations then do at any optical depth.
#pragma once

#include <cstdint>
#include <vector>

#include "context/run_context.hpp"
#include "result/result.hpp"

namespace amplux {

// The temperatures of one kind of dust in all cells, in K, with the error modes of their logarithm.
struct SolvedDust {
  NodeBuffer<float> temperature;
  NodeBuffer<CellErrorModes> error_modes;
};

// Fills in the temperatures and the budget of a result that has its set-up, and returns them by
// kind. The context has Purpose::kEquilibrium. Collective.
std::vector<SolvedDust> solve_temperatures(const RunContext& context, std::int64_t histories,
                                           Result& result);

}  // namespace amplux
