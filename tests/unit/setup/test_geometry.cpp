#include <cmath>
#include <memory>
#include <string>
#include <vector>

#include "grid/amr/amr_grids.hpp"
#include "grid/curved/curved_cases.hpp"
#include "grid/voronoi/voronoi_grid.hpp"
#include "setup/geometry.hpp"

using namespace amplux;
using test::cylinder_of;
using test::linear_edges;
using test::sphere_of;

namespace {

using Grids = std::vector<std::shared_ptr<const Grid>>;

std::shared_ptr<const Grid> box_of(const test::Edges& x, const test::Edges& y,
                                   const test::Edges& z) {
  return std::shared_ptr<const Grid>(new CartesianGrid(test::grid_of(x, y, z)));
}

std::shared_ptr<const Grid> voronoi_of(int count, std::uint64_t seed) {
  test::Dice dice(seed);
  std::vector<double> sites(std::size_t{3} * count);
  for (double& part : sites) part = dice.between(-10, 10);
  return std::make_shared<VoronoiGrid>(test::array_of(sites, {count, 3}),
                                       Box{{-10, -10, -10}, {10, 10, 10}});
}

// A patch of 4^3 cells, and a finer one that covers an octant of it.
std::shared_ptr<const Grid> patches() {
  std::vector<double> lower{-10, -10, -10, 0, 0, 0};
  std::vector<double> upper(6, 10);
  std::vector<double> cells(6, 4);
  return make_patch_grid(test::array_of(lower, {2, 3}), test::array_of(upper, {2, 3}),
                         test::array_of(cells, {2, 3}));
}

// Each holds the ball of radius 10.
Grids whole_grids() {
  const test::Edges uneven{-10, -3, 0.2, 1, 10};
  return {sphere_of({0, 10}),
          sphere_of({0, 0.5, 4, 10}, linear_edges(0, kPi, 5), {-1, 0.5, 2 * kPi - 1}),
          cylinder_of({0, 2, 10}, uneven, {0, 5, 2 * kPi}),
          box_of({-10, 1e3}, {-10, 10}, {-20, 10}),
          box_of(uneven, uneven, linear_edges(-10, 10, 4)),
          patches(),
          voronoi_of(1, 1),
          voronoi_of(30, 2)};
}

double mass_of(const std::vector<double>& density, const Grid& grid) {
  double mass = 0;
  for (std::int64_t cell = 0; cell < grid.cells(); ++cell)
    mass += density[cell] * grid.volume(cell);
  return mass * std::pow(grid.frame().unit, 3);
}

// The stated accuracy of a total mass.
double tolerance_on(const Grid& grid) {
  return grid.view().kind == GridKind::kVoronoi ? 5e-3 : 1e-4;
}

void check_mass(const std::string& name, const std::unique_ptr<Geometry>& geometry, double exact) {
  static const Grids grids = whole_grids();
  for (const auto& grid : grids) {
    CAPTURE(name, grid->cells());
    CHECK_THAT(mass_of(mean_densities(*geometry, *grid), *grid),
               WithinRel(exact, tolerance_on(*grid)));
  }
}

// The roots of P(2n, b) = 1/2 for n = 1 and 4.
constexpr double kSersicOne = 1.678346990016661;
constexpr double kSersicFour = 7.669249442500805;

}  // namespace

TEST_CASE("every grid keeps the mass of a shell or a torus, however thin or cusped") {
  check_mass("shell", make_shell(1, 9, 2), 4 * kPi * 81 * 8);
  check_mass("thin shell", make_shell(7, 7.001, 2), 4 * kPi * 7.001 * 7.001 * 0.001);
  check_mass("cusp", make_shell(0, 9, 2.9), 4 * kPi * 729 * 10);
  check_mass("torus", make_torus(1, 9, 2, 3, 0.5),
             4 * kPi * 81 * 8 * -std::expm1(-3 * std::sin(0.5)) / 3);
  check_mass("thin torus", make_torus(1, 9, 2, 0, 1e-4), 4 * kPi * 81 * 8 * std::sin(1e-4));
}

