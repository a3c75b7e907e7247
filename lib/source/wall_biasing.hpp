// Draws points of emission near the walls of an optically thick cell. Of uniform points in a cell
// of optical depth tau, only one in tau sends any light out.
//
// Half of the points stay uniform, so no weight exceeds 2. The others lie at a share v of the
// volume from a wall. With e about a mean free path over the cell's width, the density g(v) of half
// of them goes as 1 / (v + e), which gives each octave of optical depth as many. That of the rest
// goes as 1 / (v + e)^2, which keeps them within a few mean free paths.
#pragma once

#include <cmath>
#include <cstdint>

#include "base/random.hpp"
#include "grid/view/grid_view.hpp"

namespace amplux {

// Thinner cells keep uniform points.
inline constexpr double kLeastWallBiasTau = 100;

// A point of a cell, and the density of uniform points over that with which it was drawn.
struct WeightedPoint {
  Vec3 position;
  double weight;
};

// The density g(v) above.
struct WallDensity {
  double least;  // e
  double range = std::log1p(1 / least);

  AMPLUX_INLINE double at(double v) const {
    return 0.5 * (1 / range + least * (1 + least) / (v + least)) / (v + least);
  }
  AMPLUX_INLINE double draw(double u) const {
    const double rest = 2 * u - 1;
    return rest < 0 ? least * std::expm1(2 * u * range) : least * rest / (least + (1 - rest));
  }
};

// In a Voronoi cell, which is convex, a point moves along its line from an inner point to the wall.
AMPLUX_INLINE WeightedPoint along_line_to_wall(const GridView& grid, const Box& bounds,
                                               std::int32_t cell, Vec3 part, WallDensity density,
                                               bool moves, std::uint64_t& random) {
  const Vec3 middle = grid.point_in(cell, {0.5, 0.5, 0.5});
  const Vec3 line = grid.point_in(cell, part) - middle;
  if (norm(line) == 0) return {middle, 1};
  const auto is_inside = [&](double t) {
    const Vec3 p = middle + t * line;
    return grid.clearance(cell, p) > 0 || (bounds.contains(p) && grid.locate(p) == cell);
  };
  double inside = 1;
  double outside = 2;
  for (; is_inside(outside); outside *= 2) inside = outside;
  while (outside - inside > max(0.01 * density.least, 1e-14) * inside) {
    const double between = 0.5 * (inside + outside);
    (is_inside(between) ? inside : outside) = between;
  }
  const double v =
      moves ? min(density.draw(next_uniform(random)), 1.0) : 1 - 1 / (inside * inside * inside);
  return {middle + inside * std::cbrt(1 - v) * line, 2 / (1 + density.at(v))};
}

// Maps a uniform point `part` of the unit cube into a cell that has the optical depth `tau` across
// it, or 0 for no bias.
AMPLUX_INLINE WeightedPoint point_of_emission(const GridView& grid, const Box& bounds,
                                              std::int32_t cell, Vec3 part, double tau) {
  if (tau == 0) return {grid.point_in(cell, part), 1};
  std::uint64_t random = 0;
  for (int axis = 0; axis < 3; ++axis) {
    random += bit_cast<std::uint64_t>(part[axis]);
    random ^= bit_cast<std::uint64_t>(next_uniform(random));
  }
  const auto wall = static_cast<int>(12 * (1 - next_uniform(random)));
  if (grid.kind == GridKind::kVoronoi)
    return along_line_to_wall(grid, bounds, cell, part, {1 / tau}, wall < 6, random);
  // In all other grids, the walls of a cell are among the six faces of the cube. A mean free path
  // is a smaller share of a longer side.
  Vec3 sides;
  for (int axis = 0; axis < 3; ++axis) {
    Vec3 near{0.5, 0.5, 0.5};
    Vec3 far = near;
    near[axis] = 0.4;
    far[axis] = 0.6;
    sides[axis] = norm(grid.point_in(cell, far) - grid.point_in(cell, near));
  }
  const double shortest = min(sides.x, min(sides.y, sides.z));
  double biased = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const WallDensity density{(shortest > 0 ? shortest / sides[axis] : 1) / tau};
    if (wall / 2 == axis) {
      const double v = min(density.draw(next_uniform(random)), 1.0);
      part[axis] = wall % 2 == 0 ? v : 1 - v;
    }
    biased += (density.at(part[axis]) + density.at(1 - part[axis])) / 6;
  }
  return {grid.point_in(cell, part), 2 / (1 + biased)};
}

}  // namespace amplux
