// What the makers of dust share: checked columns of a table, and the moments of a matrix.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "medium/dust/dust.hpp"

namespace amplux {

// What the elements of an array may be.
struct Allowed {
  bool (*holds)(double);
  const char* description;
};
extern const Allowed kAnyFinite, kNotNegative, kPositive;

// The elements in C order.
std::vector<double> checked_values(const Array& array, const Allowed& allowed);

// Refuses values of `array` that do not rise, or with a `sense` of -1 do not fall.
void require_order(const Array& array, const std::vector<double>& values, double sense = 1);

// A user's wavelengths, which put the columns of their table in rising order.
class WavelengthAxis {
 public:
  explicit WavelengthAxis(const Array& wavelengths);

  const std::vector<double>& rising() const { return rising_; }
  std::int64_t size() const { return static_cast<std::int64_t>(rising_.size()); }
  // The user's index of rising()[row].
  std::int64_t given(std::int64_t row) const { return falls_ ? size() - 1 - row : row; }
  // A scalar or an array by wavelength, as a value for each of rising().
  std::vector<double> column(const Array& array, const Allowed& allowed) const;

 private:
  std::vector<double> rising_;
  bool falls_ = false;
};

// A share `t` of the way from `a` to `b`: geometric if they have one sign, and else linear.
double power_law_between(double a, double b, double t);

// The Mueller matrix at each angle, in the order of Mueller's members and in any unit.
using MatrixByAngle = std::vector<std::array<double, 6>>;

// The mean cosine of a matrix that is linear in the cosine between angles; 0 if it is all zero.
double mean_cosine(const std::vector<double>& angles, const MatrixByAngle& matrix);

// Writes the matrix with s11 per steradian. One that is all zero becomes isotropic.
void write_normalised(const std::vector<double>& angles, const MatrixByAngle& matrix, Mueller* out);

}  // namespace amplux
