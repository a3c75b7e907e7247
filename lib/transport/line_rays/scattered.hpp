// Light that has scattered, or been reflected by the floor. Random walks gather it backwards from
// the points of a cell. Those would seldom find a beam, or the halo of a point source: the light
// that first scatters within about a cell's size of it. So walks also set out forwards from these.
#pragma once

#include <cstdint>

#include "transport/line_rays/chord.hpp"
#include "transport/line_rays/walk.hpp"

namespace amplux::molecular {

// The share 1 - r^3 / V of the light that first scatters at the distance r from a point source, in
// a cell of volume V, that counts as its halo. The rest has no 1 / r^2 pole at the source. There is
// no halo with electrons, which would bring in light from beyond the offsets that it is launched
// at.
AMPLUX_INLINE double halo_share(const LineRayView& scene, const Scatterer& scatterer,
                                std::int32_t cell, double distance) {
  if (scatterer.law.is_floor() || scene.electrons.cells != nullptr) return 0;
  return max(1 - distance * distance * distance * scene.per_volume[cell], 0.0);
}

// Fills the row kScatteringTau for a ray, or with infinity if the floor reflects. Most lines of
// most rays do not scatter, which this one pass shows for all of them.
AMPLUX_CALLED void look_ahead(const LineRayView& scene, const RayScratch& scratch, Ray ray) {
  double* const ahead = scratch[kScatteringTau];
  const bool has_floor = scene.navigator.boundaries.floor_albedo > 0;
  for (std::int32_t line = 0; line < scene.lines; ++line) ahead[line] = has_floor ? kInfinity : 0;
  if (has_floor) return;
  scene.navigator.walk(ray, scratch.path, [&](const Segment& segment) {
    scratch.count_step();
    const double* const scatters = scene.continuum_of(segment.cell, kScatters);
    for (std::int32_t i = 0; i < scene.lines; ++i) ahead[i] += segment.length * scatters[i];
    return true;
  });
}

// The next-event estimator, for the direct light of one sampled source that the scatterer sends
// along a backward walk. Calls add(line, intensity, d ln I / d ln G) for each of its lines.
template <class Add>
AMPLUX_INLINE void next_event_to_source(const LineRayView& scene, const RayScratch& scratch,
                                        const Walk& walk, const Scatterer& scatterer,
                                        std::uint64_t& random, const Add& add) {
  if (scene.aimed.count == 0) return;
  const Vec3 choice{1 - next_uniform(random), next_uniform(random), next_uniform(random)};
  const SourcePoint point = aim(scene, walk.ray.position, choice, random);
  const double distance = point.distance - point.in_star;
  if (distance <= 0) return;
  const double offset = walk.offset - scatterer.shift(walk.ray.direction, point.back);
  Ray back{walk.ray.position, point.back, walk.ray.cell};
  for (std::int32_t line = walk.lines.first; line < walk.lines.end; ++line)
    Gathered().keep(scratch, line);
  gather(scene, scratch, back, offset, distance, walk.lines, false);
  double share = scatterer.law.phase(walk.ray.direction, point.back);
  if (!point.source->is_parallel) {
    share *= (1 - halo_share(scene, scatterer, walk.ray.cell, distance)) /
             (point.distance * point.distance);
  }
  for (std::int32_t line = walk.lines.first; line < walk.lines.end; ++line) {
    const Gathered path = Gathered::from(scratch, line);
    add(line, share * path.transmitted * point.emitted(line, offset, back), path.gain);
  }
}

// The members of Gathered in each line of a backward walk, as rows of the scratch. A branch adds
// to the light of its walk.
struct GatheredRows {
  double *light, *slope, *transmitted, *gain;

  AMPLUX_INLINE GatheredRows(const RayScratch& scratch, bool of_branch)
      : light(scratch[kWalkLight]),
        slope(scratch[kWalkSlope]),
        transmitted(scratch[of_branch ? kBranchTransmission : kWalkTransmission]),
        gain(scratch[of_branch ? kBranchLogGain : kWalkLogGain]) {}

