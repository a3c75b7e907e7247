#include <cmath>

#include "catch.hpp"
#include "solve/unit_cube.hpp"
#include "solve/variance/escape_depth.hpp"
#include "solve/variance/importance.hpp"
#include "solve/variance/pilot.hpp"

using namespace amplux;

TEST_CASE("a region's target weight is that which carries its light, or else the least") {
  PilotTallies pilot_tallies{};
  pilot_tallies.regions[0] = {100, 50, 50};
  pilot_tallies.regions[Regions::kCount - 1] = {100, 1, 1.0 / 64};
  const Buffer<double> plain = typical_weights(pilot_tallies, 0);
  CHECK(plain[0] == 1);
  CHECK(plain[Regions::kCount - 1] == 1.0 / 64);
  CHECK(plain[Regions::kCount / 2] == 1.0 / 64);
  CHECK(typical_weights(PilotTallies{}, 1).size() == 0);
}

TEST_CASE("a choice does not depend on the last bits of a sum") {
  for (const double value : {1e-200, 0.25, 1.0, std::sqrt(2.0), 3.0, 1e200}) {
    CHECK(coarsened(value * (1 + 1e-13)) == coarsened(value * (1 - 1e-13)));
    CHECK_THAT(coarsened(value), WithinRel(value, 0.2));
  }
}

TEST_CASE("splitting lowers the target weight where collisions are few") {
  // 100 and 20 collisions of weight 1. Doubling their number gives 120 to each region.
  PilotTallies pilot_tallies{};
  for (std::int32_t region = 0; region < Regions::kCount; ++region) {
    const double count = region % 2 == 0 ? 100 : 20;
    pilot_tallies.regions[region] = {count, count, count};
  }
  const Buffer<double> targets = typical_weights(pilot_tallies, 1);
  CHECK(targets[0] == coarsened(100.0 / 120));
  CHECK(targets[1] == coarsened(20.0 / 120));
}

TEST_CASE("the pilot forces scattering unless it dominates a thick medium") {
  const auto is_forced = [](double absorption, double scattering) {
    test::UnitCube cube(2, absorption, scattering);
    cube.model.sources.add(cube.model.grid->frame(), PointSource{{0.4, 0.5, 0.6}, 0, 1, nullptr});
    bool forced = false;
    cube.with_context(Purpose::kLight, [&](const RunContext& context) {
      forced = plan_by_pilot_runs(context, 1000, std::nullopt).policy.forced;
    });
    return forced;
  };
  CHECK(is_forced(0, 0.1));
  CHECK(!is_forced(0, 100));
  CHECK(is_forced(-101, 100));
}

TEST_CASE("the least optical depth out of an even cube is that to its nearest face") {
  test::UnitCube(5).with_context(Purpose::kLight, [](const RunContext& context) {
    const auto per_metre = static_cast<float>(context.model.metres());
    const auto extinction = by_cell<Opacity>(context, 1, [&](std::int64_t) {
      return Opacity{0, 10 * per_metre};
    });
    const NodeBuffer<float> taus =
        least_optical_depths(context, extinction, cell_clearances(context));
    CHECK_THAT(taus[0], WithinRel(1.0, 1e-5));
    CHECK_THAT(taus[62], WithinRel(5.0, 1e-5));  // the middle cell
  });
}
