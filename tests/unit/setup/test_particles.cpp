#include <algorithm>
#include <functional>
#include <numeric>
#include <string>

#include "base/error.hpp"
#include "exec/parallel.hpp"
#include "grid/amr/amr_grids.hpp"
#include "grid/curved/curved_grids.hpp"
#include "grid/voronoi/voronoi_sites.hpp"
#include "grid/walk_checks.hpp"
#include "setup/resample.hpp"

namespace amplux::test::deposits {

using Values = std::vector<double>;
using SharedGrid = std::shared_ptr<const Grid>;

constexpr Box kCube{{-1, -1, -1}, {1, 1, 1}};

Values steps(double first, double last, int cells) {
  Values edges;
  for (int i = 0; i <= cells; ++i) edges.push_back(first + (last - first) * i / cells);
  return edges;
}

// One value is a scalar.
Array list_of(Values& values, const std::string& name = "values") {
  const auto count = static_cast<std::int64_t>(values.size());
  return array_of(values, count == 1 ? Shape{} : Shape{count}, name);
}

SharedGrid cubes(Values edges) {
  return std::make_shared<CartesianGrid>(
      std::array{list_of(edges), list_of(edges), list_of(edges)});
}

SharedGrid shells(Values radii) { return make_spherical_grid(list_of(radii), nullptr, nullptr); }

SharedGrid rings(Values radii, Values heights) {
  return make_cylindrical_grid(list_of(radii), list_of(heights), nullptr);
}

// 4^3 cells, the middle 2^3 of which are covered by 4^3 more.
SharedGrid patches() {
  Values lower{-1, -1, -1, -0.5, -0.5, -0.5};
  Values upper{1, 1, 1, 0.5, 0.5, 0.5};
  Values cells(6, 4);
  return make_patch_grid(array_of(lower, {2, 3}), array_of(upper, {2, 3}), array_of(cells, {2, 3}));
}

SharedGrid random_cells(int count) {
  Dice dice(1);
  return voronoi_of(sites_from(count, [&] { return point_in_box(kCube, dice); }), kCube);
}

CellDensity deposit(const Grid& grid, const Sites& sites, Values masses, Values lengths) {
  start_runtime();
  Values positions = coordinates_of(sites);
  return deposit_particles(
      grid, array_of(positions, {static_cast<std::int64_t>(sites.size()), 3}, "positions"),
      list_of(masses, "masses"), list_of(lengths, "smoothing_lengths"));
}

CellDensity carried(const Grid& grid, const Grid& source, Values density) {
  start_runtime();
  return resample(grid, source, array_of(density, source.shape(), "density"));
}

double mass_of(const Grid& grid, const CellDensity& deposit) {
  double mass = deposit.mass_outside;
  for (std::int64_t i = 0; i < grid.cells(); ++i) mass += deposit.density[i] * grid.user_volume(i);
  return mass;
}

// The largest difference from a density of 1, or of 0 in a cell without volume.
double unevenness(const Grid& grid, const CellDensity& deposit) {
  double most = 0;
  for (std::int64_t i = 0; i < grid.cells(); ++i) {
    if (grid.volume(i) == 0) REQUIRE(deposit.density[i] == 0);
    if (grid.volume(i) > 0) most = max(most, std::fabs(deposit.density[i] - 1));
  }
  return most;
}

// The spline as Price (2012, eq. 6) gives it, for h = 1.
double spline(double r) {
  if (r < 1) return (1 - 1.5 * r * r + 0.75 * r * r * r) / kPi;
  return r < 2 ? 0.25 * std::pow(2 - r, 3) / kPi : 0;
}

double integral(double from, double to, const std::function<double(double)>& f) {
  double sum = 0;
  for (int i = 0; i < 2000; ++i) sum += f(from + (to - from) * (i + 0.5) / 2000);
  return sum * (to - from) / 2000;
}

double mass_beyond_plane(double distance) {
  return integral(distance, 2, [=](double r) { return 2 * kPi * r * (r - distance) * spline(r); });
}

TEST_CASE("particles of any size keep their mass on every kind of grid") {
  Dice dice(2);
  const Sites sites = sites_from(60, [&] { return 1.3 * point_in_box(kCube, dice); });
  Values masses;
  Values lengths{0, 1e-200, 1e60};
  while (masses.size() < sites.size()) masses.push_back(dice.between(0, 1));
  while (lengths.size() < sites.size()) lengths.push_back(std::pow(10, dice.between(-4, 1)));
  for (const SharedGrid& grid : {cubes({-1, -1e-9, 0, 0.1, 1}), shells({0.2, 0.5, 1}),
                                 rings({0.1, 0.3, 1}, {-1, 0, 1}), patches(), random_cells(10)}) {
    const CellDensity result = deposit(*grid, sites, masses, lengths);
    CHECK_THAT(mass_of(*grid, result),
               WithinRel(std::accumulate(masses.begin(), masses.end(), 0.0), 1e-12));
    CHECK(result.mass_outside > 0);
    CHECK(*std::min_element(result.density.begin(), result.density.end()) >= 0);
  }
}

TEST_CASE("a small particle is split by a face as its kernel is") {
  const SharedGrid grid = cubes({-1, 0, 1});
  constexpr double kSmall = 1e-6;
  for (const double distance : {0.0, 0.3, 0.9, 1.5, 2.1}) {
    CAPTURE(distance);
    const double beyond = distance < 2 ? mass_beyond_plane(distance) : 0;
    const CellDensity inner = deposit(*grid, {{0.5, 0.5, distance * kSmall}}, {1}, {kSmall});
    CHECK_THAT(inner.density[6], WithinAbs(beyond, 0.005));
    CHECK(inner.mass_outside == 0);
    const CellDensity outer = deposit(*grid, {{1 - distance * kSmall, 0.5, 0.5}}, {1}, {kSmall});
    CHECK_THAT(outer.mass_outside, WithinAbs(beyond, 0.005));
  }
}

TEST_CASE("a large particle leaves its kernel in the cells, also where it overflows the grid") {
  const SharedGrid grid = cubes(steps(-1, 1, 40));
  const Vec3 center{0.01, 0.02, -0.03};
  for (const double h : {0.45, 1.0, 30.0}) {
    const CellDensity result = deposit(*grid, {center}, {h * h * h}, {h});
    double most = 0;
    for (std::int64_t i = 0; i < grid->cells(); ++i) {
      const double r = norm(grid->frame().to_user(grid->center(i)) - center);
      most = max(most, std::fabs(result.density[i] - spline(r / h)));
    }
    CHECK(most < 0.005 * spline(0));
  }
}

TEST_CASE("a particle gives shells and a hole the mass that its kernel has there") {
  const Values radii = steps(0.5, 2, 15);
  const SharedGrid grid = shells(radii);
  const CellDensity result = deposit(*grid, {{0, 0, 0}}, {1}, {1});
  const auto in_shell = [](double r) { return 4 * kPi * r * r * spline(r); };
  CHECK_THAT(result.mass_outside, WithinRel(integral(0, 0.5, in_shell), 0.01));
  for (int i = 0; i < 15; ++i) {
    CHECK_THAT(result.density[i] * grid->user_volume(i),
               WithinAbs(integral(radii[i], radii[i + 1], in_shell), 5e-4));
  }
}

TEST_CASE("a lattice of particles gives a uniform density") {
  constexpr double kSpacing = 0.29;
  Sites sites = lattice(12, {0.5, 0.5, 0.5});
  for (Vec3& site : sites) site = 12 * kSpacing * (site - Vec3{0.497, 0.502, 0.501});
  const auto error_on = [&](const SharedGrid& grid) {
    return unevenness(*grid, deposit(*grid, sites, {std::pow(kSpacing, 3)}, {1.2 * kSpacing}));
  };
  CHECK(error_on(cubes(steps(-1, 1, 2))) < 0.01);
  CHECK(error_on(cubes(steps(-1, 1, 17))) < 0.01);
  CHECK(error_on(patches()) < 0.01);
  CHECK(error_on(shells(steps(0, 1, 8))) < 0.02);
  CHECK(error_on(rings(steps(0, 1, 6), steps(-1, 1, 6))) < 0.02);
  CHECK(error_on(random_cells(100)) < 0.04);
}

TEST_CASE("a deposit is the same on one thread as on several") {
  Dice dice(3);
  const Sites sites = sites_from(500, [&] { return point_in_box(kCube, dice); });
  const SharedGrid grid = cubes(steps(-1, 1, 9));
  const CellDensity several = deposit(*grid, sites, {1}, {0.2});
  CellDensity one;
  // Inside a parallel region the library keeps to the calling thread.
  run_on_host("test", 2, [&](int task) {
    if (task == 0) one = deposit(*grid, sites, {1}, {0.2});
  });
  CHECK_THAT(one.mass_outside, WithinRel(several.mass_outside, 1e-12));
  for (std::int64_t i = 0; i < grid->cells(); ++i) {
    REQUIRE_THAT(one.density[i], WithinRel(several.density[i], 1e-12));
  }
}

TEST_CASE("bad particles and densities are refused by name") {
  const SharedGrid grid = cubes({0, 1e-3});
  const Sites two{{0, 0, 0}, {5e-4, 5e-4, 5e-4}};
  CHECK_THROWS_WITH(deposit(*grid, {{0, NAN, 0}}, {1}, {1}), ContainsSubstring("positions["));
  CHECK_THROWS_WITH(deposit(*grid, two, {1, -2}, {1}),
                    ContainsSubstring("masses[" + marked_index(1) + "] is -2"));
  CHECK_THROWS_WITH(deposit(*grid, two, {1}, {kInfinity}),
                    ContainsSubstring("smoothing_lengths is inf"));
  CHECK_THROWS_WITH(deposit(*grid, two, {1, 2, 3}, {1}), ContainsSubstring("masses has shape (3)"));
  CHECK_THROWS_WITH(deposit(*grid, two, {1e307}, {0}), ContainsSubstring("beyond double"));
  CHECK_THROWS_WITH(carried(*grid, *grid, {-1}), ContainsSubstring("density["));
  CHECK(mass_of(*grid, deposit(*grid, {}, {1}, {1})) == 0);
}

TEST_CASE("resampling keeps the mass, and keeps a uniform density uniform") {
  const std::vector<SharedGrid> boxes{cubes(steps(-1, 1, 5)), patches(), random_cells(30)};
  std::vector<SharedGrid> grids = boxes;
  grids.insert(grids.end(), {shells({0.1, 0.5, 0.9}), rings({0, 0.2, 1}, {-1, 0.3, 0.9}),
                             cubes({0.1, 0.1001, 0.1002})});
  for (const SharedGrid& source : boxes) {
    for (const SharedGrid& grid : grids) {
      Values density(source->cells());
      for (std::int64_t i = 0; i < source->cells(); ++i)
        density[i] = source->volume(i) > 0 ? 1 : NAN;
      const CellDensity result = carried(*grid, *source, density);
      CHECK_THAT(mass_of(*grid, result), WithinRel(8, 1e-12));
      CHECK(unevenness(*grid, result) < 1e-3);
    }
  }
}

TEST_CASE("resampling is exact between cells that nest, and close between those that do not") {
  Dice dice(4);
  const SharedGrid fine = cubes(steps(1e6, 1e6 + 6, 6));
  Values density(216);
  for (double& value : density) value = dice.between(0, 1);
  for (const int cells : {3, 4, 6, 12}) {
    const double width = 6.0 / cells;
    const auto shared = [&](int old_index, int index) {
      return max(min(old_index + 1.0, (index + 1) * width) - max<double>(old_index, index * width),
                 0.0) /
             width;
    };
    const CellDensity result = carried(*cubes(steps(1e6, 1e6 + 6, cells)), *fine, density);
    double most = 0;
    for (int i = 0; i < cells * cells * cells; ++i) {
      double exact = 0;
      for (int j = 0; j < 216; ++j) {
        exact += density[j] * shared(j / 36, i / cells / cells) *
                 shared(j / 6 % 6, i / cells % cells) * shared(j % 6, i % cells);
      }
      most = max(most, std::fabs(result.density[i] - exact));
    }
    CHECK(most < (cells == 4 ? 0.005 : 1e-10));
    CHECK(result.mass_outside == 0);
  }
}

TEST_CASE("resampling finds a tiny dense cell, and reports what lies outside") {
  const SharedGrid source = shells({0, 1e-8, 0.5, 2});
  const SharedGrid grid = cubes({-1, -0.6, 0.6, 1});
  const CellDensity core = carried(*grid, *source, {1 / source->user_volume(0), 0, 0});
  CHECK_THAT(core.density[13] * grid->user_volume(13), WithinRel(1, 1e-12));
  CHECK_THAT(carried(*grid, *source, {1, 1, 1}).mass_outside, WithinRel(32 * kPi / 3 - 8, 1e-3));
}

}  // namespace amplux::test::deposits
