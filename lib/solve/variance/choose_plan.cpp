#include "solve/variance/choose_plan.hpp"

#include <algorithm>

#include "solve/direct/direct_light.hpp"
#include "solve/variance/age_splits.hpp"
#include "solve/variance/pilot.hpp"

namespace amplux {
namespace {

// The histories that a run is likely to follow. One with a limit on its time or a target for its
// error may stop long before the number that was asked for.
double likely_histories(const RunOptions& options, std::int64_t histories, double cost) {
  double work = static_cast<double>(histories) * cost;
  if (options.max_seconds > 0) work = std::min(work, 0.25 * options.max_seconds * kWorkPerSecond);
  if (options.relative_error > 0) work = std::min(work, 0.5 * kWorkPerSecond);
  return work / cost;
}

// Where frequencies change there is no pilot run. A forced first flight costs little, and finds
// what a thin medium scatters.
RunPlan doppler_run_plan(const RunContext& context, const std::optional<Measurement>& k) {
  RunPlan plan;
  TransportPolicy& policy = plan.policy;
  policy.life_cycle = context.method.life_cycle;
  policy.forced = context.method.forced.value_or(context.matter.has(Trait::kNegativeExtinction));
  policy.forces_first = !context.method.forced;
  policy.roulette_below = context.method.roulette ? kPlainRoulette : 0;
  control_population(context.method, context.matter.has(Trait::kGain), k, policy);
  plan.cost_per_history = 400 + 80 * cells_along(context.grid, 0);
  return plan;
}

}  // namespace

RunPlan choose_run_plan(const RunContext& context, std::int64_t histories,
                        const std::optional<Measurement>& k) {
  if (context.emitters.empty()) return {};
  RunPlan plan = context.params.doppler ? doppler_run_plan(context, k)
                                        : plan_by_pilot_runs(context, histories, k);
  const auto cost = [&] { return std::max(plan.cost_per_history, 1.0); };
  const auto likely = [&] { return likely_histories(context.options, histories, cost()); };
  choose_age_splits(context, likely(), plan);
  plan.direct_light = plan_direct_light(context, likely(), cost());
  return plan;
}

}  // namespace amplux
