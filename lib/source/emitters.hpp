// The sources as the launch stage sees them.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "exec/buffer.hpp"
#include "grid/coordinates/boundaries.hpp"
#include "source/group_sampler.hpp"
#include "source/sources.hpp"
#include "source/thermal_spectra.hpp"

namespace amplux {

enum class EmitterKind : std::int32_t {
  kInnerPoint,  // isotropic, from `position`
  kCone,        // from a sphere of `radius` at `position`, within `cap` of the direction `along`
  kPatch,       // from `position` towards a point of the rectangle at `corner` of size `span`
  kBeam,        // from a point of that rectangle, which may have no size, along `along`
  kSky,         // from a point of that rectangle, by Lambert's law about `along`
  kVolume,      // from one of `cells`
};

struct Emitter {
  EmitterKind kind;
  // For a patch, this over the cube of the distance to the point aimed at is the weight.
  double weight = 1;
  Vec3 position{}, corner{}, span{}, along{};
  double radius = 0;
  double cap = 0;  // 1 - cos of the cone's half angle
  // What a launch sends straight to a camera, per steradian and unit of weight, if that comes from
  // a fresh point of the source. For the sky it is also per local unit of area.
  double direct = 0;

  AliasView cells{};
  const double* cell_shares = nullptr;
  double emitting_cells = 0;

  GroupSamplerView spectrum{};
  const ThermalView* thermal = nullptr;
  const double* cell_masses = nullptr;  // as ThermalSource has them
  Vec3 velocity{};                      // over that of light

  AMPLUX_INLINE bool is_dust() const { return thermal != nullptr; }
  // In a simulation with wavelengths, whether it is the molecules.
  AMPLUX_INLINE bool is_gas() const { return !is_dust() && spectrum.draws == nullptr; }
};

struct EmittersView {
  const Emitter* emitters;
  AliasView choice;
  bool has_volumes;
  bool has_extended;  // some emitter has a `direct`
  bool has_spectra;
};

// Light with the spectrum of dust at each cell's temperature.
struct ThermalSource {
  VolumeSource cells;  // says where to launch
  double luminosity;
  const ThermalView* thermal;
  // Each cell's mass of dust over the luminosity. If empty, `cells` has the cells' luminosities.
  NodeBuffer<double> masses;
  // The launches are shared among the sources as if it had this share of its luminosity.
  double prominence = 1;
};

// What the sources shine into.
struct SourceContext {
  Box bounds;
  Boundaries boundaries;
  double metres;  // in the local unit of length
  bool aimed;
  bool biased;  // in wavelength
  const WavelengthGroups* groups;
  const VolumeSource* gas = nullptr;  // what molecules emit
};

// The mean weight of a launch is 1, and stands for launched_power().
class Emitters {
 public:
  // Borrows the tables of the volume sources and of the emits.
  Emitters(const Sources& sources, const std::vector<ThermalSource>& thermal,
           const SourceContext& context);

  EmittersView view() const { return view_; }
  bool empty() const { return emitters_.size() == 0; }
  // Within the groups of wavelength, as are the next two.
  double emitted_power() const { return emitted_power_; }
  double launched_power() const { return launched_power_; }
  // The power that is known to miss the grid, and is never launched; also by bin of wavelength.
  double missing_power() const { return missing_power_; }
  const std::vector<double>& missing_by_bin() const { return missing_by_bin_; }
  // By the spectrum of a source.
  const std::map<const Spectrum*, GroupSampler>& samplers() const { return samplers_; }

 private:
  Buffer<Emitter> emitters_;
  AliasTable choice_;
  std::map<const Spectrum*, GroupSampler> samplers_;
  double emitted_power_ = 0;
  double launched_power_ = 0;
  double missing_power_ = 0;
  std::vector<double> missing_by_bin_;
  EmittersView view_{};
};

}  // namespace amplux
