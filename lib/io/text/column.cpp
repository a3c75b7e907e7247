#include "io/text/column.hpp"

#include <map>
#include <utility>

#include "io/text/cells.hpp"

namespace amplux::io {
namespace {

constexpr std::size_t kLongestLabel = 100;

using Names = std::map<std::string, Quantity>;

// Every known name of a quantity, in the form that key_of() gives.
Names all_names() {
  Names names;
  const auto add = [&](Quantity quantity, std::string_view keys) {
    for (const std::string_view key : cells_of(keys, ' ')) names[std::string(key)] = quantity;
  };
  add(Quantity::kSkipped, "comment comments note notes cos2 cos2theta");
  add(Quantity::kWavelength, "wavelength wavelengths lambda lam wave wav wavel wl");
  add(Quantity::kFrequency, "frequency freq nu");
  add(Quantity::kWavenumber, "wavenumber");
  add(Quantity::kPhotonEnergy, "energy photonenergy e");
  for (const auto& [quantity, words] : {std::pair{Quantity::kAbsorption, "absorption abs"},
                                        {Quantity::kScattering, "scattering sca scat scatt"},
                                        {Quantity::kExtinction, "extinction ext"}}) {
    for (const std::string_view word : cells_of(words, ' ')) {
      for (const std::string before : {"", "k", "kappa", "opacity", "c", "sigma", "mass"}) {
        for (const char* after : {"", "h", "opacity", "coefficient", "crosssection"}) {
          names[std::string(before).append(word).append(after)] = quantity;
        }
      }
    }
  }
  add(Quantity::kLight,
      "flux fluxdensity luminosity specificluminosity spectralluminosity intensity irradiance "
      "spectrum sed");
  for (const std::string symbol : {"f", "l", "i", "j", "s", "flux"}) {
    for (const std::string lambda : {"lambda", "lam"}) {
      names[symbol + lambda] = Quantity::kLightPerWavelength;
      names[std::string(lambda).append(symbol).append(lambda)] = Quantity::kLightPerLogarithm;
    }
    names[symbol + "nu"] = Quantity::kLightPerFrequency;
    names["nu" + symbol + "nu"] = Quantity::kLightPerLogarithm;
  }
  add(Quantity::kAlbedo, "albedo scatteringalbedo singlescatteringalbedo");
  add(Quantity::kAsymmetry,
      "g asymmetry asymmetryparameter scatteringasymmetryparameter gasymmetry asymmetryg gsca "
      "gscat cos costheta");
  add(Quantity::kRealIndex, "n ren rem real realn nreal refractiveindex");
  add(Quantity::kRealIndexLessOne, "n-1 ren-1 rem-1");
  add(Quantity::kImaginaryIndex, "k imn imm imag imaginary imagn nimag");
  return names;
}

const Names& known_names() {
  static const Names names = all_names();
  return names;
}

Quantity quantity_named(std::string_view words) {
  const auto found = known_names().find(key_of(words));
  return found == known_names().end() ? Quantity::kUnknown : found->second;
}

// The position of the bracket that pairs with a label's final one; npos if there is none.
std::size_t opening_bracket(std::string_view label) {
  if (label.empty() || !is_one_of(label.back(), ")]")) return std::string_view::npos;
  int nesting = 0;
  for (std::size_t i = label.size(); i-- > 0;) {
    if (is_one_of(label[i], ")]")) ++nesting;
    if (is_one_of(label[i], "([") && --nesting == 0) return i;
  }
  return std::string_view::npos;
}

}  // namespace

std::string key_of(std::string_view words) {
  std::string key;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const bool less_one = words[i] == '-' && trimmed(words.substr(i + 1)) == "1";
    // A letter that is not ASCII stays, so that it makes a name unknown.
    if (is_letter(words[i]) || is_digit(words[i]) || (words[i] & 0x80) != 0 || less_one) {
      key += words[i];
    }
  }
  return key;
}

