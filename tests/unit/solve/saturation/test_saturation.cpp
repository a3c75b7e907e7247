#include <cmath>

#include "catch.hpp"
#include "result/result_tallies.hpp"
#include "simulation/simulation.hpp"
#include "solve/unit_cube.hpp"

using namespace amplux;

TEST_CASE("a beam in a saturating gain leaves with ln(P / P0) + (P - P0) / P_sat = g0 L") {
  constexpr double kBeam = 1e-3;
  for (const double gain : {2.0, 10.0, 1000.0}) {
    const std::shared_ptr<const Grid> grid = test::cube_of(1);
    Simulation simulation(grid, Partition(grid->shape()));
    simulation.options().threads = 1;
    simulation.set_medium(test::scalar(-gain), test::scalar(0), std::nullopt,
                          PhaseFunction::kIsotropic, std::nullopt);
    simulation.add_source(BeamSource{{0, 0.5, 0.5}, {1, 0, 0}, kBeam, nullptr});
    // P_sat = 4 pi J_sat times the cross-section is 1 W.
    const Result result = simulation.solve_saturation(test::scalar(0.25 / kPi), 16);
    const double power = tally_of(result, {TallyKind::kBudgetEscaped}).at(0).value;
    CHECK_THAT(std::log(power / kBeam) + power - kBeam,
               WithinRel(gain, simulation.options().tolerance));
  }
}
