// Molecules: energy levels, lines and collision rates, in SI units.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "amplux.h"
#include "amplux/array.hpp"
#include "amplux/handle.hpp"

namespace amplux {
inline namespace api {

/// The data of one molecule or atom. Levels and lines are in the order of its file, from 0.
class Molecule : public detail::Shared<amplux_molecule, amplux_molecule_destroy> {
 public:
  using Shared::Shared;

  // BEGIN GENERATED Molecule: `make bindings` writes this from amplux.h.
  // clang-format off
  /// Reads a molecule from a file in the format of LAMDA.
  static Molecule read(const std::string& path) {
    return Molecule(make(amplux_molecule_read, path.c_str()));
  }
  // clang-format on
  // END GENERATED

  [[nodiscard]] double mass() const { return get(AMPLUX_MOLECULE_MASS).at(0); }
  [[nodiscard]] std::vector<double> energies() const { return get(AMPLUX_MOLECULE_ENERGIES); }
  /// The statistical weight of each level.
  [[nodiscard]] std::vector<double> weights() const { return get(AMPLUX_MOLECULE_WEIGHTS); }
  [[nodiscard]] std::vector<std::size_t> upper_levels() const {
    return whole<std::size_t>(AMPLUX_MOLECULE_UPPER_LEVELS);
  }
  [[nodiscard]] std::vector<std::size_t> lower_levels() const {
    return whole<std::size_t>(AMPLUX_MOLECULE_LOWER_LEVELS);
  }
  [[nodiscard]] std::vector<double> einstein_a() const { return get(AMPLUX_MOLECULE_EINSTEIN_A); }
  [[nodiscard]] std::vector<double> wavelengths() const { return get(AMPLUX_MOLECULE_WAVELENGTHS); }
  [[nodiscard]] std::vector<double> frequencies() const {
    std::vector<double> values = wavelengths();
    for (double& value : values) value = AMPLUX_SPEED_OF_LIGHT / value;
    return values;
  }
  /// The collision partners for which the file has rates.
  [[nodiscard]] std::vector<amplux_partner> partners() const {
    return whole<amplux_partner>(AMPLUX_MOLECULE_PARTNERS);
  }

 private:
  [[nodiscard]] std::vector<double> get(amplux_molecule_property property) const {
    return detail::output_array(detail::output_shape(amplux_molecule_shape, c_handle(), property),
                                amplux_molecule_fetch, c_handle(), property);
  }

  template <class Whole>
  [[nodiscard]] std::vector<Whole> whole(amplux_molecule_property property) const {
    std::vector<Whole> values;
    for (const double value : get(property))
      values.push_back(static_cast<Whole>(static_cast<int>(value)));
    return values;
  }
};

}  // namespace api
}  // namespace amplux
