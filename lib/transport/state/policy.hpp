// The variance reduction that a kernel applies. It is chosen on the host, once a run.
#pragma once

#include <cstdint>
#include <limits>

#include "grid/coordinates/frame.hpp"
#include "medium/life_cycle.hpp"
#include "transport/state/age.hpp"

namespace amplux {

// The most collision points of one forced flight. Light is peeled off at each.
inline constexpr int kMostForcedCollisions = 8;

// Coarse boxes over the grid, in which the pilot run measures the packets' weights.
struct Regions {
  static constexpr std::int32_t kAcross = 8;
  static constexpr std::int32_t kCount = kAcross * kAcross * kAcross;

  Vec3 lower, per_length;

  static Regions over(const Box& box) {
    const Vec3 size = box.upper - box.lower;
    return {box.lower, {kAcross / size.x, kAcross / size.y, kAcross / size.z}};
  }

  AMPLUX_INLINE std::int32_t at(Vec3 p) const {
    return (step(p.x - lower.x, per_length.x) * kAcross + step(p.y - lower.y, per_length.y)) *
               kAcross +
           step(p.z - lower.z, per_length.z);
  }

 private:
  AMPLUX_INLINE static std::int32_t step(double offset, double per_length) {
    return clamp(static_cast<std::int32_t>(offset * per_length), 0, kAcross - 1);
  }
};

// How packets fly, and how their weights are controlled. No choice here changes an expected value,
// except where a pilot run ends its packets.
struct TransportPolicy {
  LifeCycle life_cycle = LifeCycle::kExplicit;
  bool forced = false;        // every flight is forced to scatter
  bool forces_first = false;  // only where frequencies change: a history's first flight is forced

  // The number of collision points of a forced flight, and the share of them that is spread evenly
  // in optical depth (path stretching), in a history's first flight and in later ones.
  int forced_collisions = 1;
  float first_stretch = 0;
  float later_stretch = 0;

  // A packet plays roulette below this times its target weight; 0 for never. The target is the
  // weight at its history's first collision or, if there is a map, the typical weight of its
  // region.
  double roulette_below = 0;
  const double* typical_weight = nullptr;  // the map, by region; or null
  bool map_only_lowers_target = false;     // near criticality, the map may only lower the target

  // With gain, the most packets of the target weight that one history is split into; 0 for no
  // splitting.
  double population = 0;
  // Without gain, a packet that is heavy for its region is split a few ways.
  bool splits_by_map = false;
  // The few packets that stay long in a thick scatterer are split, and their target weight falls.
  AgeSplits age_splits;

  // A peel-off ray plays roulette as its score times this falls below 1; null for never. It is by
  // [camera, zone of the image] or, with wavelengths, by [camera, bin, whether dust emitted the
  // light].
  const double* inverse_faint_score = nullptr;

  // The model is axisymmetric about z, so a camera may look from any azimuth.
  bool turns_cameras = false;
  // The direct light of stars comes from a quadrature, and is not peeled off at their launches.
  bool stars_by_quadrature = false;
  // Where frequencies change, the direct light of molecules and of the background comes from lines
  // of sight.
  bool lines_by_quadrature = false;

  // A pilot run measures the typical weights, and ends packets at the scattering order last_order.
  bool is_pilot = false;
  std::int32_t last_order = std::numeric_limits<std::int32_t>::max();
  // If this is not 0, it counts the packets by class of age, and ends those that enter this one.
  std::int32_t last_age_class = 0;

  AMPLUX_INLINE bool follows_ages() const { return age_splits.bits != 0 || last_age_class > 0; }
};

}  // namespace amplux
