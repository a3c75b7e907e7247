// Estimates with their errors: single numbers, and arrays by cell or by pixel.
#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "amplux.h"
#include "amplux/array.hpp"

namespace amplux {
inline namespace api {

/// A number with its standard error.
struct Estimate {
  double value = 0;
  double error = 0;
};

/// One estimated quantity of a result, with its statistics. It keeps the result alive. Each call
/// copies from the library again, and vectors are in C order.
class Tally {
 public:
  using Writer = std::function<amplux_status(amplux_statistic, const amplux_array*)>;

  Tally(Shape shape, Writer write) : shape_(std::move(shape)), write_(std::move(write)) {}

  [[nodiscard]] const Shape& shape() const { return shape_; }

  /// Writes a statistic directly into the caller's array.
  void fetch(const Output& out, amplux_statistic statistic = AMPLUX_STATISTIC_VALUE) const {
    check(write_(statistic, out.descriptor()));
  }

  [[nodiscard]] std::vector<double> value() const { return get(AMPLUX_STATISTIC_VALUE); }
  [[nodiscard]] std::vector<double> error() const { return get(AMPLUX_STATISTIC_ERROR); }
  /// The variance of the variance.
  [[nodiscard]] std::vector<double> vov() const { return get(AMPLUX_STATISTIC_VOV); }
  /// The figure of merit.
  [[nodiscard]] std::vector<double> fom() const { return get(AMPLUX_STATISTIC_FOM); }
  [[nodiscard]] std::vector<double> relative_error() const {
    return get(AMPLUX_STATISTIC_RELATIVE_ERROR);
  }
  [[nodiscard]] std::vector<bool> converged() const {
    const std::vector<double> flags = get(AMPLUX_STATISTIC_CONVERGED);
    return {flags.begin(), flags.end()};
  }

 private:
  [[nodiscard]] std::vector<double> get(amplux_statistic statistic) const {
    return detail::output_array(shape_, write_, statistic);
  }

  Shape shape_;
  Writer write_;
};

namespace detail {

/// Calls a function of the library whose last arguments are a value and its error.
template <class Function, class Handle>
Estimate output_estimate(Function function, Handle* handle) {
  Estimate estimate;
  check(function(handle, &estimate.value, &estimate.error));
  return estimate;
}

}  // namespace detail
}  // namespace api
}  // namespace amplux
