// The faces of a cell in a grid of any kind, found by rays.
#pragma once

#include <cstdint>
#include <vector>

#include "grid/coordinates/boundaries.hpp"
#include "grid/grid.hpp"

namespace amplux {

// The boundary between a cell and one neighbour. Its area is in local units.
struct Face {
  std::int32_t neighbour;
  double area;
  bool is_on_hole = false;  // it faces the hole of a spherical grid
};

// The radius of the empty sphere about the centre of a spherical grid; 0 for any other grid.
double hole_radius(const Grid& grid);

// Estimates each face's area from chords (Cauchy's formula). A ray from a uniform point of a cell
// of volume V, in a uniform direction, scores 4 V / chord for the face by which it leaves, and a
// face's mean score is its area. A few hundred rays give a large face to about 5%, and may miss a
// sliver. All faces to empty space or to the outside have the neighbour kNoCell, and all but
// that on a hole are one. Periodic faces and mirrors are left out.
std::vector<Face> faces_of(const Grid& grid, const Boundaries& boundaries, std::int32_t cell);

}  // namespace amplux
