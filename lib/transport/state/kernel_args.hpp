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
#include "transport/state/homogeneity_view.hpp"
#include "transport/state/policy.hpp"
#include "transport/state/source_site.hpp"

namespace amplux {

struct DopplerView;

// The model as a kernel reads it, in the grid's local unit of length. SceneParams owns the memory.
struct SceneView {
  GridView grid;
  Box bounds;
  Regions regions;
  MediumView medium;
  bool has_gain, has_negative_extinction;
  EmittersView sources;
  const CameraView* cameras;
  int camera_count;  // with their mirror images

  // Absorption plus scattering by cell, or null. A ray that needs only their sum reads half as much
  // memory through it.
  const float* extinction;
  // The emissivity, by cell, whose direct light is integrated along lines of sight; or null.
  const float* emissivity;
  // Whether there is other direct light, which is peeled off when its packet is launched.
  bool peels_off_launches;

  Boundaries boundaries{};
  MixtureView dust{};
  const std::int32_t* bin_of_group = nullptr;  // by wavelength group; null without wavelengths
  ImageLayout images{};

  // The moving matter and the gas; null unless frequencies change.
  const DopplerView* doppler = nullptr;
  double gain_factor = 1;  // multiplies the gain of its dust and its molecules

  // Whether packets may jump through thick scatterers (physics/random_walk.hpp).
  bool jumps = false;
  HomogeneityView homogeneous{};

  AMPLUX_INLINE bool is_polarized() const { return images.polarized; }
  // Whether the scene is simple: grey and unpolarised, with open faces, no Rayleigh scattering and
  // no extended stars or background. Then every stage of the SIMD kernel can run on vector lanes.
  AMPLUX_INLINE bool is_simple() const {
    return !sources.has_spectra && !sources.has_extended && dust.kind_count == 0 &&
           !medium.rayleigh && !is_polarized() && boundaries.are_plain();
  }
  AMPLUX_INLINE Opacity opacity_at(std::int32_t cell, std::int32_t group) const {
    return dust.kind_count > 0 ? dust.at(cell, group) : medium.opacity[cell];
  }
};

// The least optical radius of a jump of the modified random walk. A smaller sphere would leak light
// of long wavelengths.
inline constexpr double kLeastJumpTau = 10;

// How a cell lies to the light that is not trapped in dust.
enum class Exposure : std::uint8_t {
  kBuried,   // only diffusing light reaches it
  kShallow,  // it is neither buried nor opaque
  kSkin,     // it is not buried, but so opaque that few packets get beneath its skin
};

// The optical depths in chi between which the radiation beneath the skin of a cell is measured.
// Light from outside has been absorbed above them.
inline constexpr double kSkinTop = 2, kSkinBottom = 5;

// Dust in radiative equilibrium emits what it absorbs at once, where it absorbed it (Lucy 1999).
struct Equilibrium {
  const ThermalView* spectra = nullptr;  // by kind; null for dust that only absorbs
  // For the modified random walk, or null. `diffusion` is the extinction coefficient chi of each
  // cell, or 0 where the walk is not used. `planck_opacity` is the mean absorption opacity along
  // the walk, by [cell, kind], in m^2/kg.
  const float* diffusion = nullptr;
  const float* planck_opacity = nullptr;
  const Exposure* exposure = nullptr;  // by cell; null if none is Exposure::kSkin
  bool reemits = true;  // if not, a packet ends where dust absorbs it; needs dust_surface
  // The radius of the hole of a spherical grid, if only diffusing light gets there; or 0.
  double dark_hole = 0;
  // For MixtureView::least_upper_limit: chi by cell as a scattering coefficient, the optical depth
  // to which the dust above a source is thinned, and the least upper limit that the grid allows.
  const Opacity* extinction = nullptr;
  float thinned_tau = 0, least_upper_limit = 1;
};

// The histories of a batch, which workers take in order as they have room.
struct HistoryQueue {
  std::int64_t next, end;
  std::int32_t yield;  // set by the first worker that wants to return to the host
};

// A rectangle within a pixel that has lines of sight of its own, in pixels of its camera's image.
struct Stratum {
  ImagePoint corner, size;
  std::int32_t bin;    // of the pixel
  std::int32_t lines;  // in a quadrature sample
};

// Consecutive pixels of one camera, each of which is to get one quadrature sample of its direct
// light: a mean over lines of sight.
struct SightLineSample {
  CameraView camera;
  std::int32_t first_pixel;
  std::int32_t lines;                  // the mean number of lines of sight in a sample
  Moments* moments;                    // of the samples, by pixel from first_pixel on
  const Stratum *strata, *strata_end;  // of the pixels that are divided, by rising bin
};

// What a launch of a kernel does.
enum class Task {
  kFollowHistories,  // from the queue, until it is empty or a worker yields
  kFlySites,         // one flight each; a site's weight becomes that of its collision
  kMeasureSites,     // a site's weight limits the optical depth, and becomes the lesser of the two
  kIntegrateSightLines,  // one quadrature sample of each pixel
};

// The arguments of a kernel. It is copied to the device, so it holds only views.
struct KernelArgs {
  SceneView scene;
  TransportPolicy policy;
  Equilibrium equilibrium;
  std::uint64_t seed;
  std::uint64_t streams;  // the random stream of history or item n is streams + n
  PixelSink pixels;
  FieldSinks fields;

  HistoryQueue* queue;
  int pool_size;  // the most histories that a worker has under way
  SourceSite* sites;
  SightLineSample sample;
  std::int64_t items;  // the number of sites, or of pixels to sample
};

}  // namespace amplux
