// The cells next to a cell, on any grid.
#pragma once

#include <cstdint>

#include "grid/grid.hpp"
#include "grid/view/grid_axes.hpp"

namespace amplux {

// The first other cell that a ray from the centre of a cell meets.
struct Neighbour {
  std::int32_t cell;  // kNoCell if it leaves the grid
  double wall;        // the ray's length in its own cell
  double chord;       // its length in the neighbour
  Vec3 direction;
};

inline constexpr int kSides = 6;
inline constexpr int kSidesAndCorners = 14;

// The ray runs along axis `side` / 2 of the grid, backwards for an even side. From kSides on, it
// runs along one of the eight diagonals.
inline Neighbour neighbour_of(const Grid& grid, std::int32_t cell, int side) {
  const Vec3 center = grid.center(cell);
  Vec3 along;
  if (side < kSides) along[side / 2] = side % 2 == 0 ? -1 : 1;
  for (int axis = 0; axis < 3 && side >= kSides; ++axis) {
    along[axis] = (((side - kSides) >> axis) % 2 == 0 ? -1 : 1) / std::sqrt(3.0);
  }
  Neighbour found{kNoCell, 0, 0, local_basis_at(axes_of(grid.view()), center).vector(along)};
  thread_local WalkerMemory walker{};
  Steps steps;
  grid.view().start(walker, 0, center, to_direction(found.direction), cell);
  while (true) {
    grid.view().advance(walker, 1, steps);
    for (int step = 0; step < kStepsInBlock; ++step) {
      const double length = steps.length[step][0];
      if (length > 0 && steps.cell[step][0] != cell) {
        return {steps.cell[step][0], found.wall, length, found.direction};
      }
      found.wall += length;
      if (steps.gone[step][0] != 0) return found;
    }
  }
}

}  // namespace amplux
