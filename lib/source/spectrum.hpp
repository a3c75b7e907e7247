// How a source's luminosity is spread over wavelength.
#pragma once

#include <string>
#include <vector>

#include "exec/array.hpp"

namespace amplux {

class Spectrum {
 public:
  // Each refuses bad input.
  static Spectrum blackbody(double temperature);
  static Spectrum tabulated(const Array& wavelengths, const Array& values);
  static Spectrum line(double wavelength);

  // The share of the luminosity from `lower` to `upper`, both included.
  double share(double lower, double upper) const;
  // 0 unless it is a line.
  double line_wavelength() const { return line_; }
  // Those of its table, if it has one.
  const std::vector<double>& wavelengths() const { return wavelengths_; }
  std::string description() const;
  // All the numbers that define it.
  std::vector<double> numbers() const;

 private:
  double integral_of_table(double lower, double upper) const;

  double temperature_ = 0;
  double line_ = 0;
  std::vector<double> wavelengths_, values_;  // rising, and with the integral 1
};

}  // namespace amplux
