// The transfer of light across one short span of a ray.
#pragma once

#include <cstdint>

#include "transport/line_rays/intensity.hpp"
#include "transport/line_rays/line_ray_view.hpp"

namespace amplux::molecular {

// Across a depth tau of either sign, in which E is emitted, the light I becomes I through + E mean.
// Its mean along the way is I mean + E inner.
struct Passage {
  double through;  // e^-tau
  double mean;     // (1 - through) / tau
  double inner;    // (1 - mean) / tau
};

// To 1e-11, without branches. A gain beyond e^300 is kTooBright in any case.
AMPLUX_INLINE Passage passage(double depth) {
  constexpr double kRounder = 0x1.8p52;  // adding it leaves a whole number in the lowest bits
  const double tau = max(depth, -300.0);
  const double x = -min(tau, 700.0);
  const double rounded = x * 1.4426950408889634 + kRounder;
  const double power = rounded - kRounder;
  const double r = x - power * 0.6931471805599453;
  const double r2 = r * r;
  const double low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
  const double high = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
  const double inner = low + r2 * r2 * high;
  const double mean = 1 + r * inner;
  const double through =
      (1 + r * mean) * bit_cast<double>((bit_cast<std::uint64_t>(rounded) + 1023U) << 52U);
  const bool thin = power == 0;
  const double per_depth = 1 / (thin ? 1 : tau);
  const double thick_mean = (1 - through) * per_depth;
  return {through, thin ? mean : thick_mean, thin ? inner : (1 - thick_mean) * per_depth};
}

// The lines from `first` to before `end`.
struct Lines {
  std::int32_t first, end;
};

struct Span {
  std::int32_t cell;
  double length;
  double from, to;  // the offsets at its ends, in the frame of the gas

  // Of a piece whose light has `offset` at rest, and goes along it (`sense` 1) or against it (-1).
  AMPLUX_INLINE static Span of(const Segment& segment, double offset, double sense) {
    return {segment.cell, segment.length, offset + sense * kLightSpeed * (segment.from - 1),
            offset + sense * kLightSpeed * (segment.to - 1)};
  }
  AMPLUX_INLINE Span reversed() const { return {cell, length, to, from}; }
  // Between two shares of its length.
  AMPLUX_INLINE Span part(double near, double far) const {
    return {cell, (far - near) * length, from + near * (to - from), from + far * (to - from)};
  }
};

// The integral of the profile along a span.
AMPLUX_INLINE double column_of(const LineRayView& scene, const Span& span) {
  if (scene.density[span.cell] == 0) return 0;
  const double per_width = 1 / scene.width[span.cell];
  return span.length * per_width * (1 / kRootPi) *
         mean_gaussian(span.from * per_width, span.to * per_width);
}

// Calls visit(part, column) along a span. A line alone needs no parts, however steep the gradient.
// One that is mixed with anything else gets steps of half a width where it is felt.
template <class Visit>
AMPLUX_INLINE void in_parts(const LineRayView& scene, const Span& span, const Visit& visit) {
  constexpr double kCore = 5;
  const bool mixed = scene.is_mixed();
  double near = 0;
  double far = 0;
  double step = 1;
  if (mixed && scene.density[span.cell] > 0) {
    const double width = scene.width[span.cell];
    const double change = span.to - span.from;
    if (std::fabs(change) > 0.5 * width) {
      const double felt = (kCore * width + scene.farthest_overlap) / std::fabs(change);
      near = -span.from / change - felt;
      far = near + 2 * felt;
      step = 0.5 * width / std::fabs(change);
    }
  }
  for (double done = 0; done < 1;) {
    const double next = done >= far ? 1 : min(max(near, done + step), 1.0);
    const Span part = span.part(done, next);
    const double column = column_of(scene, part);
    if (mixed || column > 0) visit(part, column);
    done = next;
  }
}

// Fills the rows kDepth and kGlow. They stay 0 in a scene that is not mixed.
AMPLUX_INLINE void mix(const LineRayView& scene, const RayScratch& scratch, const Span& span,
                       Lines lines, bool with_scattering) {
  if (!scene.is_mixed()) return;
  double* const depth = scratch[kDepth];
  double* const glow = scratch[kGlow];
  if (scene.continuum == nullptr) {
    for (std::int32_t i = lines.first; i < lines.end; ++i) depth[i] = glow[i] = 0;
  } else {
    const double* const absorbs = scene.continuum_of(span.cell, kAbsorbs);
    const double* const scatters = scene.continuum_of(span.cell, kScatters);
    const double* const emits = scene.continuum_of(span.cell, kEmits);
    AMPLUX_VECTOR_LOOP
    for (std::int32_t i = lines.first; i < lines.end; ++i) {
      depth[i] = span.length * (absorbs[i] + (with_scattering ? scatters[i] : 0));
      glow[i] = span.length * emits[i];
    }
  }
  for (const LineSource& source : scene.glows) {
    const double amount =
        source.scale * source.shares[span.cell] * scene.per_volume[span.cell] * span.length;
    for (std::int32_t i = lines.first; i < lines.end && amount > 0; ++i) {
      glow[i] += amount * source.band.mean(i, span.from, span.to);
    }
  }
  for (std::int32_t i = lines.first; i < lines.end && scene.overlaps != nullptr; ++i) {
    for (std::int32_t k = scene.first_overlap[i]; k < scene.first_overlap[i + 1]; ++k) {
      const auto& [other, shift, stretch] = scene.overlaps[k];
      const double column = span.length * other.profile(span.cell, shift + stretch * span.from,
                                                        shift + stretch * span.to);
      if (column == 0) continue;
      depth[i] += column * other.absorption(span.cell);
      glow[i] += column * other.emission(span.cell);
    }
  }
}

// One line across a span, after mix().
struct Crossing {
  double own_depth, own_glow, depth, glow;  // the last two with the first two
  double gain;
  Passage pass;

