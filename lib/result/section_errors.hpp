// Errors by the method of sections. The whole solution is found again from each of several
// independent sets of histories, which together are as many as its own. The error of the mean of
// those is that of the whole solution, however the noise of one tally reaches another.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "tally/estimate.hpp"

namespace amplux {

class SectionErrors {
 public:
  // The cell fields follow the last, in the order of Field.
  enum Table { kBudget, kImages, kSaturation, kFields };

  std::int64_t sections() const { return sections_; }
  void start_section() { ++sections_; }
  // A relative error that the sections do not show.
  void set_floor(double floor) { floor_ = floor; }

  void add(int table, std::int64_t index, double value) {
    std::vector<Spread>& spreads = tables_[table];
    if (index >= static_cast<std::int64_t>(spreads.size())) spreads.resize(index + 1);
    Spread& spread = spreads[index];
    const auto n = static_cast<double>(sections_);
    const double step = value - spread.mean;
    spread.mean += step / n;
    spread.root = std::hypot(spread.root, step * std::sqrt((n - 1) / n));
  }

  // The estimate with the error of the sections, if there are any. What so few histories reach that
  // no section saw it keeps its own.
  Estimate restate(int table, std::int64_t index, Estimate own) const {
    if (sections_ < 2 || index >= static_cast<std::int64_t>(tables_[table].size())) return own;
    const Spread& spread = tables_[table][index];
    const auto n = static_cast<double>(sections_);
    const double error = spread.root / std::sqrt(n * (n - 1));
    if (!own.lit() || error <= kRoundingSpread * std::fabs(spread.mean)) return own;
    own.error = std::hypot(error, floor_ * own.value);
    return own;
  }

 private:
  struct Spread {
    double mean = 0;
    double root = 0;  // of the sum of squares about it, which might overflow
  };

  std::array<std::vector<Spread>, kFields + 5> tables_;
  std::int64_t sections_ = 0;
  double floor_ = 0;
};

}  // namespace amplux
