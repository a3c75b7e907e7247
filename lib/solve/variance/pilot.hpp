// Chooses a run's life cycle by short pilot runs, whose scores are thrown away.
#pragma once

#include <cstdint>
#include <optional>

#include "solve/variance/run_plan.hpp"

namespace amplux {

// In the units of WorkCounters::cost().
inline constexpr double kWorkPerSecond = 1e9;

// The paper's code ends a packet at this share of its weight; here it plays roulette there.
inline constexpr double kPlainRoulette = 1e-4;

// Sets a plan's roulette and splitting, as far as they need no pilot.
void control_population(const Method& method, bool gain, const std::optional<Measurement>& k,
                        TransportPolicy& plan);

// A strategy that has no sweeps yet.
RunPlan life_cycle_for(const RunContext& context, std::int64_t histories,
                       const std::optional<Measurement>& k);

}  // namespace amplux
