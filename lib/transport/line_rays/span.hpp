// The formal solution across a span: a part of a ray within one cell, along which the offset in the
// frame of the gas changes linearly.
#pragma once

#include <cstdint>

#include "transport/line_rays/intensity.hpp"
#include "transport/line_rays/line_ray_view.hpp"

namespace amplux::molecular {

// Across an optical depth tau of either sign, in which the intensity E is emitted, I becomes I
// transmitted + E mean. Its average along the way is I mean + E inner.
struct TransferFactors {
  double transmitted;  // e^-tau
  double mean;         // (1 - e^-tau) / tau
  double inner;        // (1 - mean) / tau
};

// Good to 1e-11, without branches. tau is cut at -300, since such a gain is kTooBright in any case.
AMPLUX_INLINE TransferFactors transfer_factors(double optical_depth) {
  constexpr double kRounder = 0x1.8p52;  // adding it leaves a whole number in the lowest bits
  const double tau = max(optical_depth, -300.0);
  const double x = -min(tau, 700.0);
  const double rounded = x * 1.4426950408889634 + kRounder;
  const double power = rounded - kRounder;
  const double r = x - power * 0.6931471805599453;
  const double r2 = r * r;
  const double low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
  const double high = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
  const double inner = low + r2 * r2 * high;
  const double mean = 1 + r * inner;
  const double transmitted =
      (1 + r * mean) * bit_cast<double>((bit_cast<std::uint64_t>(rounded) + 1023U) << 52U);
  const bool thin = power == 0;
  const double per_tau = 1 / (thin ? 1 : tau);
  const double thick_mean = (1 - transmitted) * per_tau;
  return {transmitted, thin ? mean : thick_mean, thin ? inner : (1 - thick_mean) * per_tau};
}

// The lines from `first` to before `end`.
struct Lines {
  std::int32_t first, end;
};

// A part of a ray within one cell, with its Doppler shift.
struct Span {
  std::int32_t cell;
  double length;
  double from, to;  // the offsets at its ends, in the frame of the gas, in m/s

  // For light with `offset` in the frame of the grid, which goes along a segment (`sense` 1) or
  // against it (-1).
  AMPLUX_INLINE static Span of(const Segment& segment, double offset, double sense) {
    return {segment.cell, segment.length, offset + sense * kLightSpeed * (segment.from - 1),
            offset + sense * kLightSpeed * (segment.to - 1)};
  }
  AMPLUX_INLINE Span reversed() const { return {cell, length, to, from}; }
  // The part between two fractions of its length.
  AMPLUX_INLINE Span part(double near, double far) const {
    return {cell, (far - near) * length, from + near * (to - from), from + far * (to - from)};
  }
};

// The integral of the line profile along a span, in local units of length per m/s. Times a line's
// `absorption` it is the optical depth, and times its `emission` the emitted intensity.
AMPLUX_INLINE double column_of(const LineRayView& scene, const Span& span) {
  if (scene.density[span.cell] == 0) return 0;
  const double per_width = 1 / scene.width[span.cell];
  return span.length * per_width * (1 / kRootPi) *
         mean_gaussian(span.from * per_width, span.to * per_width);
}

// Fills the rows kOtherTau and kOtherEmitted from the continuum, volume sources and overlapping
// lines. In a scene that is not mixed it is never called, and they stay 0.
AMPLUX_INLINE void mix(const LineRayView& scene, const RayScratch& scratch, const Span& span,
                       Lines lines, bool with_scattering) {
  double* const tau = scratch[kOtherTau];
  double* const emitted = scratch[kOtherEmitted];
  if (scene.continuum == nullptr) {
    for (std::int32_t i = lines.first; i < lines.end; ++i) tau[i] = emitted[i] = 0;
  } else {
    const double* const absorbs = scene.continuum_of(span.cell, kAbsorbs);
    const double* const scatters = scene.continuum_of(span.cell, kScatters);
    const double* const emits = scene.continuum_of(span.cell, kEmits);
    AMPLUX_VECTOR_LOOP
    for (std::int32_t i = lines.first; i < lines.end; ++i) {
      tau[i] = span.length * (absorbs[i] + (with_scattering ? scatters[i] : 0));
      emitted[i] = span.length * emits[i];
    }
  }
  for (const LineSource& source : scene.volumes) {
    const double amount =
        source.scale * source.shares[span.cell] * scene.per_volume[span.cell] * span.length;
    for (std::int32_t i = lines.first; i < lines.end && amount > 0; ++i) {
      emitted[i] += amount * source.spectrum.mean(i, span.from, span.to);
    }
  }
  for (std::int32_t i = lines.first; i < lines.end && scene.overlaps != nullptr; ++i) {
    for (std::int32_t k = scene.first_overlap[i]; k < scene.first_overlap[i + 1]; ++k) {
      const auto& [other, shift, stretch, index] = scene.overlaps[k];
      const double column = span.length * other.profile(span.cell, shift + stretch * span.from,
                                                        shift + stretch * span.to);
      scratch[kOverlapTau][k] = column == 0 ? 0 : column * other.absorption(span.cell);
      if (column == 0) continue;
      tau[i] += scratch[kOverlapTau][k];
      emitted[i] += column * other.emission(span.cell);
    }
  }
}

// Calls visit(part, column_of(part)) along a span, after mix() for each part. A line alone has one
// source function, so it needs no parts, however steep the velocity gradient. A line that is mixed
// with anything else is crossed in steps of half a Doppler width.
template <class Visit>
AMPLUX_INLINE void in_parts(const LineRayView& scene, const RayScratch& scratch, const Span& span,
                            Lines lines, bool with_scattering, const Visit& visit) {
  constexpr double kCore = 5;  // Doppler widths from its centre within which a line is resolved
  const bool mixed = scene.is_mixed();
  const double width = scene.width[span.cell];
  const double change = span.to - span.from;
  double near = 0;
  double far = 0;
  double step = 1;
  if (mixed && scene.density[span.cell] > 0 && std::fabs(change) > 0.5 * width) {
    const double resolved = (kCore * width + scene.farthest_overlap) / std::fabs(change);
    near = -span.from / change - resolved;
    far = near + 2 * resolved;
    step = 0.5 * width / std::fabs(change);
  }
  for (double done = 0; done < 1;) {
    const double next = done >= far ? 1 : min(max(near, done + step), 1.0);
    const Span part = span.part(done, next);
    const double column = column_of(scene, part);
    if (mixed) mix(scene, scratch, part, lines, with_scattering);
    if (mixed || column > 0) visit(part, column);
    done = next;
  }
}

// The optical depth and the emitted intensity of a span in one line, after mix().
struct Crossing {
  double line_tau, line_emitted, tau, emitted;  // of the line alone, and in total
  double gain = max(-min(line_tau, tau), 0.0);  // -d tau / d ln G
  TransferFactors factors = transfer_factors(tau);

