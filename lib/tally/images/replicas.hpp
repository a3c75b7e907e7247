// The replicas of a point that a camera sees in a periodic model.
#pragma once

#include <cmath>

#include "base/math.hpp"

namespace amplux {

// A place in an image, or a step across it, in pixels from its lower left corner.
struct ImagePoint {
  double u, v;
};

// `count` integers from `first` on. They are doubles, since there may be more than an integer
// holds.
struct IntegerRange {
  double first, count;

  AMPLUX_INLINE static IntegerRange between(double lower, double upper) {
    const double first = std::ceil(lower);
    return {first, max(std::floor(upper) - first + 1, 0.0)};
  }
  // Draws one of them uniformly. `u` is uniform in (0, 1].
  AMPLUX_INLINE double draw(double u) const { return first + std::ceil(u * count) - 1; }
};

// The replicas of a point p appear at p + i outer + j inner, for integers i and j. With one
// periodic axis, i is 0.
struct Replicas {
  int axes = 0;  // the number of periodic axes
  ImagePoint inner{}, outer{};

  // The values of i that may have a replica in an image of this `size`.
  AMPLUX_INLINE IntegerRange rows(ImagePoint p, ImagePoint size) const {
    if (axes < 2) return {0, 1};
    const double area = outer.u * inner.v - outer.v * inner.u;
    const double at_corner = (p.v * inner.u - p.u * inner.v) / area;
    const double by_u = size.u * inner.v / area;
    const double by_v = -size.v * inner.u / area;
    return IntegerRange::between(at_corner + min(by_u, 0.0) + min(by_v, 0.0),
                                 at_corner + max(by_u, 0.0) + max(by_v, 0.0));
  }

  // The values of j for which p + j inner is in the image, or on its edge.
  AMPLUX_INLINE IntegerRange in_row(ImagePoint p, ImagePoint size) const {
    if (axes == 0) return {0, 1};
    double lower = -kInfinity;
    double upper = kInfinity;
    clip(p.u, inner.u, size.u, lower, upper);
    clip(p.v, inner.v, size.v, lower, upper);
    return lower <= upper ? IntegerRange::between(lower, upper) : IntegerRange{0, 0};
  }

  AMPLUX_INLINE static ImagePoint step(ImagePoint p, double times, ImagePoint by) {
    return {p.u + times * by.u, p.v + times * by.v};
  }

 private:
  // Narrows [lower, upper] to the j for which 0 <= at + j per_step <= size.
  AMPLUX_INLINE static void clip(double at, double per_step, double size, double& lower,
                                 double& upper) {
    if (per_step == 0) {
      if (at < 0 || at > size) upper = -kInfinity;
      return;
    }
    const double a = -at / per_step;
    const double b = (size - at) / per_step;
    lower = max(lower, min(a, b));
    upper = min(upper, max(a, b));
  }
};

}  // namespace amplux
