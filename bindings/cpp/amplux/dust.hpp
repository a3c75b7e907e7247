// Dust: the optical properties of one kind of grain, in SI units.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "amplux.h"
#include "amplux/array.hpp"
#include "amplux/handle.hpp"

namespace amplux {
inline namespace api {

/// The opacities of dust at one wavelength, in m^2/kg, and its mean cosine of scattering.
struct Opacities {
  double absorption = 0;
  double scattering = 0;
  double asymmetry = 0;
};

/// One kind of grain, as tables by wavelength. It is immutable, and its copies share it.
class Dust : public detail::Shared<amplux_dust, amplux_dust_destroy> {
 public:
  using Shared::Shared;

  // BEGIN GENERATED Dust: `make bindings` writes this from amplux.h.
  // clang-format off
  /// Makes dust from a table of opacities.
  /// @param wavelengths In m. Rising or falling, at least two.
  /// @param absorption In m^2/kg. Of any sign: by wavelength, or a scalar.
  /// @param scattering In m^2/kg. Not negative: by wavelength, or a scalar.
  /// @param asymmetry Henyey-Greenstein's g: by wavelength, or a scalar. May be left out, for 0.
  /// @param phase_function Any but two-stream. Only Henyey-Greenstein takes an asymmetry.
  Dust(const Input& wavelengths, const Input& absorption, const Input& scattering,
      const Input& asymmetry = std::nullopt,
      amplux_phase_function phase_function = AMPLUX_PHASE_HENYEY_GREENSTEIN)
      : Shared(make(amplux_dust_create, wavelengths.descriptor(), absorption.descriptor(),
        scattering.descriptor(), asymmetry.descriptor(), phase_function)) {}
  /// Makes dust that scatters by a tabulated Mueller matrix.
  /// @param wavelengths In m. Rising or falling, at least two.
  /// @param absorption In m^2/kg. Of any sign: by wavelength, or a scalar.
  /// @param scattering In m^2/kg. Not negative: by wavelength, or a scalar.
  /// @param angles In rad. Of scattering, rising from 0 to pi. The matrix is linear in their
  /// cosine.
  /// @param matrix S11, S12, S22, S33, S34 and S44 of Bohren & Huffman (1983), in any unit, as
  /// [wavelength, angle, 6]. For spheres it may be [wavelength, angle, 4]: S11, S12, S33 and S34.
  static Dust with_matrix(const Input& wavelengths, const Input& absorption,
      const Input& scattering, const Input& angles, const Input& matrix) {
    return Dust(make(amplux_dust_create_with_matrix, wavelengths.descriptor(),
        absorption.descriptor(), scattering.descriptor(), angles.descriptor(),
        matrix.descriptor()));
  }
  /// Makes dust of spheres by Mie theory, with their Mueller matrix.
  /// @param wavelengths In m. Rising or falling, at least two.
  /// @param n The real part of the refractive index: by wavelength, or a scalar.
  /// @param k Its imaginary part, positive for absorption: by wavelength, or a scalar.
  /// @param radii In m. A scalar for one size, or rising values.
  /// @param bulk_density In kg/m^3. Of a grain.
  /// @param size_distribution The number of grains per unit of radius at each of those, in any
  /// unit, and a power law between them. May be left out for one size.
  static Dust from_mie(const Input& wavelengths, const Input& n, const Input& k, const Input& radii,
      double bulk_density, const Input& size_distribution = std::nullopt) {
    return Dust(make(amplux_dust_create_mie, wavelengths.descriptor(), n.descriptor(),
        k.descriptor(), radii.descriptor(), size_distribution.descriptor(), bulk_density));
  }
  /// Reads dust from a table of Draine's, a dustkappa file, or columns under a header with units.
  /// @param columns A header in place of the file's own, such as "wavelength[um] -
  /// absorption[cm2/g]", where "-" skips a column. May be left out or empty, for the file's own.
  /// @param dust_mass In kg. The mass of dust that the file's cross sections are for, such as one
  /// grain or the dust per H atom. 0 for a file that needs none.
  static Dust read(const std::string& path, const std::string& columns = {}, double dust_mass = 0) {
    return Dust(make(amplux_dust_read, path.c_str(), columns.c_str(), dust_mass));
  }
  /// The same as `from_mie`, with the optical constants read from a file.
  /// @param radii In m. A scalar for one size, or rising values.
  /// @param bulk_density In kg/m^3. Of a grain.
  /// @param size_distribution May be left out for one size.
  /// @param columns As for `read`. May be left out.
  static Dust read_mie(const std::string& path, const Input& radii, double bulk_density,
      const Input& size_distribution = std::nullopt, const std::string& columns = {}) {
    return Dust(make(amplux_dust_read_mie, path.c_str(), columns.c_str(), radii.descriptor(),
        size_distribution.descriptor(), bulk_density));
  }
  // clang-format on
  // END GENERATED

  [[nodiscard]] std::vector<double> wavelength() const { return get(AMPLUX_DUST_WAVELENGTHS); }
  [[nodiscard]] std::vector<double> absorption() const { return get(AMPLUX_DUST_ABSORPTION); }
  [[nodiscard]] std::vector<double> scattering() const { return get(AMPLUX_DUST_SCATTERING); }
  [[nodiscard]] std::vector<double> asymmetry() const { return get(AMPLUX_DUST_ASYMMETRY); }
  [[nodiscard]] std::vector<double> angles() const { return get(AMPLUX_DUST_ANGLES); }
  /// The Mueller matrix, as [wavelength, angle, 6] in C order.
  [[nodiscard]] std::vector<double> matrix() const { return get(AMPLUX_DUST_MATRIX); }

  /// The opacities at a wavelength in metres, which the table must cover.
  [[nodiscard]] Opacities at(double wavelength) const {
    Opacities found;
    check(amplux_dust_at(c_handle(), wavelength, &found.absorption, &found.scattering,
                         &found.asymmetry));
    return found;
  }

 private:
  [[nodiscard]] std::vector<double> get(amplux_dust_property property) const {
    return detail::output_array(detail::output_shape(amplux_dust_shape, c_handle(), property),
                                amplux_dust_fetch, c_handle(), property);
  }
};

}  // namespace api
}  // namespace amplux
