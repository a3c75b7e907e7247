// Blocks, patches and octrees as kernels see them, in local coordinates.
#pragma once

#include <cstdint>

#include "grid/view/amr_ray.hpp"
#include "grid/view/walk.hpp"

namespace amplux {

// The bricks of a mesh and their tree (see amr_tree.hpp).
struct AmrView {
  const double* planes;
  const Brick* bricks;
  const BrickLayout* layouts;
  const TreeNode* nodes;
  TreeLink root;
  // A cell's brick comes from this table, or without one from its number.
  const std::int32_t* brick_by_cell;
  double inverse_cells_per_brick;
  bool single_cells;  // every brick is one cell, of the same number
  // By brick, and by brick and face. Null where bricks have too few cells for the tracer's lanes.
  const BrickSpans* spans;
  const Passage* passages;

  AMPLUX_INLINE std::int32_t brick_by_number(std::int32_t cell) const {
    return static_cast<std::int32_t>((cell + 0.5) * inverse_cells_per_brick);
  }
  AMPLUX_INLINE std::int32_t brick_of(std::int32_t cell) const {
    return brick_by_cell != nullptr ? brick_by_cell[cell] : brick_by_number(cell);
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
    TreeLink link = root;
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
      auto i = static_cast<std::int32_t>(clamp<double>(estimate, 0, last));
      if (i > 0 && p[axis] < edge(brick, axis, i)) --i;
      if (i < last && p[axis] >= edge(brick, axis, i + 1)) ++i;
      cell += i * layout.stride[axis];
    }
    return cell;
  }

  AMPLUX_INLINE Vec3 point_in(std::int32_t cell, Vec3 part) const {
    const Box box = box_of(cell);
    return box.nearest(box.at(part));
  }

  AMPLUX_INLINE double clearance(std::int32_t cell, Vec3 p) const {
    const Box box = box_of(cell);
    const Vec3 below = p - box.lower;
    const Vec3 above = box.upper - p;
    return min(min(min(below.x, above.x), min(below.y, above.y)), min(below.z, above.z));
  }

  AMPLUX_INLINE NearestWall nearest_wall(std::int32_t cell, Vec3 p) const {
    const Box box = box_of(cell);
    NearestWall wall;
    wall.add_box(box.lower, box.upper, p);
    return wall;
  }

  // Takes a ray out of its brick, and into the next or kOutside.
  AMPLUX_INLINE void leave_brick(AmrRay& ray) const {
    pass_face(ray);
    while (ray.brick < kOutside) descend(ray);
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
    auto& [ray, walk, inside] = walker.lanes[lane];
    inside = true;
    walk.cell = cell == kNoCell ? locate(p) : cell;
    ray.distance = 0;
    ray.brick = brick_of(walk.cell);
    const Brick& brick = bricks[ray.brick];
    const Vec3 slopes = to_vector(direction);
    for (int axis = 0; axis < 3; ++axis) {
      ray.start[axis] =
          AmrRay::start_between(lower(brick, axis), upper(brick, axis), p[axis], slopes[axis]);
      ray.per_width[axis] = AmrRay::per_width_of(slopes[axis]);
      ray.rising[axis] = ray.per_width[axis] > 0 ? 1 : 0;
    }
    if (single_cells) return;
    std::int32_t index[3];
    index_in(brick, walk.cell, index);
    for (int axis = 0; axis < 3; ++axis) {
      const std::int32_t above = layouts[brick.layout].cells[axis] - 1 - index[axis];
      walk.axes[axis] = along(ray, brick, axis, ray.rising[axis] != 0 ? above : index[axis]);
    }
  }

