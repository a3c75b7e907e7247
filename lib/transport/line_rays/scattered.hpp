// Light that has scattered, or come off the floor. It is gathered by walks back from the points of
// a cell. Those would seldom find a beam, or the bright halo of a point source, so walks set out
// from these too.
#pragma once

#include <cstdint>

#include "transport/line_rays/chord.hpp"
#include "transport/line_rays/walk.hpp"

namespace amplux::molecular {

// The share of what first scatters in a cell, at a distance from a point source, that counts as
// its halo. What is left has no pole at the source. Electrons would bring in light from beyond the
// offsets that a halo is launched with.
AMPLUX_INLINE double halo_share(const LineRayView& scene, const Scatterer& scatterer,
                                std::int32_t cell, double distance) {
  if (scatterer.law.is_floor() || scene.electrons.cells != nullptr) return 0;
  return max(1 - distance * distance * distance * scene.per_volume[cell], 0.0);
}

// Fills the row kAhead with the depth of scattering along a ray. Most lines of most rays do not
// scatter, which this one walk tells for all of them.
AMPLUX_CALLED void look_ahead(const LineRayView& scene, const RayScratch& scratch, Ray ray) {
  double* const ahead = scratch[kAhead];
  const bool has_floor = scene.navigator.boundaries.floor_albedo > 0;
  for (std::int32_t line = 0; line < scene.lines; ++line) ahead[line] = has_floor ? kInfinity : 0;
  if (has_floor) return;
  scene.navigator.walk(ray, scratch.path, [&](const Segment& segment) {
    const double* const scatters = scene.continuum_of(segment.cell, kScatters);
    for (std::int32_t i = 0; i < scene.lines; ++i) ahead[i] += segment.length * scatters[i];
    return true;
  });
}

// Adds what one source gives to a walk against the light, by way of a scatterer.
AMPLUX_INLINE void next_event_to_source(const LineRayView& scene, const RayScratch& scratch,
                                        const Walk& walk, const Scatterer& scatterer,
                                        std::uint64_t& random, Gathered& found) {
  const Vec3 choice{1 - next_uniform(random), next_uniform(random), next_uniform(random)};
  const Sight sight = aim(scene, walk.ray.position, choice, random);
  const double distance = sight.distance - sight.dark;
  if (distance <= 0) return;
  const double offset = walk.offset - scatterer.shift(walk.ray.direction, sight.back);
  Ray back{walk.ray.position, sight.back, walk.ray.cell};
  Gathered().keep(scratch, walk.line);
  gather(scene, scratch, back, offset, distance, {walk.line, walk.line + 1}, false);
  const Gathered way = Gathered::from(scratch, walk.line);
  double share = way.through * scatterer.law.phase(walk.ray.direction, sight.back);
  if (!sight.source->is_parallel) {
    share *= (1 - halo_share(scene, scatterer, walk.ray.cell, distance)) /
             (sight.distance * sight.distance);
  }
  found.add(share * sight.shine(walk.line, offset, back), way.gain);
}

// The scattered light that reaches a drawn point along `back`, for that cell alone.
AMPLUX_INLINE void trace_scattered(const LineRayView& scene, const RayScratch& scratch,
                                   const Draw& draw, Direction back, std::uint64_t& random) {
  const Ray start{draw.position, back, draw.cell};
  look_ahead(scene, scratch, start);
  const double depth = -std::log(next_uniform(random));
  const double offset = draw.x * scene.width[draw.cell] - scene.speed_along(start);
  const double weight = gaussian(draw.x) / (kRootPi * OffsetLaw::mean(draw.x, draw.x) * draw.count);
  for (std::int32_t line = 0; line < scene.lines; ++line) {
    if (scratch[kAhead][line] <= depth || scene.feedback.has(line)) continue;
    Walk walk{start, line, offset, -1, depth};
    Gathered found;
    walk.follow(
        scene, scratch, random,
        [&](const Span& whole) {
          in_parts(scene, whole, [&](const Span& span, double column) {
            mix(scene, scratch, span, {line, line + 1}, false);
            found.cross(Crossing::of(scene, scratch, span.cell, column, line), walk.has_turned);
          });
        },
        [&] { found.add(walk.has_turned ? scene.sky(line, walk.offset) : 0, 0); },
        [&](const Scatterer& scatterer, double factor) {
          found.through *= factor;
          if (scene.aimed.count > 0)
            next_event_to_source(scene, scratch, walk, scatterer, random, found);
          return true;
        });
    scratch.add_to(draw.cell, [&](double* sums) {
      scratch.part(sums, kAdded)[line] += weight * found.light;
      scratch.part(sums, kAddedGrowth)[line] += weight * found.rise;
    });
  }
}

// A packet of a source, whose power over 4 pi is `weight` times its band.
struct Launch {
  const LineSource& source;
  Ray start;
  double offset, weight;
  double way;  // from a point source to the start; negative for a beam

