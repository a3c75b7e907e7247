#include <cmath>

#include "catch.hpp"
#include "helpers.hpp"

using namespace amplux;

TEST_CASE("a point sampled in a cell is located in that cell") {
  test::Dice dice(4);
  const CartesianGrid grid =
      test::grid_of({-3, -1e-9, 0, 1e-9, 5}, {1e6, 1e6 + 1, 1e6 + 2}, {0, 1, 3, 7, 8, 9});
  CHECK_FALSE(grid.view().cartesian.equal_cells);
  double volume = 0;
  for (std::int32_t cell = 0; cell < grid.cells(); ++cell) {
    volume += grid.volume(cell) * std::pow(grid.frame().unit, 3);
    const Vec3 part{dice.between(0, 1), dice.between(0, 1), dice.between(0, 1)};
    REQUIRE(grid.view().locate(grid.view().point_in(cell, part)) == cell);
  }
  CHECK_THAT(volume, WithinRel(8.0 * 2 * 9, 1e-14));
}

TEST_CASE("a face belongs to the cell above it, and the outer boundary to the grid") {
  const CartesianGrid grid = test::grid_of({0, 1, 2, 3}, {0, 1}, {0, 1});
  CHECK(grid.view().cartesian.equal_cells);
  const auto cell_at = [&](double x) {
    return grid.view().locate(grid.frame().to_local({x, 1, 0}));
  };
  CHECK(cell_at(0) == 0);
  CHECK(cell_at(1) == 1);
  CHECK(cell_at(std::nextafter(2.0, 0.0)) == 1);
  CHECK(cell_at(3) == 2);
}

TEST_CASE("a cell's number gives its indices without integer division, up to the largest grid") {
  CartesianView view{};
  view.x.stride = 1023 * 1021;
  view.y.stride = 1021;
  view.inverse_x_stride = 1.0 / view.x.stride;
  view.inverse_y_stride = 1.0 / view.y.stride;
  for (const int i : {0, 1, 513, 1026}) {
    for (const int j : {0, 1, 1022}) {
      for (const int k : {0, 1020}) {
        const CartesianIndex index = view.index(i * view.x.stride + j * view.y.stride + k);
        REQUIRE(std::vector<int>{index.x, index.y, index.z} == std::vector<int>{i, j, k});
      }
    }
  }
}

TEST_CASE("a ray along a box's face enters it, and one beside it does not") {
  const Box box{{0, 0, 0}, {1, 1, 1}};
  Vec3 along{-2, 1, 0.5};
  REQUIRE(box.enter(along, {1, 1e-300, -0.0}));
  CHECK(along.x == 0);
  Vec3 beside{-2, 1.001, 0.5};
  CHECK_FALSE(box.enter(beside, {1, 0, 0}));
  Vec3 behind{2, 0.5, 0.5};
  CHECK_FALSE(box.enter(behind, {1, 0, 0}));
}
