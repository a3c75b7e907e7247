// When direct light is swept. A sweep gives one sample of every bin, apart from the histories, and
// the sweeps keep pace with those. All work is in the units of WorkCounters::cost().
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "tally/estimate.hpp"

namespace amplux {

// The work that all the sweeps of a run of about `histories` may take.
struct SweepBudget {
  // A run of the planned length has this many sweeps, which keeps the VOV of its errors small.
  // Fewer and denser ones would be more exact. If they would be too long, it has more instead.
  static constexpr double kSweeps = 40;
  static constexpr double kMostWorkPerSweep = 2e8;

  double histories, work;

  double work_per_sweep() const { return std::min(work / kSweeps, kMostWorkPerSweep); }
  // For sweeps that in the end take the work `each`.
  double histories_per_sweep(double each) const {
    return histories * std::min(each / work, 1 / kSweeps);
  }
};

// The sweeps that go with `histories`. The fewest that give an error come before any history.
inline std::int64_t sweeps_due(std::int64_t histories, double histories_per_sweep) {
  const double due = std::ceil(static_cast<double>(histories) / histories_per_sweep - 1e-6);
  return std::max(kFewestSamples, static_cast<std::int64_t>(due));
}

}  // namespace amplux
