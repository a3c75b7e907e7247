// Blocks, patches and octrees as kernels see them, in local coordinates.
//
// A ray is beyond a plane once it has gone as far as AmrRay::distance_to that plane. No position is
// ever rounded on the way, and the distance only grows. So the answers for one plane agree between
// all the bricks and nodes that share it, and a ray cannot return to a brick that it has left.
#pragma once

#include <cstdint>

#include "grid/amr_tree.hpp"
#include "grid/walk.hpp"

namespace amplux {

// A ray's way from brick to brick.
struct AmrRay {
  // Along an axis that the ray does not move on, it counts as rising this slowly.
  static constexpr double kStill = 0x1p300;

  double start[3];
  double per_width[3];
  double distance;
  std::int32_t rising[3];  // 1 or 0
  Link brick;

  AMPLUX_INLINE double distance_to(int axis, double plane) const {
    return (plane - start[axis]) * per_width[axis];
  }
  AMPLUX_INLINE int face_ahead(int axis) const { return 2 * axis + rising[axis]; }
};

// A ray's way through the cells of a brick, along one axis.
struct BrickAxis {
  double to_last;     // the distance from the ray's start to the brick's far face
  double per_cell;    // from face to face; 0 if the ray never gets there
  std::int32_t left;  // cells ahead
  std::int32_t stride;

  AMPLUX_INLINE double to_next() const { return to_last - left * per_cell; }
};

struct BrickWalk {
  BrickAxis axes[3];
  std::int32_t cell;
};

struct AmrView {
  const double* planes;
  const Brick* bricks;
  const BrickLayout* layouts;
  const TreeNode* nodes;
  Link root;
  // A cell's brick comes from this table, or without one from its number.
  const std::int32_t* brick_by_cell;
  double inverse_cells_per_brick;
  bool single_cells;  // every brick is one cell, of the same number

  AMPLUX_INLINE std::int32_t brick_of(std::int32_t cell) const {
    if (brick_by_cell != nullptr) return brick_by_cell[cell];
    return static_cast<std::int32_t>((cell + 0.5) * inverse_cells_per_brick);
  }

  AMPLUX_INLINE double lower(const Brick& brick, int axis) const {
    return planes[brick.plane[axis + axis]];
  }
  AMPLUX_INLINE double upper(const Brick& brick, int axis) const {
    return planes[brick.plane[axis + axis + 1]];
  }
  AMPLUX_INLINE double cell_width(const Brick& brick, int axis) const {
    return (upper(brick, axis) - lower(brick, axis)) * layouts[brick.layout].inverse_cells[axis];
  }
  // The face below cell i of a brick.
  AMPLUX_INLINE double edge(const Brick& brick, int axis, std::int32_t i) const {
    const bool last = i == layouts[brick.layout].cells[axis];
    return last ? upper(brick, axis) : lower(brick, axis) + i * cell_width(brick, axis);
  }

  AMPLUX_INLINE void index_in(const Brick& brick, std::int32_t cell, std::int32_t* index) const {
    const BrickLayout& layout = layouts[brick.layout];
    index[2] = cell - brick.first_cell;
    for (int axis = 0; axis < 2; ++axis) {
      index[axis] = static_cast<std::int32_t>((index[2] + 0.5) * layout.inverse_stride[axis]);
      index[2] -= index[axis] * layout.stride[axis];
    }
  }

  AMPLUX_INLINE Box box_of(std::int32_t cell) const {
    const Brick& brick = bricks[brick_of(cell)];
    std::int32_t i[3];
    index_in(brick, cell, i);
    return {{edge(brick, 0, i[0]), edge(brick, 1, i[1]), edge(brick, 2, i[2])},
            {edge(brick, 0, i[0] + 1), edge(brick, 1, i[1] + 1), edge(brick, 2, i[2] + 1)}};
  }

