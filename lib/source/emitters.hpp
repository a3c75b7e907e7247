// The sources as kernels read them: a list of emitters, and the chance of launching from each.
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
  kInnerPoint,  // isotropic, from `position` inside the grid
  kCone,        // from a sphere of `radius` at `position`, within `cap` of the direction `along`
  kPatch,       // from `position` towards a point of the rectangle at `corner` of size `span`
  kBeam,        // from a point of that rectangle, which may have no size, along `along`
  kSky,         // from a point of that rectangle, by Lambert's law about `along`: the background
  kVolume,      // from one of `cells`
};

struct Sphere {
  Vec3 center;
  double radius;
};

// A sphere that launches are aimed at, as source/aiming.hpp describes.
struct Aim {
  Sphere sphere;
  double chance;   // its share of the launches of an emitter that aims at it
  bool amplifies;  // it holds gain
};
inline constexpr std::size_t kMostAims = 64;

// A source, or a part of one, with one rule for launching packets. Lengths are local.
struct Emitter {
  EmitterKind kind;
  // The weight of a packet. For kPatch it is still to be divided by the cube of the distance to the
  // point aimed at.
  double weight = 1;
  Vec3 position{}, corner{}, span{}, along{};
  double radius = 0;
  double cap = 0;  // 1 - cos of the cone's half angle
  // For an extended source, whose direct light is sampled: what one launch sends straight to a
  // camera, per steradian and unit of weight. For kSky it is also per local unit of area. Otherwise
  // 0.
  double direct = 0;

  // For kVolume, as VolumeSource has them.
  AliasView cells{};
  const double* cell_shares = nullptr;
  double emitting_cells = 0;

  GroupSamplerView spectrum{};
  const ThermalView* thermal = nullptr;  // for dust emission, in place of `spectrum`
  const double* cell_masses = nullptr;   // as ThermalSource has them
  const float* cell_taus = nullptr;      // as ThermalSource has them
  Vec3 velocity{};                       // over c

  // The measure of the lines that its source launches along: a solid angle from a point, an area
  // for parallel light, and their product for the background. 0 for a pencil beam.
  double extent = 0;
  std::uint64_t aims = 0;  // a bit for each of EmittersView::aims that it aims at

  AMPLUX_INLINE bool aims_at(int aim) const {
    return ((aims >> static_cast<unsigned>(aim)) & 1U) != 0;
  }
  AMPLUX_INLINE bool is_distant() const {
    return kind == EmitterKind::kSky || kind == EmitterKind::kBeam;
  }
  AMPLUX_INLINE bool is_dust() const { return thermal != nullptr; }
  // Whether it is the line emission of molecules. Only valid in a simulation with wavelengths.
  AMPLUX_INLINE bool is_gas() const { return !is_dust() && spectrum.draws == nullptr; }
};

// All emitters, and the alias table that draws one.
struct EmittersView {
  const Emitter* emitters;
  AliasView choice;
  bool has_volumes;
  bool has_extended;  // some emitter has direct > 0
  bool has_spectra;   // the simulation has wavelengths
  const Aim* aims;
  int aim_count;
};

// The thermal emission of one kind of dust, at each cell's temperature.
struct ThermalSource {
  VolumeSource cells;  // the distribution of launches over the cells
  double luminosity;
  const ThermalView* thermal;
  // Each cell's mass of dust over the luminosity, in kg/W. If it is empty, `cells` must hold the
  // cells' luminosities.
  NodeBuffer<double> masses;
  // By cell, the optical depth with which point_of_emission() favours its walls. Empty if all are
  // 0.
  NodeBuffer<float> taus{};
  // A factor on the luminosity, used only to share the launches among the sources.
  double launch_priority = 1;
};

// What the emitters depend on, apart from the sources themselves.
struct SourceContext {
  Box bounds;  // of the grid, in local coordinates
  Boundaries boundaries;
  double metres;  // in the local unit of length
  bool aimed;     // whether sources outside the grid are aimed at it
  bool biased;    // whether wavelengths are biased, as in group_chances()
  const WavelengthGroups* groups;
  const VolumeSource* gas = nullptr;  // the line emission of molecules, if any
  std::vector<Aim> aims{};            // at most kMostAims
  // As ThermalSource::taus, for volume sources and molecules; or null.
  const float* wall_taus = nullptr;
};

// Owns the emitters of one call. The mean weight of a launch is 1, and stands for launched_power().
class Emitters {
 public:
  // Borrows the tables of the volume sources and of the thermal sources.
  Emitters(const Sources& sources, const std::vector<ThermalSource>& thermal,
           const SourceContext& context);

  EmittersView view() const { return view_; }
  bool empty() const { return emitters_.size() == 0; }
  // The power of all sources within the wavelength groups, and the part of it that is launched.
  double emitted_power() const { return emitted_power_; }
  double launched_power() const { return launched_power_; }
  // The power that is known to miss the grid, and is never launched; also by bin of wavelength.
  double missing_power() const { return missing_power_; }
  const std::vector<double>& missing_by_bin() const { return missing_by_bin_; }
  // The sampler of wavelengths for each spectrum that a luminous source has.
  const std::map<const Spectrum*, GroupSampler>& samplers() const { return samplers_; }

 private:
  Buffer<Emitter> emitters_;
  Buffer<Aim> aims_;
  AliasTable choice_;
  std::map<const Spectrum*, GroupSampler> samplers_;
  double emitted_power_ = 0;
  double launched_power_ = 0;
  double missing_power_ = 0;
  std::vector<double> missing_by_bin_;
  EmittersView view_{};
};

}  // namespace amplux