  // Calls change(line, Gathered&) for each of the lines.
  template <class Change>
  AMPLUX_INLINE void update(Lines lines, const Change& change) const {
    for (std::int32_t i = lines.first; i < lines.end; ++i) {
      Gathered found{light[i], slope[i], transmitted[i], gain[i]};
      change(i, found);
      light[i] = found.light;
      slope[i] = found.slope;
      transmitted[i] = found.transmitted;
      gain[i] = found.gain;
    }
  }
  AMPLUX_INLINE void weigh(Lines lines, double factor) const {
    for (std::int32_t i = lines.first; i < lines.end && factor != 1; ++i) transmitted[i] *= factor;
  }
};

// Extends a backward walk by a span, after mix(), and gathers its emission if `kGathers`.
template <bool kGathers>
AMPLUX_FOR_EACH_ISA void extend(const LineRayView& scene, const RayScratch& scratch,
                                std::int32_t cell, double column, Lines lines, GatheredRows rows) {
  const double* const absorption = scene.absorption + std::int64_t{cell} * scene.lines;
  const double* const emission = scene.emission + std::int64_t{cell} * scene.lines;
  const double* const tau = scratch[kOtherTau];
  const double* const emitted = scratch[kOtherEmitted];
  AMPLUX_VECTOR_LOOP
  for (std::int32_t i = lines.first; i < lines.end; ++i) {
    const Crossing c(column * absorption[i], column * emission[i], tau[i], emitted[i]);
    const double added = kGathers ? rows.transmitted[i] * (c.emitted * c.factors.mean) : 0;
    rows.light[i] = min(rows.light[i] + added, kBrightest);
    rows.slope[i] = min(rows.slope[i] + added * (rows.gain[i] + 0.5 * c.gain), kBrightest);
    rows.transmitted[i] = min(rows.transmitted[i] * c.factors.transmitted, kBrightest);
    rows.gain[i] += c.gain;
  }
}

// Adds to `rows` the scattered light along a backward walk. If `kBranches`, a second walk may set
// out from each collision point towards a small cell, and the two are weighted by the balance
// heuristic. The chance of that falls with the order n of scattering as 1 / n, to bound the work.
// No branch sets out from deep in a cell, or towards a point that scattering hides.
template <bool kBranches>
AMPLUX_CALLED void gather_scattered(const LineRayView& scene, const RayScratch& scratch, Walk walk,
                                    std::uint64_t& random, const GatheredRows& rows) {
  constexpr double kOrdersThatAllBranch = 2;
  constexpr double kDeep = 6;  // in the optical depth of scattering
  const Lines lines = walk.lines;
  double order = 0;
  double chance = 0;
  const auto in_sight = [&](const Ray& ray) {
    return aimed_over_isotropic(scene, scratch, ray, {kDeep, lines.first});
  };
  const auto cross = [&](const Span& whole) {
    in_parts(scene, scratch, whole, lines, false, [&](const Span& span, double column) {
      if (walk.has_scattered) {
        extend<true>(scene, scratch, span.cell, column, lines, rows);
      } else {
        extend<false>(scene, scratch, span.cell, column, lines, rows);
      }
    });
  };
  const auto leave = [&] {
    if (!walk.has_scattered) return;
    rows.update(lines, [&](std::int32_t line, Gathered& found) {
      found.add(scene.background(line, walk.offset), 0);
    });
  };
  const auto add = [&](std::int32_t line, double intensity, double gain) {
    rows.update({line, line + 1},
                [&](std::int32_t, Gathered& found) { found.add(intensity, gain); });
  };
  const auto scatter = [&](const Scatterer& by, double factor) {
    rows.weigh(lines, factor);
    next_event_to_source(scene, scratch, walk, by, random, add);
    if constexpr (kBranches) {
      order += 1;
      chance = walk.clearance > kDeep ? 0 : min(kOrdersThatAllBranch / order, 1.0);
      if (chance == 0 || next_uniform(random) > chance) return true;
      Walk branch = walk;
      branch.turn(by,
                  towards_small_cell(scene, walk.ray.position, 1 - next_uniform(random), random),
                  random);
      const double seen = in_sight(branch.ray);
      if (seen == 0 ||
          next_uniform(random) * aimed_over_isotropic(scene, scratch, branch.ray) > seen)
        return true;
      const double weight =
          4 * kPi * by.law.phase(walk.ray.direction, branch.ray.direction) / (1 + chance * seen);
      const GatheredRows aimed(scratch, true);
      for (std::int32_t i = lines.first; i < lines.end; ++i) {
        aimed.transmitted[i] = weight * rows.transmitted[i];
        aimed.gain[i] = rows.gain[i];
      }
      if (weight > 0) gather_scattered<false>(scene, scratch, branch, random, aimed);
    }
    return true;
  };
  walk.follow(scene, scratch, random, cross, leave, scatter, [&] {
    if (chance > 0) rows.weigh(lines, 1 / (1 + chance * in_sight(walk.ray)));
  });
}

// Scores the scattered light that reaches a drawn point from the direction `back`, in that cell
// only. Lines of the feedback table are left to it.
AMPLUX_INLINE void trace_scattered(const LineRayView& scene, const RayScratch& scratch,
                                   const Draw& draw, Direction back, std::uint64_t& random) {
  const Ray start{draw.position, back, draw.cell};
  look_ahead(scene, scratch, start);
  const double tau = -std::log(next_uniform(random));
  const double offset = draw.x * scene.width[draw.cell] - scene.speed_along(start);
  const double rays = draw.count * (1 + aimed_over_isotropic(scene, scratch, start));
  const double weight = gaussian(draw.x) / (kRootPi * OffsetPdf::mean(draw.x, draw.x) * rays);
  const GatheredRows rows(scratch, false);
  for (Lines lines{0, 0}; lines.end < scene.lines;) {
    lines = scattering_like(scene, lines.end);
    if (scratch[kScatteringTau][lines.first] <= tau || scene.feedback.has(lines.first)) continue;
    const Walk walk{start, lines, offset, -1, tau};
    rows.update(lines, [](std::int32_t, Gathered& found) { found = {}; });
    if (scene.small_cells.count > 0) {
      gather_scattered<true>(scene, scratch, walk, random, rows);
    } else {
      gather_scattered<false>(scene, scratch, walk, random, rows);
    }
    scratch.add_to(draw.cell, [&](double* sums) {
      for (std::int32_t line = lines.first; line < lines.end; ++line) {
        scratch.part(sums, kAdded)[line] += weight * rows.light[line];
        scratch.part(sums, kAddedSlope)[line] += weight * rows.slope[line];
      }
    });
  }
}

// The start of a forward walk. Its power over 4 pi is `weight` times the source's spectrum.
struct Launch {
  const LineSource& source;
  Ray start;
  double offset, weight;
  double travelled;  // from a point source to the start; negative for a beam

