// The coordinates of a grid, and the unit vectors along them.
#pragma once

#include <cmath>
#include <cstdint>

#include "base/vec3.hpp"

namespace amplux {

// x, y and z; r, theta and phi; or r, z and phi.
enum class Axes : std::int32_t { kCartesian, kSpherical, kCylindrical };

// The three orthonormal vectors along a grid's coordinates at one point.
struct LocalBasis {
  Vec3 first, second, third;

  AMPLUX_INLINE Vec3 components(Vec3 v) const {
    return {dot(v, first), dot(v, second), dot(v, third)};
  }
  AMPLUX_INLINE Vec3 vector(Vec3 c) const { return c.x * first + c.y * second + c.z * third; }
};

// The unit vectors at `p`. On the z axis the azimuth is taken as 0, and at the origin theta as
// pi/2.
AMPLUX_INLINE LocalBasis local_basis_at(Axes axes, Vec3 p) {
  if (axes == Axes::kCartesian) return {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  const double across = std::sqrt(p.x * p.x + p.y * p.y);
  const Vec3 outwards = across > 0 ? (1 / across) * Vec3{p.x, p.y, 0} : Vec3{1, 0, 0};
  const Vec3 around{-outwards.y, outwards.x, 0};
  if (axes == Axes::kCylindrical) return {outwards, {0, 0, 1}, around};
  const double r = norm(p);
  const Vec3 radial = r > 0 ? (1 / r) * p : outwards;
  return {radial, cross(around, radial), around};
}

}  // namespace amplux
