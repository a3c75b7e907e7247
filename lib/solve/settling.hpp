// Whether noisy estimates of the temperatures have stopped changing. Both tests are collective.
#pragma once

#include <algorithm>
#include <cmath>

#include "solve/heat_balance.hpp"

namespace amplux {

// Sums over the cells that have dust and a temperature, all relative to that.
struct Changes {
  double cells = 0, change = 0, noise = 0, outliers = 0;

  // `noise_of` gives the error of the difference between two estimates.
  template <class Noise>
  Changes(const Call& call, const Temperatures& before, const Temperatures& now, double tolerance,
          double outlier_errors, const Noise& noise_of) {
    const std::size_t kinds = call.model.dust.size();
    for (std::int64_t cell = call.deal.share().begin; cell < call.deal.share().end; ++cell) {
      for (std::size_t kind = 0; kind < kinds; ++kind) {
        const std::size_t entry = (cell - call.deal.own().begin) * kinds + kind;
        const double level = std::max(before[entry].value, now[entry].value);
        if (now[entry].value == 0 || !is_finite(level) ||
            call.model.dust[kind].cloud.density(cell) == 0)
          continue;
        const double moved = std::fabs(now[entry].value - before[entry].value) / level;
        const double error = noise_of(before[entry], now[entry]) / level;
        cells += 1;
        change += moved;
        noise += error;
        outliers += moved > tolerance + outlier_errors * error ? 1 : 0;
      }
    }
    call.ranks().merge(this);
  }

  void add(const Changes& other) {
    cells += other.cells;
    change += other.change;
    noise += other.noise;
    outliers += other.outliers;
  }
};

// For two independent estimates, each from at least two batches. Noise alone makes the mean change
// 0.9 of the mean error, and 2% of the cells outliers. A start from given temperatures has no
// error of its own.
inline bool has_settled(const Call& call, const Temperatures& before, const Temperatures& now,
                        double tolerance) {
  const Changes found(call, before, now, tolerance, 7, [](const Estimate& a, const Estimate& b) {
    return std::hypot(is_finite(a.error) ? a.error : b.error, b.error);
  });
  call.log.debug("the temperatures changed by ", found.change / found.cells, " with a noise of ",
                 found.noise / found.cells, "; outliers ", found.outliers / found.cells);
  return found.change <= tolerance * found.cells + 1.25 * found.noise &&
         found.outliers <= 0.06 * found.cells;
}

// For an estimate from 16 batches and that from its first half. Their difference has the error of
// the whole, and at most 3.9 of those; noise alone makes 0.2% of the cells outliers.
inline bool has_drifted(const Call& call, const Temperatures& halfway, const Temperatures& whole,
                        double tolerance) {
  if (halfway.empty()) return false;
  const Changes found(call, halfway, whole, tolerance, 2.75,
                      [](const Estimate& /*part*/, const Estimate& all) { return all.error; });
  call.log.debug("the temperatures drifted in ", found.outliers, " of ", found.cells, " cells");
  return found.outliers > 0.02 * found.cells;
}

}  // namespace amplux
