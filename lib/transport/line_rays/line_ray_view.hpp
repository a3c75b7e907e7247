// The matter and sources that the rays of one kind of molecule meet, and a worker's memory. A ray
// carries every line of that kind, each at the same offset from its centre.
#pragma once

#include <cstdint>

#include "exec/atomic.hpp"
#include "exec/cancel.hpp"
#include "medium/dust/mixture_view.hpp"
#include "medium/gas/electrons.hpp"
#include "medium/molecules/molecular_view.hpp"
#include "transport/line_rays/tables.hpp"
#include "transport/navigate/navigator.hpp"
#include "transport/state/kernel_args.hpp"
#include "transport/state/worker.hpp"

// For host and device, and too large to be inlined wherever it is used.
#define AMPLUX_CALLED __attribute__((noinline)) KOKKOS_INLINE_FUNCTION

namespace amplux::molecular {

// A source. In local units and occupation numbers, `scale` times its spectrum is the intensity of a
// background, the flux of parallel light, the power of a beam, or else a power per steradian.
struct LineSource {
  BinnedSpectrum spectrum;
  double scale;
  Vec3 position{}, direction{}, velocity{};  // the last in m/s
  double radius = 0;
  bool is_parallel = false;
  double chance = 0, chance_so_far = 0;  // that a ray aims at it, and the cumulative chance
  const double* shares = nullptr;        // of a volume source's power, by cell
};

// Another line, of any kind of molecule, that a line's light can meet.
struct Overlap {
  LineView other;
  double shift, stretch;  // an offset v is shift + stretch v from the other line's centre
  std::int32_t line;      // its index, if it is of the same kind of molecule; else -1
};

// A cell that rays aim at, with the cumulative chance up to and including it.
struct SmallCell {
  std::int32_t cell;
  double chance_so_far;
};

// The continuum at the frequency of each line, per local unit of length.
enum Continuum : std::uint8_t {
  kAbsorbs,              // kappa
  kScatters,             // sigma
  kTransportScattering,  // (1 - g) sigma
  kIsotropicScattering,  // the part of sigma that is isotropic and keeps the frequency
  kEmits,                // the emissivity of dust
  kContinua
};

// A cell's sums: first that of the weights, and then each of these by line. The first three are the
// members of Intensity, times the sum of the weights. kAdded and kAddedSlope are added to J and to
// dJ / d ln G as they are; they hold the direct light of sources and the scattered light.
enum Sum : std::uint8_t { kExternal, kEscape, kSlope, kAdded, kAddedSlope, kSums };

// The kernel's view of the model. LineParams owns the arrays.
struct LineRayView {
  Navigator navigator;
  std::int32_t lines;
  const double *density, *width, *per_volume;  // by cell: 1/m^3, Doppler width in m/s, 1 / volume
  const double *absorption, *emission;         // as LineView's, by [cell, line]
  const double* continuum = nullptr;           // [cell, Continuum, line]; null if there is none
  const Overlap* overlaps = nullptr;
  const std::int32_t* first_overlap = nullptr;  // by line, and one more
  double farthest_overlap = 0;                  // the largest |shift| of any, in m/s
  std::int32_t overlap_count = 0;
  // Where a cell's sums have, for each overlap, LocalOverlap::share times the sum of the weights.
  std::int64_t first_overlap_sum = 0;

  // `aimed` are those that rays aim at: point sources, stars and parallel light.
  List<LineSource> backgrounds{}, volumes{}, aimed{}, beams{};

  // The cells that amplify, which send half of their rays to each other; as a list and by cell.
  List<std::int32_t> masers{};
  const bool* is_maser = nullptr;

  // The cells at which a second ray aims from each point (see small_cells.hpp); and by cell, the
  // chance of that over the volume.
  List<SmallCell> small_cells{};
  const double* aim_density = nullptr;

  bool scatters = false;  // anything does, the floor included
  MediumView grey{};
  MixtureView dust{};
  ElectronView electrons{};
  const std::int32_t* groups = nullptr;  // by line, its wavelength group of the dust
  const double* frequencies = nullptr;   // by line, in Hz
  FeedbackView feedback{};

  // The grid as a RandomWalk reads it; null if no walk jumps (see jumps.hpp).
  const KernelArgs* jumps = nullptr;
  const LineView* transitions = nullptr;  // by line

  // Whether anything but the line itself can absorb or emit its light inside the grid.
  AMPLUX_INLINE bool is_mixed() const {
    return continuum != nullptr || overlaps != nullptr || volumes.count > 0;
  }
  // The velocity of the gas at the start of a ray, projected on it, in m/s.
  AMPLUX_INLINE double speed_along(const Ray& ray) const {
    return kLightSpeed * dot(navigator.flow.at(ray.cell, ray.position), to_vector(ray.direction));
  }
  AMPLUX_INLINE bool in_maser(std::int32_t cell) const {
    return masers.count > 0 && is_maser[cell];
  }
  AMPLUX_INLINE const double* continuum_of(std::int32_t cell, Continuum what) const {
    return continuum + (std::int64_t{cell} * kContinua + what) * lines;
  }
  AMPLUX_INLINE double background(std::int32_t line, double offset) const {
    double sum = 0;
    for (const LineSource& source : backgrounds)
      sum += source.scale * source.spectrum.at(line, offset);
    return sum;
  }
};

// The state of a worker's ray: each of these by line.
enum Row : std::uint8_t {
  kOtherTau,            // the optical depth of a span, without the line itself
  kOtherEmitted,        // the intensity emitted along that span, without the line's
  kIntensity,           // I
  kExternalIntensity,   // I without what the line has emitted in the present cell
  kEscapeShare,         // e, where I = kExternalIntensity + (1 - e) S in the present cell
  kIntensityByLogGain,  // dI / d ln G, as in Intensity
  kTransmission,        // e^-tau along a walk against the light
  kLogGain,             // the amplifying part of -tau along that walk
  kScatteringTau,       // the optical depth of scattering up to an open face
  // The members of Gathered along a random walk, and the last two along its branch.
  kWalkLight,
  kWalkSlope,
  kWalkTransmission,
  kWalkLogGain,
  kBranchTransmission,
  kBranchLogGain,
  kRows
};

// The same by overlap.
enum OverlapRow : std::uint8_t {
  kOverlapTau,    // the optical depth of a span in the other line
  kOverlapShare,  // dI / dS, for the other line's source function S in the present cell
  kOverlapRows
};

// One worker's memory, and the copy of the cells' sums that it adds to.
struct RayScratch {
  PathMemory& path;
  Segment* segments;      // of the present chord
  std::int64_t capacity;  // of `segments`
  double* rows;
  std::int32_t lines, overlaps;
  double* sums;
  std::int64_t sums_per_cell;
  std::int32_t* locks;  // by cell; null if no other worker has these sums
  Worker* worker;       // for a RandomWalk; null if no walk jumps
  mutable std::int64_t steps = 0;

  // Counts a step of a loop that may be long, in which the host can then cancel a kernel of its
  // own threads. No lock may be held.
  AMPLUX_INLINE void count_step() const {
#if !AMPLUX_DEVICE_BUILD
    constexpr std::int64_t kStepsPerPoll = 1024;
    cancellation_point(steps++, kStepsPerPoll);
#endif
  }

  AMPLUX_INLINE double* operator[](Row row) const { return rows + std::int64_t{row} * lines; }
  AMPLUX_INLINE double* operator[](OverlapRow row) const {
    return (*this)[kRows] + std::int64_t{row} * overlaps;
  }

  // Calls add(sums) with the sums of a cell, under its lock.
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
