// Line profiles as functions of x, the offset from the line centre in Doppler widths. Each has the
// integral sqrt(pi). Their means over a range of x come from their integrals, so that no velocity
// gradient can step over a line.
#pragma once

#include <cmath>
#include <cstdint>

#include "base/math.hpp"
#include "exec/buffer.hpp"

namespace amplux {

inline constexpr double kRootPi = 1.7724538509055160273;

// Over a range of x shorter than this, two-point Gauss quadrature gives a mean to 1e-5.
inline constexpr double kShortRange = 0.05;

// Beyond this |x|, e^(-x^2) is below 1e-27 and counts as 0.
inline constexpr double kGaussianReach = 8;

AMPLUX_INLINE double gaussian(double x) {
  return std::fabs(x) < kGaussianReach ? std::exp(-x * x) : 0;
}

template <class Profile>
AMPLUX_INLINE double mean_over_short_range(const Profile& profile, double from, double to) {
  if (from == to) return profile(from);
  const double middle = 0.5 * (from + to);
  const double offset = 0.28867513459481287 * (to - from);
  return 0.5 * (profile(middle - offset) + profile(middle + offset));
}

// The mean of e^(-x^2) from x = `from` to `to`, in either order.
AMPLUX_INLINE double mean_gaussian(double from, double to) {
  if (min(from, to) > kGaussianReach || max(from, to) < -kGaussianReach) return 0;
  if (std::fabs(to - from) < kShortRange) {
    return mean_over_short_range([](double x) { return gaussian(x); }, from, to);
  }
  // Mirrored to positive x, where erfc keeps its precision in the tail.
  const double side = from + to < 0 ? -1 : 1;
  return 0.5 * kRootPi * (std::erfc(side * from) - std::erfc(side * to)) / (side * (to - from));
}

// Voigt's function to the third order in the damping a (Harris 1948):
//   H = e^(-x^2) (1 + a^2 (1 - 2 x^2)) + (2 a / sqrt(pi)) (G - a^2 G'' / 6),
// where G = 2 x F - 1 = -F', and F is Dawson's integral. Its relative error is about a^4.
struct VoigtView {
  static constexpr int kNodesPerWidth = 32;
  struct Node {
    double f, g, g_slope;  // F, G and G'
  };
  const Node* nodes;  // evenly spaced in x, from 0 to kGaussianReach

  // H(a, x).
  AMPLUX_INLINE double at(double a, double x) const {
    const double squared = x * x;
    if (std::fabs(x) >= kGaussianReach) {
      const double y = 1 / squared;
      return a / kRootPi * (wing(y) - a * a * y * y * (1 + 5 * y));
    }
    const double size = std::fabs(x);
    const Interval interval = interval_of(size);
    const double g = interval.g();
    const double g_curvature = -4 * (g + size * (interval.f() - size * g));
    return std::exp(-squared) * (1 + a * a * (1 - 2 * squared)) +
           2 / kRootPi * a * (g - a * a / 6 * g_curvature);
  }

  // The mean of H from x = `from` to `to`, in either order.
  AMPLUX_INLINE double mean(double a, double from, double to) const {
    if (std::fabs(to - from) < kShortRange) {
      return mean_over_short_range([&](double x) { return at(a, x); }, from, to);
    }
    return mean_gaussian(from, to) +
           (damped_integral(a, to) - damped_integral(a, from)) / (to - from);
  }

 private:
  // A point of the table: the fraction t of the way from node[0] to node[1].
  struct Interval {
    const Node* node;
    double t;

    AMPLUX_INLINE double f() const { return cubic(node[0].f, -node[0].g, node[1].f, -node[1].g); }
    AMPLUX_INLINE double g() const {
      return cubic(node[0].g, node[0].g_slope, node[1].g, node[1].g_slope);
    }
    // Cubic Hermite interpolation, from the values and the slopes at both nodes.
    AMPLUX_INLINE double cubic(double a, double a_slope, double b, double b_slope) const {
      const double rise = b - a;
      const double near = a_slope / kNodesPerWidth - rise;
      const double far = b_slope / kNodesPerWidth - rise;
      return a + t * (rise + (1 - t) * ((1 - t) * near - t * far));
    }
  };

  AMPLUX_INLINE Interval interval_of(double size) const {
    const auto index = static_cast<std::int32_t>(size * kNodesPerWidth);
    return {nodes + index, size * kNodesPerWidth - index};
  }

  // The asymptotic series of 2 G, in y = 1 / x^2.
  AMPLUX_INLINE static double wing(double y) {
    return y * (1 + y * (1.5 + y * (3.75 + y * (13.125 + y * 59.0625))));
  }

  // The integral of H - e^(-x^2) from 0 to x.
  AMPLUX_INLINE double damped_integral(double a, double x) const {
    const double size = std::fabs(x);
    double f = 0;
    double slope = 0;  // of G
    if (size >= kGaussianReach) {
      const double y = 1 / (x * x);
      f = (1 + 0.5 * wing(y)) / (2 * size);
      slope = -y * (1 + 3 * y) / size;
    } else {
      const Interval interval = interval_of(size);
      f = interval.f();
      slope = 2 * (f - size * interval.g());
    }
    const double rising = a * a * size * gaussian(size) - 2 / kRootPi * a * (f + a * a / 6 * slope);
    return x < 0 ? -rising : rising;
  }
};

// The table of a VoigtView, from the series F = e^(-x^2) sum x^(2n+1) / (n! (2n + 1)), whose terms
// are all positive.
inline Buffer<VoigtView::Node> voigt_nodes() {
  Buffer<VoigtView::Node> nodes("Voigt's function",
                                static_cast<int>(kGaussianReach) * VoigtView::kNodesPerWidth + 1);
  for (std::int64_t i = 0; i < nodes.size(); ++i) {
    const double x = static_cast<double>(i) / VoigtView::kNodesPerWidth;
    double sum = 0;
    double term = x;
    for (int n = 0; term > 1e-17 * sum; ++n) {
      sum += term / (2 * n + 1);
      term *= x * x / (n + 1);
    }
    const double f = std::exp(-x * x) * sum;
    const double g = 2 * x * f - 1;
    nodes[i] = {f, g, 2 * (f - x * g)};
  }
  return nodes;
}

}  // namespace amplux
