#include "result/result_tallies.hpp"

#include <array>
#include <iomanip>

#include "base/assert.hpp"
#include "result/cell_fields.hpp"
#include "result/image_estimates.hpp"

namespace amplux {
namespace {

using Kind = TallyKind;

Tally tally_of_field(const Result& result, const CellField& field) {
  const Range own = result.setup->partition.own();
  // A field takes from noisy level populations the relative error of the light that escapes.
  const auto inherited = [&setup = *result.setup,
                          by_band = field.by_wavelength()](std::int64_t band) {
    const PopulationNoise& noise = setup.population_noise;
    if (!by_band || noise.of_others.size() == 0) return noise.escaped;
    return noise.of_others[setup.images.bin(0, static_cast<std::int32_t>(band),
                                            setup.images.escaped_slot())];
  };
  return {result.cells_are_trusted(), [=](std::int64_t i) {
            const std::int64_t bin = i / field.axes();
            const auto axis = static_cast<int>(i % field.axes());
            const std::int64_t cell = own.begin + bin % own.size();
            Estimate found = field.estimate(cell, bin / own.size(), axis);
            // The same bits, down to the sign of a zero, as when only values are fetched.
            found.value = field.value(cell, bin / own.size(), axis);
            if (field.is_unreached(cell, bin / own.size())) found.vov = kVovOfUnreached;
            return found.with_error(inherited(bin / own.size()) * found.value);
          }};
}

// With the errors that it has by itself, and not those of any sections.
Tally plain_tally(const Result& result, const TallyKey& key, Noise noise) {
  if (const auto found = result.tallies.find(key); found != result.tallies.end()) {
    return {found->second.trusted, [&stored = found->second](std::int64_t i) {
              const auto of = [i](const std::vector<double>& all) {
                return all.empty() ? 0 : all[i];
              };
              return Estimate{of(stored.value), of(stored.error), of(stored.vov)};
            }};
  }
  if (key.is_cell_field()) return tally_of_field(result, CellField(result, key.kind));
  return {result.is_trusted(), [&result, key, noise](std::int64_t i) {
            const RunSetup& setup = *result.setup;
            const ImageEstimates images(result, key.light, noise);
            const auto bin = static_cast<std::int32_t>(i);
            if (key.kind == Kind::kImage) return images.image(setup.cameras.all()[key.index], bin);
            if (key.kind == Kind::kSed) return images.sed(key.index, bin);
            if (key.kind == Kind::kEscapedSpectrum) return images.escaped_spectrum(bin);
            const bool escaped = key.kind == Kind::kBudgetEscaped;
            AMPLUX_ASSERT(escaped || key.kind == Kind::kBudgetAbsorbed);
            const Moments& sums = escaped ? result.totals.escaped : result.totals.absorbed;
            Estimate power = sums.estimate(result.work.histories).times(setup.launched);
            const PopulationNoise& inherited = setup.population_noise;
            if (noise != Noise::kOwn)
              power = power.with_error((escaped ? inherited.escaped : inherited.absorbed) *
                                       power.value);
            if (escaped) power = power.with_error(images.inherited_error_of_escaped());
            return escaped ? power.plus(setup.missing) : power;
          }};
}

TallyForm form_of_molecule(const RunSetup& setup, const TallyKey& key) {
  const std::array<std::string, 4> units{
      "", "W m-2 sr-1 m-1", text(std::setprecision(17), 1 / setup.length_unit, " m-1"), ""};
  const RunSetup::MoleculeSize& size = setup.molecules[key.index];
  const bool by_level = key.of_molecule == MoleculeTally::kPopulations;
  return {{by_level ? size.levels : size.lines},
          true,
          0,
          by_level ? "level, cells" : "line, cells",
          units[static_cast<int>(key.of_molecule)]};
}

}  // namespace

std::string TallyKey::path() const {
  constexpr std::array kNames{"mean_intensity",
                              "flux",
                              "absorbed",
                              "budget_absorbed",
                              "budget_escaped",
                              "heating",
                              "force",
                              "escaped_spectrum",
                              "dust_temperature",
                              "saturation",
                              "net_heating",
                              "image",
                              "sed"};
  constexpr std::array kComponents{"scattered", "direct", "total", "dust"};
  constexpr std::array kOfMolecule{"populations", "mean_intensity", "absorption", "saturation"};
  if (kind == Kind::kOfMolecule) {
    return text("molecules/", index, '/', kOfMolecule[static_cast<int>(of_molecule)]);
  }
  const char* const name = kNames[static_cast<int>(kind)];
  if (kind < Kind::kImage) return text("tallies/", name);
  return text("cameras/", index, '/', name, '/', kComponents[static_cast<int>(light.component)],
              '/', "IQUV"[light.stokes]);
}

Shape TallyForm::bins(const Shape& cells) const {
  Shape all = front;
  if (by_cell) all.insert(all.end(), cells.begin(), cells.end());
  return all;
}

Shape TallyForm::shape(const Shape& cells) const {
  Shape all = bins(cells);
  if (components > 0) all.push_back(components);
  return all;
}

std::vector<TallyKey> keys_of(const RunSetup& setup) {
  const ImageLayout& images = setup.images;
  std::vector<TallyKey> keys;
  for (int kind = 0; Kind{kind} < Kind::kImage; ++kind) keys.push_back({Kind{kind}});
  for (std::int32_t camera = 0; camera < images.cameras; ++camera) {
    for (int part = 0; Component{part} <= Component::kDust; ++part) {
      for (std::int32_t stokes = 0; stokes < images.stokes; ++stokes) {
        keys.push_back({Kind::kImage, camera, {Component{part}, stokes}});
        if (images.spectral) keys.push_back({Kind::kSed, camera, {Component{part}, stokes}});
      }
    }
  }
  for (std::int32_t kind = 0; kind < static_cast<std::int32_t>(setup.molecules.size()); ++kind) {
    for (int tally = 0; MoleculeTally{tally} <= MoleculeTally::kSaturation; ++tally) {
      keys.push_back({Kind::kOfMolecule, kind, {}, MoleculeTally{tally}});
    }
  }
  return keys;
}

bool has_tally(const Result& result, const TallyKey& key) {
  if (result.tallies.count(key) > 0) return true;
  if (key.is_cell_field()) return CellField(result, key.kind).is_kept();
  switch (key.kind) {
    case Kind::kBudgetAbsorbed:
    case Kind::kBudgetEscaped:
      return result.setup->molecules.empty();
    case Kind::kEscapedSpectrum:
      return result.setup->images.spectral;
    case Kind::kDustTemperature:
      return result.setup->dust_kinds > 0;
    case Kind::kSaturation:
      return result.setup->kind == ResultKind::kSaturation;
    default:
      return true;
  }
}

TallyForm form_of(const RunSetup& setup, const TallyKey& key) {
  const auto by_wavelength = [&](TallyForm form) {
    if (!setup.images.spectral) return form;
    form.front.insert(form.front.begin(), setup.images.bands);
    form.axes = form.axes.empty() ? "wavelength" : "wavelength, " + form.axes;
    form.unit += " m-1";
    return form;
  };
  switch (key.kind) {
    case Kind::kMeanIntensity:
      return by_wavelength({{}, true, 0, "cells", "W m-2 sr-1"});
    case Kind::kFlux:
      return by_wavelength({{}, true, 3, "cells, component", "W m-2"});
    case Kind::kAbsorbed:
      return by_wavelength({{}, true, 0, "cells", "W"});
    case Kind::kHeating:
    case Kind::kNetHeating:
      return {{}, true, 0, "cells", "W"};
    case Kind::kForce:
      return {{}, true, 3, "cells, component", "N"};
    case Kind::kEscapedSpectrum:
      return by_wavelength({{}, false, 0, "", "W"});
    case Kind::kDustTemperature:
      if (setup.dust_kinds > 1) return {{setup.dust_kinds}, true, 0, "dust, cells", "K"};
      return {{}, true, 0, "cells", "K"};
    case Kind::kSaturation:
      return {{}, true, 0, "cells", ""};
    case Kind::kImage: {
      const CameraView& view = setup.cameras.all()[key.index].view;
      return by_wavelength({{view.rows, view.columns}, false, 0, "row, column", "W m-2 sr-1"});
    }
    case Kind::kSed:
      return by_wavelength({{}, false, 0, "", "W sr-1"});
    case Kind::kOfMolecule:
      return form_of_molecule(setup, key);
    default:
      return {{}, false, 0, "", "W"};
  }
}

Tally tally_of(const Result& result, const TallyKey& key, Noise noise) {
  AMPLUX_EXPECT(has_tally(result, key));
  Tally whole = plain_tally(result, key, noise);
  const SectionErrors& errors = result.section_errors;
  const auto found = errors.spreads.find(key);
  if (found == errors.spreads.end()) return whole;
  // The sections all start from the same temperatures, so they replace only a tally's own noise.
  return {whole.trusted, [&errors, &spreads = found->second, whole,
                          own_part = plain_tally(result, key, Noise::kOwn)](std::int64_t i) {
            const double error = whole.at(i).error;
            const Estimate own = own_part.at(i);
            Estimate restated = errors.restate(spreads[i], own);
            if (error > own.error)
              restated.error =
                  std::hypot(restated.error, error * std::sqrt(1 - std::pow(own.error / error, 2)));
            return restated;
          }};
}

}  // namespace amplux
