// The noise of a field that a run starts from, in a form that keeps its correlations.
//
// Each cell has a few deviations, whose squares add up to its variance. Deviation k of all cells
// together is one pattern that the noise takes. A tally that adds up its response to each pattern
// so gets the variance that it inherits, whether the cells' noise cancels in it or not.
#pragma once

#include <cmath>

#include "base/portability.hpp"

namespace amplux {

// An error from this many is good to a quarter of itself.
inline constexpr int kErrorModes = 8;

template <class Number>
struct ErrorModesOf {
  Number values[kErrorModes];

  template <class Other>
  AMPLUX_INLINE void add(const ErrorModesOf<Other>& other, double factor = 1) {
    for (int k = 0; k < kErrorModes; ++k) values[k] += factor * other.values[k];
  }

  double error() const {
    double sum = 0;
    for (const Number value : values) sum = std::hypot(sum, value);
    return sum;
  }
};

// Of the logarithm of one cell's value, and of a tally.
using CellErrorModes = ErrorModesOf<float>;
using ErrorModes = ErrorModesOf<double>;

}  // namespace amplux
