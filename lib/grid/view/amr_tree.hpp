// The bricks of an adaptive mesh, and the tree that finds them.
//
// A brick is a box of equal cells: a block, a leaf of an octree, or a part of a patch. The bricks
// that rays meet fill the grid's box. Nothing else is assumed of their sizes or places.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "grid/coordinates/frame.hpp"

namespace amplux {

// The number of a brick, kOutside, or below that a node of the tree.
using TreeLink = std::int32_t;
inline constexpr TreeLink kOutside = -1;

AMPLUX_INLINE TreeLink link_to_node(std::int32_t node) { return -2 - node; }
AMPLUX_INLINE std::int32_t node_of(TreeLink link) { return -2 - link; }

// A brick, in one cache line. Face 2 * axis is its lower one across that axis, and the next is the
// upper one.
struct alignas(64) Brick {
  std::int32_t plane[6];  // of each face, in the table of planes
  TreeLink beyond[6];     // the least part of the tree that holds all that touches the face
  std::int32_t first_cell;
  std::int32_t layout;
};

// The box whose six faces are these entries of the table of planes.
inline Box box_between(const double* planes, const std::int32_t* faces) {
  return {{planes[faces[0]], planes[faces[2]], planes[faces[4]]},
          {planes[faces[1]], planes[faces[3]], planes[faces[5]]}};
}

// How the cells of a brick are numbered.
struct BrickLayout {
  std::int32_t cells[3];
  std::int32_t stride[3];  // of the cell's number
  double inverse_cells[3];
  double inverse_stride[2];
};

// A brick along one axis. This and the next two types serve the tracer's vectorised rule.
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

// What a ray meets beyond one face of a brick. A twin is a neighbour that has the same cells and
// shares the whole face, so the ray can go on without a search.
struct Passage {
  static constexpr TreeLink kNoTwin = -2;

  TreeLink twin;      // or kOutside, or kNoTwin
  std::int32_t jump;  // to add to the number of a cell that lies one stride beyond the face
};

// An inner node of the tree. Bit `axis` of a child's number says that it lies above split[axis],
// which is infinite along an axis that the node does not split.
struct alignas(64) TreeNode {
  double split[3];
  TreeLink child[8];
};

// The tree while it is on the host.
struct BrickTree {
  std::vector<TreeNode> nodes;
  TreeLink root = 0;
  // Where the bricks fail to fill their box, if they do. The tree is then of no use.
  std::optional<std::pair<std::int32_t, std::int32_t>> overlap;
  std::optional<Box> gap;
};

// Builds the tree over `count` bricks, and sets what lies beyond their faces. The planes across one
// axis stand together, and rise.
BrickTree link_bricks(Brick* bricks, std::int32_t count, const double* planes);

}  // namespace amplux
