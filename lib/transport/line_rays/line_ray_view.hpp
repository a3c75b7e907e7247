// All that the rays of one kind of molecule meet. A ray carries every line of that kind, each at
// the same offset from its centre. Offsets are in m/s, and positive towards higher frequencies.
#pragma once

#include <cstdint>

#include "exec/atomic.hpp"
#include "medium/dust/mixture_view.hpp"
#include "medium/gas/electrons.hpp"
#include "medium/molecules/molecular_view.hpp"
#include "transport/line_rays/tables.hpp"
#include "transport/navigate/navigator.hpp"

// For host and device, and too large to be inlined wherever it is used.
#define AMPLUX_CALLED __attribute__((noinline)) KOKKOS_INLINE_FUNCTION

namespace amplux::molecular {

// A source. Its `scale` times its band is, in local units and photons in a mode: an intensity from
// the sky, a flux of parallel light, a power of a beam, and a power per steradian of the others.
struct LineSource {
  Band band;
  double scale;
  Vec3 position{}, direction{}, velocity{};  // the last in m/s
  double radius = 0;
  bool is_parallel = false;
  double chance = 0, chance_so_far = 0;  // of being aimed at
  const double* shares = nullptr;        // of a volume source, by cell
};

// Another line, of any kind, that a line's light can meet.
struct Overlap {
  LineView other;
  double shift, stretch;  // from an offset to that from the other's centre
};

// A cell has each of these for all lines in turn, per local unit of length. kTransportScattering is
// the scattering times 1 - g, and kIsotropicScattering the part of it that is even and keeps the
// frequency.
enum Continuum : std::uint8_t {
  kAbsorbs,
  kScatters,
  kTransportScattering,
  kIsotropicScattering,
  kEmits,
  kContinua
};

// A cell has the sum of its weights, and then each of these for all lines in turn. The first three
// are to be divided by that sum. The others are of sources' light and of scattered light.
enum Sum : std::uint8_t { kOutside, kEscape, kGrowth, kAdded, kAddedGrowth, kSums };

struct LineRayView {
  Navigator navigator;
  std::int32_t lines;
  const double *density, *width, *per_volume;  // by cell
  const double *absorption, *emission;         // as LineView's, by [cell, line]
  const double* continuum = nullptr;
  const Overlap* overlaps = nullptr;
  const std::int32_t* first_overlap = nullptr;  // by line, and one more
  double farthest_overlap = 0;

  List<LineSource> skies{}, glows{}, aimed{}, beams{};

  // The cells that send half of their rays to each other, as a list and by cell.
  List<std::int32_t> joined{};
  const bool* is_joined = nullptr;

  bool scatters = false;
  MediumView grey{};
  MixtureView dust{};
  ElectronView electrons{};
  const std::int32_t* groups = nullptr;  // of the dust, by line
  const double* frequencies = nullptr;   // likewise
  FeedbackView feedback{};

  // Whether a line ever shares its light with anything else.
  AMPLUX_INLINE bool is_mixed() const {
    return continuum != nullptr || overlaps != nullptr || glows.count > 0;
  }
  // Of the matter at the start of a ray, along it, in m/s.
  AMPLUX_INLINE double speed_along(const Ray& ray) const {
    return kLightSpeed * dot(navigator.flow.at(ray.cell, ray.position), to_vector(ray.direction));
  }
  AMPLUX_INLINE bool joins(std::int32_t cell) const { return joined.count > 0 && is_joined[cell]; }
  AMPLUX_INLINE const double* continuum_of(std::int32_t cell, Continuum what) const {
    return continuum + (std::int64_t{cell} * kContinua + what) * lines;
  }
  AMPLUX_INLINE double sky(std::int32_t line, double offset) const {
    double sum = 0;
    for (const LineSource& source : skies) sum += source.scale * source.band.at(line, offset);
    return sum;
  }
};

// A worker has each of these for all lines in turn.
enum Row : std::uint8_t {
  kDepth,               // of a span, without the line itself
  kGlow,                // what that span emits, likewise
  kLight,               // the intensity of the ray
  kExternalIntensity,   // that without what the line has emitted in the present cell
  kOpen,                // 1 less the share of the cell's source function that the ray has taken on
  kIntensityByLogGain,  // of the intensity with the logarithm of all gain
  kThrough,             // the transmission of a walk against the light
  kGain,                // the logarithm of the amplification in that
  kAhead,               // a depth of scattering
  kRows
};

// What one worker writes to.
struct RayScratch {
  PathMemory& path;
  Segment* segments;
  std::int64_t room;  // for pieces
  double* rows;
  std::int32_t lines;
  double* sums;
  std::int64_t sums_per_cell;
  std::int32_t* locks;  // by cell; null if no other worker has these sums

  AMPLUX_INLINE double* operator[](Row row) const { return rows + std::int64_t{row} * lines; }

  // add(sums) gets those of the cell, from the weight on.
  template <class Add>
  AMPLUX_INLINE void add_to(std::int32_t cell, const Add& add) const {
    if (locks != nullptr) acquire(locks[cell]);
    add(sums + cell * sums_per_cell);
    if (locks != nullptr) release(locks[cell]);
  }
  AMPLUX_INLINE double* part(double* of_cell, Sum sum) const {
    return of_cell + 1 + std::int64_t{sum} * lines;
  }
};

}  // namespace amplux::molecular
