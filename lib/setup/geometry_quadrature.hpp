// Adaptive integration in one dimension, by the rules of Gauss and Kronrod.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "base/assert.hpp"
#include "base/math.hpp"

namespace amplux {

// A range of real numbers.
struct Interval {
  double lower, upper;

  double width() const { return upper - lower; }
  double at(double part) const { return lower + part * width(); }
  bool is_empty() const { return !(upper > lower); }
  bool surrounds(double value) const { return lower < value && value < upper; }
  bool holds(Interval other) const { return lower <= other.lower && other.upper <= upper; }
  Interval overlap(Interval other) const {
    return {max(lower, other.lower), min(upper, other.upper)};
  }
  Interval mirrored() const { return {-upper, -lower}; }
  // The range of the absolute value.
  Interval sizes() const { return {std::max({lower, -upper, 0.0}), max(-lower, upper)}; }
  void include(double value) { *this = {min(lower, value), max(upper, value)}; }
};

inline constexpr Interval kNothing{kInfinity, -kInfinity};
inline constexpr Interval kEverything{-kInfinity, kInfinity};

// A pair of nodes at +-`at` in [-1, 1], with their weight in each rule. A rule's last is the single
// node at 0.
struct QuadratureNode {
  double at, kronrod, gauss;
};

inline constexpr std::array<QuadratureNode, 4> kSevenPoints{
    {{0.9604912687080203, 0.1046562260264673, 0},
     {0.7745966692414834, 0.2684880898683334, 5.0 / 9},
     {0.4342437493468026, 0.4013974147759622, 0},
     {0, 0.4509165386584741, 8.0 / 9}}};

inline constexpr std::array<QuadratureNode, 8> kFifteenPoints{
    {{0.9914553711208126, 0.0229353220105292, 0},
     {0.9491079123427585, 0.0630920926299786, 0.1294849661688697},
     {0.8648644233597691, 0.1047900103222502, 0},
     {0.7415311855993944, 0.1406532597155259, 0.2797053914892767},
     {0.5860872354676911, 0.1690047266392679, 0},
     {0.4058451513773972, 0.1903505780647854, 0.3818300505051189},
     {0.2077849550078985, 0.2044329400752989, 0},
     {0, 0.2094821410847278, 0.4179591836734694}}};

// An integral and the estimate of its error.
struct Integral {
  double value = 0;
  double error = 0;  // the difference of the two rules: far above the true error if f is smooth

  void add(const Integral& other) { *this = {value + other.value, error + other.error}; }
};

// The integral of f, which is not negative, over [0, panels]. It may have kinks at whole numbers.
// The subinterval with the largest error is halved until the total error is within `tolerance` of
// the value, or there are kMostParts subintervals.
template <std::size_t kNodes, class F>
Integral integrate(const std::array<QuadratureNode, kNodes>& rule, int panels, double tolerance,
                   const F& f) {
  AMPLUX_EXPECT(panels > 0);
  constexpr int kMostParts = 200;
  struct Subinterval {
    Interval range;
    double value, error;
  };
  const auto apply_rule = [&](Interval range) {
    const double middle = range.at(0.5);
    const double half = range.width() / 2;
    double kronrod = 0;
    double gauss = 0;
    for (const QuadratureNode& node : rule) {
      const double pair =
          f(middle + half * node.at) + (node.at > 0 ? f(middle - half * node.at) : 0);
      kronrod += node.kronrod * pair;
      gauss += node.gauss * pair;
    }
    return Subinterval{range, half * kronrod, half * std::fabs(kronrod - gauss)};
  };
  std::array<Subinterval, kMostParts> parts;
  int count = 0;
  // If there are too many panels, several share a subinterval.
  const double width = std::ceil(2.0 * panels / kMostParts);
  for (; count * width < panels; ++count) {
    parts[count] = apply_rule({count * width, min((count + 1) * width, 1.0 * panels)});
  }
  while (true) {
    Integral sum;
    int worst = 0;
    for (int i = 0; i < count; ++i) {
      sum.add({parts[i].value, parts[i].error});
      if (parts[i].error > parts[worst].error) worst = i;
    }
    if (!(sum.error > tolerance * sum.value) || count == kMostParts) return sum;
    const Interval range = parts[worst].range;
    parts[worst] = apply_rule({range.lower, range.at(0.5)});
    parts[count++] = apply_rule({range.at(0.5), range.upper});
  }
}

}  // namespace amplux