  // Starts the scratch's ray. `own_offset` is in the frame of the source.
  AMPLUX_INLINE void light(const RayScratch& scratch, std::int32_t line, double own_offset) const {
    Gathered{weight * source.spectrum.at(line, own_offset)}.keep(scratch, line);
  }
};

// In a line of the feedback table, a forward walk is exact for this many orders of scattering.
inline constexpr std::int32_t kExactLaunchOrders = 2;

// Hands a forward walk over to the table, as an isotropic emissivity in its cell.
AMPLUX_INLINE void inject(const LineRayView& scene, const RayScratch& scratch, const Walk& walk) {
  const FeedbackView& table = scene.feedback;
  const std::int32_t cell = walk.ray.cell;
  const std::int32_t line = walk.lines.first;
  const double offset = walk.offset - scene.speed_along(walk.ray);
  if (std::fabs(offset) >= table.window) return;
  const BinnedSpectrum spectrum = table.spectrum(cell, table.slots[line], kInjected);
  const std::int64_t place =
      table.sums_of(table.slots[line], kInjected) + spectrum.bin_of(spectrum.place_of(offset));
  scratch.add_to(cell, [&](double* sums) {
    sums[place] += scratch[kIntensity][line] * scene.per_volume[cell] / table.step();
    sums[place + table.bins] +=
        scratch[kIntensityByLogGain][line] * scene.per_volume[cell] / table.step();
  });
}

// Follows a forward walk in each line, and scores its scattered light in every cell that it
// crosses.
AMPLUX_CALLED void scatter_on(const LineRayView& scene, const RayScratch& scratch,
                              const Launch& launch, double own_offset, std::uint64_t& random) {
  look_ahead(scene, scratch, launch.start);
  const double tau = -std::log(next_uniform(random));
  for (Lines lines{0, 0}; lines.end < scene.lines;) {
    lines = scattering_like(scene, lines.end);
    bool is_lit = false;
    for (std::int32_t line = lines.first; line < lines.end; ++line) {
      launch.light(scratch, line, own_offset);
      is_lit = is_lit || scratch[kIntensity][line] != 0;
    }
    if (scratch[kScatteringTau][lines.first] <= tau || !is_lit) continue;
    Walk walk{launch.start, lines, launch.offset, 1, tau, false, launch.travelled};
    std::int32_t orders = 0;
    walk.follow(
        scene, scratch, random,
        [&](const Span& span) {
          deposit<false>(scene, scratch, span, lines, walk.has_scattered ? 1 : 0, false);
        },
        [] {},
        [&](const Scatterer& scatterer, double factor) {
          if (!walk.has_scattered && launch.travelled >= 0) {
            factor *= halo_share(scene, scatterer, walk.ray.cell, walk.travelled);
          }
          for (std::int32_t line = lines.first; line < lines.end && factor != 1; ++line) {
            scratch[kIntensity][line] *= factor;
            scratch[kIntensityByLogGain][line] *= factor;
          }
          if (scatterer.law.is_floor() || !scene.feedback.has(lines.first) ||
              ++orders <= kExactLaunchOrders) {
            return factor > 0;
          }
          inject(scene, scratch, walk);
          return false;
        },
        [] {});
  }
}

// One of the `count` forward walks that sample the halos of all point sources and stars.
AMPLUX_INLINE void trace_halo(const LineRayView& scene, const RayScratch& scratch, double count,
                              std::uint64_t& random) {
  const LineSource& source = *choose_from(scene.aimed, 1 - next_uniform(random));
  if (source.is_parallel || scene.continuum == nullptr) return;
  const Vec3 u{next_uniform(random), next_uniform(random), next_uniform(random)};
  const Vec3 v{next_uniform(random), next_uniform(random), next_uniform(random)};
  const Direction normal = isotropic(u.x, u.y);
  const Vec3 surface = source.position + source.radius * to_vector(normal);
  const Vec3 along =
      to_vector(sample_lambert(normal, static_cast<float>(v.x), static_cast<float>(v.y)));
  Vec3 entry = surface;
  if (!scene.navigator.boundaries.unfolded(scene.navigator.bounds).enter(entry, along)) return;
  const double travelled = norm(entry - surface);
  Vec3 folded = along;
  if (!scene.navigator.boundaries.enter(scene.navigator.bounds, entry, folded)) return;
  const double own_offset = (2 * u.z - 1) * source.spectrum.window;
  const Ray start{entry, to_direction(folded), scene.navigator.grid.locate(entry)};
  const double weight = source.scale * 2 * source.spectrum.window / (source.chance * count);
  const Launch launch{source, start, own_offset + dot(source.velocity, along), weight, travelled};
  scatter_on(scene, scratch, launch, own_offset, random);
}

// Scores the direct and the scattered light of a pencil beam, for a `width` of offsets about
// `offset`.
AMPLUX_INLINE void trace_beam(const LineRayView& scene, const RayScratch& scratch,
                              const LineSource& beam, double offset, double width,
                              std::uint64_t random) {
  const Navigator& navigator = scene.navigator;
  Ray ray{beam.position, to_direction(beam.direction), navigator.grid.locate(beam.position)};
  const Launch launch{beam, ray, offset, beam.scale * width / (4 * kPi), -1};
  for (std::int32_t line = 0; line < scene.lines; ++line) launch.light(scratch, line, offset);
  navigator.walk(ray, scratch.path, [&](const Segment& segment) {
    scratch.count_step();
    deposit<false>(scene, scratch, Span::of(segment, offset, 1), {0, scene.lines}, 1, true);
    return true;
  });
  if (scene.scatters) scatter_on(scene, scratch, launch, offset, random);
}

}  // namespace amplux::molecular
