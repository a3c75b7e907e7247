// Random adaptive meshes, as a host would give them.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "base/error.hpp"
#include "catch.hpp"
#include "exec/runtime.hpp"
#include "grid/amr/amr_grids.hpp"
#include "helpers.hpp"

namespace amplux::test {

using Counts = std::array<std::int64_t, 3>;
using Boxes = std::vector<Box>;

inline constexpr Box kOddBox{{-0.3, 0.1, -7}, {0.8, 1.0, -5.7}};

inline double volume_of(const Box& box) {
  const Vec3 size = box.upper - box.lower;
  return size.x * size.y * size.z;
}

// Part `flat`, in C order, of a box that is cut into equal parts.
inline Box part_of(const Box& box, const Counts& parts, std::int64_t flat) {
  Box part;
  for (int axis = 2; axis >= 0; --axis) {
    const double width = (box.upper[axis] - box.lower[axis]) / static_cast<double>(parts[axis]);
    part.lower[axis] = box.lower[axis] + static_cast<double>(flat % parts[axis]) * width;
    part.upper[axis] = part.lower[axis] + width;
    flat /= parts[axis];
  }
  return part;
}

inline Boxes parts_of(const Box& box, const Counts& parts) {
  Boxes boxes(parts[0] * parts[1] * parts[2]);
  std::int64_t flat = 0;
  for (Box& part : boxes) part = part_of(box, parts, flat++);
  return boxes;
}

inline void split(Boxes& boxes, std::size_t index, const Counts& parts) {
  const Boxes children = parts_of(boxes[index], parts);
  boxes.erase(boxes.begin() + static_cast<std::ptrdiff_t>(index));
  boxes.insert(boxes.end(), children.begin(), children.end());
}

inline void shuffle(Boxes& boxes, Dice& dice) {
  for (int i = static_cast<int>(boxes.size()); i > 1; --i) {
    std::swap(boxes[i - 1], boxes[dice.below(i)]);
  }
}

// Any root layout, unbalanced, and refined by 2, 3 or 4 along some of the axes.
inline Boxes random_blocks(Dice& dice, const Box& box, int splits = 8) {
  Boxes boxes = parts_of(box, {1 + dice.below(3), 1 + dice.below(5), 1 + dice.below(2)});
  const int ratio = 2 + dice.below(3);
  const int axes = dice.below(2) == 0 ? 7 : 1 + dice.below(7);
  for (int i = 0; i < splits; ++i) {
    const auto along = [&](int bit) { return (axes & bit) != 0 ? ratio : 1; };
    split(boxes, dice.below(static_cast<int>(boxes.size())), {along(1), along(2), along(4)});
  }
  shuffle(boxes, dice);
  return boxes;
}

// One child is split again and again.
inline Boxes deep_blocks(Dice& dice, int levels) {
  Boxes boxes = parts_of(kUnitBox, {2, 2, 2});
  for (int i = 1; i < levels; ++i) split(boxes, boxes.size() - 1 - dice.below(8), {2, 2, 2});
  return boxes;
}

// Five boxes that no plane parts.
inline Boxes pinwheel() {
  return {{{0, 0, 0}, {2, 1, 1}},
          {{2, 0, 0}, {3, 2, 1}},
          {{1, 2, 0}, {3, 3, 1}},
          {{0, 1, 0}, {1, 3, 1}},
          {{1, 1, 0}, {2, 2, 1}}};
}

// A vector for each item, as an array of [item, 3].
struct Vectors {
  std::vector<double> values;

  void add(Vec3 v) { values.insert(values.end(), {v.x, v.y, v.z}); }
  Array array(const std::string& name) {
    start_runtime();
    return array_of(values, {static_cast<std::int64_t>(values.size()) / 3, 3}, name);
  }
};

struct Corners {
  Vectors lower, upper;

  explicit Corners(const Boxes& boxes) {
    for (const Box& box : boxes) {
      lower.add(box.lower);
      upper.add(box.upper);
    }
  }
};

inline std::shared_ptr<const Grid> block_grid(const Boxes& boxes, const Counts& cells) {
  Corners corners(boxes);
  return make_block_grid(corners.lower.array("lower"), corners.upper.array("upper"), cells);
}

inline std::shared_ptr<const Grid> octree_grid(const Boxes& boxes) {
  Vectors centers;
  Vectors widths;
  for (const Box& box : boxes) {
    centers.add(0.5 * (box.lower + box.upper));
    widths.add(box.upper - box.lower);
  }
  return make_octree_grid(centers.array("centers"), widths.array("widths"));
}

struct Patches {
  Boxes boxes;
  std::vector<Counts> cells;

  std::shared_ptr<const Grid> grid() const {
    Corners corners(boxes);
    Vectors counts;
    for (const Counts& shape : cells) {
      counts.values.insert(counts.values.end(), shape.begin(), shape.end());
    }
    return make_patch_grid(corners.lower.array("lower"), corners.upper.array("upper"),
                           counts.array("cells"));
  }
};

// The patches of each level cut one region into slabs, so they straddle those of the level below.
inline Patches random_patches(Dice& dice, Box region, int levels) {
  Patches patches;
  Counts cells{4 + dice.below(5), 4 + dice.below(5), 3 + dice.below(3)};
  const int ratio = 2 + dice.below(3);
  for (int level = 0; level < levels; ++level) {
    const auto cell = [&](const Counts& i) {
      return part_of(region, cells, (i[0] * cells[1] + i[1]) * cells[2] + i[2]);
    };
    const int across = dice.below(3);
    for (std::int64_t done = 0; done < cells[across];) {
      Counts first{};
      Counts last{cells[0] - 1, cells[1] - 1, cells[2] - 1};
      first[across] = done;
      done = std::min(done + 1 + dice.below(4), cells[across]);
      last[across] = done - 1;
      patches.boxes.push_back({cell(first).lower, cell(last).upper});
      patches.cells.push_back(cells);
      patches.cells.back()[across] = done - first[across];
    }
    Counts first{};
    Counts last{};
    for (int axis = 0; axis < 3; ++axis) {
      first[axis] = dice.below(static_cast<int>(cells[axis]));
      last[axis] = std::min(first[axis] + dice.below(3), cells[axis] - 1);
    }
    region = {cell(first).lower, cell(last).upper};
    for (int axis = 0; axis < 3; ++axis) cells[axis] = (last[axis] - first[axis] + 1) * ratio;
  }
  return patches;
}

template <class Make>
void check_refusal(const Make& make, const std::string& part) {
  std::string message;
  try {
    make();
  } catch (const Error& error) {
    message = with_first_index(error.what(), 0);
  }
  CAPTURE(message, part);
  CHECK(message.find(part) != std::string::npos);
}

}  // namespace amplux::test
