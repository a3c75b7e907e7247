// A model made ready for the kernels of one call.
#pragma once

#include <memory>
#include <vector>

#include "context/doppler_params.hpp"
#include "medium/dust/matter.hpp"
#include "model/model.hpp"
#include "model/settings.hpp"
#include "source/emitters.hpp"

namespace amplux {

enum class Purpose {
  kLight,        // within the bins of wavelength, with dust that emits at its temperature
  kEquilibrium,  // over all that the tables of dust have in common, and with no cameras
};

class SceneParams {
 public:
  // The model has a medium. Collective.
  SceneParams(const Model& model, const Method& method, int threads, Purpose purpose);
  SceneParams(const SceneParams&) = delete;
  SceneParams& operator=(const SceneParams&) = delete;
  ~SceneParams() = default;

  // Replaces the glows of a run by ones that launch the same light elsewhere.
  void relight(const Model& model, const Method& method, std::vector<ThermalSource> others);

  // In the order of their making.
  std::unique_ptr<const DopplerParams> doppler;  // null unless frequencies change
  WavelengthGroups groups;
  Buffer<std::int32_t> bin_of_group;
  Matter matter;
  std::vector<ThermalSpectra> spectra;  // by kind of dust
  Buffer<ThermalView> thermal;          // likewise
  std::vector<ThermalSource> glows;
  Emitters emitters;
  Buffer<CameraView> camera_views;
};

}  // namespace amplux
