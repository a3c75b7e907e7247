#include "solve/variance/run_plan.hpp"

#include <algorithm>

#include "solve/direct/line_light.hpp"
#include "solve/variance/pilot.hpp"

namespace amplux {
namespace {

// A run with a limit may stop long before its count.
double likely_histories(const RunOptions& options, std::int64_t histories, double cost) {
  double work = static_cast<double>(histories) * cost;
  if (options.max_seconds > 0) work = std::min(work, 0.25 * options.max_seconds * kWorkPerSecond);
  if (options.relative_error > 0) work = std::min(work, 0.5 * kWorkPerSecond);
  return work / cost;
}

// Where frequencies change there is no pilot run. A forced first flight costs little, and finds
// what a thin medium scatters.
Strategy moving_strategy(const Call& call, std::int64_t histories,
                         const std::optional<Measurement>& k) {
  Strategy strategy;
  Plan& plan = strategy.plan;
  plan.life_cycle = call.method.life_cycle;
  plan.forced = call.method.forced.value_or(call.matter.has(Trait::kNegativeExtinction));
  plan.forces_first = !call.method.forced;
  plan.roulette_below = call.method.roulette ? kPlainRoulette : 0;
  control_population(call.method, call.matter.has(Trait::kGain), k, plan);
  const double cost = strategy.cost_per_history = 400 + 80 * cells_along(call.grid, 0);
  strategy.line_sweeps =
      plan_line_sweeps(call, likely_histories(call.options, histories, cost), cost);
  plan.sweeps_lines = strategy.line_sweeps.points > 0;
  return strategy;
}

}  // namespace

Strategy choose_strategy(const Call& call, std::int64_t histories,
                         const std::optional<Measurement>& k) {
  if (call.emitters.empty()) return {};
  if (call.scenery.moving) return moving_strategy(call, histories, k);
  Strategy strategy = life_cycle_for(call, histories, k);
  const double cost = std::max(strategy.cost_per_history, 1.0);
  const double likely = likely_histories(call.options, histories, cost);
  strategy.sweeps = plan_sweeps(call, likely, cost);
  strategy.dust_sweeps = plan_dust_sweeps(call, likely, cost);
  strategy.star_sweeps = plan_star_sweeps(call, likely, cost);
  strategy.plan.sweeps_stars = strategy.star_sweeps.points > 0;
  return strategy;
}

}  // namespace amplux
