// A Cartesian grid as kernels see it, in local coordinates.
#pragma once

#include <cstdint>

#include "grid/coordinates/frame.hpp"
#include "grid/view/walk.hpp"

namespace amplux {

// The edges along one axis.
struct CartesianAxis {
  const double* edges;
  std::int32_t cells;
  std::int32_t stride;  // of the cell index
  double lower;
  double mean_width;
  double inverse_width;
  // The index in CartesianView::widths of the last cell met by a ray towards larger (rising) or
  // smaller (falling) coordinates.
  std::int32_t rising_end, falling_end;

  // A point on a face belongs to the cell above it; one beyond the ends, to the nearest cell.
  AMPLUX_INLINE std::int32_t locate(double position) const {
    const double estimate = clamp((position - lower) * inverse_width, 0.0, cells - 1.0);
    const auto guess = static_cast<std::int32_t>(estimate);
    if (position >= edges[guess] && (guess == cells - 1 || position < edges[guess + 1])) {
      return guess;
    }
    std::int32_t first = 0;
    for (std::int32_t span = cells; span > 1; span -= span / 2) {
      first += position >= edges[first + span / 2] ? span / 2 : 0;
    }
    return first;
  }

  // Equal cells need no look-up.
  template <bool kEqualCells>
  AMPLUX_INLINE double edge(std::int32_t i) const {
    if constexpr (kEqualCells) return lower + i * mean_width;
    return edges[i];
  }

  AMPLUX_INLINE double width(std::int32_t i) const { return edges[i + 1] - edges[i]; }
  AMPLUX_INLINE double inside(std::int32_t i, double part) const {
    return edges[i] + part * width(i);
  }
  AMPLUX_INLINE double clearance(std::int32_t i, double position) const {
    return min(position - edges[i], edges[i + 1] - position);
  }
  // How far a ray goes before it leaves cell i.
  AMPLUX_INLINE double exit(std::int32_t i, double position, double slope) const {
    if (std::fabs(slope) < kLeastComponent) return kInfinity;
    return (edges[slope > 0 ? i + 1 : i] - position) / slope;
  }
};

struct CartesianIndex {
  std::int32_t x, y, z;
};

struct CartesianView {
  CartesianAxis x, y, z;
  double inverse_x_stride, inverse_y_stride;
  bool equal_cells;
  // For each axis and sense, a negative end mark and then the widths from the last cell backwards.
  const float* widths;

  // The three indices of a cell. It multiplies, since vector units have no integer division.
  AMPLUX_INLINE CartesianIndex index(std::int32_t cell) const {
    const auto i = static_cast<std::int32_t>((cell + 0.5) * inverse_x_stride);
    const std::int32_t rest = cell - i * x.stride;
    const auto j = static_cast<std::int32_t>((rest + 0.5) * inverse_y_stride);
    return {i, j, rest - j * y.stride};
  }

  AMPLUX_INLINE std::int32_t locate(Vec3 p) const {
    return x.locate(p.x) * x.stride + y.locate(p.y) * y.stride + z.locate(p.z);
  }

  // Maps the unit cube linearly onto a cell.
  AMPLUX_INLINE Vec3 point_in(std::int32_t cell, Vec3 part) const {
    const CartesianIndex i = index(cell);
    return {x.inside(i.x, part.x), y.inside(i.y, part.y), z.inside(i.z, part.z)};
  }

  AMPLUX_INLINE double volume(std::int32_t cell) const {
    const CartesianIndex i = index(cell);
    return x.width(i.x) * y.width(i.y) * z.width(i.z);
  }

  AMPLUX_INLINE double clearance(std::int32_t cell, Vec3 p) const {
    const CartesianIndex i = index(cell);
    return min(x.clearance(i.x, p.x), min(y.clearance(i.y, p.y), z.clearance(i.z, p.z)));
  }

  AMPLUX_INLINE NearestWall nearest_wall(std::int32_t cell, Vec3 p) const {
    const CartesianIndex i = index(cell);
    NearestWall wall;
    wall.add_box({x.edges[i.x], y.edges[i.y], z.edges[i.z]},
                 {x.edges[i.x + 1], y.edges[i.y + 1], z.edges[i.z + 1]}, p);
    return wall;
  }

  // The walk of walk.hpp. The tracer does not use it: it has a faster, vectorised rule.
  struct Walker {
    struct Ray {
      Vec3 start;
      Direction direction;
      CartesianIndex at;
      double distance;
      bool inside;
    } rays[kMostLanes];
  };

  AMPLUX_INLINE void start(Walker& walker, int lane, Vec3 p, Direction direction,
                           std::int32_t cell) const {
    walker.rays[lane] = {p, direction, index(cell), 0, true};
  }

  AMPLUX_INLINE void advance(Walker& walker, int lanes, Steps& steps) const {
    for (int lane = 0; lane < lanes; ++lane) {
      Walker::Ray& ray = walker.rays[lane];
      for (int step = 0; step < kStepsInBlock; ++step) {
        const double entry = steps.entry[step][lane] = ray.distance;
        steps.cell[step][lane] =
            ray.inside ? ray.at.x * x.stride + ray.at.y * y.stride + ray.at.z : 0;
        if (ray.inside) cross(ray);
        steps.length[step][lane] = static_cast<float>(ray.distance - entry);
        steps.gone[step][lane] = ray.inside ? 0 : -1;
      }
    }
  }

 private:
  AMPLUX_INLINE void cross(Walker::Ray& ray) const {
    const double by_x = x.exit(ray.at.x, ray.start.x, ray.direction.x);
    const double by_y = y.exit(ray.at.y, ray.start.y, ray.direction.y);
    const double by_z = z.exit(ray.at.z, ray.start.z, ray.direction.z);
    const double first = min(by_x, min(by_y, by_z));
    ray.distance = max(ray.distance, first);
    if (first == by_x) {
      ray.at.x += ray.direction.x > 0 ? 1 : -1;
    } else if (first == by_y) {
      ray.at.y += ray.direction.y > 0 ? 1 : -1;
    } else {
      ray.at.z += ray.direction.z > 0 ? 1 : -1;
    }
    const CartesianIndex at = ray.at;
    ray.inside = (at.x | at.y | at.z) >= 0 && at.x < x.cells && at.y < y.cells && at.z < z.cells;
  }
};

}  // namespace amplux
