// What all the matter of a cell does to light, at frequencies in its own frame.
#pragma once

#include "transport/history/matter_kinds.hpp"

namespace amplux::history {

using Coefficients = Opacities;

// The work of a piece of a ray, in the units of WorkCounters::cost().
inline constexpr std::int64_t kSegmentCost = 40;

// The opacities of all the matter in a cell, as means over comoving frequencies from `from` to
// `to`.
AMPLUX_STAGE Opacities coefficients(const SceneView& scene, std::int32_t cell, double from,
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
  double step = WavelengthGroups::kWidest * frequency;
  MatterKinds::limit_step(matter, cell, frequency, rising, step);
  return step;
}

// Calls visit(part) for parts of a piece that are each within a smooth step, until it returns
// false.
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

// Past this depth nothing is left of any light in double precision.
inline constexpr double kOpaqueTau = 1500;

// The optical depth from a point to infinity, for light of a frequency in the frame of the grid.
// It is infinite once it is past `limit`.
AMPLUX_STAGE double optical_depth_along(const SceneView& scene, Ray ray, double frequency,
                                        double limit, RayMemory& memory, WorkCounters& work) {
  double tau = 0;
  ++work.rays;
  const bool through = scene.doppler->navigator.walk(ray, memory.path, [&](const Segment& segment) {
    const Opacities kappa =
        coefficients(scene, segment.cell, frequency * segment.from, frequency * segment.to, memory);
    tau += (kappa.absorption + kappa.scattering) * segment.length;
    ++work.crossings;
    work.surcharge += kSegmentCost;
    return tau <= limit;
  });
  if (!through) return kInfinity;
  return tau;
}

// Light that gain may brighten again is never given up.
AMPLUX_INLINE double darkest(const SceneView& scene) {
  return scene.has_gain ? kLargestDouble : kOpaqueTau;
}

}  // namespace amplux::history
