#include <cmath>
#include <vector>

#include "grid/curved/curved_cases.hpp"

using namespace amplux;
using test::cylinder_of;
using test::Edges;
using test::linear_edges;
using test::log_edges;
using test::sphere_of;

namespace {

const std::vector<Edges> kRadii{{0, 0.3, 0.5, 1}, {0.25, 0.5, 0.6, 1.5}};
const std::vector<Edges> kAzimuths{{},
                                   linear_edges(0, 2 * kPi, 8),
                                   {-7, -3.5, -3.4, 2 * kPi - 7},
                                   {0, 0.5, kPi / 2},
                                   {kPi, 2 * kPi},
                                   {1, 5.5, 7}};

void check_curved(bool sphere, const Edges& r, const Edges& second, const Edges& phi) {
  CAPTURE(sphere, r, second, phi);
  const auto grid = test::curved_grid(sphere, r, second, phi);
  const test::WalkTruth truth = test::curved_truth(*grid, r, second, phi);
  test::Dice dice(grid->cells());
  test::check_lanes(*grid, truth, dice, 30);
  test::check_chords(*grid, truth, dice, 700);
  test::check_clearance(*grid, dice, 50);
}

struct Chord {
  std::int32_t cell;
  double length;  // in the user's unit
};

// Consecutive segments in one cell are joined.
std::vector<Chord> chords_of(const Grid& grid, Vec3 start, Vec3 along) {
  const Direction d = to_direction((1 / norm(along)) * along);
  const double scale = grid.frame().unit * norm({d.x, d.y, d.z});
  std::vector<Chord> chords;
  grid.walk(grid.frame().to_local(start), d, [&](std::int32_t cell, double, double length) {
    if (chords.empty() || chords.back().cell != cell) chords.push_back({cell, 0});
    chords.back().length += length * scale;
  });
  return chords;
}

double length_of(const Grid& grid, Vec3 start, Vec3 along) {
  double sum = 0;
  for (const Chord& chord : chords_of(grid, start, along)) sum += chord.length;
  return sum;
}

constexpr double kSingle = 2e-7;

}  // namespace

TEST_CASE("rays cross spherical grids exactly, with holes and wedges") {
  const std::vector<Edges> polar{
      {}, linear_edges(0, kPi, 4), {0, 0.3, kPi / 2}, {1.2, 1.5, 1.7, 2}, {2, 3, kPi}, {0.1, 0.7}};
  for (const Edges& r : kRadii) {
    for (const Edges& theta : polar) {
      for (const Edges& phi : kAzimuths) check_curved(true, r, theta, phi);
    }
  }
}

TEST_CASE("rays cross cylindrical grids exactly, with holes and wedges") {
  for (const Edges& r : kRadii) {
    for (const Edges& z : {Edges{-1, -0.2, 0, 0.5}, Edges{1e6, 1e6 + 1, 1e6 + 9}}) {
      for (const Edges& phi : kAzimuths) check_curved(false, r, z, phi);
    }
  }
}

TEST_CASE("rays cross curved grids of one cell, of any scale, and with cells that span 1e10") {
  check_curved(true, {0, 1}, {}, {});
  check_curved(false, {0, 1}, {0, 1}, {});
  for (const double scale : {1e-10, 1e20}) {
    check_curved(true, {scale, 2 * scale, 3 * scale}, {0, 1, kPi}, {0, 1, 2});
    check_curved(false, {scale, 2 * scale, 3 * scale}, {-scale, 0, scale}, {0, 1, 2});
  }
  const Edges radii = log_edges(1e-10, 1, 10);
  check_curved(true, radii, {0, 1e-9, 1, kPi / 2 - 1e-9, kPi / 2, 3, kPi}, {0, 1e-9, 2, 2 * kPi});
  check_curved(false, radii, {-1, -1e-10, 0, 1e-5, 1}, {0, 1e-9, 2, 2 * kPi});
}

