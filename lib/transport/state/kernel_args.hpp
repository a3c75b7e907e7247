// What all workers of a kernel read.
#pragma once

#include <cstdint>

#include "grid/coordinates/boundaries.hpp"
#include "grid/grid.hpp"
#include "medium/dust/mixture_view.hpp"
#include "source/emitters.hpp"
#include "tally/cells/field_sinks.hpp"
#include "tally/images/camera.hpp"
#include "tally/images/image_layout.hpp"
#include "tally/images/pixel_tally.hpp"
#include "transport/state/policy.hpp"
#include "transport/state/source_site.hpp"

namespace amplux {

struct DopplerView;

struct SceneView {
  GridView grid;
  Box bounds;
  Regions regions;
  MediumView medium;
  bool has_gain, has_negative_extinction;
  EmittersView sources;
  const CameraView* cameras;
  int camera_count;  // with their mirror images

  // Absorption plus scattering, or null. Rays that need no more read half the memory through it.
  const float* extinction;
  // The emission whose direct light comes from lines of sight, or null; and whether there is any
  // other, which is peeled off at its launch.
  const float* emissivity;
  bool peels_off_launches;

  Boundaries boundaries{};
  MixtureView dust{};
  const std::int32_t* bin_of_group = nullptr;  // null without wavelengths
  ImageLayout images{};

  // Null unless frequencies change. The factor is on the gain of its dust and its molecules.
  const DopplerView* doppler = nullptr;
  double gain_factor = 1;

  AMPLUX_INLINE bool is_polarized() const { return images.polarized; }
  // Whether every stage can run on lanes.
  AMPLUX_INLINE bool is_simple() const {
    return !sources.has_spectra && !sources.has_extended && dust.kind_count == 0 &&
           !medium.rayleigh && !is_polarized() && boundaries.are_plain();
  }
  AMPLUX_INLINE Opacity opacity_at(std::int32_t cell, std::int32_t group) const {
    return dust.kind_count > 0 ? dust.at(cell, group) : medium.opacity[cell];
  }
};

// The least depth of a random walk's jump. A smaller sphere would leak light of long wavelengths.
inline constexpr double kLeastJumpDepth = 10;

// Dust in radiative equilibrium emits what it absorbs at once, where it absorbed it (Lucy 1999).
struct Equilibrium {
  const ThermalView* spectra = nullptr;  // by kind; null for dust that only absorbs
  // For the random walk, or null: by cell, the extinction that sets the pace of diffusion, or 0
  // where none is taken; and by [cell, kind], the mean absorption that the walk meets, in m^2/kg.
  const float* diffusion = nullptr;
  const float* planck_opacity = nullptr;
};

// The histories of a batch, which workers take in order as they have room.
struct HistoryQueue {
  std::int64_t next, end;
  std::int32_t yield;  // set by the first worker that wants to return to the host
};

// A run of one camera's pixels, each to get one sample of its direct light.
struct Sweep {
  CameraView camera;
  std::int32_t first_pixel;
  std::int32_t lines;  // in a sample, on average
  Moments* moments;    // from first_pixel on
};

enum class Task {
  kFollowHistories,  // from the queue, until it is empty or a worker yields
  kFlySites,         // one flight each; a site's weight becomes that of its collision
  kMeasureSites,     // a site's weight is a limit on tau, and becomes tau or that limit
  kIntegrateSightLines,
};

struct KernelArgs {
  SceneView scene;
  TransportPolicy plan;
  Equilibrium equilibrium;
  std::uint64_t seed;
  std::uint64_t streams;  // added to a history's or an item's number
  PixelSink pixels;
  FieldSinks fields;

  HistoryQueue* queue;
  int pool_size;
  SourceSite* sites;
  Sweep sweep;
  std::int64_t items;  // sites, or pixels of the sweep
};

}  // namespace amplux
