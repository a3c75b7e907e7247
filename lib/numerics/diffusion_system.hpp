// A steady flow through a network of conductances.
#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <vector>

namespace amplux {

// Every node must be joined, through others, to one that has a leak.
struct DiffusionSystem {
  struct Link {
    std::size_t a, b;
    double conductance;
  };
  std::vector<Link> links;
  std::vector<double> leaks;  // by node, its conductance to the level 0

  // Brings `levels` to where each node passes on its `inflow`, by conjugate gradients. Levels may
  // span many decades, so each node's own balance decides when to stop. False if they never do, or
  // if the host has `cancelled`.
  bool settle(const std::vector<double>& inflow, std::vector<double>& levels,
              const std::function<bool()>& cancelled) const {
    constexpr double kBalance = 1e-9;
    const std::size_t nodes = leaks.size();
    std::vector<double> total = leaks;
    for (const Link& link : links) {
      total[link.a] += link.conductance;
      total[link.b] += link.conductance;
    }
    std::vector<double> excess = outflow(levels);
    for (std::size_t i = 0; i < nodes; ++i) excess[i] = inflow[i] - excess[i];
    std::vector<double> search(nodes);
    double last = 1;
    for (std::size_t step = 0; step < 1000 + 4 * nodes && !cancelled(); ++step) {
      double size = 0;
      bool balanced = true;
      for (std::size_t i = 0; i < nodes; ++i) {
        size += excess[i] * (excess[i] / total[i]);
        balanced = balanced && std::fabs(excess[i]) <= total[i] * (kBalance * levels[i] + 1e-30);
      }
      if (balanced) return true;
      for (std::size_t i = 0; i < nodes; ++i)
        search[i] = excess[i] / total[i] + size / last * search[i];
      const std::vector<double> change = outflow(search);
      const double length =
          size / std::inner_product(search.begin(), search.end(), change.begin(), 0.0);
      for (std::size_t i = 0; i < nodes; ++i) {
        levels[i] += length * search[i];
        excess[i] -= length * change[i];
      }
      last = size;
    }
    return false;
  }

 private:
  std::vector<double> outflow(const std::vector<double>& levels) const {
    std::vector<double> out(levels.size());
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = leaks[i] * levels[i];
    for (const Link& link : links) {
      const double flow = link.conductance * (levels[link.a] - levels[link.b]);
      out[link.a] += flow;
      out[link.b] -= flow;
    }
    return out;
  }
};

}  // namespace amplux
