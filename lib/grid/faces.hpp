// The faces of a cell in a grid of any kind, found by rays.
#pragma once

#include <cstdint>
#include <vector>

#include "grid/grid.hpp"

namespace amplux {

struct Face {
  std::int32_t neighbor;
  double area;
};

// A line through a uniform point in a uniform direction ends on a face in proportion to its area
// and to the line's length (Cauchy's formula). A few hundred lines give a large face to about 5%,
// and may miss a sliver. Faces to empty space or to the outside are left out.
std::vector<Face> faces_of(const Grid& grid, std::int32_t cell);

}  // namespace amplux
