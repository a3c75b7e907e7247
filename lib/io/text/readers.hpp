// Opacities, optical constants and spectra from tables. `labels` replaces a file's header, unless
// it is empty. The results have at least two wavelengths, which rise, and are in SI units.
#pragma once

#include <string_view>
#include <vector>

#include "io/text/text.hpp"

namespace amplux::io {

struct OpacityTable {
  std::vector<double> wavelengths, absorption, scattering, asymmetry;  // m, m^2/kg, m^2/kg, g
};

// `dust_mass` is the mass in kg that the file's cross sections are for, or 0 if it needs none.
OpacityTable opacities_in(const Text& file, std::string_view labels, double dust_mass);

// The refractive index n + ik.
struct OpticalConstants {
  std::vector<double> wavelengths, n, k;
};

OpticalConstants optical_constants_in(const Text& file, std::string_view labels);

struct SpectrumTable {
  std::vector<double> wavelengths, values;  // per wavelength, with a peak of 1
};

SpectrumTable spectrum_in(const Text& file, std::string_view labels);

}  // namespace amplux::io
