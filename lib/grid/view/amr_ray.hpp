// The state of a ray in an adaptive mesh.
//
// A ray is beyond a plane once it has gone as far as AmrRay::distance_to that plane. No position is
// ever rounded on the way, and the distance only grows. So the answers for one plane agree between
// all the bricks and nodes that share it, and a ray cannot return to a brick that it has left.
#pragma once

#include <cstdint>

#include "grid/view/amr_tree.hpp"

namespace amplux {

// A ray on its way from brick to brick.
struct AmrRay {
  // The inverse slope along an axis on which the ray does not move: it counts as rising slowly.
  static constexpr double kStill = 0x1p300;

  double start[3];
  double per_width[3];     // 1 / direction: the path length for each unit along an axis
  double distance;         // from the start
  std::int32_t rising[3];  // 1 if the coordinate grows, else 0
  TreeLink brick;

  AMPLUX_INLINE static double per_width_of(double slope) {
    const double inverse = 1 / slope;
    return std::fabs(slope) < kLeastComponent ? kStill : inverse;
  }
  // A start coordinate, moved into the brick. A ray along the upper face stays just below it.
  AMPLUX_INLINE static double start_between(double lower, double upper, double position,
                                            double slope) {
    const double margin = std::fabs(upper) * 0x1p-52 + 1e-40;
    return clamp(position, lower, upper - (std::fabs(slope) < kLeastComponent ? margin : 0.0));
  }

  AMPLUX_INLINE double distance_to(int axis, double plane) const {
    return (plane - start[axis]) * per_width[axis];
  }
  AMPLUX_INLINE int face_ahead(int axis) const { return 2 * axis + rising[axis]; }
};

// A ray's progress through the cells of a brick, along one axis.
struct BrickAxis {
  double to_last;     // the distance from the ray's start to the brick's far face
  double per_cell;    // from face to face; 0 if the ray never gets there
  std::int32_t left;  // cells ahead
  std::int32_t stride;

  AMPLUX_INLINE double to_next() const { return to_last - left * per_cell; }
};

// A ray's progress through the cells of a brick, along all three axes.
struct BrickWalk {
  BrickAxis axes[3];
  std::int32_t cell;
};

}  // namespace amplux
