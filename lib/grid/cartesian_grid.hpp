// The Cartesian grid: a box of cells, with any spacing along each axis.
#pragma once

#include <array>

#include "grid/grid.hpp"

namespace amplux {

class CartesianGrid final : public Grid {
 public:
  // From its edges along x, y and z in the user's unit.
  explicit CartesianGrid(const std::array<Array, 3>& edges);

  double volume(std::int64_t cell) const override;
  Vec3 center(std::int64_t cell) const override;

 private:
  std::array<Buffer<double>, 3> edges_;
  Buffer<float> widths_;
};

}  // namespace amplux
