#include <algorithm>
#include <functional>
#include <memory>
#include <vector>

#include "base/error.hpp"
#include "grid/voronoi/voronoi_grid.hpp"
#include "grid/walk_checks.hpp"
#include "voronoi_sites.hpp"

namespace amplux::test {
namespace {

// Holds a grid to the definition of its cells, by trying every site.
WalkTruth truth_of(const Grid& grid, Dice& dice) {
  std::vector<Vec3> sites(grid.cells());
  for (std::int64_t i = 0; i < grid.cells(); ++i) sites[i] = grid.center(i);
  WalkTruth truth;
  truth.holds = [sites](std::int32_t cell, Vec3 p, double margin) {
    return std::all_of(sites.begin(), sites.end(), [&](Vec3 other) {
      const Vec3 n = other - sites[cell];
      const double beyond = dot(n, p - sites[cell] - 0.5 * n);
      return beyond <= 0 || beyond <= margin * norm(n);
    });
  };
  // On a lattice these are sites, faces, edges and vertices.
  for (int i = 0; i < 200; ++i) {
    truth.corners.push_back(0.5 * (sites[any_cell(grid, dice)] + sites[any_cell(grid, dice)]));
  }
  truth.corners.push_back(grid.bounds().lower);
  truth.corners.push_back(grid.bounds().upper);
  return truth;
}

void check_volumes(const Grid& grid) {
  double sum = 0;
  for (std::int64_t i = 0; i < grid.cells(); ++i) {
    if (!(grid.volume(i) > 0)) FAIL("cell " << i << " has no volume");
    if (grid.view().locate(grid.center(i)) != i) FAIL("site " << i << " is not in its cell");
    sum += grid.volume(i);
  }
  const Vec3 size = grid.bounds().upper - grid.bounds().lower;
  REQUIRE_THAT(sum, WithinRel(size.x * size.y * size.z, 1e-10));
}

void check_tiling(const Sites& sites, const Box& box = kUnitBox) {
  const auto grid = voronoi_of(sites, box);
  check_volumes(*grid);
  Dice dice(7);
  const WalkTruth truth = truth_of(*grid, dice);
  check_chords(*grid, truth, dice, 300);
  for (int i = 0; i < 300; ++i) {
    const Vec3 p = point_in_box(grid->bounds(), dice);
    if (!truth.holds(grid->view().locate(p), p, truth.margin)) FAIL(p << " is in the wrong cell");
    const std::int32_t cell = any_cell(*grid, dice);
    if (!truth.holds(cell, point_in_cell(*grid, cell, dice), truth.margin)) FAIL("cell " << cell);
  }
}

std::string refusal_of(const Sites& sites, const Box& box = kUnitBox) {
  try {
    voronoi_of(sites, box);
  } catch (const Error& error) {
    return with_first_index(error.what(), 1);
  }
  return "accepted";
}

Sites joined(Sites a, const Sites& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

}  // namespace

TEST_CASE("a Voronoi grid of random sites passes the checks of every grid") {
  Dice dice(1);
  const Box box{{-1, 2, 0}, {2, 3, 2}};
  const auto grid = voronoi_of(sites_from(400, [&] { return point_in_box(box, dice); }), box);
  check_volumes(*grid);
  check_grid(*grid, truth_of(*grid, dice), 2);
}

TEST_CASE("the Voronoi cells of a lattice are its cubes") {
  const auto grid = voronoi_of(lattice(7, {0.5, 0.5, 0.5}));
  for (std::int64_t i = 0; i < grid->cells(); ++i) {
    REQUIRE_THAT(grid->volume(i), WithinRel(1.0 / 343, 1e-12));
  }
  Dice dice(3);
  check_grid(*grid, truth_of(*grid, dice), 4);
}

TEST_CASE("Voronoi cells tile the box where many meet in a vertex") {
  const Sites cubic = lattice(4, {0.25, 0.25, 0.25});
  const Sites face_centred =
      joined(joined(cubic, lattice(4, {0.75, 0.75, 0.25})),
             joined(lattice(4, {0.75, 0.25, 0.75}), lattice(4, {0.25, 0.75, 0.75})));
  check_tiling(joined(cubic, lattice(4, {0.75, 0.75, 0.75})));
  Dice dice(5);
  for (const double jitter : {0.0, 1e-16, 1e-14, 1e-13, 1e-12, 1e-11, 1e-9, 1e-6}) {
    CAPTURE(jitter);
    for (Sites sites : {lattice(5, {0.5, 0.5, 0.5}), face_centred}) {
      for (Vec3& site : sites) site = site + jitter * dice.direction();
      check_tiling(sites);
    }
  }
  const Vec3 middle{0.5, 0.5, 0.5};
  check_tiling(sites_from(200, [&] { return middle + 0.4 * dice.direction(); }));
}

TEST_CASE("a Voronoi cell may have hundreds of faces, and lose most of them to one cut") {
  Dice dice(6);
  const Vec3 middle{0.5, 0.5, 0.5};
  check_tiling(joined({middle}, sites_from(600, [&] { return middle + 0.4 * dice.direction(); })));
  // The cell of the first site is a long prism until the last site cuts a cone off it.
  Sites sites{{0.5, 0.5, 0.1}, {0.5, 0.5, 0.3}};
  for (int i = 0; i < 1500; ++i) {
    const double angle = dice.between(0, 2 * kPi);
    const double rise = dice.between(0, 0.06);
    const Vec3 way{std::cos(angle), std::sin(angle), rise};
    sites.push_back(sites[0] + (0.02 * (1 + 20 * rise + 150 * rise * rise) / dot(way, way)) * way);
  }
  check_tiling(sites);
}

TEST_CASE("Voronoi sites may be few, flat, in a row or on the walls") {
  Dice dice(8);
  check_tiling({{0.3, 0.4, 1}});
  check_tiling({{0, 0, 0}, {1, 1, 1}});
  const auto part = [&] { return dice.between(0, 1); };
  check_tiling(sites_from(200, [&] { return Vec3{part(), part(), 0.25}; }));
  check_tiling(sites_from(200, [&] { return Vec3{part(), 0, part()}; }));
  check_tiling(sites_from(200, [&] { return Vec3{0.5, part(), 0.5}; }));
  check_tiling(sites_from(200, [&] { return part() * Vec3{1, 0.7, 0.3}; }));
  check_tiling(sites_from(200, [&] {
    const double x = part();
    const double y = part();
    return Vec3{x, y, (x + 2 * y) / 3};
  }));
  check_tiling(lattice(5, {0, 0, 0}), {{0, 0, 0}, {0.8, 0.8, 0.8}});
}

TEST_CASE("Voronoi cells may differ in width by any factor") {
  Dice dice(9);
  const Box box{{-1, -1, -1}, {1, 1, 1}};
  const Sites sparse = sites_from(100, [&] { return point_in_box(box, dice); });
  const auto cusp = [&] { return std::pow(10, dice.between(-20, 0)) * dice.direction(); };
  check_tiling(sites_from(500, cusp), box);
  for (const double size : {1e-4, 1e-7, 1e-10}) {
    CAPTURE(size);
    const auto clump = [&] { return Vec3{0.3, 0.2, 0.1} + size * point_in_box(box, dice); };
    check_tiling(joined(sparse, sites_from(200, clump)), box);
  }
}

TEST_CASE("Voronoi sites that differ only in their last bits keep their own cells") {
  Dice dice(10);
  Sites sites = sites_from(60, [&] { return point_in_box(kUnitBox, dice); });
  for (int i = 0; i < 60; ++i) sites.push_back(sites[i] + 1e-15 * dice.direction());
  check_tiling(sites);
}

TEST_CASE("a Voronoi grid's box may have any size, place and shape") {
  for (const Box& box : {Box{{0, 0, 0}, {1e-10, 1e-10, 1e-10}}, Box{{-1e20, 0, 0}, {0, 1e20, 1e20}},
                         Box{{1e6, -1e6, 1e6}, {1e6 + 1, 1 - 1e6, 1e6 + 1}},
                         Box{{0, 0, 0}, {1, 1, 1e-9}}, Box{{0, 0, 0}, {1e-6, 1e3, 1e-6}}}) {
    CAPTURE(box.lower, box.upper);
    Dice dice(11);
    check_tiling(sites_from(150, [&] { return point_in_box(box, dice); }), box);
  }
}

TEST_CASE("points fill a thin slanting Voronoi cell evenly") {
  // The first cell is a sheet in the plane x = y, on which x and z are uniform.
  const Vec3 middle{0.5, 0.5, 0.5};
  const Vec3 step{0x1p-30, -0x1p-30, 0};
  const auto grid = voronoi_of({middle, middle + step, middle - step});
  Dice dice(12);
  constexpr int kPoints = 16000;
  std::vector<int> counts(16);
  for (int i = 0; i < kPoints; ++i) {
    const Vec3 p = point_in_cell(*grid, 0, dice);
    ++counts[4 * static_cast<int>(4 * p.x) + static_cast<int>(4 * p.z)];
  }
  for (const int count : counts) REQUIRE_THAT(count, WithinAbs(1000, 4.5 * std::sqrt(1000)));
}

TEST_CASE("bad Voronoi sites are refused by name") {
  const Vec3 a{0.25, 0.5, 0.75};
  const Vec3 b{0.5, 0.5, 0.5};
  CHECK_THAT(refusal_of({a, b, a}), ContainsSubstring("sites[1] and sites[3] are both (0.25, "));
  CHECK_THAT(refusal_of(Sites(5000, a)), ContainsSubstring("repeated"));
  CHECK_THAT(refusal_of({{0, 0, 0}, {0, 1e-200, 0}}), ContainsSubstring("are 1e-200 apart"));
  CHECK_THAT(refusal_of({a, {0.5, 1.5, 0.5}}), ContainsSubstring("sites[2, 2] is 1.5"));
  CHECK_THAT(refusal_of({a, {0.5, 0.5, NAN}}), ContainsSubstring("sites[2, 3] is nan"));
  CHECK_THAT(refusal_of({}), ContainsSubstring("at least one site"));
  CHECK_THAT(refusal_of({a}, {{0, 0.5, 0}, {1, 0.5, 1}}), ContainsSubstring("lower[2] is 0.5"));
  CHECK_THAT(refusal_of({a}, {{0, 0, 0}, {1, 1, kInfinity}}), ContainsSubstring("upper[3] is inf"));
}

}  // namespace amplux::test
