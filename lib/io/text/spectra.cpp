// The shape of a spectrum, per wavelength, from a column in any of the usual measures.
#include <algorithm>
#include <cmath>
#include <utility>

#include "io/text/readers.hpp"
#include "io/text/table.hpp"

namespace amplux::io {
namespace {

// How far two columns of the same spectrum may differ by rounding, as a fraction of the peak.
constexpr double kSpectraAgree = 1e-3;

// Whether a unit is that of a spectrum per wavelength, per frequency or per logarithm; kLight if it
// is none of these.
Quantity measure_of(const Unit& unit) {
  const auto& powers = unit.powers;
  const int spectral = powers[kHertz] + powers[kElectronvolt];
  const int metres = powers[kMetre] <= -2 ? powers[kMetre] + 2 : powers[kMetre];  // less an area
  const bool is_light = std::minmax(powers[kJoule], powers[kPhoton]) == std::minmax(0, 1);
  if (!is_light || powers[kKilogram] != 0 || powers[kHydrogen] != 0) return Quantity::kLight;
  if (spectral == 0 && metres == -1) return Quantity::kLightPerWavelength;
  if (spectral == -1 && metres == 0) return Quantity::kLightPerFrequency;
  return spectral == 0 && metres == 0 ? Quantity::kLightPerLogarithm : Quantity::kLight;
}

// The power of the wavelength by which to divide a column, for energy per wavelength.
int power_to_divide(const Table& table, const Column& column) {
  const Unit unit = column.states_unit ? table.unit_of(column) : Unit{};
  const Quantity measure = unit.is_pure_number() ? column.quantity : measure_of(unit);
  // Without a name that settles it, W may be per bin, and cm-1 beside wavenumbers may be per
  // wavenumber.
  const bool doubtful =
      measure == Quantity::kLightPerLogarithm ||
      (measure == Quantity::kLightPerWavelength && table.find(Quantity::kWavenumber) != nullptr);
  const bool settled = column.quantity == Quantity::kLight ? !doubtful : column.quantity == measure;
  if (measure == Quantity::kLight || !settled) table.refuse_unit(column);
  const int power = measure == Quantity::kLightPerWavelength  ? 0
                    : measure == Quantity::kLightPerFrequency ? 2
                                                              : 1;
  return power + unit.powers[kPhoton];
}

void scale_to_peak(std::vector<double>& values) {
  const double peak = *std::max_element(values.begin(), values.end());
  for (double& value : values) value = peak > 0 ? value / peak : 0;
}

}  // namespace

SpectrumTable spectrum_in(const Text& file, std::string_view labels) {
  Table table(file, labels);
  if (table.is_of_dusty() && !table.has_given_columns()) {
    table.prescribe("lambda[um] lambdaF_lambda - - - - - albedo", "DUSTY");
  }
  table.require_header("wavelength[um] F_lambda");
  std::vector<const Column*> lights;
  std::vector<int> powers;
  for (const Column& column : table.columns()) {
    if (!column.is_light()) continue;
    lights.push_back(&column);
    powers.push_back(power_to_divide(table, column));
  }
  if (lights.empty()) table.refuse_lack("flux, luminosity, F_lambda, F_nu or nuF_nu");
  Rows rows = table.read(lights);

  for (std::size_t i = 0; i < lights.size(); ++i) {
    std::vector<double>& values = rows.values[i];
    const auto least = std::min_element(values.begin(), values.end());
    if (*least < 0) {
      table.refuse_value(rows, least - values.begin(), *lights[i], *least,
                         "a number that is not negative");
    }
    scale_to_peak(values);  // first, so that none overflows
    for (std::size_t row = 0; row < values.size(); ++row) {
      values[row] /= std::pow(rows.wavelengths[row], powers[i]);
    }
    scale_to_peak(values);
  }
  const std::size_t best = std::min_element(powers.begin(), powers.end()) - powers.begin();
  std::vector<double>& values = rows.values[best];
  for (std::size_t i = 0; i < lights.size(); ++i) {
    const auto agree = [](double a, double b) { return std::fabs(a - b) <= kSpectraAgree; };
    if (std::equal(values.begin(), values.end(), rows.values[i].begin(), agree)) continue;
    table.refuse_header(excerpt(lights[best]->label), " and ", excerpt(lights[i]->label),
                        " are different spectra; expected one, or the argument columns with - for ",
                        "the others");
  }
  if (*std::max_element(values.begin(), values.end()) == 0) {
    table.refuse_header(excerpt(lights[best]->label), " is 0 in every row; expected some light");
  }
  return {std::move(rows.wavelengths), std::move(values)};
}

}  // namespace amplux::io
