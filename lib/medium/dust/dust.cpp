#include "medium/dust/dust.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/math.hpp"
#include "exec/buffer.hpp"
#include "medium/dust/dust_table.hpp"

namespace amplux {
namespace {

// A wavelength that went through a change of unit may miss the end of the table by its rounding.
constexpr double kEndRounding = 1e-12;
// What single precision may add to pi, or to an element of a matrix.
constexpr double kFloatRounding = 1e-6;

const Allowed kAsymmetry{
    [](double g) { return std::fabs(g) < 1 && std::fabs(static_cast<float>(g)) < 1; },
    "a number strictly between -1 and 1"};
const Allowed kNoAsymmetry{[](double g) { return g == 0; },
                           "0, since only Henyey-Greenstein scattering takes an asymmetry"};

struct Moments {
  double total = 0;    // of s11 over all directions
  double turning = 0;  // of s11 (1 - mu)
};

Moments moments_of(const std::vector<double>& angles, const MatrixByAngle& matrix) {
  // 1 - mu, which keeps its precision in a narrow forward peak.
  const auto versine = [&](std::size_t i) { return 2 * std::pow(std::sin(angles[i] / 2), 2); };
  Moments sum;
  for (std::size_t i = 0; i + 1 < angles.size(); ++i) {
    const double u = versine(i);
    const double v = versine(i + 1);
    const double a = matrix[i][0];
    const double b = matrix[i + 1][0];
    sum.total += kPi * (v - u) * (a + b);
    sum.turning += kPi / 3 * (v - u) * (a * (2 * u + v) + b * (u + 2 * v));
  }
  return sum;
}

Dust with_opacities(const WavelengthAxis& axis, const Array& absorption, const Array& scattering) {
  const std::vector<double> absorbs = axis.column(absorption, kAnyFinite);
  const std::vector<double> scatters = axis.column(scattering, kNotNegative);
  Dust dust;
  dust.wavelengths = axis.rising();
  for (std::int64_t row = 0; row < axis.size(); ++row) {
    dust.opacities.push_back({absorbs[row], scatters[row], 0});
  }
  return dust;
}

std::int64_t length_of(const Array& array) {
  if (array.shape.size() != 1 || array.shape[0] < 2) {
    refuse(array.name, " has shape ", shape_text(array.shape),
           "; expected one axis with at least 2 values");
  }
  return array.shape[0];
}

std::vector<double> checked_angles(const Array& array) {
  const std::int64_t last = length_of(array) - 1;
  std::vector<double> angles = checked_values(array, kNotNegative);
  if (angles[0] != 0) array.refuse_element(0, "angles that start at 0");
  if (std::fabs(angles[last] - kPi) > kFloatRounding) {
    array.refuse_element(last, "angles in radians that end at pi");
  }
  angles[last] = kPi;
  require_order(array, angles);
  return angles;
}

// One wavelength's part of a user's matrix, scaled to a largest element of 1.
MatrixByAngle checked_matrix(const Array& matrix, std::int64_t row) {
  const std::int64_t elements = matrix.shape[2];
  MatrixByAngle result(matrix.shape[1]);
  std::int64_t flat = row * matrix.shape[1] * elements;
  double largest = 0;
  for (std::array<double, 6>& s : result) {
    for (std::int64_t i = 0; i < elements; ++i, ++flat) {
      s[i] = matrix.at(flat);
      if (!kNotNegative.holds(s[0])) matrix.refuse_element(flat, "an S11 that is finite and >= 0");
      if (!(std::fabs(s[i]) - s[0] <= kFloatRounding * s[0])) {
        matrix.refuse_element(flat, text("a size of at most that of S11, which is ", s[0]));
      }
    }
    if (elements == 4) s = {s[0], s[1], s[0], s[2], s[3], s[2]};
    largest = max(largest, s[0]);
  }
  for (std::array<double, 6>& s : result) {
    for (double& element : s) element = largest > 0 ? element / largest : 0;
  }
  return result;
}

}  // namespace

const Allowed kAnyFinite{[](double x) { return is_finite(x); }, "a finite number"};
const Allowed kNotNegative{[](double x) { return is_finite(x) && x >= 0; },
                           "a finite number that is not negative"};
const Allowed kPositive{[](double x) { return is_finite(x) && x > 0; }, "a finite number above 0"};

std::vector<double> checked_values(const Array& array, const Allowed& allowed) {
  std::vector<double> values = read_array(array, 1);
  const auto bad = std::find_if_not(values.begin(), values.end(), allowed.holds);
  if (bad != values.end()) array.refuse_element(bad - values.begin(), allowed.description);
  return values;
}

void require_order(const Array& array, const std::vector<double>& values, double sense) {
  for (std::int64_t i = 1; i < static_cast<std::int64_t>(values.size()); ++i) {
    if (!(sense * values[i] > sense * values[i - 1])) {
      array.refuse_element(i, text("values that ", sense > 0 ? "rise" : "fall",
                                   ", and the one before is ", values[i - 1]));
    }
  }
}

WavelengthAxis::WavelengthAxis(const Array& wavelengths) {
  length_of(wavelengths);
  rising_ = checked_values(wavelengths, kPositive);
  falls_ = rising_.back() < rising_.front();
  require_order(wavelengths, rising_, falls_ ? -1 : 1);
  if (falls_) std::reverse(rising_.begin(), rising_.end());
}

std::vector<double> WavelengthAxis::column(const Array& array, const Allowed& allowed) const {
  if (!array.shape.empty() && array.shape != Shape{size()}) {
    refuse(array.name, " has shape ", shape_text(array.shape),
           "; expected a scalar or a value for each of the ", size(), " wavelengths");
  }
  std::vector<double> values = checked_values(array, allowed);
  values.resize(rising_.size(), double{values.front()});
  if (falls_) std::reverse(values.begin(), values.end());
  return values;
}

double power_law_between(double a, double b, double t) {
  if (a == b) return a;
  const bool one_sign = (a > 0 && b > 0) || (a < 0 && b < 0);
  if (!one_sign) return (1 - t) * a + t * b;
  return std::copysign(std::pow(std::fabs(a), 1 - t) * std::pow(std::fabs(b), t), a);
}

double mean_cosine(const std::vector<double>& angles, const MatrixByAngle& matrix) {
  const Moments moments = moments_of(angles, matrix);
  return moments.total > 0 ? 1 - moments.turning / moments.total : 0;
}

void write_normalised(const std::vector<double>& angles, const MatrixByAngle& matrix,
                      Mueller* out) {
  constexpr auto kEven = static_cast<float>(0.25 / kPi);
  const double total = moments_of(angles, matrix).total;
  for (const std::array<double, 6>& s : matrix) {
    const auto at = [&](int i) { return static_cast<float>(s[i] / total); };
    *out++ = total > 0 ? Mueller{at(0), at(1), at(2), at(3), at(4), at(5)}
                       : Mueller{kEven, 0, 0, 0, 0, 0};
  }
}

DustOpacity Dust::at(double wavelength) const {
  if (!(wavelength >= wavelengths.front() * (1 - kEndRounding) &&
        wavelength <= wavelengths.back() * (1 + kEndRounding))) {
    refuse("wavelength is ", wavelength, " m, outside the dust's table; expected from ",
           wavelengths.front(), " to ", wavelengths.back(), " m");
  }
  const auto above = std::upper_bound(wavelengths.begin() + 1, wavelengths.end() - 1, wavelength);
  const auto i = above - wavelengths.begin() - 1;
  const double t =
      clamp(std::log(wavelength / wavelengths[i]) / std::log(*above / wavelengths[i]), 0.0, 1.0);
  const DustOpacity& a = opacities[i];
  const DustOpacity& b = opacities[i + 1];
  return {power_law_between(a.absorption, b.absorption, t),
          power_law_between(a.scattering, b.scattering, t),
          (1 - t) * a.asymmetry + t * b.asymmetry};
}

Dust dust_from_table(const Array& wavelengths, const Array& absorption, const Array& scattering,
                     const std::optional<Array>& asymmetry, PhaseFunction phase_function) {
  if (phase_function == PhaseFunction::kTwoStream) {
    refuse("phase_function is two-stream; expected Henyey-Greenstein, isotropic or Rayleigh");
  }
  const WavelengthAxis axis(wavelengths);
  Dust dust = with_opacities(axis, absorption, scattering);
  dust.phase_function = phase_function;
  if (asymmetry) {
    const bool takes_one = phase_function == PhaseFunction::kHenyeyGreenstein;
    const std::vector<double> g = axis.column(*asymmetry, takes_one ? kAsymmetry : kNoAsymmetry);
    for (std::int64_t row = 0; row < axis.size(); ++row) dust.opacities[row].asymmetry = g[row];
  }
  return dust;
}

Dust dust_from_matrix(const Array& wavelengths, const Array& absorption, const Array& scattering,
                      const Array& angles, const Array& matrix) {
  const WavelengthAxis axis(wavelengths);
  Dust dust = with_opacities(axis, absorption, scattering);
  dust.angles = checked_angles(angles);
  const std::int64_t count = angles.shape[0];
  const Shape full{axis.size(), count, 6};
  if (matrix.shape != full && matrix.shape != Shape{axis.size(), count, 4}) {
    refuse(matrix.name, " has shape ", shape_text(matrix.shape), "; expected ", shape_text(full),
           " for the wavelengths and angles, or a last axis of 4 for spheres");
  }
  require_memory(matrix.name, static_cast<double>(axis.size() * count) * sizeof(Mueller));
  dust.matrix.resize(axis.size() * count);
  for (std::int64_t row = 0; row < axis.size(); ++row) {
    const MatrixByAngle given = checked_matrix(matrix, axis.given(row));
    // The bound keeps the normalised elements within single precision.
    const double total = moments_of(dust.angles, given).total;
    if (total < 1e-30 && (total > 0 || dust.opacities[row].scattering > 0)) {
      refuse(matrix.name, '[', marked_index(axis.given(row)),
             "] has an S11 that integrates to nothing; expected scattering into some directions");
    }
    dust.opacities[row].asymmetry = mean_cosine(dust.angles, given);
    write_normalised(dust.angles, given, &dust.matrix[row * count]);
  }
  return dust;
}

}  // namespace amplux
