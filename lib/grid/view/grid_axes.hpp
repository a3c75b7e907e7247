// The coordinates of each kind of grid.
#pragma once

#include "grid/coordinates/axes.hpp"
#include "grid/view/grid_view.hpp"

namespace amplux {

AMPLUX_INLINE Axes axes_of(const GridView& grid) {
  if (grid.kind == GridKind::kSpherical) return Axes::kSpherical;
  return grid.kind == GridKind::kCylindrical ? Axes::kCylindrical : Axes::kCartesian;
}

}  // namespace amplux
