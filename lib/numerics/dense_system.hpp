// Small systems of linear equations.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace amplux {

// Solves n linear equations, in rows of n coefficients and a right-hand side, by Gauss-Jordan
// elimination with scaled partial pivoting. The solution replaces the right-hand sides.
inline void solve_linear(std::vector<double>& rows, std::size_t n) {
  const auto row = [&](std::size_t i) { return &rows[i * (n + 1)]; };
  const auto divide = [&](double* own, double by) {
    for (std::size_t j = 0; j <= n; ++j) own[j] /= by;
  };
  const auto is_smaller = [](double a, double b) { return std::fabs(a) < std::fabs(b); };
  for (std::size_t i = 0; i < n; ++i)
    divide(row(i), *std::max_element(row(i), row(i) + n, is_smaller));
  for (std::size_t k = 0; k < n; ++k) {
    std::size_t pivot = k;
    for (std::size_t i = k + 1; i < n; ++i)
      pivot = is_smaller(row(pivot)[k], row(i)[k]) ? i : pivot;
    if (pivot != k) std::swap_ranges(row(k), row(k) + n + 1, row(pivot));
    divide(row(k), row(k)[k]);
    for (std::size_t i = 0; i < n; ++i) {
      const double factor = row(i)[k];
      if (i == k || factor == 0) continue;
      for (std::size_t j = k; j <= n; ++j) row(i)[j] -= factor * row(k)[j];
    }
  }
}

}  // namespace amplux
