#include "solve/direct/direct_light.hpp"

#include <numeric>

namespace amplux {

// In the order of kDirectLightNames.
constexpr std::array<const DirectLightEstimator*, kDirectLightNames.size()> kEstimators{
    &kVolumeLight, &kDustLight, &kStarLight, &kLineLight};

double cells_along(const Grid& grid, int axis) {
  const Shape& shape = grid.shape();
  if (grid.view().kind == GridKind::kCartesian) return static_cast<double>(shape[axis]);
  if (grid.fills_its_box()) return std::cbrt(static_cast<double>(grid.cells()));
  return 0.5 * static_cast<double>(std::accumulate(shape.begin(), shape.end(), std::int64_t{0}));
}

DirectLightPlans plan_direct_light(const RunContext& context, double histories,
                                   double cost_per_history) {
  DirectLightPlans plans;
  if (context.cameras.all().empty() || !context.method.importance_sampling ||
      !context.model.boundaries.are_open()) {
    return plans;
  }
  for (std::size_t i = 0; i < plans.size(); ++i)
    plans[i] = kEstimators[i]->plan(context, histories, cost_per_history);
  return plans;
}

std::vector<CatchUp> start_direct_light(const RunContext& context, const DirectLightPlans& plans,
                                        KernelArgs& args, DirectTallies& tallies) {
  std::vector<CatchUp> started;
  for (std::size_t i = 0; i < plans.size(); ++i) {
    if (plans[i].histories_per_sample == 0) continue;
    started.push_back(kEstimators[i]->start(context, plans[i], args, tallies));
  }
  return started;
}

}  // namespace amplux
