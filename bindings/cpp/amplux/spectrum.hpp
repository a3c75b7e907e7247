// Spectra: the distribution of a source's luminosity over wavelength, in metres.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "amplux.h"
#include "amplux/array.hpp"
#include "amplux/handle.hpp"

namespace amplux {
inline namespace api {

/// The base of all kinds of spectrum. It is immutable, and its copies share it.
class Spectrum : public detail::Shared<amplux_spectrum, amplux_spectrum_destroy> {
 public:
  using Shared::Shared;

  /// No spectrum, for a simulation without wavelengths.
  Spectrum() : Shared(nullptr) {}

  // BEGIN GENERATED Spectrum: `make bindings` writes this from amplux.h.
  // END GENERATED
};

// BEGIN GENERATED SpectrumKinds: `make bindings` writes this from amplux.h.
// clang-format off
class Blackbody : public Spectrum {
 public:
  /// Makes the spectrum of a black body.
  /// @param temperature In K.
  explicit Blackbody(double temperature)
      : Spectrum(make(amplux_spectrum_create_blackbody, temperature)) {}
};
class Line : public Spectrum {
 public:
  /// Makes a spectrum of one wavelength.
  /// @param wavelength In m.
  explicit Line(double wavelength)
      : Spectrum(make(amplux_spectrum_create_line, wavelength)) {}
};
// clang-format on
// END GENERATED

/// The power per unit wavelength, in any unit. It is linear between the values.
class TabulatedSpectrum : public Spectrum {
 public:
  TabulatedSpectrum(const Input& wavelengths, const Input& values)
      : Spectrum(make(amplux_spectrum_create_tabulated, wavelengths.descriptor(),
                      values.descriptor())) {}

  /// Reads a file of columns. Its header gives their names and units, unless `columns` does.
  static TabulatedSpectrum read(const std::string& path, const std::string& columns = {}) {
    return TabulatedSpectrum(make(amplux_spectrum_read, path.c_str(), columns.c_str()));
  }

  /// In rising order, in metres.
  [[nodiscard]] std::vector<double> wavelengths() const { return row(0); }
  /// Normalised so that their integral over wavelength is 1.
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

/// Converts the edges of velocity channels, in m/s and positive away from the camera, to edges of
/// wavelength about a line: rest_wavelength (1 + v / c).
inline std::vector<double> velocity_bins(double rest_wavelength, std::vector<double> edges) {
  for (double& edge : edges) edge = rest_wavelength * (1 + edge / AMPLUX_SPEED_OF_LIGHT);
  return edges;
}

}  // namespace api
}  // namespace amplux
