// Errors by the method of sections. The whole solution is found again from each of n independent
// sets of histories, which together are as many as its own. The standard error of the mean of those
// solutions x, sqrt(sum (x - mean)^2 / (n (n - 1))), is that of the whole solution, however the
// noise of one tally reaches another.
#pragma once

#include <map>
#include <vector>

#include "result/tally_key.hpp"

namespace amplux {

// The spread of every element of every tally over the sections so far.
struct SectionErrors {
  // The running mean of one element over the sections (Welford's update).
  struct Spread {
    double mean = 0;
    double root = 0;  // of the sum of squares about the mean, since that sum might overflow
  };

  std::map<TallyKey, std::vector<Spread>> spreads;  // by element of each tally
  std::int64_t sections = 0;                        // counts the one that is being added
  double common_error = 0;  // a relative error that the sections do not show

  void add(Spread& spread, double value) const {
    const auto n = static_cast<double>(sections);
    const double step = value - spread.mean;
    spread.mean += step / n;
    spread.root = std::hypot(spread.root, step * std::sqrt((n - 1) / n));
  }

  // An estimate with the error of the sections in place of its own. An element that so few
  // histories reach that no section saw it keeps its own.
  Estimate restate(const Spread& spread, Estimate own) const {
    if (sections < 2) return own;
    const auto n = static_cast<double>(sections);
    const double error = spread.root / std::sqrt(n * (n - 1));
    if (!own.lit() || error <= kRoundingSpread * std::fabs(spread.mean)) return own;
    own.error = std::hypot(error, common_error * own.value);
    return own;
  }
};

}  // namespace amplux
