// The tracer's own rule for blocks, held to the walker, which test_amr.cpp holds to exact chords.
#include <cmath>

#include "catch.hpp"
#include "grid/amr/test_amr_meshes.hpp"
#include "grid/view/amr_view.hpp"
#include "grid/walk_checks.hpp"
#include "transport/rig.hpp"

using namespace amplux;

namespace {

// Every cell has an optical depth of up to `most`, so that the finest count as much as the
// coarsest.
Medium medium_by_level(const Grid& grid, test::Dice& dice, double most) {
  std::vector<double> absorption;
  std::vector<double> scattering;
  for (std::int32_t cell = 0; cell < grid.cells(); ++cell) {
    const Vec3 size = grid.view().point_in(cell, {1, 1, 1}) - grid.view().point_in(cell, {});
    absorption.push_back(dice.between(0, most) / (norm(size) * grid.frame().unit));
    scattering.push_back(dice.between(0, most) / (norm(size) * grid.frame().unit));
  }
  return {grid.shape(),
          grid.frame().unit,
          test::array_of(absorption, grid.shape()),
          test::array_of(scattering, grid.shape()),
          std::nullopt,
          PhaseFunction::kIsotropic,
          1};
}

std::vector<SourceSite> sites_in(const Grid& grid, test::Dice& dice, bool on_faces) {
  std::vector<Vec3> corners(on_faces ? 100 : 0);
  for (Vec3& corner : corners) {
    corner = grid.view().point_in(test::any_cell(grid, dice),
                                  {0.5 * dice.below(3), 0.5 * dice.below(3), 0.5 * dice.below(3)});
  }
  std::vector<SourceSite> sites(700);
  for (SourceSite& site : sites) {
    test::Ray ray = test::any_ray(grid, corners, dice);
    grid.bounds().enter(ray.start, ray.along());
    site.position = grid.bounds().nearest(ray.start);
    site.direction = ray.direction;
    site.cell = grid.view().locate(site.position);
    site.pending = PendingEvent::kKeep;
    site.weight = kInfinity;
  }
  return sites;
}

// The sites after a task, which must give the same bits on every kind of lane.
std::vector<SourceSite> on_all_lanes(Task task, const KernelArgs& args,
                                     const std::vector<SourceSite>& before) {
  std::vector<SourceSite> first;
  for (const Lanes lanes : test::available_lanes()) {
    const Buffer<SourceSite> sites("sites", before);
    Engine(lanes, 1).run_sites(task, args, sites.data(), sites.size());
    if (first.empty()) first.assign(sites.begin(), sites.end());
    REQUIRE(std::equal(
        first.begin(), first.end(), sites.begin(), [](const SourceSite& a, const SourceSite& b) {
          return a.weight == b.weight && a.cell == b.cell && norm(a.position - b.position) == 0;
        }));
  }
  return first;
}

// Twins, changes of level in both senses, patches, and 30 levels.
std::shared_ptr<const Grid> mesh_for_lanes(int trial, test::Dice& dice) {
  const test::Counts cells{3 + dice.below(5), 3 + dice.below(5), 3 + dice.below(3)};
  if (trial % 4 == 0) return test::block_grid(test::deep_blocks(dice, 30), cells);
  if (trial % 4 == 1) return test::block_grid(test::random_blocks(dice, test::kUnitBox, 5), cells);
  if (trial % 4 == 2) return test::block_grid(test::random_blocks(dice, test::kOddBox, 5), cells);
  test::Patches patches = test::random_patches(dice, test::kOddBox, 4);
  for (test::Counts& shape : patches.cells) shape = {2 * shape[0], 2 * shape[1], 2 * shape[2]};
  return patches.grid();
}

// A kernel's arguments for the tracer's rule for blocks, and the same for the walker.
struct BothRules {
  AmrView walker_view;
  KernelArgs lanes, walker;

