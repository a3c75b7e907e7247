#include <cmath>

#include "catch.hpp"
#include "grid/amr/octree.hpp"
#include "grid/amr/test_amr_meshes.hpp"
#include "grid/curved/curved_grids.hpp"
#include "grid/walk_checks.hpp"

using namespace amplux;

namespace {

// In the user's coordinates.
test::Boxes boxes_of(const Grid& grid) {
  test::Boxes boxes;
  for (std::int32_t cell = 0; cell < grid.cells(); ++cell) {
    const Vec3 half = 0.5 * cell_widths(grid, cell);
    const Vec3 center = grid.center(cell);
    boxes.push_back({grid.frame().to_user(center - half), grid.frame().to_user(center + half)});
  }
  return boxes;
}

// No leaf above the last level has more than `most`, and the parent of each has more than `least`.
void check_refinement(const Grid& octree, const Box& root, int max_level, double least, double most,
                      const std::function<double(const Box&)>& mass_in) {
  REQUIRE(octree.input().form == GridForm::kOctree);
  REQUIRE(octree.cells() > 64);
  const Vec3 size = root.upper - root.lower;
  for (const Box& leaf : boxes_of(octree)) {
    const double level = std::round(std::log2(size.x / (leaf.upper.x - leaf.lower.x)));
    Box parent;
    for (int axis = 0; axis < 3; ++axis) {
      const double width = size[axis] * std::exp2(1 - level);
      const double offset = 0.5 * (leaf.lower[axis] + leaf.upper[axis]) - root.lower[axis];
      parent.lower[axis] = root.lower[axis] + width * std::floor(offset / width);
      parent.upper[axis] = parent.lower[axis] + width;
    }
    CAPTURE(leaf.lower, level);
    REQUIRE((level == max_level || (level < max_level && mass_in(leaf) <= most)));
    REQUIRE(mass_in(parent) > least);
  }
}

}  // namespace

TEST_CASE("an octree from a density on boxes splits just the leaves with too much mass") {
  test::Dice dice(70);
  for (int trial = 0; trial < 4; ++trial) {
    const auto source =
        trial % 2 == 0 ? test::random_patches(dice, test::kOddBox, 2).grid()
                       : test::block_grid(test::random_blocks(dice, test::kOddBox, 2), {2, 1, 2});
    const test::Boxes cells = boxes_of(*source);
    std::vector<double> density(cells.size());
    for (double& value : density) value = std::pow(dice.between(0, 2), 8);
    const auto mass_in = [&](const Box& box) {
      double mass = 0;
      for (std::int32_t cell = 0; cell < source->cells(); ++cell) {
        const Box shared{box.nearest(cells[cell].lower), box.nearest(cells[cell].upper)};
        if (source->volume(cell) > 0) mass += density[cell] * test::volume_of(shared);
      }
      return mass;
    };
    const double limit = 4e-3 * mass_in(test::kOddBox);
    const auto octree = make_octree_from_density(*source, test::array_of(density, source->shape()),
                                                 4e-3, 3 + trial);
    check_refinement(*octree, test::kOddBox, 3 + trial, limit, limit * (1 + 1e-8), mass_in);
  }
}

TEST_CASE("an octree from a density on shells finds each leaf's mass to a few percent") {
  start_runtime();
  std::vector<double> radii{0, 0.3, 1};
  std::vector<double> density{1, 1};
  const auto ball = make_spherical_grid(test::array_of(radii, {3}), nullptr, nullptr);
  const auto share_in = [](const Box& box) {
    constexpr int kParts = 20;
    double inside = 0;
    for (const Box& part : test::parts_of(box, {kParts, kParts, kParts})) {
      if (norm(part.lower + part.upper) < 2) inside += test::volume_of(part);
    }
    return inside / (4 * kPi / 3);
  };
  const auto octree = make_octree_from_density(*ball, test::array_of(density, {2}), 0.02, 6);
  // 1024 points at random would leave 3%.
  check_refinement(*octree, {{-1, -1, -1}, {1, 1, 1}}, 6, 0.018, 0.022, share_in);
}

TEST_CASE("an octree from particles splits just the crowded leaves, and can be made again") {
  test::Dice dice(71);
  std::vector<Vec3> points(12, Vec3{0.123, 0.456, -6.1});
  for (int i = 0; i < 600; ++i) {
    points.push_back(Vec3{0.2, 0.6, -6.5} + std::pow(dice.between(0, 1), 4) * dice.direction());
  }
  test::Vectors positions;
  for (const Vec3& p : points) positions.add(p);
  const auto octree = make_octree_from_particles(positions.array("p"), test::kOddBox, 5, 32);
  check_refinement(*octree, test::kOddBox, 32, 5, 5, [&](const Box& box) {
    return std::count_if(points.begin(), points.end(), [&](Vec3 p) { return box.contains(p); });
  });
  const test::Boxes leaves = boxes_of(*octree);
  const test::Boxes again = boxes_of(*test::octree_grid(leaves));
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    REQUIRE(norm(again[i].lower - leaves[i].lower) + norm(again[i].upper - leaves[i].upper) <
            1e-14);
  }
  test::check_refusal(
      [&] { make_octree_from_particles(positions.array("p"), test::kOddBox, 5, 99); },
      "max_level is 99; expected at most");
}

TEST_CASE("an even density gives an even octree, none gives one leaf, and a bad one is refused") {
  start_runtime();
  const CartesianGrid source = test::grid_of({0, 0.1, 0.7}, {0, 0.7}, {0, 0.3, 0.7});
  const auto leaves = [&](std::vector<double> density, double fraction, int max_level) {
    const Shape shape = density.size() == 1 ? Shape{} : source.shape();
    return make_octree_from_density(source, test::array_of(density, shape), fraction, max_level)
        ->cells();
  };
  CHECK(leaves({1e308}, 1.0 / 64, 9) == 64);
  CHECK(leaves({1e-300}, 1e-15, 3) == 512);
  CHECK(leaves({0}, 1e-3, 9) == 1);
  test::check_refusal([&] { leaves({1, 1, -2, 1}, 0.1, 3); }, "values[1, 0, 0] is -2");
  test::check_refusal([&] { leaves({NAN}, 0.1, 3); }, "values is nan");
  test::check_refusal([&] { leaves({1}, 0, 3); }, "max_mass_fraction is 0");
  test::check_refusal([&] { leaves({1}, 0.1, -1); }, "max_level is -1");
  test::check_refusal([&] { leaves({1}, 1e-15, 20); }, "the octree is too large");
}
