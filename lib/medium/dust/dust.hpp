// The optical properties of one kind of grain, by wavelength.
#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "exec/array.hpp"
#include "medium/medium.hpp"

namespace amplux {

// The six elements of the Mueller matrix of randomly oriented grains (Bohren & Huffman 1983).
struct Mueller {
  float s11, s12, s22, s33, s34, s44;
};

// The optical properties of dust at one wavelength.
struct DustOpacity {
  double absorption, scattering;  // in m^2/kg
  double asymmetry;               // the mean cosine of scattering
};

// 1 - cos(angle), with full precision in a narrow forward peak.
inline double versine(double angle) { return 2 * std::pow(std::sin(angle / 2), 2); }

// A table of opacities and a law of scattering. It is checked when it is made, and never changes.
struct Dust {
  std::vector<double> wavelengths;     // in metres, rising
  std::vector<DustOpacity> opacities;  // by wavelength
  // Henyey-Greenstein, isotropic or Rayleigh. It is ignored if there is a matrix.
  PhaseFunction phase_function = PhaseFunction::kHenyeyGreenstein;

  // Both are empty without a Mueller matrix. The matrix is linear in the cosine between two angles,
  // and its s11 integrates to 1 over all directions.
  std::vector<double> angles;   // rising from 0 to pi
  std::vector<Mueller> matrix;  // [wavelength, angle]

  // The interval of `wavelengths` that holds a wavelength: its first row, and the fraction of the
  // way to the next in ln(wavelength).
  std::pair<std::int32_t, double> interval_of(double wavelength) const;
  // The opacities at a wavelength in m; refuses one outside the table. Between two rows an opacity
  // follows a power law. Where it is 0 or changes sign it is linear in ln(wavelength), as the
  // asymmetry always is.
  DustOpacity at(double wavelength) const;
};

// Interpolates the fraction `t` of the way from `a` to `b`: geometrically if they have the same
// sign, and else linearly.
double power_law_between(double a, double b, double t);

// The Mueller matrix at each angle, in the order of Mueller's members and in any unit.
using MatrixByAngle = std::vector<std::array<double, 6>>;

// The mean cosine of a matrix that is linear in the cosine between angles; 0 if it is all zero.
double mean_cosine(const std::vector<double>& angles, const MatrixByAngle& matrix);

// Writes the matrix with s11 per steradian. One that is all zero becomes isotropic.
void write_normalised(const std::vector<double>& angles, const MatrixByAngle& matrix, Mueller* out);

// These three copy a user's arrays, and refuse the first bad element. Wavelengths may rise or fall,
// and a scalar stands for the same value at all of them.

Dust dust_from_table(const Array& wavelengths, const Array& absorption, const Array& scattering,
                     const std::optional<Array>& asymmetry, PhaseFunction phase_function);

// `matrix` is [wavelength, angle, 6], or [wavelength, angle, 4] for spheres, in any unit.
Dust dust_from_matrix(const Array& wavelengths, const Array& absorption, const Array& scattering,
                      const Array& angles, const Array& matrix);

// Mie spheres of refractive index n + i k and `bulk_density` in kg/m^3. `size_distribution` is
// dN/da at `radii`.
Dust dust_from_mie(const Array& wavelengths, const Array& n, const Array& k, const Array& radii,
                   const std::optional<Array>& size_distribution, double bulk_density);

}  // namespace amplux
