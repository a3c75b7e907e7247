// The arguments that make a grid, in the user's unit. Every grid keeps its own, to be saved.
#pragma once

#include <map>
#include <vector>

#include "base/vec3.hpp"
#include "exec/array.hpp"

namespace amplux {

// As amplux_kind and amplux_grid_property describe them.
enum class GridForm { kCartesian, kSpherical, kCylindrical, kBlocks, kPatches, kOctree, kVoronoi };
enum class GridPart {
  kXEdges,
  kYEdges,
  kZEdges,
  kREdges,
  kThetaEdges,
  kPhiEdges,
  kLower,
  kUpper,
  kCells,
  kCenters,
  kWidths,
  kSites
};

// The kind of a grid, and a copy of each array that it was made from.
struct GridInput {
  struct Numbers {
    Shape shape;
    std::vector<double> values;
  };

  GridForm form = GridForm::kCartesian;
  std::map<GridPart, Numbers> parts;

  // Keeps a copy. `array` is null for an argument that was left out.
  void keep(GridPart part, const Array* array) {
    if (array != nullptr) parts[part] = {array->shape, read_array(*array, 0)};
  }
  void keep(GridPart part, Vec3 point) { parts[part] = {{3}, {point.x, point.y, point.z}}; }
};

}  // namespace amplux
