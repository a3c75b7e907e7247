// A point source in a cube that scatters and amplifies: how much light gets out?
#include <amplux.hpp>
#include <iostream>
#include <vector>

int main() try {
  const std::vector<double> edges{-1, -0.5, 0, 0.5, 1};
  amplux::Simulation sim(amplux::CartesianGrid(edges, edges, edges));
  sim.set_medium(-0.3, 1.0);  // Absorption and scattering. Negative absorption is gain.
  sim.add_point_source({0, 0, 0});

  const amplux::Estimate escaped = sim.run(100'000).budget().escaped;
  std::cout << "escaped power: " << escaped.value << " +/- " << escaped.error << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