  // A point on a face belongs to the cell above it; one beyond the box, to the nearest cell.
  AMPLUX_INLINE std::int32_t locate(Vec3 p) const {
    Link link = root;
    while (link < kOutside) {
      const TreeNode& node = nodes[node_of(link)];
      link = node.child[(p.x >= node.split[0] ? 1 : 0) + (p.y >= node.split[1] ? 2 : 0) +
                        (p.z >= node.split[2] ? 4 : 0)];
    }
    if (single_cells) return link;
    const Brick& brick = bricks[link];
    const BrickLayout& layout = layouts[brick.layout];
    std::int32_t cell = brick.first_cell;
    for (int axis = 0; axis < 3; ++axis) {
      const std::int32_t last = layout.cells[axis] - 1;
      const double estimate = (p[axis] - lower(brick, axis)) / cell_width(brick, axis);
      auto i = static_cast<std::int32_t>(within<double>(estimate, 0, last));
      if (i > 0 && p[axis] < edge(brick, axis, i)) --i;
      if (i < last && p[axis] >= edge(brick, axis, i + 1)) ++i;
      cell += i * layout.stride[axis];
    }
    return cell;
  }

  AMPLUX_INLINE Vec3 point_in(std::int32_t cell, Vec3 part) const {
    const Box box = box_of(cell);
    const Vec3 size = box.upper - box.lower;
    return box.nearest(box.lower + Vec3{part.x * size.x, part.y * size.y, part.z * size.z});
  }

  AMPLUX_INLINE double clearance(std::int32_t cell, Vec3 p) const {
    const Box box = box_of(cell);
    const Vec3 below = p - box.lower;
    const Vec3 above = box.upper - p;
    return smaller(smaller(smaller(below.x, above.x), smaller(below.y, above.y)),
                   smaller(below.z, above.z));
  }

  // Starts a ray in a cell, even if `p` lies a little outside it.
  AMPLUX_INLINE void launch(Vec3 p, Direction direction, std::int32_t cell, AmrRay& ray,
                            BrickWalk& walk) const {
    ray.distance = 0;
    ray.brick = brick_of(cell);
    walk.cell = cell;
    const Brick& brick = bricks[ray.brick];
    std::int32_t index[3];
    index_in(brick, cell, index);
    const double slopes[3] = {direction.x, direction.y, direction.z};
    for (int axis = 0; axis < 3; ++axis) {
      const bool still = std::fabs(slopes[axis]) < kLeastComponent;
      const double top = upper(brick, axis);
      // A ray along the upper face stays just below it.
      const double margin = still ? std::fabs(top) * 0x1p-52 + 1e-40 : 0.0;
      ray.start[axis] = within(p[axis], lower(brick, axis), top - margin);
      ray.per_width[axis] = still ? AmrRay::kStill : 1 / slopes[axis];
      ray.rising[axis] = ray.per_width[axis] > 0 ? 1 : 0;
      const std::int32_t last = layouts[brick.layout].cells[axis] - 1;
      walk.axes[axis] =
          along(ray, brick, axis, ray.rising[axis] != 0 ? last - index[axis] : index[axis]);
    }
  }

  // Takes a ray out of its brick, and into the next or kOutside.
  AMPLUX_INLINE void leave_brick(AmrRay& ray) const {
    const Brick& brick = bricks[ray.brick];
    const double by_x = ray.distance_to(0, planes[brick.plane[ray.face_ahead(0)]]);
    const double by_y = ray.distance_to(1, planes[brick.plane[ray.face_ahead(1)]]);
    const double by_z = ray.distance_to(2, planes[brick.plane[ray.face_ahead(2)]]);
    const double distance = larger(ray.distance, smaller(smaller(by_x, by_y), by_z));
    Link link = brick.beyond[ray.face_ahead(first_of(by_x, by_y, by_z))];
    while (link < kOutside) {
      const TreeNode& node = nodes[node_of(link)];
      int child = 0;
      for (int axis = 0; axis < 3; ++axis) {
        const int ahead = ray.distance_to(axis, node.split[axis]) > distance ? 1 : 0;
        child += (ahead ^ ray.rising[axis]) << axis;
      }
      link = node.child[child];
    }
    ray.distance = distance;
    ray.brick = link;
  }

