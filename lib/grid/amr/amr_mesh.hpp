// An adaptive mesh as boxes in the user's coordinates, before it is made into a grid.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "grid/grid.hpp"
#include "grid/view/amr_tree.hpp"

namespace amplux {

using CellCounts = std::array<std::int32_t, 3>;

// The layout of `cells` that are part of an array of shape `whole`.
BrickLayout layout_of(const CellCounts& cells, const CellCounts& whole);

// Whether every value is exactly a float, so that the array may carry single precision's rounding.
bool fits_floats(const Array& array);

inline bool boxes_touch(const Box& a, const Box& b) {
  for (int axis = 0; axis < 3; ++axis) {
    if (a.lower[axis] > b.upper[axis] || b.lower[axis] > a.upper[axis]) return false;
  }
  return true;
}

Box box_around(const std::vector<Box>& boxes);

// How far apart two faces may be and still count as one: a millionth of the mesh's size, or a few
// roundings of its coordinates if that is more, but never over a sixteenth of a cell.
class SnapTolerance {
 public:
  SnapTolerance(const Box& mesh, bool single);
  double along(int axis, double cell_width) const { return min(most_[axis], cell_width / 16); }

 private:
  Vec3 most_;
};

// The narrowest cell that double precision resolves between these coordinates, in a grid this size.
double least_cell_width(double lower, double upper, double grid_size);

// The bricks of a mesh (see amr_tree.hpp), and how its cells are numbered.
struct Mesh {
  // A brick that was cut from a patch.
  struct Part {
    std::int32_t owner;  // the patch
    std::int32_t first_cell;
  };

  std::string noun;  // "block", "patch" or "leaf", for messages
  GridInput input;
  Shape shape{};        // of the cell arrays
  bool single = false;  // the corners may carry the rounding of floats
  // The bricks. Those that finer ones cover come last.
  std::vector<Box> boxes{};
  std::int32_t covered = 0;
  // Either one layout for all bricks, whose cells are then numbered brick after brick, or
  // a layout and a part for each brick and a brick for each cell.
  std::vector<BrickLayout> layouts{};
  std::vector<Part> parts{};
  Buffer<std::int32_t> brick_by_cell{};

  std::int32_t layout(std::int32_t brick) const { return parts.empty() ? 0 : brick; }
  std::string name(std::int32_t brick) const;
};

// A mesh with the `boxes` of the user's blocks or patches, from arrays of shape (boxes, 3). Refuses
// a box without volume.
Mesh mesh_of_boxes(GridForm form, const std::string& noun, const Array& lower, const Array& upper);

// "block 3", with a marked index.
std::string part_name(const std::string& noun, std::int64_t index);
// "from (x, y, z) to (x, y, z)".
std::string box_text(const Box& box);

// Returns the table of planes, in local coordinates, and sets the bricks' indices into it. Faces
// that differ only by rounding share a plane. Nothing depends on the order of the bricks.
std::vector<double> snap_faces(const Mesh& mesh, const Box& whole, const Frame& frame,
                               Brick* bricks);

// Both refuse overlaps and gaps. The second makes an octree of one cell for each box.
std::shared_ptr<const Grid> make_mesh_grid(Mesh mesh);
std::shared_ptr<const Grid> make_leaf_grid(std::vector<Box> leaves);

}  // namespace amplux
