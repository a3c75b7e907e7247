// The model of test_languages.py, in C++.
#include <amplux.hpp>
#include <vector>

#include "show.hpp"

namespace {

template <class Formula>
std::vector<double> cells(Formula formula) {
  std::vector<double> values(60);
  for (int n = 0; n < 60; ++n) values[n] = formula(n / 20, n / 5 % 4, n % 5);
  return values;
}

void run_model() {
  const auto absorption = cells([](int i, int j, int k) { return (i - 2 * j + k - 1) / 16.0; });
  auto scattering = cells([](int i, int j, int k) { return (4 + i + j * k) / 16.0; });
  const auto asymmetry = cells([](int i, int j, int k) { return (i - j + k) / 16.0; });
  const auto luminosity =
      cells([](int i, int j, int k) { return (1 + i + 2 * j + 4 * k) / 256.0; });

  const amplux::CartesianGrid grid(std::vector<double>{0, 0.5, 1.25, 2},
                                   std::vector<double>{-1, -0.5, 0, 0.25, 1},
                                   std::vector<float>{0, 0.25, 0.5, 1, 2, 2.5});
  const amplux::Shape shape = grid.shape();
  amplux::Simulation sim(grid);
  sim.set_seed(7);
  sim.set_threads(1);
  sim.set_medium({absorption.data(), shape}, {scattering.data(), shape}, {asymmetry.data(), shape});
  sim.add_point_source({0.25, 0.5, 1.5}, 2);
  sim.add_beam_source({-1, 0.125, 0.375}, {4, -1, 2}, 0.5);
  sim.add_volume_source({luminosity.data(), shape});
  sim.add_camera("side", {{1, 2, 3}, {0, 1, 0}, {1, 0, 1.25}, {2, 1.5}, {4, 3}});
  amplux::RunOptions options;
  options.checkpoint = "checkpoint.h5";
  options.checkpoint_seconds = 0;
  sim.run(5000, options);
  amplux::Result::load("checkpoint.h5").save("model.h5");
  const amplux::Result result = amplux::Result::load("model.h5");

  show("intensity", result.mean_intensity().value());
  show("flux", result.flux().value());
  show("image", result.image("side").value());
  show("error", result.image("side", AMPLUX_COMPONENT_SCATTERED).error());
  show("escaped", {result.budget().escaped.value});
  show("k", {result.multiplication().value_or(amplux::Estimate{}).value});
  const auto [direction, up, center, view, pixels] = result.cameras().at("side");
  show("description",
       {direction[0], direction[1], direction[2], up[0], up[1], up[2], center[0], center[1],
        center[2], view[0], view[1], static_cast<double>(pixels[0]), static_cast<double>(pixels[1]),
        static_cast<double>(result.seed()), result.setting(AMPLUX_SETTING_LENGTH_UNIT).at(0),
        result.grid().property(AMPLUX_GRID_X_EDGES).back()});
  try {
    amplux::Result::load("absent.h5").save("model.h5");
  } catch (const amplux::FileError& error) {
    std::printf("absent %s\n", error.what());
  }

  scattering[(2 * 4 + 1) * 5 + 3] = -1.5;
  sim.set_medium({absorption.data(), shape}, {scattering.data(), shape});
}

}  // namespace

int main() { return report_errors(run_model); }
