#include <algorithm>
#include <cmath>

#include "catch.hpp"
#include "transport/rig.hpp"

using namespace amplux;

namespace {

std::vector<double> random_edges(test::Dice& dice, bool equal) {
  std::vector<double> edges{dice.between(-3, 3)};
  const double width = dice.between(0.1, 0.3);
  for (int cells = 1 + dice.below(12); cells > 0; --cells) {
    edges.push_back(edges.back() + (equal ? width : dice.between(0.05, 0.5)));
  }
  return edges;
}

// Clips the ray against every cell in turn, in double precision: no stepping at all.
double tau_by_clipping(const Grid& grid, const Medium& medium, const SourceSite& ray) {
  const Vec3 direction{ray.direction.x, ray.direction.y, ray.direction.z};
  double tau = 0;
  for (std::int32_t cell = 0; cell < grid.cells(); ++cell) {
    const Vec3 lower = grid.view().point_in(cell, {0, 0, 0}) - ray.position;
    const Vec3 upper = grid.view().point_in(cell, {1, 1, 1}) - ray.position;
    double in = 0;
    double out = kInfinity;
    for (int axis = 0; axis < 3; ++axis) {
      in = std::max(in, std::min(lower[axis] / direction[axis], upper[axis] / direction[axis]));
      out = std::min(out, std::max(lower[axis] / direction[axis], upper[axis] / direction[axis]));
    }
    const Opacity opacity = medium.opacity(cell);
    tau += std::max(0.0, out - in) * (double{opacity.absorption} + opacity.scattering);
  }
  return tau;
}

// A third of them lie in a plane of the axes.
std::vector<SourceSite> random_rays(const Grid& grid, test::Dice& dice, int count) {
  std::vector<SourceSite> rays;
  for (int i = 0; i < count; ++i) {
    const std::int32_t cell = dice.below(static_cast<int>(grid.cells()));
    const Vec3 part{dice.between(0, 1), dice.between(0, 1), dice.between(0, 1)};
    Vec3 direction = dice.direction();
    if (i % 3 == 0) direction[dice.below(3)] = i % 2 == 0 ? 0.0 : -0.0;
    rays.push_back({grid.view().point_in(cell, part),
                    to_direction((1 / norm(direction)) * direction), cell, PendingEvent::kKeep,
                    kInfinity});
  }
  return rays;
}

std::vector<SourceSite> after(Task task, Lanes lanes, const KernelArgs& args,
                              const std::vector<SourceSite>& rays) {
  const Buffer<SourceSite> sites("sites", rays);
  Engine(lanes, 2).run_sites(task, args, sites.data(), sites.size());
  return {sites.begin(), sites.end()};
}

}  // namespace

TEST_CASE("on every kind of lane, a ray's optical depth is the sum over its exact chords") {
  test::Dice dice(10);
  for (int trial = 0; trial < 12; ++trial) {
    const bool equal = trial % 2 == 0;
    const CartesianGrid grid = test::grid_of(random_edges(dice, equal), random_edges(dice, equal),
                                             random_edges(dice, equal));
    const Medium medium = test::random_medium(grid, dice, -0.5, 0.3);
    const NodeBuffer<float> extinction = medium.extinction(1);
    const std::vector<SourceSite> rays = random_rays(grid, dice, 1 + dice.below(1300));
    KernelArgs args = test::args_on(grid, medium);
    const std::vector<SourceSite> scalar = after(Task::kMeasureSites, Lanes::kScalar, args, rays);
    for (std::size_t i = 0; i < rays.size(); ++i) {
      const double exact = tau_by_clipping(grid, medium, rays[i]);
      REQUIRE_THAT(scalar[i].weight, WithinAbs(exact, 1e-5));
    }
    for (const Lanes lanes : test::available_lanes()) {
      args.scene.extinction = trial % 4 < 2 ? extinction.data() : nullptr;
      const std::vector<SourceSite> found = after(Task::kMeasureSites, lanes, args, rays);
      for (std::size_t i = 0; i < rays.size(); ++i) REQUIRE(found[i].weight == scalar[i].weight);
    }
  }
}

TEST_CASE("a flight ends on its ray and in its cell, with the same bits on every kind of lane") {
  test::Dice dice(11);
  for (int trial = 0; trial < 8; ++trial) {
    const bool equal = trial % 2 == 0;
    const CartesianGrid grid = test::grid_of(random_edges(dice, equal), random_edges(dice, equal),
                                             random_edges(dice, equal));
    const Medium medium = test::random_medium(grid, dice, trial < 4 ? -0.5 : 0, 0.5);
    const std::vector<SourceSite> rays = random_rays(grid, dice, 700);
    KernelArgs args = test::args_on(grid, medium);
    args.policy.forced = trial % 4 < 2;
    args.policy.forced_collisions = args.policy.forced ? 1 + trial : 1;
    args.policy.later_stretch = 0.5F;
    const std::vector<SourceSite> scalar = after(Task::kFlySites, Lanes::kScalar, args, rays);
    for (std::size_t i = 0; i < rays.size(); ++i) {
      const Direction d = rays[i].direction;
      REQUIRE(norm(cross(scalar[i].position - rays[i].position, {d.x, d.y, d.z})) < 1e-6);
      if (args.policy.forced) REQUIRE(scalar[i].weight > 0);
      REQUIRE(grid.view().locate(scalar[i].position) == scalar[i].cell);
    }
    for (const Lanes lanes : test::available_lanes()) {
      const std::vector<SourceSite> found = after(Task::kFlySites, lanes, args, rays);
      for (std::size_t i = 0; i < rays.size(); ++i) {
        REQUIRE(found[i].weight == scalar[i].weight);
        REQUIRE(norm(found[i].position - scalar[i].position) == 0);
      }
    }
  }
}
