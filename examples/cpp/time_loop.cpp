// A host's time loop. A point source heats a gas, whose opacity falls as it warms. Amplux reads and
// writes single variables of the host's state in place, between the ghost zones.
#include <amplux.hpp>
#include <cstdint>
#include <iostream>
#include <numeric>
#include <vector>

namespace {

constexpr std::int64_t n = 8;
constexpr std::int64_t ghosts = 2;
constexpr std::int64_t m = n + 2 * ghosts;

enum Variable : std::uint8_t { energy, absorption, heating, variables };

// Laid out as u[variable][z][y][x], with x fastest.
class State {
 public:
  double& operator()(Variable v, std::int64_t x, std::int64_t y, std::int64_t z) {
    return u_[((v * m + z + ghosts) * m + y + ghosts) * m + x + ghosts];
  }

  // The host's own physics. Returns the energy of the gas.
  double advance(double dt) {
    double total = 0;
    for (std::int64_t cell = 0; cell < n * n * n; ++cell) {
      const auto at = [&](Variable v) -> double& {
        return (*this)(v, cell % n, cell / n % n, cell / n / n);
      };
      at(energy) += dt * at(heating);
      at(absorption) = 0.25 / (1 + at(energy));
      total += at(energy);
    }
    return total;
  }

 private:
  std::vector<double> u_ = std::vector<double>(variables * m * m * m);
};

}  // namespace

int main() try {
  std::vector<double> edges(n + 1);
  std::iota(edges.begin(), edges.end(), 0.0);
  const amplux::CartesianGrid grid(edges, edges, edges);
  amplux::Simulation sim(grid);
  sim.add_point_source({4, 4, 4}, 100.0);

  amplux::RunOptions options;
  options.fields = AMPLUX_FIELDS_MEAN_INTENSITY;
  const amplux::Shape strides{1, m, m * m};  // Along x, y and z.

  State u;
  u.advance(0);
  for (int step = 1; step <= 5; ++step) {
    sim.set_seed(step);  // So that the noise of the steps averages out.
    sim.set_medium({&u(absorption, 0, 0, 0), grid.shape(), strides}, 0.1);
    sim.run(20'000, options).absorbed().fetch({&u(heating, 0, 0, 0), grid.shape(), strides});
    std::cout << "step " << step << ": energy " << u.advance(1) << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
