// How far the matter about a point goes on unchanged, as kernels read it.
#pragma once

#include <cstdint>

#include "base/math.hpp"
#include "base/vec3.hpp"

namespace amplux {

// How far the matter of a cell goes on unchanged.
struct UniformExtent {
  static constexpr std::uint32_t kAllAxes = 7;

  float distance;      // beyond its walls in any direction, in local units
  std::uint32_t axes;  // as bits, those along which the cell can be stretched over the grid's box
};

// Lower bounds on the distance to other matter, to empty space or to an open face, in local units:
// from each cell, or from each box of a Cartesian lattice. Either may be null, for all 0.
struct HomogeneityView {
  const UniformExtent* by_cell = nullptr;
  const float* by_box = nullptr;  // negative for a box with unlike cells
  const double* edges = nullptr;  // of the lattice, along x, y and z in turn
  std::int32_t intervals[3]{};    // along each axis of the lattice

  AMPLUX_INLINE UniformExtent extent_of(std::int32_t cell) const {
    return by_cell == nullptr ? UniformExtent{0, 0} : by_cell[cell];
  }

  // The bound that the lattice gives for a point.
  AMPLUX_INLINE double room_at(Vec3 p) const {
    if (by_box == nullptr) return 0;
    std::int32_t box = 0;
    double within_box = kInfinity;
    const double* own = edges;
    for (int axis = 0; axis < 3; own += intervals[axis++] + 1) {
      std::int32_t i = 0;
      for (std::int32_t left = intervals[axis]; left > 1; left -= left / 2)
        i += own[i + left / 2] <= p[axis] ? left / 2 : 0;
      within_box = min(within_box, min(p[axis] - own[i], own[i + 1] - p[axis]));
      box = box * intervals[axis] + i;
    }
    return by_box[box] < 0 ? 0 : within_box + by_box[box];
  }
};

}  // namespace amplux
