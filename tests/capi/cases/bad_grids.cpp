#include <array>
#include <cstdint>
#include <vector>

#include "refusal.hpp"

using namespace capi_test;

namespace {

/// Good arguments for every kind of grid, in the unit cube.
struct Mesh {
  Array edges = unit_edges(2), lower = points({0, 0, 0, 0.5, 0, 0}),
        upper = points({0.5, 1, 1, 1, 1, 1});
  Array counts = points({1, 2, 2, 1, 2, 2}), sites = points({0.25, 0.5, 0.5, 0.75, 0.5, 0.5});
  Array center = points({0.5, 0.5, 0.5}), width = list({1}), density = cells(1);
  std::array<std::int64_t, 3> per_block{2, 2, 2};
  Vector low{0, 0, 0}, high{1, 1, 1};
  Model model;
  amplux_grid* made = nullptr;

  amplux_status blocks() {
    return amplux_grid_create_blocks(lower.get(), upper.get(), per_block.data(), nullptr, &made);
  }
  amplux_status patches() {
    return amplux_grid_create_patches(lower.get(), upper.get(), counts.get(), nullptr, &made);
  }
  amplux_status voronoi() {
    return amplux_grid_create_voronoi(sites.get(), low.data(), high.data(), &made);
  }
  amplux_status around_particles(std::int64_t most = 1, std::int32_t level = 3) {
    return amplux_grid_create_octree_from_particles(sites.get(), low.data(), high.data(), most,
                                                    level, &made);
  }
  amplux_status around_mass(double fraction = 0.5, std::int32_t level = 3) {
    return amplux_grid_create_octree_from_density(model.grid.get(), density.get(), fraction, level,
                                                  &made);
  }
};

}  // namespace

TEST_CASE_METHOD(Mesh, "every null pointer to a maker of grids is refused") {
  CHECK_EACH_NULL(amplux_grid_create_spherical, edges.get(), nullptr, nullptr, &made);
  CHECK_EACH_NULL(amplux_grid_create_cylindrical, edges.get(), edges.get(), nullptr, &made);
  CHECK_EACH_NULL(amplux_grid_create_blocks, lower.get(), upper.get(), per_block.data(), nullptr,
                  &made);
  CHECK_EACH_NULL(amplux_grid_create_patches, lower.get(), upper.get(), counts.get(), nullptr,
                  &made);
  CHECK_EACH_NULL(amplux_grid_create_octree, center.get(), width.get(), nullptr, &made);
  CHECK_EACH_NULL(amplux_grid_create_octree_from_density, model.grid.get(), density.get(), 0.5, 3,
                  &made);
  CHECK_EACH_NULL(amplux_grid_create_octree_from_particles, sites.get(), low.data(), high.data(), 1,
                  3, &made);
  CHECK_EACH_NULL(amplux_grid_create_voronoi, sites.get(), low.data(), high.data(), &made);
  check_refused(amplux_grid_replicate(model.grid.get(), nullptr, &made), {"communicator", "null"});
  CHECK(made == nullptr);
}

TEST_CASE("a communicator is refused until the host has started MPI") {
  amplux_communicator* communicator = nullptr;
  check_refused(amplux_communicator_create(0, &communicator), {"MPI"});
  CHECK(communicator == nullptr);
  check_refused(amplux_communicator_fail(nullptr, "no data"), {"communicator", "null"});
  CHECK(amplux_communicator_create(0, nullptr) == AMPLUX_ERROR_INVALID_INPUT);
}