  // Finds the cell of a ray that has just come into its brick.
  AMPLUX_INLINE void enter_brick(const AmrRay& ray, BrickWalk& walk) const {
    const Brick& brick = bricks[ray.brick];
    const BrickLayout& layout = layouts[brick.layout];
    walk.cell = brick.first_cell;
    for (int axis = 0; axis < 3; ++axis) {
      const std::int32_t last = layout.cells[axis] - 1;
      const double to_first = ray.distance_to(axis, planes[brick.plane[ray.face_ahead(axis) ^ 1]]);
      const double per_cell = cell_width(brick, axis) * std::fabs(ray.per_width[axis]);
      const auto behind =
          static_cast<std::int32_t>(within<double>((ray.distance - to_first) / per_cell, 0, last));
      walk.axes[axis] = along(ray, brick, axis, last - behind);
      walk.cell += (ray.rising[axis] != 0 ? behind : last - behind) * layout.stride[axis];
    }
  }

  // The walk of walk.hpp. The tracer has a faster rule on its lanes for bricks of many cells.
  struct Walker {
    struct Lane {
      AmrRay ray;
      BrickWalk walk;
      bool inside;
    } lanes[kMostLanes];
  };

  AMPLUX_INLINE void start(Walker& walker, int lane, Vec3 p, Direction direction,
                           std::int32_t cell) const {
    Walker::Lane& state = walker.lanes[lane];
    launch(p, direction, cell == kNoCell ? locate(p) : cell, state.ray, state.walk);
    state.inside = true;
  }

  // The lanes take turns, so that a brick has time to come from memory.
  AMPLUX_INLINE void advance(Walker& walker, int lanes, Steps& steps) const {
    for (int step = 0; step < kStepsInBlock; ++step) {
      for (int lane = 0; lane < lanes; ++lane) {
        Walker::Lane& state = walker.lanes[lane];
        const double entry = steps.entry[step][lane] = state.ray.distance;
        steps.cell[step][lane] = state.inside ? state.walk.cell : 0;
        if (state.inside) cross(state);
        steps.length[step][lane] = static_cast<float>(state.ray.distance - entry);
        steps.gone[step][lane] = state.inside ? 0 : -1;
      }
    }
  }

 private:
  // The axis of the least of three distances, without a branch.
  AMPLUX_INLINE static int first_of(double x, double y, double z) {
    const int by_z = z < smaller(x, y) ? 1 : 0;
    return ((y < x ? 1 : 0) | by_z) + by_z;
  }

  AMPLUX_INLINE BrickAxis along(const AmrRay& ray, const Brick& brick, int axis,
                                std::int32_t left) const {
    const double per_width = std::fabs(ray.per_width[axis]);
    return {ray.distance_to(axis, planes[brick.plane[ray.face_ahead(axis)]]),
            per_width < AmrRay::kStill ? cell_width(brick, axis) * per_width : 0.0, left,
            (2 * ray.rising[axis] - 1) * layouts[brick.layout].stride[axis]};
  }

  AMPLUX_INLINE void cross(Walker::Lane& state) const {
    BrickWalk& walk = state.walk;
    if (!single_cells) {
      BrickAxis& axis = walk.axes[first_of(walk.axes[0].to_next(), walk.axes[1].to_next(),
                                           walk.axes[2].to_next())];
      if (axis.left > 0) {
        state.ray.distance = larger(state.ray.distance, axis.to_next());
        --axis.left;
        walk.cell += axis.stride;
        return;
      }
    }
    leave_brick(state.ray);
    state.inside = state.ray.brick != kOutside;
    if (single_cells) {
      walk.cell = state.ray.brick;
      prefetch(bricks + larger(walk.cell, 0));
    } else if (state.inside) {
      enter_brick(state.ray, walk);
    }
  }
};

}  // namespace amplux
