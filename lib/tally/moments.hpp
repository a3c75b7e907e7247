// The first four moments of the scores that whole histories give to one bin.
#pragma once

#include <cstdint>

#include "base/math.hpp"
#include "tally/estimate.hpp"

namespace amplux {

// Sums of central moments, updated as in Pébay (2008), so that equal scores give no variance at
// all. Scores are multiplied by `scale`, since fourth powers overflow long before scores do. Scores
// of zero are left out until estimate(). All bytes zero is the empty state.
struct Moments {
  double count;             // of the scores that were not zero
  double scale;             // a power of two that brings the largest score near 1
  double mean, m2, m3, m4;  // m_k is the sum of (score * scale - mean)^k

  AMPLUX_INLINE void add(double score) {
    if (score == 0) return;
    if (count == 0 || std::fabs(score) * scale > 0x1p60) rescale(scale_for(score));
    const double n = count + 1;
    const double d = score * scale - mean;
    const double step = d * (1 / n);
    const double t = d * step * count;
    m4 += step * (t * step * (n * n - 3 * n + 3) + 6 * step * m2 - 4 * m3);
    m3 += step * (t * (n - 2) - 3 * m2);
    m2 += t;
    mean += step;
    count = n;
  }

  AMPLUX_INLINE void add(Moments other) {
    if (other.count == 0) return;
    if (count == 0) {
      *this = other;
      return;
    }
    other.rescale(min(scale, other.scale));
    rescale(other.scale);
    const double a = count;
    const double b = other.count;
    const double d = other.mean - mean;
    const double step = d / (a + b);
    const double t = d * step * a * b;
    m4 += other.m4 +
          step * (t * step * (a * a - a * b + b * b) + 6 * step * (a * a * other.m2 + b * b * m2) +
                  4 * (a * other.m3 - b * m3));
    m3 += other.m3 + step * (t * (a - b) + 3 * (a * other.m2 - b * m2));
    m2 += other.m2 + t;
    mean += step * b;
    count = a + b;
  }

  // The mean score of `histories` histories, those that scored nothing included.
  Estimate estimate(std::int64_t histories) const {
    if (count == 0) return {};
    const auto n = static_cast<double>(histories);
    Moments all = *this;
    all.add(Moments{n - count, scale, 0, 0, 0, 0});
    const double value = all.mean / scale;
    const double error = std::sqrt(all.m2) / n;
    if (histories == 1) return {value, kInfinity, 0};
    if (error <= kRoundingSpread * std::fabs(all.mean)) return {value, 0, 0};
    return {value, error / scale, max(0.0, all.m4 / (all.m2 * all.m2) - 1 / n)};
  }

 private:
  AMPLUX_INLINE static double scale_for(double score) {
    const auto power = static_cast<std::int32_t>((bit_cast<std::uint64_t>(score) >> 52U) & 0x7FFU);
    return power_of_two(clamp(1023 - power, -1000, 1000));
  }

  AMPLUX_INLINE void rescale(double new_scale) {
    const double r = count == 0 ? 0 : new_scale / scale;
    mean *= r;
    m2 *= r * r;
    m3 *= r * r * r;
    m4 *= r * r * r * r;
    scale = new_scale;
  }
};

}  // namespace amplux