TEST_CASE("points in a curved cell are spread evenly over its volume") {
  test::Dice dice(1);
  for (const auto& grid :
       {sphere_of({0, 1, 2}), sphere_of({1, 2}, {0, 0.4, 2, kPi}),
        sphere_of({0, 1}, {}, {-1, 3, 4}), sphere_of({0, 1, 2}, {0.5, 1, 3}, {5, 6, 11}),
        cylinder_of({0, 1, 2}, {3, 4, 6}), cylinder_of({1, 2}, {-1, 1}, {2, 3, 8})}) {
    for (std::int32_t cell = 0; cell < grid->cells(); ++cell) {
      REQUIRE(test::check_points_in(*grid, cell, dice, 2000));
      REQUIRE(grid->view().locate(grid->center(cell)) == cell);
    }
  }
}

TEST_CASE("the centre of a shell or a ring lies in it, halfway along its axes") {
  const auto center = [](const auto& grid) { return grid->frame().to_user(grid->center(0)); };
  CHECK(norm(center(sphere_of({1, 2})) - Vec3{1.5, 0, 0}) == 0);
  CHECK(norm(center(sphere_of({1, 3}, {0, 2 * kPi / 3})) - Vec3{std::sqrt(3.0), 0, 1}) < 1e-15);
  CHECK(norm(center(cylinder_of({1, 2}, {4, 6})) - Vec3{1.5, 0, 5}) == 0);
}

TEST_CASE("a ray from far outside keeps its chords in radii that span 1e10") {
  const Edges radii = log_edges(1e-10, 1, 20);
  const double miss = 3e-11;
  const auto half_chord = [&](int i) { return std::sqrt(radii[i] * radii[i] - miss * miss); };
  for (const auto& grid : {sphere_of(radii), sphere_of(radii, {1, 2}, {-0.1, 3.2}),
                           cylinder_of(radii, {-1, 1}, {-0.1, 3.2})}) {
    const std::vector<Chord> chords = chords_of(*grid, {-1e6, miss, 0}, {1, 0, 0});
    REQUIRE(chords.size() == 39);
    for (const Chord& chord : chords) {
      const double exact = half_chord(chord.cell + 1) - half_chord(chord.cell);
      REQUIRE_THAT(chord.length, WithinRel(chord.cell == 0 ? 2 * exact : exact, kSingle));
    }
  }
}

TEST_CASE("a cell as thin as 1e-9 of its radius keeps its chord") {
  const Edges radii{1, 1 + 1e-9, 1 + 3e-9, 400};
  for (const auto& grid : {sphere_of(radii, {1, 2}), cylinder_of(radii, {-1, 1})}) {
    for (const double miss : {0.0, 0.6}) {
      const std::vector<Chord> chords = chords_of(*grid, {0.6 * miss, -0.8 * miss, 0}, {4, 3, 0});
      REQUIRE(chords.size() == 3);
      // Each end is rounded by a few 1e-16.
      CHECK_THAT(chords[0].length, WithinRel(1e-9 / std::sqrt(1 - miss * miss), 1e-6));
      CHECK_THAT(chords[1].length, WithinRel(2e-9 / std::sqrt(1 - miss * miss), 1e-6));
    }
  }
}

TEST_CASE("a ray along a wall of a wedge is counted, once") {
  const Edges quarter{0, 0.5, kPi / 2};
  for (const double hole : {0.0, 1.0}) {
    const Edges radii{hole, 2, 3};
    for (const auto& grid :
         {sphere_of(radii, quarter, quarter), cylinder_of(radii, {0, 1, 3}, quarter)}) {
      for (const Vec3 along : {Vec3{1, 0, 0}, Vec3{-0.0, 1, 1e-300}, Vec3{1, 1, -1e-30}}) {
        CAPTURE(hole, along);
        CHECK_THAT(length_of(*grid, {}, along), WithinRel(3 - hole, kSingle));
        const Vec3 outside{9 * along.x, 9 * along.y, 0};
        CHECK_THAT(length_of(*grid, outside, -1 * along), WithinRel(3 - hole, kSingle));
      }
    }
    const auto wedge = sphere_of(radii, {0, 1, kPi}, {2, 3});
    CHECK_THAT(length_of(*wedge, {0, 0, 9}, {0, 0, -1}), WithinRel(6 - 2 * hole, kSingle));
    const auto cone = sphere_of(radii, {kPi / 4, 1}, {kPi, 2 * kPi});
    CHECK_THAT(length_of(*cone, {}, {1, 0, 1}), WithinRel(3 - hole, kSingle));
  }
  const auto can = cylinder_of({0, 1}, {0, 2}, {kPi, 4, 2 * kPi});
  for (const double x : {-1.0, 0.0, 0.5, 1.0}) {
    CHECK_THAT(length_of(*can, {x, 0, -1}, {0, 0, 1}), WithinRel(2, kSingle));
  }
  CHECK_THAT(length_of(*can, {5, 0, 2}, {-1, 0, 0}), WithinRel(2, kSingle));
}

