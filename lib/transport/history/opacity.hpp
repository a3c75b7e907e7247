// The opacities of all the matter in a cell, at comoving frequencies.
#pragma once

#include "transport/history/matter_kinds.hpp"

namespace amplux::history {

// The work of a segment of a ray, in the units of WorkCounters::cost().
inline constexpr std::int64_t kSegmentCost = 40;

// The opacities of all the matter in a cell, as means over comoving frequencies from `from` to
// `to`.
AMPLUX_INLINE Opacities mean_opacities(const SceneView& scene, std::int32_t cell, double from,
                                       double to, RayMemory& memory) {
  AMPLUX_EXPECT(cell >= 0);
  const std::int32_t group = scene.doppler->dust_group(cell, 0.5 * (from + to), memory);
  Opacities sum = opacities_at(scene.medium, scene.doppler->dust, cell, group, scene.gain_factor);
  MatterKinds::add_opacities({scene, cell, from, to}, sum);
  return sum;
}

// The widest range, in Hz, up or down from a comoving frequency, over which the opacities vary
// little.
AMPLUX_INLINE double smooth_step(const DopplerView& matter, std::int32_t cell, double frequency,
                                 bool rising) {
  return MatterKinds::smooth_step(matter, cell, frequency, rising,
                                  WavelengthGroups::kWidest * frequency);
}

// Cuts a segment into parts whose Doppler shifts are each within smooth_step(), and calls
// visit(part) for each until that returns false. `frequency` is in the frame of the grid.
template <class Visit>
AMPLUX_INLINE bool in_smooth_parts(const DopplerView& matter, const Segment& segment,
                                   double frequency, const Visit& visit) {
  const double range = std::fabs(segment.to - segment.from) * frequency;
  Segment part = segment;
  for (double done = 0; done < 1; part.from = part.to) {
    const double step = range > 0 ? smooth_step(matter, segment.cell, frequency * part.from,
                                                segment.to > segment.from)
                                  : 1;
    const double until = step < (1 - done) * range ? done + step / range : 1;
    part.start = segment.start + done * segment.length;
    part.length = (until - done) * segment.length;
    part.to = segment.from + until * (segment.to - segment.from);
    if (part.length > 0 && !visit(part)) return false;
    done = until;
  }
  return true;
}

// The optical depth past which nothing is left of any light in double precision. There is none in
// a scene with gain, which may brighten the light again.
AMPLUX_INLINE double opaque_tau(const SceneView& scene) {
  constexpr double kOpaque = 1500;
  return scene.has_gain ? kLargestDouble : kOpaque;
}

}  // namespace amplux::history
