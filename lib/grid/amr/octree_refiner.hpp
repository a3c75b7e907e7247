// Refines an octree until no leaf holds more than a given mass.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <vector>

#include "base/error.hpp"
#include "exec/cancel.hpp"
#include "grid/amr/amr_mesh.hpp"

namespace amplux {

// A particle, or a sample of a cell's mass, by which an octree is refined.
struct PointMass {
  Vec3 position;
  double mass;
};

// Refuses more leaves than a grid can have, or than fit in memory.
inline void require_leaves(double leaves) {
  constexpr double kBytesPerLeaf = 200;  // while the grid is made
  require_cell_count("the octree", leaves);
  require_memory(text("an octree of ", leaves, " leaves"), kBytesPerLeaf * leaves);
}

// In local coordinates, for a grid whose cells are boxes.
inline Box box_of_cell(const Grid& grid, std::int32_t cell) {
  return {grid.view().point_in(cell, {0, 0, 0}), grid.view().point_in(cell, {1, 1, 1})};
}

// Splits each node with more than `most_mass` in eight, down to `max_level`. Lengths are local to
// `frame`. A node's children come in C order.
class OctreeRefiner {
 public:
  OctreeRefiner(const Box& root, const Frame& frame, double most_mass, std::int32_t max_level)
      : root_(root), frame_(frame), most_mass_(most_mass), max_level_(max_level) {
    if (max_level < 0) refuse("max_level is ", max_level, "; expected 0 or more");
  }

  // A point on a face belongs to the leaf above it.
  std::shared_ptr<const Grid> by_points(std::vector<PointMass> points) {
    refine_points(root_, 0, points.data(), points.data() + points.size());
    points = std::vector<PointMass>();
    return make_leaf_grid(std::move(leaves_));
  }

  std::shared_ptr<const Grid> by_cells(const Grid& source, const std::vector<double>& masses) {
    Content all;
    for (std::int32_t cell = 0; cell < source.cells(); ++cell) all.add(cell, masses[cell]);
    refine_cells(source, masses, root_, 0, all);
    return make_leaf_grid(std::move(leaves_));
  }

 private:
  // The cells that reach into a node, and the mass that they have in it.
  struct Content {
    std::vector<std::int32_t> cells;
    double mass = 0;

    void add(std::int32_t cell, double more) {
      if (more == 0) return;
      cells.push_back(cell);
      mass += more;
    }
  };

  static Box child_of(Box box, int child) {
    for (int axis = 0; axis < 3; ++axis) {
      const double middle = 0.5 * (box.lower[axis] + box.upper[axis]);
      ((child & (4 >> axis)) == 0 ? box.upper : box.lower)[axis] = middle;
    }
    return box;
  }

  // Stores a node as a leaf and returns true, unless it is to be split.
  bool keeps(const Box& box, std::int32_t level, double mass) {
    const Box leaf{frame_.to_user(box.lower), frame_.to_user(box.upper)};
    if (mass <= most_mass_ || level == max_level_) {
      if (leaves_.size() == leaves_.capacity()) require_leaves(static_cast<double>(leaves_.size()));
      cancellation_point(static_cast<std::int64_t>(leaves_.size()), 256);
      leaves_.push_back(leaf);
      return true;
    }
    const double size = frame_.unit * norm(root_.size());
    for (int axis = 0; axis < 3; ++axis) {
      const double least = least_cell_width(leaf.lower[axis], leaf.upper[axis], size);
      if (leaf.upper[axis] - leaf.lower[axis] >= 4 * least) continue;
      refuse("max_level is ", max_level_, "; expected at most ", level, ", since the leaf ",
             box_text(leaf), " is still too full, and too small to split in double precision");
    }
    return false;
  }

  // As std::partition, without the branch that points in random order would make unpredictable.
  static PointMass* first_above(PointMass* first, PointMass* last, int axis, double plane) {
    for (PointMass* point = first; point != last; ++point) {
      const bool below = point->position[axis] < plane;
      std::swap(*point, *first);
      first += below ? 1 : 0;
    }
    return first;
  }

  void refine_points(const Box& box, std::int32_t level, PointMass* first, PointMass* last) {
    double mass = 0;
    for (const PointMass* point = first; point != last && mass <= most_mass_; ++point) {
      mass += point->mass;
    }
    if (keeps(box, level, mass)) return;
    const Vec3 middle = child_of(box, 0).upper;
    std::array<PointMass*, 9> begins{first};
    begins[8] = last;
    for (int axis = 0, half = 4; axis < 3; ++axis, half /= 2) {
      for (int child = half; child < 8; child += 2 * half) {
        begins[child] = first_above(begins[child - half], begins[child + half], axis, middle[axis]);
      }
    }
    for (int child = 0; child < 8; ++child) {
      refine_points(child_of(box, child), level + 1, begins[child], begins[child + 1]);
    }
  }

  void refine_cells(const Grid& source, const std::vector<double>& masses, const Box& box,
                    std::int32_t level, const Content& content) {
    if (keeps(box, level, content.mass)) return;
    if (children_.size() == static_cast<std::size_t>(level)) children_.emplace_back();
    std::array<Content, 8>& children = children_[level];
    for (Content& child : children) {
      child.cells.clear();
      child.mass = 0;
    }
    const Vec3 middle = child_of(box, 0).upper;
    for (const std::int32_t cell : content.cells) {
      const Box whole = box_of_cell(source, cell);
      const Vec3 size = whole.size();
      const Vec3 split = whole.nearest(middle);
      const Vec3 parts[2] = {split - whole.nearest(box.lower), whole.nearest(box.upper) - split};
      const double density = masses[cell] / (size.x * size.y * size.z);
      for (int child = 0; child < 8; ++child) {
        children[child].add(
            cell, density * parts[child / 4].x * parts[child / 2 % 2].y * parts[child % 2].z);
      }
    }
    for (int child = 0; child < 8; ++child) {
      refine_cells(source, masses, child_of(box, child), level + 1, children[child]);
    }
  }

  Box root_;
  Frame frame_;
  double most_mass_;
  std::int32_t max_level_;
  std::deque<std::array<Content, 8>> children_;  // by level
  std::vector<Box> leaves_;
};

}  // namespace amplux
