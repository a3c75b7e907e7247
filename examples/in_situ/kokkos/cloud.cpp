// A host that starts Kokkos itself. A distant star heats a cloud and pushes it. Amplux reads the
// density from the host's view, and writes heating and force into it, between the ghost zones.
#include <amplux.hpp>
#include <cmath>
#include <cstdio>
#include <exception>
#include <utility>
#include <vector>

#include "gas.hpp"

namespace {

// In the host's units. Light is slow here, so that the radiation force matters.
constexpr double opacity = 2, flux = 1, speed_of_light = 2;
constexpr int steps = 20;

bool evolve() {
  std::vector<double> edges;
  for (int i = 0; i <= gas::n; ++i) edges.push_back(static_cast<double>(i) / gas::n);
  amplux::Simulation sim(amplux::CartesianGrid(edges, edges, edges));
  sim.set_speed_of_light(speed_of_light);
  sim.add_parallel_source({1, 0, 0}, flux);

  const gas::State u = gas::cloud();
  const auto inside = [&](auto variables) {
    const std::pair<int, int> cells(1, gas::n + 1);
    return Kokkos::subview(u, cells, cells, cells, variables);
  };
  const double energy_before = gas::total(u, gas::energy);
  double expected = 0, variance = 0;

  for (int step = 1; step <= steps; ++step) {
    Kokkos::fence();
    sim.set_seed(step);  // So that the noise of the steps averages out.
    sim.set_medium_from_density(inside(int{gas::density}), opacity, 0.0);
    const amplux::Result light = sim.run(20'000);
    light.heating().fetch(inside(int{gas::heating}));
    light.force().fetch(inside(std::pair<int, int>(gas::force, gas::force + 3)));

    const float dt = gas::stable_step(u);
    expected += dt * flux * gas::absorbed_share(u, opacity);
    variance += std::pow(dt * light.budget().absorbed.error, 2);
    gas::advance(u, dt);
  }

  // The gas has the energy of the light that it absorbed, and that over c as momentum.
  const double energy = gas::total(u, gas::energy) - energy_before;
  const double push = gas::total(u, gas::momentum) * speed_of_light;
  const double error = std::sqrt(variance);
  std::printf("energy gained: %.6f\nmomentum times c: %.6f\nexpected: %.6f +/- %.6f\n", energy,
              push, expected, error);
  return std::fabs(energy - expected) < 4 * error && std::fabs(push - expected) < 4 * error;
}

}  // namespace

int main(int argc, char** argv) try {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  return evolve() ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