TEST_CASE("a ray tangent to a shell stays outside it") {
  const std::vector<Chord> chords = chords_of(*sphere_of({0, 3, 5}), {-9, 3, 0}, {1, 0, 0});
  REQUIRE(chords.size() == 1);
  CHECK(chords[0].cell == 1);
  CHECK_THAT(chords[0].length, WithinRel(8, kSingle));
}

TEST_CASE("a ray from the axis starts in the cell it points into, whichever it is given") {
  const auto grid = sphere_of({0, 1}, linear_edges(0, kPi, 7), linear_edges(0, 2 * kPi, 9));
  test::Dice dice(2);
  WalkerMemory walker{};
  Steps steps{};
  for (int i = 0; i < 100; ++i) {
    const Vec3 d = dice.direction();
    grid->view().start(walker, 0, {}, to_direction(d), test::any_cell(*grid, dice));
    grid->view().advance(walker, 1, steps);
    REQUIRE(steps.cell[0][0] == grid->view().locate(0.1 * d));
    REQUIRE_THAT(steps.length[0][0] * grid->frame().unit, WithinRel(1, kSingle));
  }
}

TEST_CASE("angles that single precision has rounded close the sphere") {
  const auto single = [](double angle) { return static_cast<double>(static_cast<float>(angle)); };
  const auto grid =
      sphere_of({0, 2}, {0, single(kPi / 2), single(kPi)}, {single(-1.1), single(2 * kPi - 1.1)});
  const double unit = grid->frame().unit;
  for (const int cell : {0, 1}) {
    CHECK_THAT(grid->volume(cell) * unit * unit * unit, WithinRel(16 * kPi / 3, 1e-14));
  }
  // Not where it would change a thin cell.
  const auto thin = sphere_of({0, 2}, {kPi / 2 - 1e-7, kPi / 2 + 1e-7});
  CHECK_THAT(thin->volume(0) * unit * unit * unit, WithinRel(16 * kPi / 3 * 2e-7, 1e-8));
}

TEST_CASE("bad edges of a curved grid are refused by name") {
  CHECK_THROWS_WITH(sphere_of({-1, 1}), ContainsSubstring("r_edges") && ContainsSubstring("-1"));
  CHECK_THROWS_WITH(sphere_of({1}), ContainsSubstring("at least 2 edges"));
  CHECK_THROWS_WITH(sphere_of({0, 1}, {0, 90}), ContainsSubstring("between 0 and pi"));
  CHECK_THROWS_WITH(sphere_of({0, 1}, {-0.01, 1}), ContainsSubstring("theta_edges"));
  CHECK_THROWS_WITH(sphere_of({0, 1}, {1, 1 + 1e-14}), ContainsSubstring("radians wide"));
  CHECK_THROWS_WITH(sphere_of({0, 1}, {}, {0, 6.284}), ContainsSubstring("at most 2 pi"));
  CHECK_THROWS_WITH(cylinder_of({0, 1}, {1, 0}), ContainsSubstring("z_edges"));
  CHECK_THROWS_WITH(cylinder_of({0, 1}, {0, 1}, {0, NAN}), ContainsSubstring("phi_edges"));
}
