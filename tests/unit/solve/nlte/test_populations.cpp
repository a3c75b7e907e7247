#include <cmath>
#include <memory>
#include <vector>

#include "catch.hpp"
#include "solve/nlte/line_radiation_field.hpp"
#include "solve/nlte/statistical_equilibrium.hpp"
#include "solve/unit_cube.hpp"

using namespace amplux;

namespace {

constexpr double kGasTemperature = 20;
constexpr double kLineFrequency = 3e11;
constexpr double kEinsteinA = 1e-4;
constexpr double kDownwardRate = 1e-16;  // m^3/s
constexpr double kQuantum = kPlanck * kLineFrequency;
constexpr double kQuantumOverKT = kQuantum / (kBoltzmann * kGasTemperature);

// With g_u / g_l = 3.
Molecule two_level_molecule() {
  const CollisionRates rates{Partner::kH, {10, 100}, {{1, 0}}, {kDownwardRate, kDownwardRate}};
  return {"two", 5e-26, {{0, 1}, {kQuantum, 3}}, {{{1, 0}, kEinsteinA, kLineFrequency}}, {rates}};
}

// In LTE, among `partners` hydrogen atoms per m^3.
void add_gas(Model& model, const Molecule& molecule, double density, double partners) {
  Molecules& all = model.gas.molecules;
  all.kinds.emplace_back(std::make_shared<const Molecule>(molecule), model.partition,
                         test::scalar(density), test::scalar(kGasTemperature), std::nullopt, 1);
  all.partners[Partner::kH] = model.partition.gather_amounts("H", test::scalar(partners), 1);
}

// One cell in given light.
struct SolvedCell {
  std::vector<double> populations;
  std::int32_t stuck_level;

  SolvedCell(const Molecule& molecule, double partners, molecular::Intensity light)
      : populations(molecule.levels.size()) {
    test::UnitCube cube(1);
    add_gas(cube.model, molecule, 1, partners);
    const Molecules& all = cube.model.gas.molecules;
    const Collisions collisions(all, 0, cube.model.partition, cube.log);
    stuck_level = molecular::StatisticalEquilibrium(all.kinds[0], collisions)
                      .solve(0, &light, {}, all.kinds[0].populations.data(), populations.data());
  }
};

}  // namespace

TEST_CASE("a two-level molecule has the closed form at any density, light and escape") {
  for (const double partners : {1e6, 1e12, 1e15}) {
    for (const molecular::Intensity light : {molecular::Intensity{0, 1, 0}, {0.3, 0.01, 0}}) {
      const double down = partners * kDownwardRate;
      const double up = 3 * down * std::exp(-kQuantumOverKT);
      const double ratio = (up + 3 * kEinsteinA * light.external) /
                           (down + kEinsteinA * (light.escape + light.external));
      const SolvedCell cell(two_level_molecule(), partners, light);
      CHECK(cell.stuck_level == -1);
      CHECK_THAT(cell.populations[0], WithinRel(1 / (1 + ratio), 1e-12));
      CHECK_THAT(cell.populations[1], WithinRel(ratio / (1 + ratio), 1e-12));
    }
  }
}

TEST_CASE("dense gas is in LTE, down to a population of 1e-30 and with the ground level last") {
  Molecule molecule = two_level_molecule();
  molecule.levels = {{100 * kQuantum, 5}, {kQuantum, 3}, {0, 1}};
  molecule.lines[0].lower = 2;
  molecule.collisions[0].transitions = {{0, 1}, {1, 2}};
  molecule.collisions[0].downward.resize(4, kDownwardRate);
  // Collisions are 1e10 times as fast as the line.
  const std::vector<double> found = SolvedCell(molecule, 1e22, {0, 1, 0}).populations;
  CHECK_THAT(found[1] / found[2], WithinRel(3 * std::exp(-kQuantumOverKT), 1e-9));
  CHECK_THAT(found[0] / found[2], WithinRel(5 * std::exp(-100 * kQuantumOverKT), 1e-9));
}

TEST_CASE("a level with no way down is named") {
  Molecule molecule = two_level_molecule();
  molecule.levels.push_back({2 * kQuantum, 1});
  CHECK(SolvedCell(molecule, 1e12, {0, 1, 0}).stuck_level == 2);
}

TEST_CASE("the factors of the formal solution hold for thick, thin and amplifying spans") {
  for (const double tau : {-200.0, -3.0, -0.3, -1e-3, 1e-3, 0.34, 0.35, 5.0, 600.0}) {
    const long double mean = -std::expm1(-static_cast<long double>(tau)) / tau;
    const molecular::TransferFactors found = molecular::transfer_factors(tau);
    CHECK_THAT(found.transmitted, WithinRel(std::exp(-tau), 1e-9));
    CHECK_THAT(found.mean, WithinRel(static_cast<double>(mean), 1e-9));
    CHECK_THAT(found.inner, WithinRel(static_cast<double>((1 - mean) / tau), 1e-9));
  }
}

TEST_CASE("gas in LTE within a black body of its temperature sees that black body") {
  for (const double density : {1e10, 1e18}) {
    test::UnitCube cube(2);
    add_gas(cube.model, two_level_molecule(), density, 1);
    const auto spectrum = std::make_shared<const Spectrum>(Spectrum::blackbody(kGasTemperature));
    const double intensity = kStefanBoltzmann * std::pow(kGasTemperature, 4) / kPi;
    cube.model.sources.add(cube.model.grid->frame(), DistantSource{{}, intensity, spectrum});
    molecular::Setting setting{cube.call(), {}};
    const NodeBuffer<double>& lte = cube.model.gas.molecules.kinds[0].populations;
    setting.populations.emplace_back("LTE", std::vector(lte.data(), lte.data() + lte.size()));
    molecular::LineRadiationField field(setting, 0, {0, 1, 2, 3, 4, 5, 6, 7}, 16);
    REQUIRE(field.trace({0, 1}, 0));

    molecular::Intensity found{};
    REQUIRE(field.read(3, &found));
    // Every ray has Planck's intensity, so there is no noise. J = external + (1 - escape) B.
    CHECK_THAT(found.external, WithinRel(found.escape / std::expm1(kQuantumOverKT), 1e-6));
    CHECK((density < 1e14 ? found.escape > 0.99 : found.escape < 0.5));
  }
}