TEST_CASE_METHOD(Mesh,
                 "every null pointer to a filler of cells is refused and nothing is written") {
  const auto leaf =
      make<amplux_grid>(amplux_grid_create_octree, center.get(), width.get(), nullptr);
  const auto ball = make<amplux_geometry>(amplux_geometry_create_plummer, 1.0);
  const amplux_grid* grid = model.grid.get();
  Array out = cells(7), box({2, 3}, 7), widths({1, 3}, 7), one = scalar(0.125);
  double outside = 7;
  CHECK_EACH_NULL(amplux_grid_bounds, grid, box.get());
  CHECK_EACH_NULL(amplux_grid_fetch, leaf.get(), AMPLUX_GRID_WIDTHS, widths.get());
  CHECK_EACH_NULL(amplux_grid_deposit_particles, grid, sites.get(), one.get(), one.get(), out.get(),
                  &outside);
  CHECK_EACH_NULL(amplux_grid_resample, grid, leaf.get(), width.get(), out.get(), &outside);
  CHECK_EACH_NULL(amplux_geometry_fill_by_mass, ball.get(), grid, 1.0, 1.0, out.get());
  CHECK_EACH_NULL(amplux_geometry_fill_by_optical_depth, ball.get(), grid, 1.0, high.data(), 1.0,
                  1.0, out.get());
  check_refused(amplux_grid_fetch(grid, AMPLUX_GRID_WIDTHS, widths.get()), {"out", "shape"});
  check_refused(amplux_grid_bounds(grid, widths.get()), {"out", "2, 3"});
  check_refused(amplux_grid_resample(grid, leaf.get(), width.get(), box.get(), &outside),
                {"out", "3, 4, 5"});
  CHECK(outside == 7);
  for (const Array* array : {&out, &box, &widths}) {
    CHECK(array->values == std::vector<double>(array->values.size(), 7));
  }
}

TEST_CASE_METHOD(Mesh, "curved edges beyond their range are refused by name") {
  check_refused(amplux_grid_create_spherical(list({-1, 1}).get(), nullptr, nullptr, &made),
                {"r_edges", "-1"});
  check_refused(amplux_grid_create_spherical(edges.get(), list({0, 4}).get(), nullptr, &made),
                {"theta_edges", "4"});
  check_refused(amplux_grid_create_spherical(edges.get(), edges.get(), list({0, 7}).get(), &made),
                {"phi_edges"});
  check_refused(amplux_grid_create_cylindrical(list({-1, 1}).get(), edges.get(), nullptr, &made),
                {"r_edges", "-1"});
  check_refused(amplux_grid_create_cylindrical(edges.get(), list({1, 0}).get(), nullptr, &made),
                {"z_edges"});
  CHECK(made == nullptr);
}

TEST_CASE_METHOD(Mesh, "a corner or a site that is not finite is refused by name") {
  const double bad = GENERATE(not_a_number, infinity);
  upper.values[4] = sites.values[4] = width.values[0] = bad;
  check_refused(blocks(), {"upper"});
  check_refused(patches(), {"upper"});
  check_refused(voronoi(), {"sites[1, 1]"});
  check_refused(around_particles(), {"positions[1, 1]"});
  check_refused(amplux_grid_create_octree(center.get(), width.get(), nullptr, &made), {"widths"});
  sites.values[4] = 0.5;
  high[2] = bad;
  check_refused(voronoi(), {"upper"});
  check_refused(around_particles(), {"upper"});
  CHECK(made == nullptr);
}

TEST_CASE_METHOD(Mesh, "a list of points that is empty or not of three columns is refused") {
  const auto shape = GENERATE(values<Shape>({{}, {6}, {3, 2}, {0, 3}, {2, 3, 1}}));
  CAPTURE(shape);
  lower = upper = sites = counts = Array(shape, 1);
  check_refused(blocks(), {});
  check_refused(patches(), {});
  check_refused(voronoi(), {"sites"});
  check_refused(amplux_grid_create_octree(sites.get(), width.get(), nullptr, &made), {});
  CHECK(made == nullptr);
}

TEST_CASE_METHOD(Mesh, "a count of cells or levels out of range is refused by name") {
  const auto count = GENERATE(values<std::int64_t>({0, -1}));
  per_block[1] = count;
  check_refused(blocks(), {"cells_per_block"});
  counts.values[4] = count == 0 ? 0 : 1.5;
  check_refused(patches(), {"cells[1, 1]"});
  check_refused(around_particles(-1), {"max_particles"});
  check_refused(around_particles(1, -1), {"max_level"});
  check_refused(around_mass(not_a_number), {"max_mass_fraction"});
  check_refused(around_mass(0.5, -1), {"max_level"});
  density.cell(2, 1, 3) = -1;
  check_refused(around_mass(), {"density[2, 1, 3]"});
  CHECK(made == nullptr);
}

