// Spectra: how a source's luminosity is spread over wavelength, in metres.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "amplux.h"
#include "amplux/array.hpp"
#include "amplux/handle.hpp"

namespace amplux {
inline namespace api {

class Spectrum : public detail::Shared<amplux_spectrum, amplux_spectrum_destroy> {
 public:
  using Shared::Shared;

  /// None, for a simulation without wavelengths.
  Spectrum() : Shared(nullptr) {}
};

class Blackbody : public Spectrum {
 public:
  explicit Blackbody(double temperature)
      : Spectrum(make(amplux_spectrum_create_blackbody, temperature)) {}
};

class Line : public Spectrum {
 public:
  explicit Line(double wavelength) : Spectrum(make(amplux_spectrum_create_line, wavelength)) {}
};

/// The power per unit wavelength, in any unit. It is linear between the values.
class TabulatedSpectrum : public Spectrum {
 public:
  TabulatedSpectrum(const Input& wavelengths, const Input& values)
      : Spectrum(make(amplux_spectrum_create_tabulated, wavelengths.descriptor(),
                      values.descriptor())) {}

  /// From columns under a header with units, or under `columns`.
  static TabulatedSpectrum read(const std::string& path, const std::string& columns = {}) {
    return TabulatedSpectrum(make(amplux_spectrum_read, path.c_str(), columns.c_str()));
  }

  /// Rising.
  [[nodiscard]] std::vector<double> wavelengths() const { return row(0); }
  /// With the integral 1.
  [[nodiscard]] std::vector<double> values() const { return row(1); }

 private:
  explicit TabulatedSpectrum(amplux_spectrum* table) : Spectrum(table) {}

  [[nodiscard]] std::vector<double> row(std::ptrdiff_t index) const {
    const Shape shape = detail::output_shape(amplux_spectrum_shape, c_handle());
    const std::vector<double> table =
        detail::output_array(shape, amplux_spectrum_fetch, c_handle());
    return {table.begin() + index * shape[1], table.begin() + (index + 1) * shape[1]};
  }
};

/// The edges of wavelength of channels about a line, from their edges in m/s away from the camera.
inline std::vector<double> velocity_bins(double rest_wavelength, std::vector<double> edges) {
  for (double& edge : edges) edge = rest_wavelength * (1 + edge / AMPLUX_SPEED_OF_LIGHT);
  return edges;
}

}  // namespace api
}  // namespace amplux