  AMPLUX_INLINE Crossing(double line_depth, double line_glow, double other_depth, double other_glow)
      : own_depth(line_depth),
        own_glow(line_glow),
        depth(line_depth + other_depth),
        glow(line_glow + other_glow),
        gain(max(-min(own_depth, depth), 0.0)),
        pass(passage(depth)) {}

  AMPLUX_INLINE static Crossing of(const LineRayView& scene, const RayScratch& scratch,
                                   std::int32_t cell, double column, std::int32_t line) {
    const std::int64_t entry = std::int64_t{cell} * scene.lines + line;
    return {column * scene.absorption[entry], column * scene.emission[entry], scratch[kDepth][line],
            scratch[kGlow][line]};
  }
};

// Takes the rows kLight, kExternalIntensity, kOpen and kIntensityByLogGain across a span, and adds
// `weight` times their means to a cell's sums. Without `kEmits` the light is a source's alone.
template <bool kEmits>
AMPLUX_FOR_EACH_ISA void carry(const LineRayView& scene, const RayScratch& scratch,
                               std::int32_t cell, double column, Lines lines, double weight,
                               double* sums) {
  const double* const absorption = scene.absorption + std::int64_t{cell} * scene.lines;
  const double* const emission = scene.emission + std::int64_t{cell} * scene.lines;
  const double* const depth = scratch[kDepth];
  const double* const glow = scratch[kGlow];
  double* const light = scratch[kLight];
  double* const foreign = scratch[kExternalIntensity];
  double* const open = scratch[kOpen];
  double* const rise = scratch[kIntensityByLogGain];
  double* const outside = scratch.part(sums, kEmits ? kOutside : kAdded);
  double* const growth = scratch.part(sums, kEmits ? kGrowth : kAddedGrowth);
  double* const escape = scratch.part(sums, kEscape);
  if (kEmits) sums[0] += weight;
  AMPLUX_VECTOR_LOOP
  for (std::int32_t i = lines.first; i < lines.end; ++i) {
    const Crossing c(column * absorption[i], kEmits ? column * emission[i] : 0, depth[i],
                     kEmits ? glow[i] : 0);
    const auto [through, mean, inner] = c.pass;
    if (kEmits) {
      // An inverted line has no source function to speak of.
      const bool absorbs = c.own_depth > 0;
      const double other_depth = depth[i] + (absorbs ? 0 : c.own_depth);
      const double other_glow = glow[i] + (absorbs ? 0 : c.own_glow);
      outside[i] += weight * (foreign[i] * mean + other_glow * inner);
      escape[i] += weight * (absorbs ? open[i] * mean + other_depth * inner : 1);
      foreign[i] = min(foreign[i] * through + other_glow * mean, kBrightest);
      open[i] = clamp(open[i] * through + other_depth * mean, -kBrightest, kBrightest);
    } else {
      outside[i] += weight * light[i] * mean;
    }
    growth[i] += weight * (rise[i] * mean + c.gain * (light[i] * (mean - inner) + c.glow * inner));
    rise[i] =
        min((rise[i] + c.gain * light[i]) * through + c.gain * c.glow * (mean - inner), kBrightest);
    light[i] = min(light[i] * through + c.glow * mean, kBrightest);
  }
}

}  // namespace amplux::molecular
