// Chooses a run's forced or free flights, weight windows and roulette by short pilot runs. Their
// scores are thrown away, so the choices change the variance and never the mean.
#pragma once

#include <cstdint>
#include <optional>

#include "solve/variance/choose_plan.hpp"

namespace amplux {

// A nominal speed, in the units of WorkCounters::cost().
inline constexpr double kWorkPerSecond = 1e9;

// Baes et al. (2022) end a packet at this share of its weight; here it plays roulette there.
inline constexpr double kPlainRoulette = 1e-4;

// Sets a policy's roulette and splitting, as far as they need no pilot run.
void control_population(const Method& method, bool gain, const std::optional<Measurement>& k,
                        TransportPolicy& policy);

// The plan of a run of `histories`, without that of its direct light. Collective.
RunPlan plan_by_pilot_runs(const RunContext& context, std::int64_t histories,
                           const std::optional<Measurement>& k);

}  // namespace amplux
