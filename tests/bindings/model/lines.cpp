// The lines of test_languages.py, in C++.
#include <amplux.hpp>
#include <cstdint>
#include <initializer_list>
#include <vector>

#include "show.hpp"

namespace {

using Numbers = std::vector<double>;

Numbers joined(std::initializer_list<Numbers> parts) {
  Numbers all;
  for (const Numbers& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

/// The ramp times each factor, with the factors on a last axis.
Numbers ramp(const Numbers& factors, double offset = 0) {
  Numbers values;
  for (int cell = 0; cell < 48; ++cell) {
    for (const double factor : factors) values.push_back(offset + factor * (1 + cell / 64.0));
  }
  return values;
}

amplux::Input by_cell(const Numbers& values) { return {values.data(), {2, 2, 3, 4}}; }
amplux::Input vectors(const Numbers& values) { return {values.data(), {2, 2, 3, 4, 3}}; }

amplux::Simulation start() {
  const Numbers corners{-1, -2, -1, 0, -2, -1, 0, 2, 3, 1, 2, 3};
  amplux::Simulation sim(
      amplux::BlockGrid({&corners[0], {2, 3}}, {&corners[6], {2, 3}}, {2, 3, 4}));
  sim.set_seed(7);
  sim.set_threads(1);
  sim.add_camera("side", {{1, 2, 3}, {0, 1, 0}, {0, 0, 1}, {3, 2}, {3, 2}});
  return sim;
}

amplux::Simulation start(double rest, double speed, amplux_technique without) {
  Numbers channels{-8, -3, -1, 0, 2, 4, 8};
  for (double& edge : channels) edge *= speed;
  amplux::Simulation sim = start();
  sim.set_wavelengths(amplux::velocity_bins(rest, channels));
  sim.set_length_unit(1e12);
  sim.set_technique(without, false);
  return sim;
}

amplux::SolveOptions briefly() { return {0.05, 3, 0, {}}; }

amplux::Molecule read_files() {
  const auto dust = amplux::Dust::read("dust.txt", "wavelength[um] C_abs[m2] C_sca[m2]", 4);
  const auto mie = amplux::Dust::read_mie("index.txt", Numbers{1e-8, 1e-7}, 3000, Numbers{1000, 1},
                                          "wavelength[um] n k");
  const auto table = amplux::TabulatedSpectrum::read("dust.txt", "wavelength[um] - F_lambda");
  auto molecule = amplux::Molecule::read("molecule.dat");
  show("dust", dust.absorption());
  show("mie", mie.scattering());
  show("table", joined({table.wavelengths(), table.values()}));
  show("molecule", joined({{molecule.mass()}, molecule.energies(), molecule.weights()}));
  show("einstein_a", molecule.einstein_a());
  show("colours", joined({molecule.wavelengths(), molecule.frequencies()}));
  const auto upper = molecule.upper_levels(), lower = molecule.lower_levels();
  show("levels", joined({{upper.begin(), upper.end()}, {lower.begin(), lower.end()}}));
  return molecule;
}

void scatter_lyman_alpha() {
  const double rest = AMPLUX_LYMAN_ALPHA;
  amplux::Simulation sim = start(rest, 1e4, AMPLUX_TECHNIQUE_CORE_SKIPPING);
  sim.set_velocity(vectors(ramp({4096, -8192, 2048})));
  sim.add_electrons(1e18);
  sim.clear_gas();
  sim.add_lyman_alpha(by_cell(ramp({1e6})), 1e4, by_cell(ramp({4e3})), false);
  sim.add_electrons(by_cell(ramp({1e15})), 10);
  sim.add_star({0.25, 0.5, 0.125}, 0.0625, 3, amplux::Line(rest), {1e4, 2e4, -3e4});
  sim.add_point_source({-0.5, 0, 2}, 2, amplux::Line(rest), {0, 0, 2e4});
  const amplux::Result result = sim.run(400);
  show("escaped", result.escaped_spectrum().value());
  show("cube", result.velocity_cube("side", rest).value());
  show("mean_velocity", result.moment_map("side", rest, 1).value());
  show("line_error", result.moment_map("side", rest, 0, true).error());
}

void saturate() {
  amplux::Simulation sim = start();
  sim.set_medium(by_cell(ramp({-1})), 0.125);
  sim.add_point_source({0.25, 0.5, 0.125}, 2);
  show("saturated",
       sim.solve_saturation(1000, by_cell(ramp({1.0 / 64})), briefly()).saturation().value());
}

void pump(const amplux::Molecule& molecule) {
  amplux::Simulation sim =
      start(molecule.wavelengths()[1], 250, AMPLUX_TECHNIQUE_VELOCITY_GRADIENTS);
  sim.set_velocity(vectors(ramp({256, -512, 128})), AMPLUX_BASIS_GRID);
  sim.add_cosmic_background();
  sim.add_molecule(molecule, 1e5, 50);
  const std::int32_t second =
      sim.add_molecule(molecule, by_cell(ramp({1e6})), by_cell(ramp({64})), 300);
  sim.set_collision_partner(molecule.partners()[0], by_cell(ramp({1e12})));
  const Numbers shares = joined({ramp({0.25}), ramp({0.125}), ramp({-0.375}, 1)});
  sim.set_populations({shares.data(), {3, 2, 2, 3, 4}}, second);
  show("maser", sim.run(400).sed("side").value());
  const amplux::MoleculeTallies state = sim.solve_populations(2000, briefly()).molecule(second);
  show("populations", state.populations.value());
  show("mean_intensity", state.mean_intensity.value());
  show("absorption", state.absorption.value());
  show("saturation", state.saturation.value());
  sim.set_populations(std::nullopt, second + 5);
}

}  // namespace

int main() {
  return report_errors([] {
    scatter_lyman_alpha();
    saturate();
    pump(read_files());
  });
}
