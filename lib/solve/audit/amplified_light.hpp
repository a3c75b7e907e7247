// The audit of the direct light that small amplifiers add to the images. Peel-offs and quadrature
// points lie at random on a source, and may all pass by an amplifier in front of it. Lines of sight
// through the amplifier itself give the light that it adds, and the number of rays that bring it.
#pragma once

#include <string>
#include <vector>

#include "context/run_context.hpp"
#include "result/result.hpp"

namespace amplux {

// What one amplifier adds to the light of one kind of source, in one bin of an image.
struct AmplifiedLight {
  std::int32_t cell, camera;
  std::int32_t band, pixel;
  const char* source;  // for a message
  double added;        // in W/sr
  double rays;         // that cross the amplifier, for each history
};

// For the small features with gain, in a run with this plan. All ranks find the same.
std::vector<AmplifiedLight> find_amplified_light(const RunContext& context, const RunPlan& plan);

// The sentence on the first of `all` that too few rays bring for the errors to hold, or an empty
// one. Collective.
std::string missed_amplifier(const RunContext& context, const Result& result,
                             const std::vector<AmplifiedLight>& all);

}  // namespace amplux
