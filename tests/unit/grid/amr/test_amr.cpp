#include <cmath>
#include <tuple>

#include "base/error.hpp"
#include "catch.hpp"
#include "grid/amr/test_amr_meshes.hpp"
#include "grid/walk_checks.hpp"

using namespace amplux;
using test::Boxes;
using test::check_refusal;
using test::Counts;
using test::kOddBox;
using test::kUnitBox;
using test::volume_of;

namespace {

// Holds a grid to the boxes that its cells should have, in the user's coordinates.
void check_cells(const Grid& grid, const Boxes& cells, test::Dice& dice, double margin = 1e-13) {
  REQUIRE(grid.cells() == static_cast<std::int64_t>(cells.size()));
  test::WalkTruth truth;
  truth.margin = margin;
  truth.holds = [&](std::int32_t cell, Vec3 p, double slack) {
    const Frame& frame = grid.frame();
    const Box box{frame.to_local(cells[cell].lower), frame.to_local(cells[cell].upper)};
    return norm(box.nearest(p) - p) <= 2 * slack;
  };
  for (int i = 0; i < 100; ++i) {
    const Vec3 corner{0.5 * dice.below(3), 0.5 * dice.below(3), 0.5 * dice.below(3)};
    truth.corners.push_back(grid.view().point_in(test::any_cell(grid, dice), corner));
  }
  test::check_lanes(grid, truth, dice, 30);
  test::check_chords(grid, truth, dice, 600);
  test::check_clearance(grid, dice, 30);
  REQUIRE(test::check_points(grid, dice, 2, 1000) > 0);
  double volume = 0;
  for (std::int32_t cell = 0; cell < grid.cells(); ++cell) {
    volume += grid.volume(cell);
    if (!truth.holds(cell, grid.center(cell), margin)) FAIL("cell " << cell << " is misplaced");
  }
  REQUIRE_THAT(volume, WithinRel(volume_of(grid.bounds()), 1e-11));
}

Boxes cells_of(const Boxes& blocks, const std::vector<Counts>& shapes) {
  Boxes cells;
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    const Boxes parts = test::parts_of(blocks[i], shapes[i % shapes.size()]);
    cells.insert(cells.end(), parts.begin(), parts.end());
  }
  return cells;
}

void check_blocks(const Boxes& blocks, test::Dice& dice, double margin = 1e-13) {
  const Counts shape{1 + dice.below(4), 1 + dice.below(4), 1 + dice.below(4)};
  check_cells(*test::block_grid(blocks, shape), cells_of(blocks, {shape}), dice, margin);
  check_cells(*test::octree_grid(blocks), blocks, dice, margin);
}

}  // namespace

TEST_CASE("rays cross blocks and leaves of any layout, ratio and balance exactly") {
  test::Dice dice(60);
  for (int trial = 0; trial < 16; ++trial) {
    CAPTURE(trial);
    check_blocks(test::random_blocks(dice, trial % 2 == 0 ? kUnitBox : kOddBox), dice);
  }
  check_blocks(test::pinwheel(), dice);
  check_blocks({kOddBox}, dice);
}

TEST_CASE("rays cross 36 levels of refinement exactly") {
  test::Dice dice(61);
  for (int trial = 0; trial < 3; ++trial) check_blocks(test::deep_blocks(dice, 36), dice, 1e-14);
}

TEST_CASE("corners that were rounded to floats, or far from the origin, still meet") {
  test::Dice dice(62);
  for (int trial = 0; trial < 6; ++trial) {
    const Vec3 far{1.1e6, -1e6, 3e5};
    check_blocks(test::random_blocks(dice, {kOddBox.lower + far, kOddBox.upper + far}), dice, 1e-8);
    Boxes rounded = test::random_blocks(dice, kOddBox, 4);
    for (Box& box : rounded) {
      for (int axis = 0; axis < 3; ++axis) {
        const auto width = static_cast<float>(box.upper[axis] - box.lower[axis]);
        box.upper[axis] = static_cast<float>(box.lower[axis]) + width;
        box.lower[axis] = static_cast<float>(box.lower[axis]);
      }
    }
    check_blocks(rounded, dice, 2e-6);
  }
}

TEST_CASE("among patches the finest cell wins, and a covered cell has no volume") {
  test::Dice dice(63);
  for (int trial = 0; trial < 12; ++trial) {
    const test::Patches patches = test::random_patches(dice, kOddBox, 1 + trial);
    const auto grid = patches.grid();
    const Boxes cells = cells_of(patches.boxes, patches.cells);
    check_cells(*grid, cells, dice);
    for (std::int32_t cell = 0; cell < grid->cells(); ++cell) {
      const Vec3 p = cells[cell].lower + 0.37 * (cells[cell].upper - cells[cell].lower);
      const bool covered = std::any_of(cells.begin() + cell, cells.end(), [&](const Box& other) {
        return other.contains(p) && volume_of(other) < 0.5 * volume_of(cells[cell]);
      });
      if (covered != (grid->volume(cell) == 0)) FAIL("cell " << cell << " has the wrong volume");
    }
  }
}

