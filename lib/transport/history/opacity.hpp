// What all the matter of a cell does to light, at frequencies in its own frame.
#pragma once

#include "transport/history/doppler_view.hpp"
#include "transport/physics/kernel_support.hpp"

namespace amplux::history {

// Per local unit of length. The pressure leaves out the electrons, whose recoil is counted at each
// scattering.
struct Coefficients : Opacities {
  double emission;  // of the molecules, as LineOptics has it
};

// The work of a piece of a ray, in the units of WorkCounters::cost().
inline constexpr std::int64_t kSegmentCost = 40;

// Beyond its table, dust has the opacities of the table's end, and the run warns of it.
AMPLUX_INLINE std::int32_t dust_group(const DopplerView& scene, std::int32_t cell, double frequency,
                                      RayMemory& memory) {
  if (scene.dust.kind_count == 0) return 0;
  const std::int32_t group = scene.dust_groups.find(frequency, memory.group);
  if (scene.dust_groups.has(group)) return group;
  for (std::int32_t kind = 0; kind < scene.dust.kind_count; ++kind) {
    memory.left_the_tables = memory.left_the_tables || scene.dust.column_at(kind, cell) > 0;
  }
  return clamp(group, 0, scene.dust_groups.count - 1);
}

// The means over a range of frequency.
AMPLUX_STAGE Coefficients coefficients(const SceneView& whole, std::int32_t cell, double from,
                                       double to, RayMemory& memory) {
  const DopplerView& scene = *whole.doppler;
  const double middle = 0.5 * (from + to);
  const LineOptics lines = scene.molecules.mean(cell, from, to);
  const std::int32_t group = dust_group(scene, cell, middle, memory);
  Coefficients sum{opacities_at(whole.medium, scene.dust, cell, group, whole.gain_factor),
                   lines.emission};
  sum.add(lines.absorption * (lines.absorption < 0 ? whole.gain_factor : 1),
          scene.hydrogen.scattering(cell, from, to), 0);
  sum.add(0, scene.electrons.scattering(cell, middle), 1);
  return sum;
}

// The longest step from a frequency over which the opacities change only a little.
AMPLUX_INLINE double smooth_step(const DopplerView& scene, std::int32_t cell, double frequency,
                                 bool rising) {
  double step = WavelengthGroups::kWidest * frequency;
  if (scene.hydrogen.is_in(cell)) {
    const HydrogenCell gas = scene.hydrogen.cells[cell];
    const double widths = max(0.25, 0.1 * std::fabs(gas.offset(frequency)) - 0.25);
    step = min(step, widths * kLymanAlphaFrequency / gas.inverse_width);
  }
  return min(step, scene.molecules.smooth_step(cell, frequency, rising));
}

// Calls visit(part) for parts of a piece that are each within a smooth step, until it returns
// false.
template <class Visit>
AMPLUX_INLINE bool in_smooth_parts(const DopplerView& scene, const Segment& segment,
                                   double frequency, const Visit& visit) {
  const double sweep = std::fabs(segment.to - segment.from) * frequency;
  Segment part = segment;
  for (double done = 0; done < 1; part.from = part.to) {
    const double step = sweep > 0 ? smooth_step(scene, segment.cell, frequency * part.from,
                                                segment.to > segment.from)
                                  : 1;
    const double until = step < (1 - done) * sweep ? done + step / sweep : 1;
    part.start = segment.start + done * segment.length;
    part.length = (until - done) * segment.length;
    part.to = segment.from + until * (segment.to - segment.from);
    if (part.length > 0 && !visit(part)) return false;
    done = until;
  }
  return true;
}

// As attenuated_length(), in double precision.
AMPLUX_INLINE double dimmed_length(double length, double start, double change) {
  if (start == 0 && change == 0) return length;
  const double size = max(std::fabs(change), 1e-300);
  return std::exp(-start - min(change, 0.0)) * (-std::expm1(-size) / size * length);
}

// Past this depth nothing is left of any light in double precision.
inline constexpr double kDark = 1500;

// The optical depth from a point to infinity, for light of a frequency in the frame of the grid.
// It is infinite once it is past `limit`.
AMPLUX_STAGE double depth_along(const SceneView& scene, Ray ray, double frequency, double limit,
                                RayMemory& memory, WorkCounters& work) {
  double depth = 0;
  ++work.rays;
  const bool through = scene.doppler->navigator.walk(ray, memory.path, [&](const Segment& segment) {
    const Coefficients by =
        coefficients(scene, segment.cell, frequency * segment.from, frequency * segment.to, memory);
    depth += (by.absorption + by.scattering) * segment.length;
    ++work.crossings;
    work.surcharge += kSegmentCost;
    return depth <= limit;
  });
  if (!through) return kInfinity;
  return depth;
}

// Light that gain may brighten again is never given up.
AMPLUX_INLINE double darkest(const SceneView& scene) {
  return scene.has_gain ? kLargestDouble : kDark;
}

}  // namespace amplux::history
