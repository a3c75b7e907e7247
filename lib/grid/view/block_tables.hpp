// What the tracer's lanes read of bricks that have many cells.
#pragma once

#include <cstdint>

#include "grid/view/amr_tree.hpp"

namespace amplux {

// A brick along one axis.
struct BrickSpan {
  double lower, upper;
  double width, inverse_width;  // of a cell
  std::int32_t last;            // the index of the last cell
  std::int32_t stride;          // of the cell's number

  // The face below cell i. The last is `upper` to the bit, and is reached without a branch.
  AMPLUX_INLINE double edge(std::int32_t i) const {
    return min(lower + max(i, 2 * i - last) * width, upper);
  }
};

struct alignas(64) BrickSpans {
  BrickSpan axes[3];
  std::int32_t first_cell;
};

// The way through one face of a brick. A twin has the same cells, and shares the whole face.
struct Passage {
  static constexpr TreeLink kNoTwin = -2;

  TreeLink twin;      // or kOutside, or kNoTwin
  std::int32_t jump;  // to add to the number of a cell that lies one stride beyond the face
};

}  // namespace amplux
