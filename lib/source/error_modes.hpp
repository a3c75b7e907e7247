// Error modes: the noise of a field that a run starts from, such as the dust temperature, in a form
// that keeps its correlations between cells.
//
// Each cell has a few values, whose squares add up to its variance. Value k of all cells together
// is mode k, one pattern that the noise takes. A tally that sums its linear response to each mode
// thus gets the variance that it inherits, whether the noise of the cells cancels in it or not.
#pragma once

#include <cmath>

#include "base/portability.hpp"

namespace amplux {

// An error estimated from this many modes has a relative uncertainty of a quarter.
inline constexpr int kErrorModes = 8;

template <class Number>
struct ErrorModesOf {
  Number values[kErrorModes];

  template <class Other>
  AMPLUX_INLINE void add(const ErrorModesOf<Other>& other, double factor = 1) {
    for (int k = 0; k < kErrorModes; ++k)
      values[k] += static_cast<Number>(factor * other.values[k]);
  }

  // The standard error: the root of the sum of squares.
  double error() const {
    double sum = 0;
    for (const Number value : values) sum = std::hypot(sum, value);
    return sum;
  }
};

// The modes of the logarithm of one cell's value, and those of a tally.
using CellErrorModes = ErrorModesOf<float>;
using ErrorModes = ErrorModesOf<double>;

// d ln(heating) / d ln T is 4 + b for an opacity as wavelength^-b. This, b = 1, sets only errors.
inline constexpr double kTypicalHeatingSlope = 5;

// Adds the response of `light` to the modes of ln T in the cell that emits it, where `slope` is
// d ln(light) / d ln T.
//
// It is the heating, which goes as T^n, that is estimated without bias. So noise of the variance
// s^2 in ln T makes the light too faint by the share slope (n - slope) s^2 / 2 on average. That has
// the same sign in all cells, and is added to the first mode, which the cells leave empty.
AMPLUX_INLINE void add_thermal_response(ErrorModes& sum, const CellErrorModes& cell, double light,
                                        double slope) {
  sum.add(cell, light * slope);
  double variance = 0;
  for (const float value : cell.values) variance += value * value;
  sum.values[0] += light * slope * (kTypicalHeatingSlope - slope) * variance / 2;
}

}  // namespace amplux
