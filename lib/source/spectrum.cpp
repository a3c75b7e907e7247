#include "source/spectrum.hpp"

#include <algorithm>
#include <cmath>

#include "base/constants.hpp"
#include "medium/input_checks.hpp"

namespace amplux {
namespace {

// The share of a black body's luminosity between two wavelengths: 15 / pi^4 times the integral of
// x^4 / (e^x - 1) over ln(x), x = h c / (wavelength k T), by three-point Gauss quadrature on short
// steps.
double planck_share(double temperature, double lower, double upper) {
  constexpr double kStep = 0.02;
  constexpr double kLastX = 700;
  const double first = kSecondRadiationConstant / (upper * temperature);
  if (first >= kLastX) return 0;
  const double span = std::min(std::log1p((upper - lower) / lower), std::log(kLastX / first));
  const auto steps = static_cast<int>(span / kStep) + 1;
  const double offset = std::sqrt(0.15);
  double sum = 0;
  for (int step = 0; step < steps; ++step) {
    for (const int point : {-1, 0, 1}) {
      const double x = first * std::exp(span * (step + 0.5 + point * offset) / steps);
      sum += (point == 0 ? 8 : 5) * x * x * x * (x / std::expm1(x));
    }
  }
  return 15 / std::pow(kPi, 4) * sum * span / (18 * steps);
}

}  // namespace

Spectrum Spectrum::blackbody(double temperature) {
  constexpr Allowed kAnyTemperature{[](double t) { return t >= 1 / 1e30 && t <= 1e30; },
                                    "a positive number, from 1e-30 to 1e+30 K"};
  Spectrum spectrum;
  spectrum.temperature_ = checked_value("temperature", temperature, kAnyTemperature);
  return spectrum;
}

Spectrum Spectrum::line(double wavelength) {
  Spectrum spectrum;
  spectrum.line_ = checked_value("wavelength", wavelength, kAnyWavelength);
  return spectrum;
}

Spectrum Spectrum::tabulated(const Array& wavelengths, const Array& values) {
  const WavelengthAxis axis(wavelengths, kAnyWavelength);
  values.require_shape(wavelengths.shape);
  Spectrum spectrum;
  spectrum.wavelengths_ = axis.rising;
  std::vector<double>& power = spectrum.values_ = axis.column(values, kNotNegative);
  const double largest = *std::max_element(power.begin(), power.end());
  if (largest == 0) refuse(values.name, " are all 0; expected a spectrum with some power");
  for (double& value : power) value /= largest;
  const double total = spectrum.integral_of_table(axis.rising.front(), axis.rising.back());
  for (double& value : power) value /= total;
  return spectrum;
}

double Spectrum::integral_of_table(double lower, double upper) const {
  const std::vector<double>& at = wavelengths_;
  double sum = 0;
  auto i = static_cast<std::size_t>(std::upper_bound(at.begin() + 1, at.end(), lower) - at.begin());
  for (; i < at.size() && at[i - 1] < upper; ++i) {
    const double from = std::max(lower, at[i - 1]);
    const double to = std::min(upper, at[i]);
    const double far = (0.5 * (from + to) - at[i - 1]) / (at[i] - at[i - 1]);
    sum += (to - from) * ((1 - far) * values_[i - 1] + far * values_[i]);
  }
  return sum;
}

double Spectrum::share(double lower, double upper) const {
  if (line_ > 0) return line_ >= lower && line_ <= upper ? 1 : 0;
  return temperature_ > 0 ? planck_share(temperature_, lower, upper)
                          : integral_of_table(lower, upper);
}

std::string Spectrum::description() const {
  if (line_ > 0) return text("a line at ", line_, " m");
  if (temperature_ > 0) return text("a black body of ", temperature_, " K");
  return text("a table from ", wavelengths_.front(), " to ", wavelengths_.back(), " m");
}

std::vector<double> Spectrum::numbers() const {
  std::vector<double> all{temperature_, line_};
  all.insert(all.end(), wavelengths_.begin(), wavelengths_.end());
  all.insert(all.end(), values_.begin(), values_.end());
  return all;
}

}  // namespace amplux