  AMPLUX_INLINE void light(const RayScratch& scratch, std::int32_t line, double own_offset) const {
    Gathered{weight * source.band.at(line, own_offset)}.keep(scratch, line);
  }
};

// In a line that is fed back, a packet scatters so often, and then joins the table.
inline constexpr std::int32_t kExactLaunchTurns = 2;

AMPLUX_INLINE void seed(const LineRayView& scene, const RayScratch& scratch, const Walk& walk) {
  const FeedbackView& table = scene.feedback;
  const std::int32_t cell = walk.ray.cell;
  const double offset = walk.offset - scene.speed_along(walk.ray);
  if (std::fabs(offset) >= table.window) return;
  const Band band = table.band(cell, table.slots[walk.line], kSeed);
  const std::int64_t place =
      table.sums_of(table.slots[walk.line], kSeed) + band.bin_of(band.place_of(offset));
  scratch.add_to(cell, [&](double* sums) {
    sums[place] += scratch[kLight][walk.line] * scene.per_volume[cell] / table.step();
    sums[place + table.bins] +=
        scratch[kIntensityByLogGain][walk.line] * scene.per_volume[cell] / table.step();
  });
}

// What every cell gets of a packet once it has scattered.
AMPLUX_CALLED void scatter_on(const LineRayView& scene, const RayScratch& scratch,
                              const Launch& launch, double own_offset, std::uint64_t& random) {
  look_ahead(scene, scratch, launch.start);
  const double depth = -std::log(next_uniform(random));
  for (std::int32_t line = 0; line < scene.lines; ++line) {
    launch.light(scratch, line, own_offset);
    if (scratch[kAhead][line] <= depth || scratch[kLight][line] == 0) continue;
    Walk walk{launch.start, line, launch.offset, 1, depth, false, launch.way};
    std::int32_t turns = 0;
    walk.follow(
        scene, scratch, random,
        [&](const Span& span) {
          deposit<false>(scene, scratch, span, {line, line + 1}, walk.has_turned ? 1 : 0, false);
        },
        [] {},
        [&](const Scatterer& scatterer, double factor) {
          if (!walk.has_turned && launch.way >= 0) {
            factor *= halo_share(scene, scatterer, walk.ray.cell, walk.way);
          }
          scratch[kLight][line] *= factor;
          scratch[kIntensityByLogGain][line] *= factor;
          if (scatterer.law.is_floor() || !scene.feedback.has(line) ||
              ++turns <= kExactLaunchTurns) {
            return factor > 0;
          }
          seed(scene, scratch, walk);
          return false;
        });
  }
}

// One of `count` packets of the halos of all point sources and stars.
AMPLUX_INLINE void trace_halo(const LineRayView& scene, const RayScratch& scratch, double count,
                              std::uint64_t& random) {
  const LineSource& source = *choose_source(scene, 1 - next_uniform(random));
  if (source.is_parallel || scene.continuum == nullptr) return;
  const Vec3 u{next_uniform(random), next_uniform(random), next_uniform(random)};
  const Vec3 v{next_uniform(random), next_uniform(random), next_uniform(random)};
  const Direction normal = isotropic(u.x, u.y);
  const Vec3 surface = source.position + source.radius * to_vector(normal);
  const Vec3 along =
      to_vector(sample_lambert(normal, static_cast<float>(v.x), static_cast<float>(v.y)));
  Vec3 entry = surface;
  if (!scene.navigator.boundaries.unfolded(scene.navigator.bounds).enter(entry, along)) return;
  const double way = norm(entry - surface);
  Vec3 folded = along;
  if (!scene.navigator.boundaries.enter(scene.navigator.bounds, entry, folded)) return;
  const double own_offset = (2 * u.z - 1) * source.band.window;
  scatter_on(scene, scratch,
             {source,
              {entry, to_direction(folded), scene.navigator.grid.locate(entry)},
              own_offset + dot(source.velocity, along),
              source.scale * 2 * source.band.window / (source.chance * count),
              way},
             own_offset, random);
}

// All the light of a pencil beam in a range of offsets that is `wide`, for every cell.
AMPLUX_INLINE void trace_beam(const LineRayView& scene, const RayScratch& scratch,
                              const LineSource& beam, double offset, double wide,
                              std::uint64_t random) {
  const Navigator& navigator = scene.navigator;
  Ray ray{beam.position, to_direction(beam.direction), navigator.grid.locate(beam.position)};
  const Launch launch{beam, ray, offset, beam.scale * wide / (4 * kPi), -1};
  for (std::int32_t line = 0; line < scene.lines; ++line) launch.light(scratch, line, offset);
  navigator.walk(ray, scratch.path, [&](const Segment& segment) {
    deposit<false>(scene, scratch, Span::of(segment, offset, 1), {0, scene.lines}, 1, true);
    return true;
  });
  if (scene.scatters) scatter_on(scene, scratch, launch, offset, random);
}

}  // namespace amplux::molecular
