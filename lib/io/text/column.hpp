// What the label of a column says: a quantity, and its unit.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "io/text/units.hpp"

namespace amplux::io {

// What a column holds. The order matters: Column::is_among() tests ranges of it.
enum class Quantity {
  kUnknown,
  kSkipped,
  // The spectral axes, in order of preference.
  kWavelength,
  kFrequency,
  kWavenumber,
  kPhotonEnergy,
  // Opacities per unit mass, or cross sections.
  kAbsorption,
  kScattering,
  kExtinction,
  // Spectra. For kLight, the unit must tell which of the other three it is.
  kLight,
  kLightPerWavelength,
  kLightPerFrequency,
  kLightPerLogarithm,
  // Pure numbers.
  kAlbedo,
  kAsymmetry,
  kRealIndex,
  kRealIndexLessOne,
  kImaginaryIndex,
};

// A column of a table, as its label describes it.
struct Column {
  std::string label;  // as written
  Quantity quantity = Quantity::kUnknown;
  bool states_unit = false;
  std::optional<Unit> unit;  // empty if none is stated, or it is not understood

  bool is_among(Quantity first, Quantity last) const {
    return quantity >= first && quantity <= last;
  }
  bool is_known() const { return quantity > Quantity::kSkipped; }
  bool is_axis() const { return is_among(Quantity::kWavelength, Quantity::kPhotonEnergy); }
  bool is_light() const { return is_among(Quantity::kLight, Quantity::kLightPerLogarithm); }
  bool has_dimension() const {
    return is_among(Quantity::kWavelength, Quantity::kLightPerLogarithm);
  }
  // Whether it has a unit that its quantity can have.
  bool unit_fits() const;
  // Takes a unit from a row of units. One that contradicts the label leaves it with none.
  void add_unit(std::string_view cell);
};

// Reads a label such as "wavelength [um]" or "kappa_abs_cm2_g".
Column column_of(std::string_view label);

// Whether a word is the start of some known name of a quantity.
bool begins_a_name(std::string_view word);

// The unit in a cell, with or without brackets.
std::optional<Unit> unit_of_cell(std::string_view cell);

// The key by which names are compared: only the letters and digits of words from folded().
std::string key_of(std::string_view words);

// Units that a quantity can have, for a message.
const char* example_units(Quantity quantity);

}  // namespace amplux::io
