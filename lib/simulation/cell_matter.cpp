#include "simulation/cell_matter.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/host_loops.hpp"

namespace amplux {
namespace {

template <class T, class ValueOf>
NodeBuffer<T> for_all_cells(const RunContext& context, const ValueOf& value_of) {
  const auto fill = [&](T* out, Range part) {
    for_each_index("amplux::cell_matter", part.size(), context.options.threads,
                   [&](std::int64_t i) { out[part.begin + i] = value_of(part.begin + i); });
  };
  return context.ranks().build<T>("the matter's emission", context.grid.cells(), fill);
}

bool has_matter(const RunContext& context, std::int64_t cell) {
  const Model& model = context.model;
  const Opacity grey = model.medium->opacity(cell);
  if (grey.absorption != 0 || grey.scattering != 0) return true;
  for (const DustState& dust : model.dust) {
    if (dust.cloud.density(cell) > 0) return true;
  }
  for (const MolecularGas& gas : model.gas.molecules.kinds) {
    if (gas.density[cell] > 0) return true;
  }
  if (!context.params.doppler) return false;
  const DopplerView& gas = context.params.doppler->view();
  const auto number = static_cast<std::int32_t>(cell);
  return gas.hydrogen.is_in(number) || gas.electrons.scattering(number, 0) > 0;
}

// The power in W that a thermal source gives a cell, were its temperature `factor` times as high.
double thermal_power(const SceneParams& params, const ThermalSource& source, std::int64_t cell,
                     double factor = 1) {
  const double temperature = source.thermal->temperature[cell];
  if (temperature == 0 || source.masses[cell] == 0) return 0;
  const ThermalSpectra& spectra = params.spectra[source.thermal - params.thermal.data()];
  return source.luminosity * (source.masses[cell] * spectra.power(factor * temperature));
}

}  // namespace

CellMatter cell_matter(const RunContext& context) {
  const SceneParams& params = context.params;
  const std::vector<ThermalSource>& dust = params.thermal_sources;
  const VolumeSource* const lines =
      params.doppler && params.doppler->emission() ? &*params.doppler->emission() : nullptr;
  CellMatter matter;
  matter.is_present = for_all_cells<std::uint8_t>(
      context, [&](std::int64_t cell) { return has_matter(context, cell) ? 1 : 0; });
  if (dust.empty() && lines == nullptr) return matter;
  matter.emitted = for_all_cells<double>(context, [&](std::int64_t cell) {
    double power = lines == nullptr ? 0 : lines->luminosity() * lines->shares()[cell];
    for (const ThermalSource& source : dust) power += thermal_power(params, source, cell);
    return power;
  });
  const auto is_noisy = [](const ThermalSource& of) { return of.thermal->error_modes != nullptr; };
  if (std::none_of(dust.begin(), dust.end(), is_noisy)) return matter;
  matter.relative_error = for_all_cells<float>(context, [&](std::int64_t cell) {
    constexpr double kStep = 1e-3;  // in ln T, for d(power) / d(ln T)
    if (matter.emitted[cell] == 0) return 0.0F;
    ErrorModes modes{};
    for (const ThermalSource& source : dust) {
      if (!is_noisy(source)) continue;
      const double change =
          thermal_power(params, source, cell) - thermal_power(params, source, cell, 1 - kStep);
      modes.add(source.thermal->error_modes[cell], change / matter.emitted[cell] / kStep);
    }
    return static_cast<float>(modes.error());
  });
  return matter;
}

}  // namespace amplux
