// How a source's luminosity is spread over wavelength.
#pragma once

#include <string>
#include <vector>

#include "exec/array.hpp"

namespace amplux {

// A spectrum normalised to 1: a black body, a line of no width, or a table of power per unit
// wavelength that is linear between its points. Wavelengths are in m.
class Spectrum {
 public:
  // Each refuses bad input.
  static Spectrum blackbody(double temperature);
  static Spectrum tabulated(const Array& wavelengths, const Array& values);
  static Spectrum line(double wavelength);

  // The share of the luminosity from `lower` to `upper`, both included.
  double share(double lower, double upper) const;
  // The wavelength of a line; 0 for any other spectrum.
  double line_wavelength() const { return line_; }
  // The wavelengths of a table; empty for any other spectrum.
  const std::vector<double>& wavelengths() const { return wavelengths_; }
  // Such as "a black body of 5000 K", for a message.
  std::string description() const;
  // The temperature or 0, the line's wavelength or 0, and then the wavelengths and the values of
  // any table.
  std::vector<double> numbers() const;

 private:
  double integral_of_table(double lower, double upper) const;

  double temperature_ = 0;
  double line_ = 0;
  std::vector<double> wavelengths_, values_;  // by rising wavelength; the integral is 1
};

}  // namespace amplux
