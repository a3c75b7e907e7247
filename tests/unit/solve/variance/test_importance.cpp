#include <cmath>

#include "catch.hpp"
#include "solve/variance/importance.hpp"

using namespace amplux;

TEST_CASE("a region's level is the weight that carries its light, or the least where none came") {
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
