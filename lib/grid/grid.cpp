#include "grid/grid.hpp"

#include "base/error.hpp"

namespace amplux {

void require_cell_count(const std::string& what, double cells) {
  if (cells > static_cast<double>(kMostCells)) {
    refuse(what, " is too large: it has ", cells, " cells and its medium would take ",
           8 * cells / (1 << 30), " GiB of memory; the limit is ", kMostCells, " cells");
  }
  require_memory("the medium of " + what, 8 * cells);
}

void require_cell_count(const Shape& shape) {
  double cells = 1;
  for (const std::int64_t length : shape) cells *= static_cast<double>(length);
  require_cell_count("a grid of shape " + shape_text(shape), cells);
}

void Grid::set_shape(const Shape& shape) {
  require_cell_count(shape);
  shape_ = shape;
}

void Grid::set_space(const Frame& frame, const Box& bounds) {
  frame_ = frame;
  bounds_ = bounds;
}

void Grid::walk(Vec3 start, Direction direction,
                const std::function<void(std::int32_t, double, double)>& visit) const {
  const Vec3 along = to_vector(direction);
  Vec3 entry = start;
  if (!bounds_.enter(entry, along)) return;
  const double before = norm(entry - start) / norm(along);
  WalkerMemory walker{};
  Steps steps{};
  view_.start(walker, 0, entry, direction, view_.locate(entry));
  while (true) {
    view_.advance(walker, 1, steps);
    for (int step = 0; step < kStepsInBlock; ++step) {
      const double length = steps.length[step][0];
      if (length > 0) visit(steps.cell[step][0], before + steps.entry[step][0], length);
      if (steps.gone[step][0] != 0) return;
    }
  }
}

}  // namespace amplux
