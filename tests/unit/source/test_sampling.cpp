#include <cmath>
#include <numeric>

#include "catch.hpp"
#include "exec/alias_table.hpp"
#include "helpers.hpp"
#include "source/visible_patches.hpp"

using namespace amplux;

TEST_CASE("an alias table gives each index its share, and never one that has none") {
  test::Dice dice(6);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<double> shares(static_cast<std::size_t>(1 + dice.below(50)));
    for (double& share : shares) {
      share = dice.below(3) == 0 ? 0 : (trial % 2 == 0 ? 0.1 : std::pow(10, dice.between(-3, 3)));
    }
    shares[dice.below(static_cast<int>(shares.size()))] = 0.1;
    const AliasTable table(shares);
    const AliasView view = table.view();
    std::vector<double> chance(shares.size());
    for (int column = 0; column < view.size; ++column) {
      chance[column] += double{view.entries[column].keep} / view.size;
      chance[view.entries[column].alias] += (1.0 - view.entries[column].keep) / view.size;
    }
    const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
    for (std::size_t i = 0; i < shares.size(); ++i) {
      REQUIRE_THAT(chance[i], WithinRel(shares[i] / total, 1e-6));
    }
  }
}

TEST_CASE("patches fill the solid angle of a face, from all but touching to far away") {
  const Box box{{-1, -2, -1}, {1, 2, 0}};
  for (const double height : {1e-12, 1e-3, 0.7, 50.0, 1e7}) {
    double seen = 0;
    for (const Patch& patch : visible_patches(box, {0, 0, height})) seen += patch.solid_angle;
    const double exact = 4 * std::atan(2 / (height * std::sqrt(5 + height * height)));
    CHECK_THAT(seen, WithinRel(exact, 1e-12));
  }
}

TEST_CASE("from far away, a box fills its outline over the distance squared") {
  const Vec3 source{3e6, -4e6, 12e6};
  double seen = 0;
  for (const Patch& patch : visible_patches({{0, 0, 0}, {1, 2, 3}}, source)) {
    seen += patch.solid_angle;
  }
  const double outline = (3 * 6 + 4 * 3 + 12 * 2) / 13.0;
  CHECK_THAT(seen, WithinRel(outline / (13e6 * 13e6), 1e-6));
}
