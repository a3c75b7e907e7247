// Views of the caller's arrays, for input and for output.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "amplux.h"
#include "amplux/error.hpp"

namespace amplux {
inline namespace api {

/// The length, or the stride, of each axis.
using Shape = std::vector<std::int64_t>;

/// A point or a direction.
using Vector = std::array<double, 3>;

/// Describes an array of floats or doubles that the caller owns, without copying it. `Void` is
/// `const void` for an input, and `void` for an output.
template <class Void>
class View {
 public:
  /// A contiguous array, in C order unless `layout` says otherwise.
  template <class Real>
  View(Real* data, const Shape& shape, amplux_layout layout = AMPLUX_LAYOUT_C) {
    constexpr bool is_float = std::is_same_v<const Real, const float>;
    static_assert(is_float || std::is_same_v<const Real, const double>, "expected float or double");
    static_assert(std::is_const_v<Void> || !std::is_const_v<Real>, "an output cannot be const");
    if (shape.size() > AMPLUX_MAX_RANK) {
      throw InvalidInputError("shape has " + std::to_string(shape.size()) +
                              " axes; expected at most " + std::to_string(AMPLUX_MAX_RANK));
    }
    array_.data = const_cast<std::remove_const_t<Real>*>(data);
    array_.type = is_float ? AMPLUX_FLOAT32 : AMPLUX_FLOAT64;
    array_.layout = layout;
    array_.rank = static_cast<std::int32_t>(shape.size());
    std::copy(shape.begin(), shape.end(), array_.shape);
  }

  /// An array with any strides, counted in elements as Kokkos and mdspan count them.
  template <class Real>
  View(Real* data, const Shape& shape, const Shape& strides,
       amplux_memory memory = AMPLUX_MEMORY_HOST)
      : View(data, shape, AMPLUX_LAYOUT_STRIDED) {
    if (strides.size() != shape.size()) {
      throw InvalidInputError("strides has " + std::to_string(strides.size()) + " axes; expected " +
                              std::to_string(shape.size()));
    }
    for (std::size_t axis = 0; axis < strides.size(); ++axis) {
      array_.strides[axis] = strides[axis] * static_cast<std::int64_t>(sizeof(Real));
    }
    array_.memory = memory;
  }

  /// A Kokkos view or subview, of any layout, on the host or on the default device.
  template <class Array, class Space = typename Array::memory_space>
  View(const Array& view) : View(view.data(), Shape(Array::traits::rank), AMPLUX_LAYOUT_STRIDED) {
    for (std::int32_t axis = 0; axis < array_.rank; ++axis) {
      array_.shape[axis] = static_cast<std::int64_t>(view.extent(axis));
      array_.strides[axis] = static_cast<std::int64_t>(view.stride(axis) * sizeof(*view.data()));
    }
    if (std::string_view(Space::name()) != "Host") array_.memory = AMPLUX_MEMORY_DEVICE;
  }

  /// No array, for an optional argument.
  View(std::nullopt_t) : given_(false) {}

  [[nodiscard]] const amplux_array* descriptor() const { return given_ ? &array_ : nullptr; }

 private:
  amplux_array array_{};
  bool given_ = true;
};

/// An array that the library writes: `{data, shape}`, `{data, shape, strides}` or a Kokkos view.
using Output = View<void>;

/// An array that the library reads: any form of Output, a std::vector as one axis, or one number
/// for all cells. It does not own its numbers, so construct it in the call that takes it.
class Input : public View<const void> {
 public:
  using View::View;
  Input(const double& value) : View(&value, {}) {}
  template <class Real>
  Input(const std::vector<Real>& values)
      : View(values.data(), {static_cast<std::int64_t>(values.size())}) {}
};

namespace detail {

/// Calls a function of the library whose last argument is an output, and returns that.
template <class Value, class Function, class... Arguments>
Value output(Function function, Arguments... arguments) {
  Value value{};
  check(function(arguments..., &value));
  return value;
}

/// Calls a function of the library whose last arguments are a rank and a shape, and returns that.
template <class Function, class... Arguments>
Shape output_shape(Function function, Arguments... arguments) {
  std::int32_t rank = 0;
  Shape shape(AMPLUX_MAX_RANK);
  check(function(arguments..., &rank, shape.data()));
  shape.resize(static_cast<std::size_t>(rank));
  return shape;
}

/// Calls a function of the library whose last argument is an output array of this shape, and
/// returns that array in C order.
template <class Function, class... Arguments>
std::vector<double> output_array(const Shape& shape, const Function& function,
                                 Arguments... arguments) {
  const auto size =
      std::accumulate(shape.begin(), shape.end(), std::int64_t{1}, std::multiplies<>());
  std::vector<double> values(static_cast<std::size_t>(size));
  check(function(arguments..., Output(values.data(), shape).descriptor()));
  return values;
}

}  // namespace detail
}  // namespace api
}  // namespace amplux