  BothRules(const Grid& grid, const Medium& medium)
      : walker_view(*static_cast<const AmrView*>(grid.view().other)),
        lanes(test::args_on(grid, medium)),
        walker(lanes) {
    REQUIRE(walker_view.spans != nullptr);
    walker_view.spans = nullptr;
    walker.scene.grid.other = &walker_view;
  }
};

}  // namespace

TEST_CASE("blocks give the walker's depths, with the same bits on every kind of lane") {
  test::Dice dice(66);
  for (int trial = 0; trial < 12; ++trial) {
    const auto grid = mesh_for_lanes(trial, dice);
    const Medium medium = medium_by_level(*grid, dice, 0.1);
    const BothRules rules(*grid, medium);
    // Among faces that carry rounding, either cell beside a ray is right.
    const std::vector<SourceSite> rays = sites_in(*grid, dice, false);
    const std::vector<SourceSite> found = on_all_lanes(Task::kMeasureSites, rules.lanes, rays);
    const std::vector<SourceSite> walked = on_all_lanes(Task::kMeasureSites, rules.walker, rays);
    for (std::size_t i = 0; i < rays.size(); ++i) {
      CAPTURE(trial, rays[i].position, to_vector(rays[i].direction));
      const double depth = walked[i].weight;
      REQUIRE_THAT(found[i].weight, WithinAbs(depth, 1e-5 * (1 + depth)));
    }
  }
}

TEST_CASE("on the lanes a ray along the faces and edges of blocks has the exact length") {
  test::Dice dice(67);
  for (int trial = 0; trial < 12; ++trial) {
    const auto grid = mesh_for_lanes(trial, dice);
    std::vector<double> half{0.5 / grid->frame().unit};
    const Array opacity = test::array_of(half, {});
    const Medium medium(grid->shape(), grid->frame().unit, opacity, opacity, std::nullopt,
                        PhaseFunction::kIsotropic, 1);
    const std::vector<SourceSite> rays = sites_in(*grid, dice, true);
    const std::vector<SourceSite> found =
        on_all_lanes(Task::kMeasureSites, BothRules(*grid, medium).lanes, rays);
    for (std::size_t i = 0; i < rays.size(); ++i) {
      const test::Ray ray{rays[i].position, rays[i].direction};
      CAPTURE(trial, ray.start, ray.along());
      const double length = found[i].weight;
      REQUIRE(length > test::length_in_box(grid->bounds(), ray, -1e-15) - 3e-6);
      REQUIRE(length < test::length_in_box(grid->bounds(), ray, 1e-15) + 3e-6);
    }
  }
}

TEST_CASE("a flight through blocks stops where the walker's does") {
  test::Dice dice(68);
  for (int trial = 0; trial < 8; ++trial) {
    const auto grid = mesh_for_lanes(trial, dice);
    const Medium medium = medium_by_level(*grid, dice, 0.2);
    BothRules rules(*grid, medium);
    rules.lanes.policy.forced = rules.walker.policy.forced = trial >= 4;
    const std::vector<SourceSite> rays = sites_in(*grid, dice, false);
    const std::vector<SourceSite> found = on_all_lanes(Task::kFlySites, rules.lanes, rays);
    const std::vector<SourceSite> walked = on_all_lanes(Task::kFlySites, rules.walker, rays);
    for (std::size_t i = 0; i < rays.size(); ++i) {
      CAPTURE(trial, rays[i].position, to_vector(rays[i].direction));
      REQUIRE_THAT(found[i].weight, WithinAbs(walked[i].weight, 1e-4));
      if (walked[i].weight == 0) continue;
      // The error, in optical depth, is the rounding of those before the collision point.
      const double miss = norm(found[i].position - walked[i].position);
      REQUIRE(miss * medium.opacity(found[i].cell).scattering < 1e-4);
      REQUIRE(grid->view().clearance(found[i].cell, found[i].position) >= 0);
    }
  }
}
