// A Monte Carlo estimate and the tests of its quality (Camps & Baes 2018).
#pragma once

#include <cmath>
#include <cstdint>

#include "base/math.hpp"

namespace amplux {

// A tally has converged when its relative error R, and VOV, the relative variance of the variance,
// are below this.
inline constexpr double kConvergenceLimit = 0.1;

// From fewer samples than this, VOV itself says nothing.
inline constexpr std::int64_t kFewestSamples = 16;

// A smaller relative spread is the rounding of equal scores, far below what kernels in single
// precision resolve.
inline constexpr double kRoundingSpread = 1e-9;

// A mean, its standard error, and the VOV of that error.
struct Estimate {
  double value = 0;
  double error = 0;
  double vov = 0;

  // Whether anything was scored.
  bool lit() const { return value != 0 || error != 0; }
  double relative_error() const { return error == 0 ? 0 : error / std::fabs(value); }
  // Whether both R and VOV are below kConvergenceLimit.
  bool passes() const {
    return lit() && relative_error() < kConvergenceLimit && vov < kConvergenceLimit;
  }

  Estimate times(double factor) const {
    return factor == 0 ? Estimate{} : Estimate{value * factor, error * std::fabs(factor), vov};
  }
  Estimate plus(double exact) const { return {value + exact, error, vov}; }

  // With a further, independent error, of either sign.
  Estimate with_error(double more) const {
    return {value, more == 0 ? error : std::hypot(error, more), vov};
  }

  // The sum of two independent estimates. Their variances add, and so do the variances of those.
  Estimate plus(const Estimate& other) const {
    if (other.error == 0) return plus(other.value);
    if (error == 0) return other.plus(value);
    const double total = std::hypot(error, other.error);
    if (!is_finite(total)) return {value + other.value, total, 0};
    const double share = (error / total) * (error / total);
    return {value + other.value, total,
            share * share * vov + (1 - share) * (1 - share) * other.vov};
  }
};

// The sums of R and of VOV over the bins of a tally in which anything was scored.
struct Summary {
  std::int64_t lit = 0;  // the number of those bins
  double error_sum = 0;
  double vov_sum = 0;
  bool finite = true;  // whether every value was finite

  void add(const Estimate& estimate) {
    finite = finite && is_finite(estimate.value);
    if (!estimate.lit()) return;
    ++lit;
    error_sum += estimate.relative_error();
    vov_sum += estimate.vov;
  }

  void add(const Summary& other) {
    lit += other.lit;
    error_sum += other.error_sum;
    vov_sum += other.vov_sum;
    finite = finite && other.finite;
  }

  // Whether the mean R is at most `relative_error`, and the mean VOV within its limit. True if
  // nothing was scored.
  bool meets(double relative_error) const {
    const auto bins = static_cast<double>(lit);
    return error_sum <= relative_error * bins && vov_sum <= kConvergenceLimit * bins;
  }
};

}  // namespace amplux
