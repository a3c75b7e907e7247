// Local coordinates, in which transport works, and boxes.
#pragma once

#include "base/math.hpp"
#include "base/vec3.hpp"

namespace amplux {

// A closed, axis-aligned box.
struct Box {
  Vec3 lower, upper;

  AMPLUX_INLINE Vec3 size() const { return upper - lower; }
  // The first of the axes along which the box is longest.
  int longest_axis() const {
    const int across = size().y > size().x ? 1 : 0;
    return size().z > size()[across] ? 2 : across;
  }
  // Maps the unit cube linearly onto the box.
  AMPLUX_INLINE Vec3 at(Vec3 part) const {
    return lower + Vec3{part.x * size().x, part.y * size().y, part.z * size().z};
  }
  // Widens the box to hold another.
  void include(const Box& other) {
    lower = {min(lower.x, other.lower.x), min(lower.y, other.lower.y), min(lower.z, other.lower.z)};
    upper = {max(upper.x, other.upper.x), max(upper.y, other.upper.y), max(upper.z, other.upper.z)};
  }

  AMPLUX_INLINE bool contains(Vec3 p) const {
    return p.x >= lower.x && p.x <= upper.x && p.y >= lower.y && p.y <= upper.y && p.z >= lower.z &&
           p.z <= upper.z;
  }

  AMPLUX_INLINE Vec3 nearest(Vec3 p) const {
    return {clamp(p.x, lower.x, upper.x), clamp(p.y, lower.y, upper.y),
            clamp(p.z, lower.z, upper.z)};
  }

  // Moves `p` along `direction` to its first point in the box. False if the ray misses.
  AMPLUX_INLINE bool enter(Vec3& p, Vec3 direction) const {
    double in = 0;
    double out = kInfinity;
    for (int axis = 0; axis < 3; ++axis) {
      if (std::fabs(direction[axis]) < kLeastComponent) {
        if (p[axis] < lower[axis] || p[axis] > upper[axis]) return false;
      } else {
        const double a = (lower[axis] - p[axis]) / direction[axis];
        const double b = (upper[axis] - p[axis]) / direction[axis];
        in = max(in, min(a, b));
        out = min(out, max(a, b));
      }
    }
    if (in > out) return false;
    p = nearest(p + in * direction);
    return true;
  }
};

// The map between the user's coordinates and local ones: user = origin + unit * local.
//
// Local coordinates put the grid beside the origin, with a size near 1, so that single precision
// serves whatever the user's unit and offset. The unit is a power of two: scaling by it is exact.
struct Frame {
  Vec3 origin;
  double unit = 1;

  static Frame around(const Box& box) {
    const int power = std::ilogb(box.size()[box.longest_axis()]);
    return {box.nearest({}), std::ldexp(1.0, power)};
  }

  Vec3 to_local(Vec3 p) const { return (1 / unit) * (p - origin); }
  Vec3 to_user(Vec3 p) const { return origin + unit * p; }
};

}  // namespace amplux
