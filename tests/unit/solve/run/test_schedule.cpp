#include <cmath>

#include "catch.hpp"
#include "helpers.hpp"
#include "solve/run/schedule.hpp"

using namespace amplux;

TEST_CASE("batches add up to the run, and are enough for the errors of a cell field") {
  test::Dice dice(13);
  for (int trial = 0; trial < 300; ++trial) {
    const auto histories = static_cast<std::int64_t>(std::pow(10, dice.between(0, 8)));
    const auto cells = static_cast<std::int64_t>(std::pow(10, dice.between(0, 8)));
    const double cost = std::pow(10, dice.between(2, 4));
    const Schedule schedule(histories, cost * dice.between(0.3, 3), cells, 100, trial % 2 == 0);
    std::int64_t done = 0;
    std::int64_t batches = 0;
    for (; done < histories; ++batches) {
      const std::int64_t size = schedule.next(done, cost * static_cast<double>(done));
      REQUIRE(size > 0);
      done += size;
    }
    REQUIRE(done == histories);
    const bool sparse =
        cost * static_cast<double>(histories) < 200.0 * static_cast<double>(cells + 300);
    REQUIRE(batches >= std::min<std::int64_t>(histories, sparse ? 8 : kFewestSamples));
  }
}