  AMPLUX_INLINE Crossing(double own_tau, double own_emitted, double other_tau, double other_emitted)
      : line_tau(own_tau),
        line_emitted(own_emitted),
        tau(own_tau + other_tau),
        emitted(own_emitted + other_emitted) {}

  AMPLUX_INLINE static Crossing of(const LineRayView& scene, const RayScratch& scratch,
                                   std::int32_t cell, double column, std::int32_t line) {
    const std::int64_t entry = std::int64_t{cell} * scene.lines + line;
    return {column * scene.absorption[entry], column * scene.emission[entry],
            scratch[kOtherTau][line], scratch[kOtherEmitted][line]};
  }
};

// Takes the row kOverlapShare across a span, and adds `weight` times its average to a cell's sums.
AMPLUX_INLINE void carry_overlaps(const LineRayView& scene, const RayScratch& scratch,
                                  std::int32_t cell, double column, double weight, double* sums) {
  const double* const tau = scratch[kOverlapTau];
  double* const share = scratch[kOverlapShare];
  for (std::int32_t line = 0; line < scene.lines; ++line) {
    const std::int32_t first = scene.first_overlap[line];
    const std::int32_t end = scene.first_overlap[line + 1];
    bool is_met = false;
    for (std::int32_t k = first; k < end; ++k) is_met = is_met || tau[k] > 0 || share[k] > 0;
    if (!is_met) continue;
    const auto [transmitted, mean, inner] =
        Crossing::of(scene, scratch, cell, column, line).factors;
    for (std::int32_t k = first; k < end; ++k) {
      const double own = max(tau[k], 0.0);
      sums[scene.first_overlap_sum + k] += weight * (share[k] * mean + own * inner);
      share[k] = min(share[k] * transmitted + own * mean, kBrightest);
    }
  }
}

// Takes the rows kIntensity, kExternalIntensity, kEscapeShare and kIntensityByLogGain across a
// span, and adds `weight` times their averages along it to a cell's sums. Unless the light is
// diffuse, it is that of one source, and the span emits nothing into it.
template <bool kIsDiffuse>
AMPLUX_FOR_EACH_ISA void carry(const LineRayView& scene, const RayScratch& scratch,
                               std::int32_t cell, double column, Lines lines, double weight,
                               double* sums) {
  const double* const absorption = scene.absorption + std::int64_t{cell} * scene.lines;
  const double* const emission = scene.emission + std::int64_t{cell} * scene.lines;
  const double* const tau = scratch[kOtherTau];
  const double* const emitted = scratch[kOtherEmitted];
  double* const light = scratch[kIntensity];
  double* const external_light = scratch[kExternalIntensity];
  double* const escape_share = scratch[kEscapeShare];
  double* const slope = scratch[kIntensityByLogGain];
  double* const external = scratch.part(sums, kIsDiffuse ? kExternal : kAdded);
  double* const slope_sum = scratch.part(sums, kIsDiffuse ? kSlope : kAddedSlope);
  double* const escape = scratch.part(sums, kEscape);
  if (kIsDiffuse) sums[0] += weight;
  AMPLUX_VECTOR_LOOP
  for (std::int32_t i = lines.first; i < lines.end; ++i) {
    const Crossing c(column * absorption[i], kIsDiffuse ? column * emission[i] : 0, tau[i],
                     kIsDiffuse ? emitted[i] : 0);
    const auto [transmitted, mean, inner] = c.factors;
    if (kIsDiffuse) {
      // An inverted line has no useful source function, so all its light counts as external.
      const bool absorbs = c.line_tau > 0;
      const double other_tau = tau[i] + (absorbs ? 0 : c.line_tau);
      const double other_emitted = emitted[i] + (absorbs ? 0 : c.line_emitted);
      external[i] += weight * (external_light[i] * mean + other_emitted * inner);
      escape[i] += weight * (absorbs ? escape_share[i] * mean + other_tau * inner : 1);
      external_light[i] = min(external_light[i] * transmitted + other_emitted * mean, kBrightest);
      escape_share[i] =
          clamp(escape_share[i] * transmitted + other_tau * mean, -kBrightest, kBrightest);
    } else {
      external[i] += weight * light[i] * mean;
    }
    slope_sum[i] +=
        weight * (slope[i] * mean + c.gain * (light[i] * (mean - inner) + c.emitted * inner));
    slope[i] =
        min((slope[i] + c.gain * light[i]) * transmitted + c.gain * c.emitted * (mean - inner),
            kBrightest);
    light[i] = min(light[i] * transmitted + c.emitted * mean, kBrightest);
  }
}

}  // namespace amplux::molecular
