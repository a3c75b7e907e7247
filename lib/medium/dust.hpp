// The optical properties of one kind of grain, by wavelength.
#pragma once

#include <cstdint>
#include <vector>

#include "medium/medium.hpp"

namespace amplux {

// The six elements of the Mueller matrix of randomly oriented grains (Bohren & Huffman 1983).
struct Mueller {
  float s11, s12, s22, s33, s34, s44;
};

struct DustOpacity {
  double absorption, scattering;  // in m^2/kg
  double asymmetry;               // the mean cosine of scattering
};

// Checked when it is made, and never changed.
struct Dust {
  std::vector<double> wavelengths;  // in metres, rising
  std::vector<DustOpacity> opacities;
  // Henyey-Greenstein, isotropic or Rayleigh. It has no say if there is a matrix.
  PhaseFunction phase_function = PhaseFunction::kHenyeyGreenstein;

  // Both are empty without a matrix. It is linear in the cosine between two angles, and its s11 so
  // integrates to 1 over all directions.
  std::vector<double> angles;   // rising from 0 to pi
  std::vector<Mueller> matrix;  // [wavelength, angle]

  // Between two wavelengths an opacity follows a power law, or a straight line in ln(wavelength)
  // where it is 0 or changes sign, as the asymmetry always does. Refuses one outside the table.
  DustOpacity at(double wavelength) const;
};

}  // namespace amplux
