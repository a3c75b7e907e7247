// The direct light of all emitters, as a run sees it.
#pragma once

#include <vector>

#include "solve/direct/estimator.hpp"

namespace amplux {

// The light of point sources, which has no noise: one ray gives L e^-tau / 4 pi.
ExactImage point_source_light(const RunContext& context);

// Asks each estimator for its plan, for a run of about `histories`.
DirectLightPlans plan_direct_light(const RunContext& context, double histories,
                                   double cost_per_history);

// Starts each estimator that has a plan. Collective.
std::vector<CatchUp> start_direct_light(const RunContext& context, const DirectLightPlans& plans,
                                        KernelArgs& args, DirectTallies& tallies);

}  // namespace amplux
