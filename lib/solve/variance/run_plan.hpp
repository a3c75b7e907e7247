// How a run goes about its histories and its direct light. That changes the variance, never the
// mean.
#pragma once

#include <cstdint>
#include <optional>

#include "context/run_context.hpp"
#include "solve/criticality/criticality.hpp"
#include "solve/direct/direct_light.hpp"
#include "solve/direct/dust_light.hpp"
#include "solve/direct/formal_solution.hpp"

namespace amplux {

// A plan with the maps that it points to.
struct RunPlan {
  TransportPolicy plan;
  Buffer<double> typical_weight, inverse_faint_score;
  double cost_per_history = 0;  // a first guess, in the units of WorkCounters::cost()
  SightLinePlan sweeps;
  QuadraturePlan dust_sweeps{}, star_sweeps{}, line_sweeps{};
};

// For a run of at most `histories`, in a medium of multiplication `k` if that is known.
RunPlan choose_run_plan(const RunContext& context, std::int64_t histories,
                        const std::optional<Measurement>& k);

}  // namespace amplux
