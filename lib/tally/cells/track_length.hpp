// The track-length estimator (Lucy 1999), for a weight that changes along the segment.
#pragma once

#include <cmath>

#include "base/math.hpp"

namespace amplux {

// The integral of e^-tau along a segment over which tau goes from `start` to `start + change`:
// length e^-start (1 - e^-change) / change, for either sign. It is taken from the segment's bright
// end, so that no factor overflows before the product does.
AMPLUX_INLINE double attenuated_length(float length, float start, float change) {
  const float size = max(std::fabs(change), 1e-10F);
  const float mean = one_minus_exp(size) / size;
  return wide_exp(-(start + min(change, 0.0F))) * (length * mean);
}

}  // namespace amplux