  // The lanes take turns, and those that must descend the tree do so together. So nodes and bricks
  // have time to arrive from memory, and few branches are hard to predict.
  AMPLUX_INLINE void advance(Walker& walker, int lanes, Steps& steps) const {
    const AmrView grid = *this;
    for (int step = 0; step < kStepsInBlock; ++step) {
      int in_tree[kMostLanes];
      int count = 0;
      for (int lane = 0; lane < lanes; ++lane) {
        Walker::Lane& state = walker.lanes[lane];
        const double entry = steps.entry[step][lane] = state.ray.distance;
        const std::int32_t cell = grid.single_cells ? state.ray.brick : state.walk.cell;
        steps.cell[step][lane] = state.inside ? cell : 0;
        if (state.inside) grid.cross(state);
        steps.length[step][lane] = static_cast<float>(state.ray.distance - entry);
        steps.gone[step][lane] = state.inside ? 0 : -1;
        in_tree[count] = lane;
        count += state.ray.brick < kOutside ? 1 : 0;
      }
      while (count > 0) {
        const int before = count;
        count = 0;
        for (int i = 0; i < before; ++i) {
          AmrRay& ray = walker.lanes[in_tree[i]].ray;
          grid.descend(ray);
          in_tree[count] = in_tree[i];
          count += ray.brick < kOutside ? 1 : 0;
        }
      }
    }
  }

 private:
  // The axis of the least of three distances, without a branch.
  AMPLUX_INLINE static int first_of(double x, double y, double z) {
    const int by_z = z < min(x, y) ? 1 : 0;
    return ((y < x ? 1 : 0) | by_z) + by_z;
  }

  AMPLUX_INLINE void follow(AmrRay& ray, TreeLink link) const {
    ray.brick = link;
    prefetch(bricks + max(link, 0));
    prefetch(nodes + max(node_of(link), 0));
  }

  // Takes a ray to what lies beyond its brick, which may be a node.
  AMPLUX_INLINE void pass_face(AmrRay& ray) const {
    const Brick& brick = bricks[ray.brick];
    const double by_x = ray.distance_to(0, planes[brick.plane[ray.face_ahead(0)]]);
    const double by_y = ray.distance_to(1, planes[brick.plane[ray.face_ahead(1)]]);
    const double by_z = ray.distance_to(2, planes[brick.plane[ray.face_ahead(2)]]);
    ray.distance = max(ray.distance, min(min(by_x, by_y), by_z));
    follow(ray, brick.beyond[ray.face_ahead(first_of(by_x, by_y, by_z))]);
  }

  AMPLUX_INLINE void descend(AmrRay& ray) const {
    const TreeNode& node = nodes[node_of(ray.brick)];
    int child = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const int ahead = ray.distance_to(axis, node.split[axis]) > ray.distance ? 1 : 0;
      child += (ahead ^ ray.rising[axis]) << axis;
    }
    follow(ray, node.child[child]);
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
          static_cast<std::int32_t>(clamp<double>((ray.distance - to_first) / per_cell, 0, last));
      walk.axes[axis] = along(ray, brick, axis, last - behind);
      walk.cell += (ray.rising[axis] != 0 ? behind : last - behind) * layout.stride[axis];
    }
  }

  AMPLUX_INLINE BrickAxis along(const AmrRay& ray, const Brick& brick, int axis,
                                std::int32_t left) const {
    const double per_width = std::fabs(ray.per_width[axis]);
    return {ray.distance_to(axis, planes[brick.plane[ray.face_ahead(axis)]]),
            per_width < AmrRay::kStill ? cell_width(brick, axis) * per_width : 0.0, left,
            (2 * ray.rising[axis] - 1) * layouts[brick.layout].stride[axis]};
  }

  // Takes a ray to its next cell. Among bricks of single cells, it may be left at a tree node.
  AMPLUX_INLINE void cross(Walker::Lane& state) const {
    auto& [ray, walk, inside] = state;
    if (single_cells) {
      pass_face(ray);
      inside = ray.brick != kOutside;
      return;
    }
    BrickAxis& axis =
        walk.axes[first_of(walk.axes[0].to_next(), walk.axes[1].to_next(), walk.axes[2].to_next())];
    if (axis.left > 0) {
      ray.distance = max(ray.distance, axis.to_next());
      --axis.left;
      walk.cell += axis.stride;
      return;
    }
    leave_brick(ray);
    inside = ray.brick != kOutside;
    if (inside) enter_brick(ray, walk);
  }
};

}  // namespace amplux
