// The optical properties of one kind of grain, by wavelength.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "exec/array.hpp"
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

// The makers copy a user's arrays, and refuse the first bad element. Wavelengths may rise or fall,
// and a scalar stands for the same value at all of them.

Dust dust_from_table(const Array& wavelengths, const Array& absorption, const Array& scattering,
                     const std::optional<Array>& asymmetry, PhaseFunction phase_function);

// `matrix` is [wavelength, angle, 6], or [wavelength, angle, 4] for spheres, in any unit.
Dust dust_from_matrix(const Array& wavelengths, const Array& absorption, const Array& scattering,
                      const Array& angles, const Array& matrix);

// Spheres of refractive index n + i k. `size_distribution` is dN/da at `radii`.
Dust dust_from_mie(const Array& wavelengths, const Array& n, const Array& k, const Array& radii,
                   const std::optional<Array>& size_distribution, double bulk_density);

}  // namespace amplux