TEST_CASE("every grid keeps the mass of a disk, however thin") {
  for (const double h : {0.05, 1e-7}) {
    check_mass("flared", make_flared_disk(0.1, 9, 2, h, 1, 1.125),
               std::pow(2 * kPi, 1.5) * h * (std::pow(9, 1.125) - std::pow(0.1, 1.125)) / 1.125);
    check_mass("exponential", make_exponential_disk(0.5, h, 2, 0.3, 0.8), kPi * h);
  }
}

TEST_CASE("every grid keeps the mass of a sphere that is far smaller than a cell") {
  check_mass("Plummer", make_plummer(1e-6), 4 * kPi / 3 * 1e-18);
  // That of the projection: 2 pi n Gamma(2n) / b^2n.
  check_mass("Sersic 1", make_sersic(0.5, 1), 2 * kPi * 0.125 / std::pow(kSersicOne, 2));
  check_mass("Sersic 4", make_sersic(1e-3, 4),
             2 * kPi * 1e-9 * 4 * 5040 / std::pow(kSersicFour, 8));
}

TEST_CASE("the Sersic sphere projects to Sersic's profile") {
  for (const auto& [index, b] :
       {std::pair{0.5, std::log(2.0)}, std::pair{1.0, kSersicOne}, std::pair{4.0, kSersicFour}}) {
    const auto sphere = make_sersic(1, index);
    for (const double distance : {1e-9, 0.01, 1.0, 5.0}) {
      CAPTURE(index, distance);
      CHECK_THAT(2 * sphere->column(distance, {0, 1e6}),
                 WithinRel(std::exp(-b * std::pow(distance, 1 / index)), 1e-5));
    }
  }
}

TEST_CASE("a cell's mean is that of the density's formula at random points in it") {
  const auto disk = make_exponential_disk(4, 3, 3, -0.4, 0.9);
  const auto torus = make_torus(2, 9, 1, 2, 0.9);
  const auto formula = [&](const Geometry* geometry, Vec3 p) {
    const double r = norm(p);
    if (geometry == torus.get()) {
      const bool inside = r > 2 && r < 9 && std::fabs(p.z) < r * std::sin(0.9);
      return inside ? 9 / r * std::exp(-2 * std::fabs(p.z) / r) : 0;
    }
    const double from_axis = std::hypot(p.x, p.y);
    const double phase = 3 * (std::atan2(p.y, p.x) - std::log(from_axis / 4) / std::tan(-0.4));
    return std::exp(-from_axis / 4 - std::fabs(p.z) / 3) * (1 + 0.9 * std::cos(phase));
  };
  Grids grids = whole_grids();
  grids.erase(grids.begin() + 3);  // whose cell is too large for random points
  grids.push_back(box_of({5, 5.2, 5.4}, {-3, -2.8}, {1, 1.3}));
  grids.push_back(sphere_of({5, 5.2}, {1, 1.05, 1.1}, {2, 2.5, 3}));
  grids.push_back(cylinder_of({5, 5.2}, {-2, -1.8}, {2, 2.5, 3}));
  test::Dice dice(3);
  constexpr int kPoints = 10000;
  for (const auto& grid : grids) {
    for (const Geometry* geometry : {disk.get(), torus.get()}) {
      const std::vector<double> means = mean_densities(*geometry, *grid);
      for (int trial = 0; trial < 5; ++trial) {
        const std::int32_t cell = test::any_cell(*grid, dice);
        double mean = 0;
        double square = 0;
        for (int i = 0; i < kPoints; ++i) {
          const Vec3 p = grid->frame().to_user(test::point_in_cell(*grid, cell, dice));
          const double density = formula(geometry, p);
          mean += density / kPoints;
          square += density * density / kPoints;
        }
        // Five errors for 100 comparisons, and room for a sliver that no point has hit.
        const double error = std::sqrt((square - mean * mean) / kPoints);
        CAPTURE(grid->cells(), cell);
        CHECK_THAT(means[cell], WithinAbs(mean, 5 * error + (mean < 1e-3 ? 10.0 / kPoints : 0)));
      }
    }
  }
}

