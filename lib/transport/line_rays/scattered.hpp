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
    const double* const scatters = scene.continuum_of(segment.cell, kScatters);
    for (std::int32_t i = 0; i < scene.lines; ++i) ahead[i] += segment.length * scatters[i];
    return true;
  });
}

// The next-event estimator: adds to a backward walk the direct light of one sampled source that the
// scatterer sends along it.
AMPLUX_INLINE void next_event_to_source(const LineRayView& scene, const RayScratch& scratch,
                                        const Walk& walk, const Scatterer& scatterer,
                                        std::uint64_t& random, Gathered& found) {
  if (scene.aimed.count == 0) return;
  const Vec3 choice{1 - next_uniform(random), next_uniform(random), next_uniform(random)};
  const SourcePoint point = aim(scene, walk.ray.position, choice, random);
  const double distance = point.distance - point.in_star;
  if (distance <= 0) return;
  const double offset = walk.offset - scatterer.shift(walk.ray.direction, point.back);
  Ray back{walk.ray.position, point.back, walk.ray.cell};
  Gathered().keep(scratch, walk.line);
  gather(scene, scratch, back, offset, distance, {walk.line, walk.line + 1}, false);
  const Gathered path = Gathered::from(scratch, walk.line);
  double share = path.transmitted * scatterer.law.phase(walk.ray.direction, point.back);
  if (!point.source->is_parallel) {
    share *= (1 - halo_share(scene, scatterer, walk.ray.cell, distance)) /
             (point.distance * point.distance);
  }
  found.add(share * point.emitted(walk.line, offset, back), path.gain);
}

// Adds to `found` the scattered light along a backward walk. If `kBranches`, a second walk may set
// out from each collision point towards a small cell, and the two are weighted by the balance
// heuristic. The chance of that falls with the order n of scattering as 1 / n, to bound the work.
template <bool kBranches>
AMPLUX_CALLED void gather_scattered(const LineRayView& scene, const RayScratch& scratch, Walk walk,
                                    std::uint64_t& random, Gathered& found) {
  constexpr double kOrdersThatAllBranch = 2;
  const std::int32_t line = walk.line;
  double order = 0;
  const auto chance = [&] { return min(kOrdersThatAllBranch / order, 1.0); };
  const auto balance = [&](const Ray& ray) {
    return 1 / (1 + chance() * aimed_over_isotropic(scene, scratch, ray));
  };
  const auto cross = [&](const Span& whole) {
    in_parts(scene, scratch, whole, {line, line + 1}, false, [&](const Span& span, double column) {
      found.cross(Crossing::of(scene, scratch, span.cell, column, line), walk.has_scattered);
    });
  };
  const auto leave = [&] {
    found.add(walk.has_scattered ? scene.background(line, walk.offset) : 0, 0);
  };
  const auto scatter = [&](const Scatterer& by, double factor) {
    found.transmitted *= factor;
    next_event_to_source(scene, scratch, walk, by, random, found);
    order += 1;
    if (!kBranches || next_uniform(random) > chance()) return true;
    Walk branch = walk;
    branch.turn(by, towards_small_cell(scene, walk.ray.position, 1 - next_uniform(random), random),
                random);
    Gathered aimed = found;
    aimed.transmitted *=
        4 * kPi * by.law.phase(walk.ray.direction, branch.ray.direction) * balance(branch.ray);
    if constexpr (kBranches) {
      if (aimed.transmitted > 0) gather_scattered<false>(scene, scratch, branch, random, aimed);
    }
    found.light = aimed.light;
    found.slope = aimed.slope;
    return true;
  };
  walk.follow(scene, scratch, random, cross, leave, scatter, [&] {
    if (kBranches) found.transmitted *= balance(walk.ray);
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
  for (std::int32_t line = 0; line < scene.lines; ++line) {
    if (scratch[kScatteringTau][line] <= tau || scene.feedback.has(line)) continue;
    const Walk walk{start, line, offset, -1, tau};
    Gathered found;
    if (scene.small_cells.count > 0) {
      gather_scattered<true>(scene, scratch, walk, random, found);
    } else {
      gather_scattered<false>(scene, scratch, walk, random, found);
    }
    scratch.add_to(draw.cell, [&](double* sums) {
      scratch.part(sums, kAdded)[line] += weight * found.light;
      scratch.part(sums, kAddedSlope)[line] += weight * found.slope;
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
  const double offset = walk.offset - scene.speed_along(walk.ray);
  if (std::fabs(offset) >= table.window) return;
  const BinnedSpectrum spectrum = table.spectrum(cell, table.slots[walk.line], kInjected);
  const std::int64_t place =
      table.sums_of(table.slots[walk.line], kInjected) + spectrum.bin_of(spectrum.place_of(offset));
  scratch.add_to(cell, [&](double* sums) {
    sums[place] += scratch[kIntensity][walk.line] * scene.per_volume[cell] / table.step();
    sums[place + table.bins] +=
        scratch[kIntensityByLogGain][walk.line] * scene.per_volume[cell] / table.step();
  });
}

// Follows a forward walk in each line, and scores its scattered light in every cell that it
// crosses.
AMPLUX_CALLED void scatter_on(const LineRayView& scene, const RayScratch& scratch,
                              const Launch& launch, double own_offset, std::uint64_t& random) {
  look_ahead(scene, scratch, launch.start);
  const double tau = -std::log(next_uniform(random));
  for (std::int32_t line = 0; line < scene.lines; ++line) {
    launch.light(scratch, line, own_offset);
    if (scratch[kScatteringTau][line] <= tau || scratch[kIntensity][line] == 0) continue;
    Walk walk{launch.start, line, launch.offset, 1, tau, false, launch.travelled};
    std::int32_t orders = 0;
    walk.follow(
        scene, scratch, random,
        [&](const Span& span) {
          deposit<false>(scene, scratch, span, {line, line + 1}, walk.has_scattered ? 1 : 0, false);
        },
        [] {},
        [&](const Scatterer& scatterer, double factor) {
          if (!walk.has_scattered && launch.travelled >= 0) {
            factor *= halo_share(scene, scatterer, walk.ray.cell, walk.travelled);
          }
          scratch[kIntensity][line] *= factor;
          scratch[kIntensityByLogGain][line] *= factor;
          if (scatterer.law.is_floor() || !scene.feedback.has(line) ||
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
    deposit<false>(scene, scratch, Span::of(segment, offset, 1), {0, scene.lines}, 1, true);
    return true;
  });
  if (scene.scatters) scatter_on(scene, scratch, launch, offset, random);
}

}  // namespace amplux::molecular
