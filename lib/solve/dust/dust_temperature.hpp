// Radiative equilibrium by Lucy's (1999) iteration. Packets are emitted again where they are
// absorbed, so every iteration conserves the flux, and the temperatures of the last one decide only
// the spectrum of that emission. A few iterations then do at any optical depth. The solution is
// then audited for cells that few packets reached, and for the balance of thick cells.
#pragma once

#include <cstdint>
#include <vector>

#include "context/run_context.hpp"
#include "result/result.hpp"

namespace amplux {

// The cells' error modes leave mode 0 empty. add_thermal_response() puts the bias of their light
// there, which thus adds to its noise in quadrature.
inline constexpr int kFirstNoiseMode = 1, kNoiseModes = kErrorModes - kFirstNoiseMode;

// What later calls take from a solution, by kind of dust, as DustState has it.
struct DustSolution {
  std::vector<NodeBuffer<float>> temperatures, mean_temperatures;
  std::vector<NodeBuffer<CellErrorModes>> error_modes;
  Warnings caveats;
};

// Fills in the temperatures and the budget of a result that has its set-up. The context has
// Purpose::kEquilibrium. Collective.
DustSolution solve_temperatures(const RunContext& context, std::int64_t histories, Result& result);

// Gives a run the caveats of the solution that its dust has its temperatures from.
void repeat_dust_caveats(const CallContext& context);

}  // namespace amplux
