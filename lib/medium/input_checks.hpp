// Checks of a user's numbers and tables, shared by media, sources and cameras. Each refuses bad
// input with a message that names the argument, the value, and what was expected.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "exec/array.hpp"
#include "grid/coordinates/frame.hpp"

namespace amplux {

// A condition on a number, and its wording in a message.
struct Allowed {
  bool (*holds)(double);
  const char* description;
};
inline constexpr Allowed kAnyFinite{[](double x) { return is_finite(x); }, "a finite number"};
inline constexpr Allowed kNotNegative{[](double x) { return is_finite(x) && x >= 0; },
                                      "a finite number that is not negative"};
inline constexpr Allowed kPositive{[](double x) { return is_finite(x) && x > 0; },
                                   "a finite number above 0"};
// In this range Planck's law, with its fifth power of the wavelength, fits in a double.
inline constexpr Allowed kAnyWavelength{[](double x) { return x >= 1e-30 && x <= 1e30; },
                                        "a wavelength from 1e-30 to 1e+30 m"};

inline double checked_value(const std::string& name, double value, const Allowed& allowed) {
  if (!allowed.holds(value)) refuse(name, " is ", value, "; expected ", allowed.description);
  return value;
}

// The elements of an array, in C order.
inline std::vector<double> checked_values(const Array& array, const Allowed& allowed) {
  std::vector<double> values = read_array(array, 1);
  const auto bad = std::find_if_not(values.begin(), values.end(), allowed.holds);
  if (bad != values.end()) array.refuse_element(bad - values.begin(), allowed.description);
  return values;
}

// The same for an array of one axis with at least 2 values.
inline std::vector<double> checked_axis(const Array& array, const Allowed& allowed) {
  if (array.shape.size() != 1 || array.shape[0] < 2) {
    refuse(array.name, " has shape ", shape_text(array.shape),
           "; expected one axis with at least 2 values");
  }
  return checked_values(array, allowed);
}

// Refuses `values`, the elements of `array`, unless they strictly rise (or fall, if `falling`).
inline void require_order(const Array& array, const std::vector<double>& values,
                          bool falling = false) {
  for (std::int64_t i = 1; i < static_cast<std::int64_t>(values.size()); ++i) {
    if (falling ? values[i] < values[i - 1] : values[i] > values[i - 1]) continue;
    array.refuse_element(i, text("values that ", falling ? "fall" : "rise",
                                 ", and the one before is ", values[i - 1]));
  }
}

// Refuses an index that names none of the `kinds` of `matter` ("dust", "molecule") that a `holder`
// ("simulation", "result") has. Kinds count from 0, in the order in which they were added.
inline void require_kind(std::int32_t index, std::size_t kinds, const char* matter,
                         const char* holder) {
  const auto count = static_cast<std::int64_t>(kinds);
  if (count == 0)
    refuse("index is ", marked_index(index), ", and the ", holder, " has no ", matter);
  if (index < 0 || index >= count) {
    refuse("index is ", marked_index(index), "; expected that of a kind of ", matter, ", from ",
           marked_index(0), " to ", marked_index(count - 1));
  }
}

// A user's point in local coordinates. It must lie within `farthest` grid sizes of the grid.
inline Vec3 checked_local_point(const char* name, Vec3 point, const Frame& frame, double farthest) {
  const Vec3 local = frame.to_local(checked_point(name, point));
  if (norm(local) <= farthest) return local;
  refuse(name, " is ", point, "; expected a point within ", farthest, " grid sizes of the grid");
}

// The wavelengths of a user's table, which may rise or fall. It puts the table's columns in the
// order of rising wavelength.
struct WavelengthAxis {
  std::vector<double> rising;  // in m
  bool falls;                  // as the user gave them

  explicit WavelengthAxis(const Array& wavelengths, const Allowed& allowed = kPositive)
      : rising(checked_axis(wavelengths, allowed)), falls(rising.back() < rising.front()) {
    require_order(wavelengths, rising, falls);
    if (falls) std::reverse(rising.begin(), rising.end());
  }

  std::int64_t size() const { return static_cast<std::int64_t>(rising.size()); }
  // The user's index of rising[row].
  std::int64_t given(std::int64_t row) const { return falls ? size() - 1 - row : row; }

  // A value for each of `rising`, from a scalar or from an array by wavelength.
  std::vector<double> column(const Array& array, const Allowed& allowed) const {
    if (!array.shape.empty() && array.shape != Shape{size()}) {
      refuse(array.name, " has shape ", shape_text(array.shape),
             "; expected a scalar or a value for each of the ", size(), " wavelengths");
    }
    std::vector<double> values = checked_values(array, allowed);
    values.resize(rising.size(), double{values.front()});
    if (falls) std::reverse(values.begin(), values.end());
    return values;
  }
};

}  // namespace amplux
