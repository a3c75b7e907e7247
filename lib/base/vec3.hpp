// Points and directions.
#pragma once

#include <cmath>
#include <iosfwd>
#include <string>

#include "base/portability.hpp"

namespace amplux {

struct Vec3 {
  double x = 0, y = 0, z = 0;

  AMPLUX_INLINE double operator[](int axis) const { return axis == 0 ? x : (axis == 1 ? y : z); }
  AMPLUX_INLINE double& operator[](int axis) { return axis == 0 ? x : (axis == 1 ? y : z); }
};

AMPLUX_INLINE Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
AMPLUX_INLINE Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
AMPLUX_INLINE Vec3 operator*(double s, Vec3 a) { return {s * a.x, s * a.y, s * a.z}; }
AMPLUX_INLINE double dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
AMPLUX_INLINE double norm(Vec3 a) { return std::sqrt(dot(a, a)); }
AMPLUX_INLINE Vec3 cross(Vec3 a, Vec3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

// A unit vector in single precision, as the transport kernels hold it.
struct Direction {
  float x, y, z;
};

AMPLUX_INLINE Direction to_direction(Vec3 unit) {
  return {static_cast<float>(unit.x), static_cast<float>(unit.y), static_cast<float>(unit.z)};
}

AMPLUX_INLINE Vec3 to_vector(Direction d) { return {d.x, d.y, d.z}; }

// A direction's component below this counts as 0: the ray crosses no plane across that axis.
inline constexpr double kLeastComponent = 1e-20;

std::ostream& operator<<(std::ostream& stream, const Vec3& v);

// Checks of a user's argument `name`. A direction may have any length but 0, and comes back as a
// unit vector.
Vec3 checked_point(const std::string& name, Vec3 point);
Vec3 checked_direction(const std::string& name, Vec3 direction);

}  // namespace amplux
