#include <algorithm>
#include <cmath>
#include <memory>
#include <string>
#include <vector>

#include "catch.hpp"
#include "grid/curved/curved_grids.hpp"
#include "grid/voronoi/voronoi_grid.hpp"
#include "solve/unit_cube.hpp"

using namespace amplux;

namespace {

std::vector<double> even(double lower, double upper, int intervals) {
  std::vector<double> edges;
  for (int i = 0; i <= intervals; ++i) edges.push_back(lower + (upper - lower) * i / intervals);
  return edges;
}

std::shared_ptr<const Grid> grid_named(const std::string& kind, test::Dice& dice) {
  if (kind == "cartesian") return test::cube_of(24);
  if (kind == "voronoi") {
    std::vector<double> sites(std::size_t{3} * 3000);
    for (double& x : sites) x = std::pow(dice.between(0, 1), 2);
    return std::make_shared<const VoronoiGrid>(test::array_of(sites, {3000, 3}), test::kUnitBox);
  }
  std::vector<double> radii = even(0, 1, 24);
  std::vector<double> second = even(0, kind == "sphere" ? kPi : 2, 24);
  std::vector<double> turn = even(0, 2 * kPi, 24);
  const Array theta = test::array_of(second, {25});
  const Array phi = test::array_of(turn, {25});
  return kind == "sphere" ? make_spherical_grid(test::array_of(radii, {25}), &theta, &phi)
                          : make_cylindrical_grid(test::array_of(radii, {25}), theta, &phi);
}

}  // namespace

TEST_CASE("the room about a point holds its own matter alone, and reaches beyond its cell") {
  const std::string kind = GENERATE("cartesian", "voronoi", "sphere", "cylinder");
  INFO(kind);
  test::Dice dice(1);
  test::UnitCube cube(1);
  Model& model = cube.model;
  model.grid = grid_named(kind, dice);
  const Grid& grid = *model.grid;
  model.partition = Partition(grid.shape());
  // Two thick media that meet at an oblique plane, and a few empty cells.
  const Box& box = grid.bounds();
  std::vector<double> scattering;
  for (std::int64_t cell = 0; cell < grid.cells(); ++cell) {
    const bool is_above = dot(grid.center(cell) - box.at({0.4, 0.5, 0.6}), {1, 2, -1}) > 0;
    scattering.push_back(cell % 997 == 0 ? 0 : (is_above ? 1e3 : 2e3));
  }
  model.medium =
      Medium(model.partition, grid.frame().unit, test::scalar(0),
             test::array_of(scattering, grid.shape()), std::nullopt, PhaseFunction::kIsotropic, 1);

  cube.with_context(Purpose::kLight, [&](const RunContext& context) {
    const HomogeneityView view = context.args({}, 0).scene.homogeneous;
    double rooms = 0;
    double walls = 0;
    int strays = 0;
    for (int i = 0; i < 4000; ++i) {
      const Vec3 p = box.at({dice.between(0, 1), dice.between(0, 1), dice.between(0, 1)});
      const std::int32_t cell = grid.cell_at(p);
      if (cell == kNoCell || scattering[cell] == 0) continue;
      const double wall = grid.view().nearest_wall(cell, p).distance;
      const double room = std::max(wall + view.extent_of(cell).distance, view.room_at(p));
      rooms += room;
      walls += wall;
      for (int j = 0; j < 40; ++j) {
        const std::int32_t there = grid.cell_at(p + (1 - 1e-5) * room * dice.direction());
        strays += there == kNoCell || scattering[there] != scattering[cell] ? 1 : 0;
      }
    }
    CHECK(strays == 0);
    CHECK(rooms > 2 * walls);
  });
}
