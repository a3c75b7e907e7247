// How a run samples its histories and its direct light. A plan changes the variance of a result,
// never its mean.
#pragma once

#include <array>
#include <vector>

#include "exec/buffer.hpp"
#include "transport/state/policy.hpp"

namespace amplux {

// The size and the pace of the quadrature samples of one estimator of direct light. By default
// there are none, and that light is peeled off when its packets are launched.
struct DirectLightPlan {
  std::int64_t points = 0;          // in a sample, for each emitter or pixel
  double histories_per_sample = 0;  // the samples keep pace with the histories
  // For volume sources: the lines of sight in a sample of a pixel, by camera; and those of the
  // sparsest camera per local unit of area and per history.
  std::vector<std::int32_t> lines_per_pixel{};
  double lines_per_area = 0;
};

// The estimators in solve/direct/direct_light.cpp. All but the first have their plan under this
// name in restart data.
inline constexpr std::array kDirectLightNames{"volumes", "dust", "stars", "molecules"};

using DirectLightPlans = std::array<DirectLightPlan, kDirectLightNames.size()>;

// What is chosen before the first history of a run, and is kept when the run is resumed.
struct RunPlan {
  TransportPolicy policy;
  Buffer<double> typical_weight, inverse_faint_score;  // the maps that the policy points to
  double cost_per_history = 0;  // a first guess, in the units of WorkCounters::cost()
  DirectLightPlans direct_light;
};

}  // namespace amplux
