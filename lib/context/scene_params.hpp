// The tables that the kernels of one call read: a model's opacities, emission and cameras, by group
// of wavelength. A SceneView points into them.
#pragma once

#include <memory>
#include <vector>

#include "context/cells/homogeneity.hpp"
#include "context/cells/small_features.hpp"
#include "context/doppler_params.hpp"
#include "context/kept_tables.hpp"
#include "medium/dust/matter.hpp"
#include "model/model.hpp"
#include "model/settings.hpp"
#include "source/emitters.hpp"
#include "transport/monitor.hpp"

namespace amplux {

// The range of wavelength that a call covers.
enum class Purpose {
  kLight,        // the bins, with dust that emits at its temperature
  kEquilibrium,  // all that the tables of dust have in common, with no cameras
};

// Owns the memory behind a SceneView. The model must outlive it.
class SceneParams {
 public:
  // The model has a medium. Its small features are found, unless they are `known`. Tables are taken
  // from those `of_model`, if it has any, and added to them. Collective.
  SceneParams(const Model& model, const Method& method, int threads, Purpose purpose,
              Monitor& monitor, KeptTables* of_model = nullptr,
              const std::vector<SmallFeature>* known = nullptr);
  SceneParams(const SceneParams&) = delete;
  SceneParams& operator=(const SceneParams&) = delete;
  ~SceneParams() = default;

  // Replaces the thermal sources by others that have the same emissivity, but launch their packets
  // from the cells with other probabilities. The tables that are made from here on are not kept.
  void replace_thermal_sources(const Model& model, const Method& method,
                               std::vector<ThermalSource> others);

  // Each member is made from those above it.
  KeptTables own_tables;  // for this call alone
  KeptTables* kept;       // the model's, or else those
  // A stop came before `homogeneous`, `wall_taus` or `features` was found, which is then empty. No
  // history is followed after a stop.
  bool is_cut_short = false;
  std::unique_ptr<const DopplerParams> doppler;  // null unless frequencies change
  WavelengthGroups groups;
  Buffer<std::int32_t> bin_of_group;
  Matter matter;
  Homogeneity homogeneous;
  std::vector<ThermalSpectra> spectra;  // by kind of dust
  Buffer<ThermalView> thermal;          // by kind of dust
  std::vector<ThermalSource> thermal_sources;
  NodeBuffer<float> wall_taus;  // SourceContext::wall_taus, or empty
  std::vector<SmallFeature> features;
  Emitters emitters;
  Buffer<CameraView> camera_views;
};

}  // namespace amplux
