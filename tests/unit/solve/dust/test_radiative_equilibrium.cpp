#include <cmath>
#include <memory>
#include <vector>

#include "catch.hpp"
#include "solve/dust/convergence.hpp"
#include "solve/dust/thick_cells.hpp"
#include "solve/unit_cube.hpp"

using namespace amplux;

namespace {

constexpr double kDustOpacity = 2;  // m^2/kg, at 10 microns
constexpr double kDustDensity = 3;  // kg/m^3

// Calls action(context) for a cube of dust that only absorbs, as wavelength^-beta.
template <class Action>
void with_dust(int cells_across, double beta, const Action& action) {
  Dust dust;
  for (const double wavelength : {1e-8, 1e-1}) {
    dust.wavelengths.push_back(wavelength);
    dust.opacities.push_back({kDustOpacity * std::pow(1e-5 / wavelength, beta), 0, 0});
  }
  test::UnitCube cube(cells_across);
  const auto grains = std::make_shared<const Grains>(std::make_shared<const Dust>(dust));
  const DustCloud cloud(grains, cube.model.partition, test::scalar(kDustDensity), 1);
  cube.model.dust.push_back({cloud, {}, {}});
  cube.with_context(Purpose::kEquilibrium, action);
}

// The heating of 1000 cells in each batch: its true value times an even noise of up to 20%.
using HeatingBatches = std::vector<std::vector<double>>;

void add_batches(HeatingBatches& batches, int count, double truth, test::Dice& dice) {
  for (int batch = 0; batch < count; ++batch) {
    for (double& x : batches.emplace_back(1000)) x = truth * dice.between(0.8, 1.2);
  }
}

// The means of the batches from `first` to before `end`, with their standard errors.
Powers mean_heating(const HeatingBatches& batches, int first, int end) {
  Powers means(batches[0].size());
  const double n = end - first;
  for (std::size_t cell = 0; cell < means.size(); ++cell) {
    double sum = 0;
    double squares = 0;
    for (int batch = first; batch < end; ++batch) {
      sum += batches[batch][cell];
      squares += batches[batch][cell] * batches[batch][cell];
    }
    means[cell] = {sum / n, std::sqrt((squares - sum * sum / n) / (n * (n - 1))), 0};
  }
  return means;
}

}  // namespace

TEST_CASE("grey dust emits 4 kappa sigma T^4, and T has a quarter of the heating's error") {
  with_dust(1, 0, [](const RunContext& context) {
    const RadiativeEquilibrium equilibrium(context);
    for (const double temperature : {10.0, 77.0, 1500.0}) {
      const double power = 4 * kDustOpacity * kStefanBoltzmann * std::pow(temperature, 4);
      const Estimate found = equilibrium.temperatures({{power, 0.08 * power, 0}})[0];
      CHECK_THAT(found.value, WithinRel(temperature, 1e-3));
      CHECK_THAT(found.relative_error(), WithinRel(0.02, 0.02));
    }
    Temperatures too_hot{{2 * equilibrium.limit(0), 0, 0}};
    CHECK_THROWS_WITH(equilibrium.hold_to_tables(too_hot), ContainsSubstring("is hotter than"));
  });
}

TEST_CASE("in thick dust an iteration keeps 2 beta / (4 + beta) of an error") {
  for (const double beta : {0, 1, 2}) {
    with_dust(1, beta, [&](const RunContext& context) {
      const ThickCells thick(context);
      CHECK_THAT(thick.feedback(0, 100, 1e6), WithinAbs(2 * beta / (4 + beta), 0.01));
      CHECK(thick.feedback(0, 100, 0) == 0);
    });
  }
}

TEST_CASE("the Rosseland mean of an opacity of 1 / wavelength is that at h nu = 3.6 k T") {
  // The mean of 1 / x under x^4 e^x / (e^x - 1)^2 is 3! zeta(3) / (4! zeta(4)).
  constexpr double kMeanX = 4 * 1.0823232 / 1.2020569;
  with_dust(1, 1, [&](const RunContext& context) {
    const double opacity = kDustOpacity * 1e-5 * kMeanX * 300 / kSecondRadiationConstant;
    CHECK_THAT(ThickCells(context).rosseland(0, 300) / context.model.metres(),
               WithinRel(opacity * kDustDensity, 0.02));
  });
}

TEST_CASE("the tests of convergence pass pure noise, and see a drift of four times the noise") {
  with_dust(10, 0, [](const RunContext& context) {
    test::Dice dice(5);
    for (const double later : {1.0, 1.5}) {
      HeatingBatches batches;
      add_batches(batches, 8, 1, dice);
      add_batches(batches, 8, later, dice);
      // With pure noise, each bound is over six standard deviations away.
      CHECK(has_settled(context, mean_heating(batches, 6, 8), mean_heating(batches, 8, 10)) ==
            (later == 1));
      CHECK(has_drifted(context, mean_heating(batches, 0, 8), mean_heating(batches, 0, 16)) ==
            (later != 1));
    }
  });
}