TEST_CASE("thin shells hold Plummer's mass between their radii, at any scale") {
  for (const double scale : {1e-10, 1e20}) {
    const test::Edges radii = test::log_edges(0.01 * scale, 30 * scale, 60);
    const auto grid = sphere_of(radii);
    const std::vector<double> means = mean_densities(*make_plummer(scale), *grid);
    const auto within = [&](int i) { return std::pow(1 + std::pow(scale / radii[i], 2), -1.5); };
    for (int i = 0; i < 60; ++i) {
      const double cubes = std::pow(radii[i + 1] / scale, 3) - std::pow(radii[i] / scale, 3);
      REQUIRE_THAT(means[i], WithinRel((within(i + 1) - within(i)) / cubes, 1e-4));
    }
  }
}

TEST_CASE("a fill has the mass that was asked for, and covered cells hold nothing") {
  const auto grid = patches();
  const std::vector<double> density = fill_by_mass(*make_plummer(3), *grid, 5e30, 1e16);
  CHECK_THAT(mass_of(density, *grid) * 1e48, WithinRel(5e30, 1e-13));
  for (std::int64_t cell = 0; cell < grid->cells(); ++cell) {
    REQUIRE((density[cell] > 0) == (grid->volume(cell) > 0));
  }
}

TEST_CASE("a fill has the optical depth that was asked for, along a wall too") {
  const auto shell = make_shell(1, 3, 0);
  for (const auto& grid : {sphere_of({1, 2, 3}), sphere_of({0, 1, 3, 4}, {0, kPi / 2}, {0, 1})}) {
    for (const Vec3 direction : {Vec3{1, 0, 0}, Vec3{0, 0, 2}, Vec3{3, 1, 1}}) {
      CHECK_THAT(fill_by_optical_depth(*shell, *grid, 8, direction, 0.5, 10)[1],
                 WithinRel(8 / (0.5 * 2 * 10), 1e-5));
    }
  }
  // Through layers, the means of exp(-z) sum to its integral.
  const auto layers = box_of({-1e-6, 1e-6}, {-1e-6, 1e-6}, {-1, 0, 1, 50});
  CHECK_THAT(
      fill_by_optical_depth(*make_exponential_disk(1, 1, 0, 0, 0), *layers, 1, {0, 0, 1}, 1, 1)[1],
      WithinRel(1 - std::exp(-1.0), 1e-5));
}

TEST_CASE("bad geometries and fills are refused by name") {
  CHECK_THROWS_WITH(make_shell(2, 1, 0), ContainsSubstring("outer_radius is 1"));
  CHECK_THROWS_WITH(make_shell(0, 1, 3), ContainsSubstring("power is 3"));
  CHECK_THROWS_WITH(make_flared_disk(0, 1, 3.5, 1, 1, 1), ContainsSubstring("power is 3.5"));
  CHECK_THROWS_WITH(make_torus(1, 2, 0, 0, 45), ContainsSubstring("half_angle is 45"));
  CHECK_THROWS_WITH(make_exponential_disk(1, 1, 2, 0, 0), ContainsSubstring("pitch_angle is 0"));
  CHECK_THROWS_WITH(make_sersic(1, 0), ContainsSubstring("index is 0"));
  CHECK_THROWS_WITH(make_plummer(NAN), ContainsSubstring("scale_radius is nan"));
  const auto torus = make_torus(1, 2, 0, 0, 0.1);
  const auto grid = sphere_of({1, 2}, {0, 1, 2});
  CHECK_THROWS_WITH(fill_by_mass(*torus, *grid, -1, 1), ContainsSubstring("mass is -1"));
  CHECK_THROWS_WITH(fill_by_mass(*torus, *sphere_of({3, 4}), 1, 1), ContainsSubstring("no cell"));
  CHECK_THROWS_WITH(fill_by_mass(*torus, *grid, 1, 1e-200), ContainsSubstring("beyond the range"));
  CHECK_THROWS_WITH(fill_by_optical_depth(*torus, *grid, 1, {0, 0, 1}, 1, 1),
                    ContainsSubstring("direction is (0, 0, 1)"));
}