TEST_CASE("a ray's steps do not depend on the order of the blocks") {
  test::Dice dice(64);
  const auto steps_of = [](const Grid& grid, const test::Ray& ray) {
    std::vector<std::array<double, 5>> steps;
    grid.walk(ray.start, ray.direction, [&](std::int32_t cell, double entry, double length) {
      const Vec3 center = grid.center(cell);
      steps.push_back({center.x, center.y, center.z, entry, length});
    });
    return steps;
  };
  for (int trial = 0; trial < 6; ++trial) {
    Boxes blocks = test::random_blocks(dice, kOddBox);
    const auto grid = test::block_grid(blocks, {2, 3, 2});
    test::shuffle(blocks, dice);
    const auto other = test::block_grid(blocks, {2, 3, 2});
    for (int i = 0; i < 200; ++i) {
      const test::Ray ray = test::any_ray(*grid, {grid->view().point_in(i % 12, {})}, dice);
      REQUIRE(steps_of(*grid, ray) == steps_of(*other, ray));
    }
  }
}

TEST_CASE("any block that is left out, repeated or moved is refused") {
  test::Dice dice(65);
  for (int trial = 0; trial < 30; ++trial) {
    const Boxes blocks = test::random_blocks(dice, kOddBox);
    const int culprit = dice.below(static_cast<int>(blocks.size()));
    Boxes repeated = blocks;
    repeated.push_back(blocks[culprit]);
    check_refusal(
        [&] {
          test::block_grid(repeated, {2, 2, 2});
        },
        text("block ", blocks.size(), " repeats block ", culprit, ','));
    Boxes nested = blocks;
    nested.push_back(test::part_of(blocks[culprit], {3, 3, 3}, dice.below(27)));
    check_refusal([&] { test::octree_grid(nested); }, text("overlaps leaf ", blocks.size(), ','));
    Boxes holed = blocks;
    test::split(holed, culprit, {2, 2, 2});
    holed.pop_back();
    check_refusal([&] { test::octree_grid(holed); }, "there is a gap from");
    holed.back().upper.y -= 1e-4;
    holed.push_back(test::part_of(blocks[culprit], {2, 2, 2}, 7));
    CHECK_THROWS_AS(test::block_grid(holed, {2, 2, 2}), Error);
  }
}

TEST_CASE("a refusal of a mesh says what is wrong, and where") {
  const Boxes apart{kUnitBox, {{1.5, 0, 0}, {2, 1, 1}}};
  check_refusal(
      [&] {
        test::block_grid(apart, {1, 2, 2});
      },
      "gap from (1, 0, 0) to (1.5, 1, 1), beside block 1");
  const Boxes inverted{kUnitBox, {{1, 1, 0}, {2, 0, 1}}};
  check_refusal([&] { test::block_grid(inverted, {2, 2, 2}); }, "so that block 1 has a volume");
  check_refusal([&] { test::octree_grid(inverted); }, "widths[1, 1] is -1");
  check_refusal([] { test::block_grid({{{0, NAN, 0}, {1, 1, 1}}}, {2, 2, 2}); }, "lower[0, 1] is");
  check_refusal([] { test::block_grid({}, {2, 2, 2}); }, "at least one block");
  check_refusal([] { test::block_grid({kUnitBox}, {2, 0, 2}); }, "cells_per_block is (2, 0, 2)");
  check_refusal([] { test::block_grid({kUnitBox}, {1 << 30, 1 << 30, 1 << 30}); }, "too large");
  check_refusal(
      [] {
        test::block_grid({{{1, 0, 0}, {1 + 1e-15, 1, 1}}}, {1, 1, 1});
      },
      "wide along x");

  const auto with_patch = [](const Box& box, const Counts& cells) {
    return [=] { test::Patches{{kUnitBox, box}, {{4, 4, 4}, cells}}.grid(); };
  };
  check_refusal(with_patch({{0, 0, 0}, {0.375, 0.5, 0.5}}, {3, 4, 4}),
                "a cell of patch 0 is only partly covered");
  check_refusal(with_patch({{0, 0, 0}, {0.5, 0.5, 0.5}}, {2, 2, 2}), "overlaps patch 1");
  check_refusal(with_patch({{0.5, 0, 0}, {1.5, 1, 1}}, {8, 8, 8}), "patch 1 reaches");
  check_refusal(with_patch({{2, 0, 0}, {3, 1, 1}}, {4, 4, 4}), "gap from (1, 0, 0) to (2, 1, 1)");
  check_refusal(with_patch(kUnitBox, {8, 8, 0}), "cells[1, 2] is 0");
}
