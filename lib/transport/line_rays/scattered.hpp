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
AMPLUX_INLINE double halo_share(const Scene& scene, const Scatterer& scatterer, std::int32_t cell,
                                double distance) {
  if (scatterer.law.is_floor() || scene.electrons.cells != nullptr) return 0;
  return larger(1 - distance * distance * distance * scene.per_volume[cell], 0.0);
}

// Fills the row kAhead with the depth of scattering along a ray. Most lines of most rays do not
// scatter, which this one walk tells for all of them.
AMPLUX_CALLED void look_ahead(const Scene& scene, const Desk& desk, Ray ray) {
  double* const ahead = desk[kAhead];
  const bool has_floor = scene.space.boundaries.floor_albedo > 0;
  for (std::int32_t line = 0; line < scene.lines; ++line) ahead[line] = has_floor ? kInfinity : 0;
  if (has_floor) return;
  scene.space.walk(ray, desk.path, [&](const Piece& piece) {
    const double* const scatters = scene.continuum_of(piece.cell, kScatters);
    for (std::int32_t i = 0; i < scene.lines; ++i) ahead[i] += piece.length * scatters[i];
    return true;
  });
}

// Adds what one source gives to a walk against the light, by way of a scatterer.
AMPLUX_INLINE void peel_on(const Scene& scene, const Desk& desk, const Walk& walk,
                           const Scatterer& scatterer, std::uint64_t& random, Gathered& found) {
  const Vec3 choice{1 - next_uniform(random), next_uniform(random), next_uniform(random)};
  const Sight sight = aim(scene, walk.ray.position, choice, random);
  const double distance = sight.distance - sight.dark;
  if (distance <= 0) return;
  const double offset = walk.offset - scatterer.shift(walk.ray.direction, sight.back);
  Ray back{walk.ray.position, sight.back, walk.ray.cell};
  Gathered().keep(desk, walk.line);
  gather(scene, desk, back, offset, distance, {walk.line, walk.line + 1}, false);
  const Gathered way = Gathered::from(desk, walk.line);
  double share = way.through * scatterer.law.phase(walk.ray.direction, sight.back);
  if (!sight.lamp->is_parallel) {
    share *= (1 - halo_share(scene, scatterer, walk.ray.cell, distance)) /
             (sight.distance * sight.distance);
  }
  found.add(share * sight.shine(walk.line, offset, back), way.gain);
}

// The scattered light that reaches a drawn point along `back`, for that cell alone.
AMPLUX_INLINE void trace_scattered(const Scene& scene, const Desk& desk, const Draw& draw,
                                   Direction back, std::uint64_t& random) {
  const Ray start{draw.position, back, draw.cell};
  look_ahead(scene, desk, start);
  const double depth = -std::log(next_uniform(random));
  const double offset = draw.x * scene.width[draw.cell] - scene.speed_along(start);
  const double weight = gaussian(draw.x) / (kRootPi * OffsetLaw::mean(draw.x, draw.x) * draw.count);
  for (std::int32_t line = 0; line < scene.lines; ++line) {
    if (desk[kAhead][line] <= depth || scene.feedback.has(line)) continue;
    Walk walk{start, line, offset, -1, depth};
    Gathered found;
    walk.follow(
        scene, desk, random,
        [&](const Span& whole) {
          in_parts(scene, whole, [&](const Span& span, double column) {
            mix(scene, desk, span, {line, line + 1}, false);
            found.cross(Crossing::of(scene, desk, span.cell, column, line), walk.has_turned);
          });
        },
        [&] { found.add(walk.has_turned ? scene.sky(line, walk.offset) : 0, 0); },
        [&](const Scatterer& scatterer, double factor) {
          found.through *= factor;
          if (scene.aimed.count > 0) peel_on(scene, desk, walk, scatterer, random, found);
          return true;
        });
    desk.add_to(draw.cell, [&](double* sums) {
      desk.part(sums, kAdded)[line] += weight * found.light;
      desk.part(sums, kAddedGrowth)[line] += weight * found.rise;
    });
  }
}

// A packet of a source, whose power over 4 pi is `weight` times its band.
struct Launch {
  const Lamp& lamp;
  Ray start;
  double offset, weight;
  double way;  // from a point source to the start; negative for a beam

  AMPLUX_INLINE void light(const Desk& desk, std::int32_t line, double own_offset) const {
    Gathered{weight * lamp.band.at(line, own_offset)}.keep(desk, line);
  }
};

// In a line that is fed back, a packet scatters so often, and then joins the table.
inline constexpr std::int32_t kExactLaunchTurns = 2;

