// The deprojected Sersic profile: the density of the sphere whose projection is exp(-b R^(1/n)),
// with half of the mass in R < 1.
#pragma once

#include <cmath>
#include <vector>

#include "base/assert.hpp"
#include "base/math.hpp"

namespace amplux {

// Abel's inversion, with R = r cosh(u) and t = b R^(1/n), is
//   density(r) = 1 / (pi n) * integral from 0 to infinity of t exp(-t) / R du.
// Its logarithm, less the steep term -b r^(1/n), is tabulated in ln(r), and is interpolated by
// cubics to about 1e-6.
class SersicProfile {
 public:
  explicit SersicProfile(double index)
      : index_(index), b_(half_mass_constant(index)), step_(0.1 * min(index, 1.0)) {
    const double last = index * std::log(kUnderflow / b_);
    table_.resize(static_cast<std::size_t>((last - kFirst) / step_) + 4);
    for (std::size_t i = 0; i < table_.size(); ++i) {
      table_[i] = gentle_part(kFirst + static_cast<double>(i) * step_);
    }
  }

  double operator()(double r) const {
    const double log_r = std::log(r);
    const double steep = b_ * std::exp(log_r / index_);
    if (!(steep < kUnderflow)) return 0;
    const double place = (log_r - kFirst) / step_;
    // Below the table's first radius lies under 1e-17 of the mass, and a power law serves.
    if (place < 1) return std::exp(table_[1] + (place - 1) * (table_[1] - table_[0]) - steep);
    AMPLUX_ASSERT(static_cast<std::size_t>(place) + 2 < table_.size());
    const double* y = &table_[static_cast<std::size_t>(place) - 1];
    const double x = place - std::floor(place);
    const double cubic = x * (x - 1) * ((x + 1) * y[3] - (x - 2) * y[0]) / 6 +
                         (x + 1) * (x - 2) * ((x - 1) * y[1] - x * y[2]) / 2;
    return std::exp(cubic - steep);
  }

 private:
  static constexpr double kFirst = -30;
  static constexpr double kUnderflow = 700;

  // Solves P(2n, b) = 1/2 by bisection, with the series of the incomplete gamma function.
  static double half_mass_constant(double index) {
    const double a = 2 * index;
    double b = a / 2;
    for (int halving = 2; halving < 54; ++halving) {
      double sum = 0;
      double term = std::pow(b, a) * std::exp(-b) / std::tgamma(a + 1);
      for (int k = 1; term > 1e-18 * sum; ++k) {
        sum += term;
        term *= b / (a + k);
      }
      b += std::ldexp(sum < 0.5 ? a : -a, -halving);
    }
    return b;
  }

  // ln(density) + b r^(1/n). The integrand is even and analytic, so the trapezoidal rule converges
  // exponentially.
  double gentle_part(double log_r) const {
    const double least = b_ * std::exp(log_r / index_);
    const double step = 0.4 * min(min(index_, 1.0), std::sqrt(index_ / least));
    double sum = least / 2;
    double t = least;
    for (int i = 1; t < least + 40 && i * step < 100; ++i) {
      const double stretch = std::cosh(i * step);
      t = least * std::pow(stretch, 1 / index_);
      sum += t * std::exp(least - t) / stretch;
    }
    return std::log(sum * step / (kPi * index_)) - log_r;
  }

  double index_, b_, step_;
  std::vector<double> table_;
};

}  // namespace amplux
