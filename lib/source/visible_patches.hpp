// The faces of the grid's box that a point source outside it sees, cut into patches to aim at.
#pragma once

#include <vector>

#include "grid/coordinates/frame.hpp"

namespace amplux {

// A rectangle on a face of the grid's box: a Box of no thickness along `axis`.
struct Patch {
  Box extent;
  int axis;
  double solid_angle;  // as seen from the source, in sr
};

// Covers the faces that `source` sees with patches no wider than half their distance. A launch
// aims at a point drawn evenly over a patch's area, so its weight varies little, whether the source
// is a million grid sizes away or all but touches a face.
std::vector<Patch> visible_patches(const Box& box, Vec3 source);

}  // namespace amplux
