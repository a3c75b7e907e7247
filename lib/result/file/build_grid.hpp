// Builds the grid of a loaded result from the arguments that it was first made of.
#pragma once

#include <array>
#include <cmath>
#include <memory>
#include <optional>

#include "base/error.hpp"
#include "grid/amr/partitioned_grid.hpp"
#include "grid/cartesian_grid.hpp"
#include "grid/curved/curved_grids.hpp"
#include "grid/voronoi/voronoi_grid.hpp"

namespace amplux {

// The datasets of a file, in the order of GridPart.
inline constexpr std::array kGridPartNames{"x_edges",     "y_edges",   "z_edges", "r_edges",
                                           "theta_edges", "phi_edges", "lower",   "upper",
                                           "cells",       "centers",   "widths",  "sites"};

// An array that borrows `numbers`, in C order.
inline Array array_over(const char* name, const GridInput::Numbers& numbers) {
  Shape strides(numbers.shape.size());
  std::int64_t step = sizeof(double);
  for (std::size_t axis = strides.size(); axis-- > 0; step *= numbers.shape[axis]) {
    strides[axis] = step;
  }
  return {name, reinterpret_cast<char*>(const_cast<double*>(numbers.values.data())), false,
          numbers.shape, strides};
}

// The whole grid, on one rank. Refuses what the grid's own constructor would.
inline PartitionedGrid build_grid(const GridInput& input) {
  using Part = GridPart;
  std::map<Part, Array> arrays;
  for (const auto& [part, numbers] : input.parts) {
    arrays[part] = array_over(kGridPartNames[static_cast<int>(part)], numbers);
  }
  const auto if_any = [&](Part part) { return arrays.count(part) > 0 ? &arrays[part] : nullptr; };
  const auto given = [&](Part part) -> const Array& {
    if (if_any(part) == nullptr) refuse("the grid lacks ", kGridPartNames[static_cast<int>(part)]);
    return arrays[part];
  };
  const auto triple = [&](Part part) {
    given(part).require_shape({3});
    return Vec3{given(part).at(0), given(part).at(1), given(part).at(2)};
  };
  const auto alone = [](const std::shared_ptr<const Grid>& grid) {
    return PartitionedGrid{grid, Partition(grid->shape())};
  };
  switch (input.form) {
    case GridForm::kCartesian:
      return alone(std::make_shared<const CartesianGrid>(
          std::array{given(Part::kXEdges), given(Part::kYEdges), given(Part::kZEdges)}));
    case GridForm::kSpherical:
      return alone(make_spherical_grid(given(Part::kREdges), if_any(Part::kThetaEdges),
                                       if_any(Part::kPhiEdges)));
    case GridForm::kCylindrical:
      return alone(make_cylindrical_grid(given(Part::kREdges), given(Part::kZEdges),
                                         if_any(Part::kPhiEdges)));
    case GridForm::kBlocks: {
      const Vec3 cells = triple(Part::kCells);
      if (!(norm(cells) <= kMostCells)) refuse("cells is ", cells, "; expected those of a block");
      return partition_blocks(
          {}, given(Part::kLower), given(Part::kUpper),
          {std::llround(cells.x), std::llround(cells.y), std::llround(cells.z)});
    }
    case GridForm::kPatches:
      return partition_patches({}, given(Part::kLower), given(Part::kUpper), given(Part::kCells));
    case GridForm::kOctree:
      return partition_leaves({}, given(Part::kCenters), given(Part::kWidths));
    default:
      return alone(std::make_shared<const VoronoiGrid>(
          given(Part::kSites), Box{triple(Part::kLower), triple(Part::kUpper)}));
  }
}

}  // namespace amplux
