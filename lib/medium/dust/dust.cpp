#include "medium/dust/dust.hpp"

#include "exec/buffer.hpp"
#include "medium/input_checks.hpp"

namespace amplux {
namespace {

// A wavelength that went through a change of unit may miss the end of the table by its rounding.
constexpr double kEndRounding = 1e-12;
// The rounding that single precision may add to pi, or to an element of a matrix relative to S11.
constexpr double kFloatRounding = 1e-6;

constexpr Allowed kAsymmetry{
    [](double g) { return std::fabs(g) < 1 && std::fabs(static_cast<float>(g)) < 1; },
    "a number strictly between -1 and 1"};
constexpr Allowed kNoAsymmetry{[](double g) { return g == 0; },
                               "0, since only Henyey-Greenstein scattering takes an asymmetry"};

// Integrals over all directions, for a matrix that is linear in mu between its angles.
struct PhaseIntegrals {
  double total = 0;             // of s11
  double versine_weighted = 0;  // of s11 (1 - mu)
};

PhaseIntegrals phase_integrals(const std::vector<double>& angles, const MatrixByAngle& matrix) {
  PhaseIntegrals sum;
  for (std::size_t i = 0; i + 1 < angles.size(); ++i) {
    const double u = versine(angles[i]);
    const double v = versine(angles[i + 1]);
    const double a = matrix[i][0];
    const double b = matrix[i + 1][0];
    sum.total += kPi * (v - u) * (a + b);
    sum.versine_weighted += kPi / 3 * (v - u) * (a * (2 * u + v) + b * (u + 2 * v));
  }
  return sum;
}

Dust with_opacities(const WavelengthAxis& axis, const Array& absorption, const Array& scattering) {
  const std::vector<double> absorbs = axis.column(absorption, kAnyFinite);
  const std::vector<double> scatters = axis.column(scattering, kNotNegative);
  Dust dust;
  dust.wavelengths = axis.rising;
  for (std::int64_t row = 0; row < axis.size(); ++row) {
    dust.opacities.push_back({absorbs[row], scatters[row], 0});
  }
  return dust;
}

std::vector<double> checked_angles(const Array& array) {
  std::vector<double> angles = checked_axis(array, kNotNegative);
  const std::int64_t last = array.shape[0] - 1;
  if (angles[0] != 0) array.refuse_element(0, "angles that start at 0");
  if (std::fabs(angles[last] - kPi) > kFloatRounding) {
    array.refuse_element(last, "angles in radians that end at pi");
  }
  angles[last] = kPi;
  require_order(array, angles);
  return angles;
}

// One wavelength's part of a user's matrix, scaled to a largest S11 of 1.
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

double power_law_between(double a, double b, double t) {
  if (a == b) return a;
  const bool one_sign = (a > 0 && b > 0) || (a < 0 && b < 0);
  if (!one_sign) return (1 - t) * a + t * b;
  return std::copysign(std::pow(std::fabs(a), 1 - t) * std::pow(std::fabs(b), t), a);
}

double mean_cosine(const std::vector<double>& angles, const MatrixByAngle& matrix) {
  const PhaseIntegrals sums = phase_integrals(angles, matrix);
  return sums.total > 0 ? 1 - sums.versine_weighted / sums.total : 0;
}

void write_normalised(const std::vector<double>& angles, const MatrixByAngle& matrix,
                      Mueller* out) {
  constexpr auto kIsotropic = static_cast<float>(0.25 / kPi);
  const double total = phase_integrals(angles, matrix).total;
  for (const std::array<double, 6>& s : matrix) {
    const auto at = [&](int i) { return static_cast<float>(s[i] / total); };
    *out++ = total > 0 ? Mueller{at(0), at(1), at(2), at(3), at(4), at(5)}
                       : Mueller{kIsotropic, 0, 0, 0, 0, 0};
  }
}

std::pair<std::int32_t, double> Dust::interval_of(double wavelength) const {
  const auto above = std::upper_bound(wavelengths.begin() + 1, wavelengths.end() - 1, wavelength);
  const double t = std::log(wavelength / above[-1]) / std::log(*above / above[-1]);
  return {static_cast<std::int32_t>(above - wavelengths.begin() - 1), clamp(t, 0.0, 1.0)};
}

DustOpacity Dust::at(double wavelength) const {
  if (!(wavelength >= wavelengths.front() * (1 - kEndRounding) &&
        wavelength <= wavelengths.back() * (1 + kEndRounding))) {
    refuse("wavelength is ", wavelength, " m, outside the dust's table; expected from ",
           wavelengths.front(), " to ", wavelengths.back(), " m");
  }
  const auto [i, t] = interval_of(wavelength);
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
    const double total = phase_integrals(dust.angles, given).total;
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
