// Whether noisy estimates of the heating have stopped changing. Both tests are collective, and
// their tolerance is that of the temperatures.
#pragma once

#include <cmath>

#include "solve/dust/radiative_equilibrium.hpp"

namespace amplux {

// The change of one cell's heating, and the change expected from noise alone, both relative.
struct Change {
  double seen, noise;
};

// The sums of Change over the cells of all ranks that have dust and light. An outlier has changed
// by more than the tolerance plus `outlier` times its noise.
struct Changes {
  double cells = 0, seen = 0, noise = 0, outliers = 0;
  double tolerance;  // of the heating, which goes as T^4

  template <class ChangeOf>
  Changes(const RunContext& context, const Powers& before, const Powers& now, double outlier,
          const ChangeOf& change_of)
      : tolerance(4 * context.options.tolerance) {
    AMPLUX_EXPECT(before.size() == now.size());
    const std::size_t kinds = context.model.dust.size();
    const Range share = context.partition.share();
    for (std::int64_t cell = share.begin; cell < share.end; ++cell) {
      for (std::size_t kind = 0; kind < kinds; ++kind) {
        const std::size_t entry = (cell - context.partition.own().begin) * kinds + kind;
        if (now[entry].value == 0 || context.model.dust[kind].cloud.density(cell) == 0) continue;
        const Change change = change_of(before[entry], now[entry]);
        cells += 1;
        seen += change.seen;
        noise += change.noise;
        outliers += change.seen > tolerance + outlier * change.noise ? 1 : 0;
      }
    }
    context.ranks().allreduce(this);
  }

  void add(const Changes& other) {
    cells += other.cells;
    seen += other.seen;
    noise += other.noise;
    outliers += other.outliers;
  }
};

// Whether two iterations, of two batches each, agree within the tolerance and their noise. The four
// batches can be paired off in two other ways, whose differences are on average the larger of the
// two errors. So noise alone makes `seen` equal `noise`, however skewed it is, and makes 3% of the
// cells outliers.
inline bool has_settled(const RunContext& context, const Powers& before, const Powers& now) {
  const Changes found(context, before, now, 7, [](const Estimate& a, const Estimate& b) {
    const double mean = 0.5 * (a.value + b.value);
    const double error = max(a.value > 0 ? a.error : 0, b.error);
    return Change{std::fabs(b.value - a.value) / mean, min(error / mean, 2.0)};
  });
  context.log.debug("the heating changed by ", found.seen / found.cells, " with a noise of ",
                    found.noise / found.cells, "; outliers ", found.outliers / found.cells);
  return found.seen <= found.tolerance * found.cells + 1.3 * found.noise &&
         found.outliers <= 0.08 * found.cells;
}

// Whether an estimate from 16 batches disagrees with that from its first 8. Their difference has
// the error of the whole, and is at most 3.9 such errors; noise alone makes 0.2% of the cells
// outliers.
inline bool has_drifted(const RunContext& context, const Powers& halfway, const Powers& whole) {
  if (!context.ranks().any(!halfway.empty())) return false;
  const Changes found(context, halfway, whole, 2.75, [](const Estimate& part, const Estimate& all) {
    return Change{std::fabs(all.value - part.value) / all.value, all.relative_error()};
  });
  context.log.debug("the heating drifted in ", found.outliers, " of ", found.cells, " cells");
  return found.outliers > 0.05 * found.cells;
}

}  // namespace amplux
