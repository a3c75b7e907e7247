// Henyey & Greenstein's phase function, with the asymmetry parameter g: its value, and how it is
// sampled.
#pragma once

#include <cmath>

#include "base/directions.hpp"

namespace amplux {

// Henyey & Greenstein (1941), per steradian: (1 - g^2) / (4 pi (1 + g^2 - 2 g mu)^(3/2)).
// The bracket is written with the distance between the two directions, since mu itself cannot
// resolve the peak when |g| is near 1.
AMPLUX_INLINE float henyey_greenstein(float g, Direction in, Direction out) {
  const float sense = g < 0 ? -1.0F : 1.0F;
  const float size = std::fabs(g);
  const float dx = in.x - sense * out.x;
  const float dy = in.y - sense * out.y;
  const float dz = in.z - sense * out.z;
  const float bracket = (1 - size) * (1 - size) + size * (dx * dx + dy * dy + dz * dz);
  return static_cast<float>(0.25 / kPi) * (1 - g) * (1 + g) / (bracket * std::sqrt(bracket));
}

// A direction drawn from that law, from two uniform numbers. With t = 2u - 1, inverting its
// distribution gives 1 -+ mu = (1 -+ g)^2 (1 -+ t) (2 +- g + g t) / (2 (1 + g t)^2), which has no
// division by g and so passes smoothly through the isotropic law.
AMPLUX_INLINE Direction sample_henyey_greenstein(float g, Direction in, float u, float azimuth) {
  const float t = 2 * u - 1;
  const float d = 1 + g * t;
  const float below = (1 - g) * (1 - g) * (1 - t) * (d + (1 + g));
  const float above = (1 + g) * (1 + g) * (1 + t) * (d + (1 - g));
  const float scale = 1 / (above + below);
  const float mu = (above - below) * scale;
  const float sine = 2 * std::sqrt(above * below) * scale;
  return deflected(in, mu, sine, azimuth);
}

}  // namespace amplux
