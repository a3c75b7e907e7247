// The steady diffusion equation on a graph, as finite volumes give it.
#pragma once

#include <cmath>
#include <functional>
#include <numeric>
#include <vector>

#include "base/assert.hpp"

namespace amplux {

// The linear system for a potential u >= 0, with the conductances C_ij of the links:
//
//   leak_i u_i + sum_j C_ij (u_i - u_j) = inflow_i.
//
// It is positive definite if every node is joined, through others, to one that has a leak.
struct DiffusionSystem {
  struct Link {
    std::size_t a, b;
    double conductance;
  };
  std::vector<Link> links;
  std::vector<double> leaks;  // by node, its conductance to u = 0

  // Solves for `u`, from the guess that it holds, by conjugate gradients with the diagonal as
  // preconditioner. u may span many decades, so each node's residual is tested against its own u.
  // False if that does not converge, or if the host has `cancelled`.
  bool solve(const std::vector<double>& inflow, std::vector<double>& u,
             const std::function<bool()>& cancelled) const {
    constexpr double kTolerance = 1e-9;
    const std::size_t nodes = leaks.size();
    AMPLUX_EXPECT(inflow.size() == nodes && u.size() == nodes);
    std::vector<double> diagonal = leaks;
    for (const Link& link : links) {
      diagonal[link.a] += link.conductance;
      diagonal[link.b] += link.conductance;
    }
    std::vector<double> residual = outflow(u);
    for (std::size_t i = 0; i < nodes; ++i) residual[i] = inflow[i] - residual[i];
    std::vector<double> direction(nodes);
    double last = 1;
    for (std::size_t step = 0; step < 1000 + 4 * nodes && !cancelled(); ++step) {
      double size = 0;
      bool balanced = true;
      for (std::size_t i = 0; i < nodes; ++i) {
        size += residual[i] * (residual[i] / diagonal[i]);
        balanced = balanced && std::fabs(residual[i]) <= diagonal[i] * (kTolerance * u[i] + 1e-30);
      }
      if (balanced) return true;
      for (std::size_t i = 0; i < nodes; ++i)
        direction[i] = residual[i] / diagonal[i] + size / last * direction[i];
      const std::vector<double> change = outflow(direction);
      const double length =
          size / std::inner_product(direction.begin(), direction.end(), change.begin(), 0.0);
      for (std::size_t i = 0; i < nodes; ++i) {
        u[i] += length * direction[i];
        residual[i] -= length * change[i];
      }
      last = size;
    }
    return false;
  }

 private:
  std::vector<double> outflow(const std::vector<double>& u) const {
    std::vector<double> out(u.size());
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = leaks[i] * u[i];
    for (const Link& link : links) {
      const double flow = link.conductance * (u[link.a] - u[link.b]);
      out[link.a] += flow;
      out[link.b] -= flow;
    }
    return out;
  }
};

}  // namespace amplux
