#include <cmath>

#include "catch.hpp"
#include "solve/criticality/criticality.hpp"
#include "solve/criticality/first_sites.hpp"
#include "solve/criticality/power_iteration.hpp"
#include "solve/unit_cube.hpp"

using namespace amplux;

TEST_CASE("an endless medium has k = sigma / (sigma + kappa)") {
  constexpr double kSigma = 8;
  for (const double kappa : {2.0, -2.0}) {
    test::UnitCube cube(1, kappa, kSigma);
    for (auto& faces : cube.model.boundaries.faces) faces[0] = faces[1] = Boundary::kPeriodic;
    cube.with_context(Purpose::kLight, [&](const RunContext& context) {
      using Verdict = Multiplication::Verdict;
      const Multiplication found =
          iterate_power(context, context.matter, {}, {0.005, 1e9},
                        first_sites(context, context.matter, kFirstPopulation));
      CHECK(found.error < 0.005 * found.k);
      CHECK_THAT(found.k, WithinAbs(kSigma / (kSigma + kappa), 5 * found.error));
      CHECK(found.verdict == (kappa > 0 ? Verdict::kSubcritical : Verdict::kSupercritical));
    });
  }
}

TEST_CASE("gain is harmless without scattering, and refused where it outruns the losses") {
  test::UnitCube(1, -20, 0).with_context(Purpose::kLight, [](const RunContext& context) {
    CHECK(require_subcritical(context, context.matter).value().value == 0);
  });
  test::UnitCube(1, -60, 5).with_context(Purpose::kLight, [](const RunContext& context) {
    CHECK_THROWS_WITH(require_subcritical(context, context.matter),
                      ContainsSubstring("the medium is supercritical"));
  });
}