bool begins_a_name(std::string_view word) {
  const std::string key = key_of(folded(word));
  const auto next = known_names().lower_bound(key);
  return !key.empty() && next != known_names().end() && next->first.rfind(key, 0) == 0;
}

std::optional<Unit> unit_of_cell(std::string_view cell) {
  if (cell.size() > kLongestLabel) return std::nullopt;
  const std::string words = folded(cell);
  return unit_in(opening_bracket(words) == 0 ? words.substr(1, words.size() - 2) : words);
}

bool Column::unit_fits() const {
  if (!unit) return false;
  if (is_light()) return unit->is_pure_number() || unit->powers[kSecond] == -1;
  if (is_among(Quantity::kAbsorption, Quantity::kExtinction)) {
    Unit area = *unit;
    const Base per = area.powers[kHydrogen] == -1 ? kHydrogen : kKilogram;
    if (area.powers[per] == -1) area.powers[per] = 0;
    return area.is(kMetre, 2);
  }
  if (quantity == Quantity::kWavelength) return unit->is(kMetre, 1);
  if (quantity == Quantity::kFrequency) return unit->is(kHertz, 1);
  if (quantity == Quantity::kWavenumber) return unit->is(kMetre, -1);
  if (quantity == Quantity::kPhotonEnergy) return unit->is(kElectronvolt, 1);
  return unit->is_pure_number();
}

const char* example_units(Quantity quantity) {
  if (quantity == Quantity::kWavelength) return "a unit such as [um], [nm], [Angstrom] or [m]";
  if (quantity == Quantity::kFrequency) return "a unit such as [Hz] or [GHz]";
  if (quantity == Quantity::kWavenumber) return "a unit such as [1/cm]";
  if (quantity == Quantity::kPhotonEnergy) return "[eV] or [keV]";
  if (quantity <= Quantity::kExtinction) return "a unit such as [cm2/g], [m2/kg] or [cm2]";
  if (quantity >= Quantity::kAlbedo) return "no unit";
  return "a unit such as [W/um] or [Jy] that agrees with its name, or one of the names F_lambda, "
         "F_nu and nuF_nu";
}

void Column::add_unit(std::string_view cell) {
  if (trimmed(cell, " -").empty()) return;
  const std::optional<Unit> added = unit_of_cell(cell);
  if (unit && added && unit->same_as(*added)) return;
  unit = states_unit ? std::nullopt : added;
  states_unit = true;
  label.append(" ").append(cell);
}

Column column_of(std::string_view label) {
  Column bare{std::string(label), Quantity::kUnknown, false, std::nullopt};
  if (label.size() > kLongestLabel) return bare;
  const std::string letters = folded(label);
  const std::string_view words = letters;
  const auto split = [&](std::size_t name_end, std::string_view unit) {
    const Quantity quantity = quantity_named(words.substr(0, name_end));
    if (quantity == Quantity::kUnknown) return Column{};
    return Column{bare.label, quantity, true, unit_of_cell(unit)};
  };
  bare.quantity = words == "-" ? Quantity::kSkipped : quantity_named(words);
  // Brackets hold a unit, or are part of a name such as Im(n).
  if (const std::size_t open = opening_bracket(words); open != std::string_view::npos) {
    Column column = split(open, words.substr(open));
    if (column.is_known() && (column.unit || !bare.is_known())) return column;
  }
  // Without brackets: wavelength_um, wavelength in nm, lambda/um.
  for (std::size_t i = words.size(); i-- > 1 && !bare.is_known();) {
    if (!is_one_of(words[i], " _/,")) continue;
    std::string_view unit = trimmed(words.substr(i + 1));
    if (unit.substr(0, 3) == "in " || unit.substr(0, 3) == "in_") unit.remove_prefix(3);
    Column column = split(i, unit);
    if (column.has_dimension() && column.unit_fits() && !column.unit->is_pure_number()) {
      return column;
    }
  }
  return bare;
}

}  // namespace amplux::io
