#include "context/scene_params.hpp"

#include <algorithm>
#include <utility>

#include "base/constants.hpp"
#include "context/cells/massive_cells.hpp"
#include "context/cells/wall_taus.hpp"
#include "tally/images/camera_views.hpp"

namespace amplux {
namespace {

// The temperature grid of an equilibrium ends where the shortest wavelength has this h c / (lambda
// k T).
constexpr double kHottestX = 2;

constexpr const char* kDustEmission = "the emission of dust";

WavelengthGroups groups_for(const Model& model, Purpose purpose) {
  DustRange dust = dust_range(model);
  const std::vector<double> common{dust.shortest, dust.longest};
  return {purpose == Purpose::kLight ? model.wavelengths : common, std::move(dust.breaks),
          model.sources.lines()};
}

Buffer<std::int32_t> bins_of(const WavelengthGroups& groups) {
  Buffer<std::int32_t> bins("the groups of wavelength", groups.size());
  for (std::int32_t group = 0; group < groups.size(); ++group) bins[group] = groups[group].bin;
  return bins;
}

std::vector<ThermalSpectra> spectra_for(const Model& model, const SceneParams& params,
                                        const Method& method, int threads, Purpose purpose) {
  std::vector<ThermalSpectra> spectra;
  for (const DustState& dust : model.dust) {
    double coldest = 0;
    double hottest = kSecondRadiationConstant / (kHottestX * params.groups[0].lower);
    if (purpose == Purpose::kLight) {
      std::swap(coldest, hottest);
      for (std::int64_t cell = 0; cell < dust.temperature.size(); ++cell) {
        if (dust.temperature[cell] == 0) continue;
        coldest = std::min<double>(coldest, dust.temperature[cell]);
        hottest = std::max<double>(hottest, dust.temperature[cell]);
      }
    }
    spectra.emplace_back(
        params.groups, params.matter.absorption_of(static_cast<std::int32_t>(spectra.size())),
        coldest, hottest, purpose == Purpose::kLight && method.wavelength_biasing, threads);
  }
  return spectra;
}

Buffer<ThermalView> views_of(const Model& model, const std::vector<ThermalSpectra>& spectra) {
  Buffer<ThermalView> views(kDustEmission, static_cast<std::int64_t>(spectra.size()));
  for (std::int64_t kind = 0; kind < views.size(); ++kind) {
    views[kind] = spectra[kind].view(model.dust[kind].temperature.data());
    views[kind].error_modes = model.dust[kind].error_modes.data();
  }
  return views;
}

// The share of a cell's emission that gets out of it, about 1 / (1 + 2 tau) for the Planck-mean
// optical depth tau from its centre to its wall. It only guides the launches. `power` is in W/kg.
double escaping_share(const Model& model, std::size_t kind, std::int64_t cell, double power) {
  const double squared = std::pow(model.dust[kind].temperature[cell], 2);
  const double per_length = power / (4 * kStefanBoltzmann * squared * squared) *
                            model.dust[kind].cloud.density(cell) * model.metres();
  if (per_length < 1) return 1;
  const Grid& grid = *model.grid;
  const double reach = grid.view().clearance(static_cast<std::int32_t>(cell), grid.center(cell));
  return 1 / (1 + 2 * per_length * std::max(reach, 0.0));
}

void add_emission(const Model& model, const SceneParams& params, const Method& method,
                  std::size_t kind, int threads, std::vector<ThermalSource>& thermal_sources) {
  const NodeBuffer<float>& temperature = model.dust[kind].temperature;
  const ThermalSpectra& spectra = params.spectra[kind];
  if (!spectra.emits()) return;
  const auto by_cell = [&](const auto& value_of) {
    return model.partition.by_cell<double>(kDustEmission, threads, value_of);
  };
  const NodeBuffer<double> per_mass = by_cell([&](std::int64_t cell) {
    return temperature[cell] > 0 ? spectra.power(temperature[cell]) : 0;
  });
  double luminosity = 0;
  model.partition.in_order(
      [&](std::int64_t cell) { luminosity += per_mass[cell] * model.dust_mass(kind, cell); });
  if (luminosity == 0) return;
  if (!is_finite(luminosity)) {
    throw Error(ErrorCode::kRange,
                text("the emission of ", dust_name(static_cast<std::int64_t>(kind)),
                     " is beyond double precision"));
  }
  const NodeBuffer<double> masses =
      by_cell([&](std::int64_t cell) { return model.dust_mass(kind, cell) / luminosity; });
  VolumeSource cells(model.partition, by_cell([&](std::int64_t cell) {
                       const double share = per_mass[cell] * masses[cell];
                       return share > 0 ? share * escaping_share(model, kind, cell, per_mass[cell])
                                        : 0;
                     }));
  thermal_sources.push_back(
      {std::move(cells), luminosity, &params.thermal[static_cast<std::int64_t>(kind)], masses,
       method.importance_sampling
           ? wall_taus_of_dust(model, params.matter, params.groups, temperature, threads)
           : NodeBuffer<float>()});
}

std::vector<ThermalSource> thermal_sources_for(const Model& model, const SceneParams& params,
                                               const Method& method, int threads, Purpose purpose) {
  std::vector<ThermalSource> thermal_sources;
  for (std::size_t kind = 0; kind < model.dust.size(); ++kind) {
    const std::optional<VolumeSource>& heating = model.dust[kind].heating;
    if (purpose == Purpose::kLight) {
      add_emission(model, params, method, kind, threads, thermal_sources);
    } else if (heating) {
      thermal_sources.push_back(
          {*heating, heating->luminosity(), &params.thermal[static_cast<std::int64_t>(kind)], {}});
    }
  }
  return thermal_sources;
}

SourceContext source_context_for(const Model& model, const Method& method,
                                 const SceneParams& params, Purpose purpose) {
  const bool emits = params.doppler && params.doppler->emission();
  return {model.grid->bounds(),
          model.boundaries,
          model.metres(),
          method.importance_sampling,
          purpose == Purpose::kLight && method.wavelength_biasing,
          &params.groups,
          emits ? &*params.doppler->emission() : nullptr,
          method.importance_sampling ? aims_for(params.features, model) : std::vector<Aim>{},
          params.wall_taus.data()};
}

// The key of a table that depends on the opacities alone. The sources change those by their lines,
// and through the margins of the groups where frequencies change.
TableKey opacity_key(const char* name, const SceneParams& params, Purpose purpose) {
  Digest groups = Digest().add(params.doppler != nullptr);
  for (std::int32_t group = 0; group < params.groups.size(); ++group)
    groups.add(params.groups[group].lower, params.groups[group].upper);
  return {text(name, purpose == Purpose::kLight ? "" : " in equilibrium"),
          kFromMatter | (params.doppler ? kFromSources | kFromMethod : 0U), groups};
}

// The kept table of a key, or make(). A stop leaves it empty, and `params` cut short.
template <class Make>
auto unless_stopped(const TableKey& key, const Model& model, SceneParams& params, Monitor& monitor,
                    const Make& make) {
  decltype(make()) table;
  if (!monitor.unless_stopped(
          0, [&] { table = *params.kept->get(key, model.partition.ranks(), make); }))
    params.is_cut_short = true;
  return table;
}

Homogeneity homogeneous_for(const Model& model, SceneParams& params, const Method& method,
                            int threads, Purpose purpose, Monitor& monitor) {
  if (!can_jump(method, params.matter)) return {};
  return unless_stopped(
      opacity_key("uniform matter", params, purpose), model, params, monitor, [&] {
        return homogeneous_distances(model, params.matter, params.groups.size(),
                                     params.doppler ? &params.doppler->view() : nullptr, threads);
      });
}

NodeBuffer<float> wall_taus_for(const Model& model, SceneParams& params, const Method& method,
                                int threads, Purpose purpose, Monitor& monitor) {
  const bool gas_emits = params.doppler && params.doppler->emission();
  const bool emits = gas_emits || (purpose == Purpose::kLight && !model.sources.volumes().empty());
  if (!method.importance_sampling || !emits) return {};
  return unless_stopped(opacity_key("opaque cells", params, purpose), model, params, monitor, [&] {
    return wall_taus(model, params.matter, params.groups,
                     params.doppler ? params.doppler->view().molecules : MolecularView{}, threads);
  });
}

std::vector<SmallFeature> features_for(const Model& model, SceneParams& params, int threads,
                                       Purpose purpose, Monitor& monitor) {
  return unless_stopped(
      opacity_key("small features", params, purpose), model, params, monitor, [&] {
        std::vector<SmallFeature> features = find_small_features(
            model, params.matter, params.doppler ? params.doppler->bounds() : GasBounds{}, threads);
        if (purpose == Purpose::kEquilibrium) add_massive_cells(model, features);
        return features;
      });
}

}  // namespace

SceneParams::SceneParams(const Model& model, const Method& method, int threads, Purpose purpose,
                         Monitor& monitor, KeptTables* of_model,
                         const std::vector<SmallFeature>* known)
    : kept(of_model != nullptr ? of_model : &own_tables),
      doppler(purpose == Purpose::kLight && changes_frequencies(model)
                  ? std::make_unique<const DopplerParams>(model, method, threads)
                  : nullptr),
      groups(doppler ? doppler->groups() : groups_for(model, purpose)),
      bin_of_group(bins_of(groups)),
      matter(*model.medium, clouds_of(model), groups, model.metres(),
             purpose == Purpose::kEquilibrium, doppler ? doppler->bounds() : GasBounds{}),
      homogeneous(homogeneous_for(model, *this, method, threads, purpose, monitor)),
      spectra(spectra_for(model, *this, method, threads, purpose)),
      thermal(views_of(model, spectra)),
      thermal_sources(thermal_sources_for(model, *this, method, threads, purpose)),
      wall_taus(wall_taus_for(model, *this, method, threads, purpose, monitor)),
      features(known != nullptr ? *known : features_for(model, *this, threads, purpose, monitor)),
      emitters(model.sources, thermal_sources, source_context_for(model, method, *this, purpose)) {
  if (purpose != Purpose::kLight) return;
  camera_views = {"the cameras", views_of(model.cameras, model.grid->bounds(), model.boundaries)};
}

void SceneParams::replace_thermal_sources(const Model& model, const Method& method,
                                          std::vector<ThermalSource> others) {
  thermal_sources = std::move(others);
  kept = &own_tables;
  emitters = Emitters(model.sources, thermal_sources,
                      source_context_for(model, method, *this, Purpose::kLight));
}

}  // namespace amplux