AMPLUX_INLINE void seed(const Scene& scene, const Desk& desk, const Walk& walk) {
  const FeedbackView& table = scene.feedback;
  const std::int32_t cell = walk.ray.cell;
  const double offset = walk.offset - scene.speed_along(walk.ray);
  if (std::fabs(offset) >= table.window) return;
  const Band band = table.band(cell, table.slots[walk.line], kSeed);
  const std::int64_t place =
      table.sums_of(table.slots[walk.line], kSeed) + band.bin_of(band.place_of(offset));
  desk.add_to(cell, [&](double* sums) {
    sums[place] += desk[kLight][walk.line] * scene.per_volume[cell] / table.step();
    sums[place + table.bins] += desk[kRise][walk.line] * scene.per_volume[cell] / table.step();
  });
}

// What every cell gets of a packet once it has scattered.
AMPLUX_CALLED void scatter_on(const Scene& scene, const Desk& desk, const Launch& launch,
                              double own_offset, std::uint64_t& random) {
  look_ahead(scene, desk, launch.start);
  const double depth = -std::log(next_uniform(random));
  for (std::int32_t line = 0; line < scene.lines; ++line) {
    launch.light(desk, line, own_offset);
    if (desk[kAhead][line] <= depth || desk[kLight][line] == 0) continue;
    Walk walk{launch.start, line, launch.offset, 1, depth, false, launch.way};
    std::int32_t turns = 0;
    walk.follow(
        scene, desk, random,
        [&](const Span& span) {
          deposit<false>(scene, desk, span, {line, line + 1}, walk.has_turned ? 1 : 0, false);
        },
        [] {},
        [&](const Scatterer& scatterer, double factor) {
          if (!walk.has_turned && launch.way >= 0) {
            factor *= halo_share(scene, scatterer, walk.ray.cell, walk.way);
          }
          desk[kLight][line] *= factor;
          desk[kRise][line] *= factor;
          if (scatterer.law.is_floor() || !scene.feedback.has(line) ||
              ++turns <= kExactLaunchTurns) {
            return factor > 0;
          }
          seed(scene, desk, walk);
          return false;
        });
  }
}

// One of `count` packets of the halos of all point sources and stars.
AMPLUX_INLINE void trace_halo(const Scene& scene, const Desk& desk, double count,
                              std::uint64_t& random) {
  const Lamp& lamp = *choose_lamp(scene, 1 - next_uniform(random));
  if (lamp.is_parallel || scene.continuum == nullptr) return;
  const Vec3 u{next_uniform(random), next_uniform(random), next_uniform(random)};
  const Vec3 v{next_uniform(random), next_uniform(random), next_uniform(random)};
  const Direction normal = isotropic(u.x, u.y);
  const Vec3 surface = lamp.position + lamp.radius * to_vector(normal);
  const Vec3 along =
      to_vector(sample_lambert(normal, static_cast<float>(v.x), static_cast<float>(v.y)));
  Vec3 entry = surface;
  if (!scene.space.boundaries.unfolded(scene.space.bounds).enter(entry, along)) return;
  const double way = norm(entry - surface);
  Vec3 folded = along;
  if (!scene.space.boundaries.enter(scene.space.bounds, entry, folded)) return;
  const double own_offset = (2 * u.z - 1) * lamp.band.window;
  scatter_on(scene, desk,
             {lamp,
              {entry, to_direction(folded), scene.space.grid.locate(entry)},
              own_offset + dot(lamp.velocity, along),
              lamp.scale * 2 * lamp.band.window / (lamp.chance * count),
              way},
             own_offset, random);
}

// All the light of a pencil beam in a range of offsets that is `wide`, for every cell.
AMPLUX_INLINE void trace_beam(const Scene& scene, const Desk& desk, const Lamp& beam, double offset,
                              double wide, std::uint64_t random) {
  const Space& space = scene.space;
  Ray ray{beam.position, to_direction(beam.direction), space.grid.locate(beam.position)};
  const Launch launch{beam, ray, offset, beam.scale * wide / (4 * kPi), -1};
  for (std::int32_t line = 0; line < scene.lines; ++line) launch.light(desk, line, offset);
  space.walk(ray, desk.path, [&](const Piece& piece) {
    deposit<false>(scene, desk, Span::of(piece, offset, 1), {0, scene.lines}, 1, true);
    return true;
  });
  if (scene.scatters) scatter_on(scene, desk, launch, offset, random);
}

}  // namespace amplux::molecular
