// The boundary conditions at the faces of the grid's box.
#pragma once

#include <cstdint>

#include "base/assert.hpp"
#include "grid/coordinates/frame.hpp"

namespace amplux {

enum class Boundary : std::int32_t { kOpen, kPeriodic, kMirror };

// A face of the box, and the point where a ray meets it.
struct Exit {
  Vec3 position;
  int axis;
  int side;  // 0 for the lower face, 1 for the upper
};

// The condition at each of the six faces, and the floor: a lower z face that reflects diffusely.
struct Boundaries {
  Boundary faces[3][2] = {};  // by axis and side
  double floor_albedo = 0;    // of the lower z face, which is then open

  AMPLUX_INLINE bool is_open(int axis, int side) const {
    return faces[axis][side] == Boundary::kOpen;
  }
  AMPLUX_INLINE bool has_floor(const Exit& exit) const {
    return exit.axis == 2 && exit.side == 0 && floor_albedo > 0;
  }
  // Whether the model repeats without end along an axis.
  AMPLUX_INLINE bool repeats(int axis) const { return !is_open(axis, 0) && !is_open(axis, 1); }
  AMPLUX_INLINE int repeating_axes() const {
    return (repeats(0) ? 1 : 0) + (repeats(1) ? 1 : 0) + (repeats(2) ? 1 : 0);
  }
  AMPLUX_INLINE bool are_open() const {
    bool open = true;
    for (int axis = 0; axis < 3; ++axis) open = open && is_open(axis, 0) && is_open(axis, 1);
    return open;
  }
  // Whether all light that reaches a face escapes.
  AMPLUX_INLINE bool are_plain() const { return floor_albedo == 0 && are_open(); }

  // The box together with its periodic and mirror images.
  AMPLUX_INLINE Box unfolded(const Box& box) const {
    Box whole = box;
    for (int axis = 0; axis < 3; ++axis) {
      double reach = box.upper[axis] - box.lower[axis];
      if (repeats(axis)) reach = kInfinity;
      if (!is_open(axis, 0)) whole.lower[axis] -= reach;
      if (!is_open(axis, 1)) whole.upper[axis] += reach;
    }
    return whole;
  }

  // The period of the model along an axis on which it repeats.
  AMPLUX_INLINE double period(const Box& box, int axis) const {
    return (faces[axis][0] == Boundary::kMirror ? 2 : 1) * (box.upper[axis] - box.lower[axis]);
  }

  // Takes a ray at `exit` through a face that is not open.
  AMPLUX_INLINE void pass(const Box& box, Exit& exit, Vec3& direction) const {
    AMPLUX_EXPECT(!is_open(exit.axis, exit.side));
    if (faces[exit.axis][exit.side] == Boundary::kMirror) {
      direction[exit.axis] = -direction[exit.axis];
    } else {
      exit.position[exit.axis] = (exit.side == 0 ? box.upper : box.lower)[exit.axis];
    }
  }

  // Moves a ray to its first point in the box or in an image of it, and then into the box itself.
  // False if it misses.
  AMPLUX_INLINE bool enter(const Box& box, Vec3& p, Vec3& direction) const {
    if (!unfolded(box).enter(p, direction)) return false;
    for (int axis = 0; axis < 3; ++axis) fold(box, axis, p[axis], direction[axis]);
    return true;
  }

 private:
  // Maps one coordinate of a point in an image, and the ray's slope along it, back into the box.
  AMPLUX_INLINE void fold(const Box& box, int axis, double& position, double& slope) const {
    const double lower = box.lower[axis];
    const double upper = box.upper[axis];
    if (position >= lower && position <= upper) return;
    if (repeats(axis)) {
      const double length = period(box, axis);
      position -= length * std::floor((position - lower) / length);
    }
    const int side = position > upper ? 1 : 0;
    if ((position > upper || position < lower) && faces[axis][side] == Boundary::kMirror) {
      position = 2 * (side == 1 ? upper : lower) - position;
      slope = -slope;
    }
    position = clamp(position, lower, upper);
  }
};

// Where a ray from a point in the box leaves it.
AMPLUX_INLINE Exit exit_from(const Box& box, Vec3 p, Vec3 direction) {
  Exit exit{p, 0, 0};
  double least = kInfinity;
  for (int axis = 0; axis < 3; ++axis) {
    if (std::fabs(direction[axis]) < kLeastComponent) continue;
    const int side = direction[axis] > 0 ? 1 : 0;
    const double distance = ((side == 1 ? box.upper : box.lower)[axis] - p[axis]) / direction[axis];
    if (distance >= least) continue;
    least = distance;
    exit.axis = axis;
    exit.side = side;
  }
  exit.position = box.nearest(p + least * direction);
  exit.position[exit.axis] = (exit.side == 1 ? box.upper : box.lower)[exit.axis];
  return exit;
}

}  // namespace amplux
