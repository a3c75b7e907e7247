// New directions after a scattering or a reflection.
#pragma once

#include <cmath>

#include "base/math.hpp"
#include "base/vec3.hpp"

namespace amplux {

// The direction `in`, deflected by the angle whose cosine is `mu` and whose sine is `sine`. `turn`,
// from 0 to 1, is the azimuth of the deflection over 2 pi.
AMPLUX_INLINE Direction deflected(Direction in, float mu, float sine, float turn) {
  // Two axes across `in`, with no special case at the poles (Duff et al. 2017).
  const float sense = in.z < 0 ? -1.0F : 1.0F;
  const float a = -1 / (sense + in.z);
  const float b = in.x * in.y * a;
  const UnitCircle azimuth = on_unit_circle(turn);
  const float p = sine * azimuth.cos;
  const float q = sine * azimuth.sin;
  const float x = mu * in.x + p * (1 + sense * in.x * in.x * a) + q * b;
  const float y = mu * in.y + p * sense * b + q * (sense + in.y * in.y * a);
  const float z = mu * in.z - p * sense * in.x - q * in.y;

  // One Newton step towards unit length keeps rounding from building up over many scatterings.
  const float shrink = 1.5F - 0.5F * (x * x + y * y + z * z);
  return {shrink * x, shrink * y, shrink * z};
}

// A direction drawn from Lambert's cosine law about `normal`. `u` and `turn` are uniform in (0, 1).
AMPLUX_INLINE Direction sample_lambert(Direction normal, float u, float turn) {
  return deflected(normal, std::sqrt(u), std::sqrt(1 - u), turn);
}

inline constexpr int kAxesAndDiagonals = 14;

// A unit vector: one of the 6 directions of the axes, or for `way` from 6 to 13 a diagonal.
AMPLUX_INLINE Vec3 axis_or_diagonal(int way) {
  Vec3 along;
  for (int axis = 0; axis < 3; ++axis) {
    const int up = way < 6 ? way % 2 : ((way - 6) >> axis) % 2;
    along[axis] = way >= 6 || 2 - way / 2 == axis ? 1 - 2 * up : 0;
  }
  return (1 / norm(along)) * along;
}

}  // namespace amplux