TEST_CASE_METHOD(Mesh, "blocks and patches of more cells than a count holds are refused") {
  per_block.fill(std::int64_t{1} << 22);
  counts = Array({2, 3}, 1 << 22);
  for (const amplux_status status : {blocks(), patches()}) {
    CHECK((status == AMPLUX_ERROR_INVALID_INPUT || status == AMPLUX_ERROR_OUT_OF_MEMORY));
  }
  CHECK(made == nullptr);
}

TEST_CASE_METHOD(Mesh, "a bad mass or length is refused and fills no cell") {
  const double bad = GENERATE(-1.0, not_a_number, infinity);
  CAPTURE(bad);
  const auto ball = make<amplux_geometry>(amplux_geometry_create_plummer, 1.0);
  const amplux_grid* grid = model.grid.get();
  Array out = cells(7), wrong = list({1, bad}), good = scalar(0.125);
  double outside = 7;
  check_refused(amplux_grid_deposit_particles(grid, sites.get(), wrong.get(), good.get(), out.get(),
                                              &outside),
                {"masses[1]"});
  check_refused(amplux_grid_deposit_particles(grid, sites.get(), good.get(), wrong.get(), out.get(),
                                              &outside),
                {"smoothing_lengths[1]"});
  density.cell(2, 1, 3) = bad;
  check_refused(amplux_grid_resample(grid, grid, density.get(), out.get(), &outside),
                {"density[2, 1, 3]"});
  check_refused(amplux_geometry_fill_by_mass(ball.get(), grid, bad, 1, out.get()), {"mass"});
  check_refused(amplux_geometry_fill_by_mass(ball.get(), grid, 1, bad, out.get()), {"length_unit"});
  const auto by_depth = [&](double depth, const Vector& direction, double opacity) {
    return amplux_geometry_fill_by_optical_depth(ball.get(), grid, depth, direction.data(), opacity,
                                                 1, out.get());
  };
  check_refused(by_depth(bad, high, 1), {"optical_depth"});
  check_refused(by_depth(1, low, 1), {"direction"});
  check_refused(by_depth(1, high, bad), {"opacity"});
  CHECK(outside == 7);
  CHECK(out.values == cells(7).values);
}

TEST_CASE("a geometry with a senseless parameter or no place to go is refused") {
  amplux_geometry* made = nullptr;
  CHECK_EACH_NULL(amplux_geometry_create_shell, 1.0, 2.0, 0.0, &made);
  CHECK_EACH_NULL(amplux_geometry_create_flared_disk, 1.0, 2.0, 1.0, 0.1, 1.0, 1.0, &made);
  CHECK_EACH_NULL(amplux_geometry_create_torus, 1.0, 2.0, 1.0, 1.0, 0.5, &made);
  CHECK_EACH_NULL(amplux_geometry_create_exponential_disk, 1.0, 0.1, 0, 0.0, 0.0, &made);
  CHECK_EACH_NULL(amplux_geometry_create_sersic, 1.0, 4.0, &made);
  CHECK_EACH_NULL(amplux_geometry_create_plummer, 1.0, &made);
  check_refused(amplux_geometry_create_shell(2, 1, 0, &made), {"outer_radius"});
  check_refused(amplux_geometry_create_shell(1, 2, not_a_number, &made), {"power"});
  check_refused(amplux_geometry_create_flared_disk(1, 2, 1, 0, 1, 1, &made), {"scale_height"});
  check_refused(amplux_geometry_create_torus(1, 2, 1, 1, 30, &made), {"half_angle", "30"});
  check_refused(amplux_geometry_create_exponential_disk(1, 0.1, -2, 0.2, 0.5, &made), {"arms"});
  check_refused(amplux_geometry_create_exponential_disk(1, 0.1, 2, 0.2, 2, &made),
                {"arm_contrast"});
  check_refused(amplux_geometry_create_sersic(1, 0, &made), {"index"});
  check_refused(amplux_geometry_create_plummer(-1, &made), {"scale_radius", "-1"});
  CHECK(made == nullptr);
}
