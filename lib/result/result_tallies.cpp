#include "result/result_tallies.hpp"

#include <array>
#include <iomanip>

namespace amplux {
namespace {

using Kind = TallyKind;

Tally tally_of_field(const Result& result, const CellField& field) {
  const Range own = result.setup->partition.own();
  return {result.cells_are_trusted(), [=](std::int64_t i) {
            const std::int64_t bin = i / field.axes();
            const auto axis = static_cast<int>(i % field.axes());
            const std::int64_t cell = own.begin + bin % own.size();
            Estimate found = field.estimate(cell, bin / own.size(), axis);
            // The same, but for the sign of a zero.
            found.value = field.value(cell, bin / own.size(), axis);
            return found;
          }};
}

Tally saved_tally(const Saved::Estimates& saved) {
  return {saved.trusted, [&saved](std::int64_t i) {
            const auto of = [i](const std::vector<double>& all) {
              return all.empty() ? 0 : all[i];
            };
            return Estimate{of(saved.value), of(saved.error), of(saved.vov)};
          }};
}

// Of this rank's `cells`, or of the whole model.
Estimate estimate_in(const Result& result, const TallyKey& key, std::int64_t cells,
                     std::int64_t i) {
  const auto bin = static_cast<std::int32_t>(i);
  switch (key.kind) {
    case Kind::kImage: {
      const Camera& camera = result.setup->cameras.all()[key.index];
      return result.pixel(camera, bin / camera.pixels(), bin % camera.pixels(), key.light);
    }
    case Kind::kSed:
      return result.sed(result.setup->cameras.all()[key.index], bin, key.light);
    case Kind::kOfMolecule: {
      const MoleculeTallies& found = result.molecules[key.index];
      const std::int64_t entry = i % cells * found.row() + found.start(key.of_molecule) + i / cells;
      return {found.values[entry], found.errors[entry], 0};
    }
    case Kind::kDustTemperature:
      return result.temperatures[i % cells * result.setup->dust_kinds + i / cells];
    case Kind::kSaturation:
      return result.section_errors.restate(SectionErrors::kSaturation, i, result.saturation[i]);
    case Kind::kEscapedSpectrum:
      return result.escaped_spectrum(bin);
    default:
      return key.kind == Kind::kBudgetEscaped ? result.escaped() : result.absorbed();
  }
}

TallyForm form_of_molecule(const Result& result, const TallyKey& key) {
  const std::array<std::string, 4> units{
      "", "W m-2 sr-1 m-1", text(std::setprecision(17), 1 / result.setup->length_unit, " m-1"), ""};
  return {{result.molecules[key.index].length(key.of_molecule)},
          true,
          0,
          key.of_molecule == MoleculeTally::kPopulations ? "level, cells" : "line, cells",
          units[static_cast<int>(key.of_molecule)]};
}

}  // namespace

std::optional<Field> TallyKey::field() const {
  constexpr std::array kKinds{Kind::kMeanIntensity, Kind::kFlux, Kind::kAbsorbed, Kind::kHeating,
                              Kind::kForce};
  const auto* const found = std::find(kKinds.begin(), kKinds.end(), kind);
  if (found == kKinds.end()) return std::nullopt;
  return static_cast<Field>(found - kKinds.begin());
}

std::string TallyKey::path() const {
  constexpr std::array kNames{"mean_intensity",   "flux",       "absorbed", "budget_absorbed",
                              "budget_escaped",   "heating",    "force",    "escaped_spectrum",
                              "dust_temperature", "saturation", "image",    "sed"};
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

std::vector<TallyKey> keys_of(const Result& result) {
  const ImageLayout& images = result.setup->images;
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
  for (std::int32_t kind = 0; kind < static_cast<std::int32_t>(result.molecules.size()); ++kind) {
    for (int tally = 0; MoleculeTally{tally} <= MoleculeTally::kSaturation; ++tally) {
      keys.push_back({Kind::kOfMolecule, kind, {}, MoleculeTally{tally}});
    }
  }
  return keys;
}

bool has_tally(const Result& result, const TallyKey& key) {
  if (const std::optional<Field> field = key.field()) {
    if (result.saved) return result.saved->tallies.count(key.path()) > 0;
    return CellField(result, *field).is_kept();
  }
  switch (key.kind) {
    case Kind::kBudgetAbsorbed:
    case Kind::kBudgetEscaped:
      return result.molecules.empty();
    case Kind::kEscapedSpectrum:
      return result.setup->images.spectral;
    case Kind::kDustTemperature:
      return result.is_of_temperatures();
    case Kind::kSaturation:
      return result.setup->is_saturated;
    default:
      return true;
  }
}

TallyForm form_of(const Result& result, const TallyKey& key) {
  const RunSetup& setup = *result.setup;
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
      return form_of_molecule(result, key);
    default:
      return {{}, false, 0, "", "W"};
  }
}

Tally tally_of(const Result& result, const TallyKey& key) {
  if (result.saved) return saved_tally(result.saved->tallies.at(key.path()));
  if (const auto field = key.field()) return tally_of_field(result, CellField(result, *field));
  const bool is_solved_for = key.kind == Kind::kDustTemperature || key.kind == Kind::kOfMolecule;
  return {is_solved_for ? result.converged : result.is_trusted(),
          [&result, key, cells = result.setup->partition.own().size()](std::int64_t i) {
            return estimate_in(result, key, cells, i);
          }};
}

}  // namespace amplux
