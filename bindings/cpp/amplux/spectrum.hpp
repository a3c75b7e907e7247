// Spectra: how a source's luminosity is spread over wavelength, in metres.
#pragma once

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
};

}  // namespace api
}  // namespace amplux
