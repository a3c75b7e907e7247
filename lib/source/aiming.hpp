// Aims a share of the launches at spheres around small features of the medium, without bias.
//
// A launch is a line. With the chance f_i it is drawn from the lines through sphere i, and
// otherwise as the source emits it. Its weight is divided by the density of that mixture over the
// source's own,
//   1 - sum(f_i) + sum(f_i / q_i over the spheres that the line meets),
// where q_i is the share of the source's lines that meet sphere i. This is multiple importance
// sampling with the balance heuristic (Veach & Guibas 1995).
#pragma once

#include "grid/view/grid_view.hpp"
#include "source/emission.hpp"
#include "source/wall_biasing.hpp"

namespace amplux {

// The line of a launch, in double precision. It starts at `origin`, unless the source is distant.
struct LaunchLine {
  Vec3 origin, direction;
};

// 1 - cos of the half angle that a sphere fills, seen from a point; 2 from inside.
AMPLUX_INLINE double cap_of(const Sphere& sphere, Vec3 from) {
  const Vec3 line = sphere.center - from;
  const double sine_squared = sphere.radius * sphere.radius / dot(line, line);
  return sine_squared < 1 ? sine_squared / (1 + std::sqrt(1 - sine_squared)) : 2;
}

// The unit vector from a point to the centre of a sphere; any, if they coincide.
AMPLUX_INLINE Vec3 towards(const Sphere& sphere, Vec3 from) {
  const Vec3 line = sphere.center - from;
  return norm(line) > 0 ? (1 / norm(line)) * line : Vec3{0, 0, 1};
}

// q, the share of an emitter's own launches from `origin` that meet a sphere.
AMPLUX_INLINE double chance_to_meet(const Emitter& emitter, Vec3 origin, const Sphere& sphere) {
  if (!emitter.is_distant()) return 2 * kPi * cap_of(sphere, origin) / emitter.extent;
  const double area = kPi * sphere.radius * sphere.radius;
  return (emitter.kind == EmitterKind::kSky ? 4 * kPi * area : area) / emitter.extent;
}

// Draws a line through a sphere. `origin` is the point that emits, or the centre of a star.
AMPLUX_INLINE LaunchLine line_through(const Sphere& sphere, const Emitter& emitter, Vec3 origin,
                                      std::uint64_t& random) {
  if (emitter.is_distant()) {
    const Vec3 direction = emitter.kind == EmitterKind::kSky
                               ? tilted({0, 0, 1}, 2 * next_uniform(random), random)
                               : emitter.along;
    const double offset = sphere.radius * std::sqrt(next_uniform(random));
    return {sphere.center + offset * tilted(direction, 1, random), direction};
  }
  if (emitter.radius > 0) origin = point_on_star(emitter, towards(sphere, origin), random);
  const double turn = cap_of(sphere, origin) * next_uniform(random);
  return {origin, tilted(towards(sphere, origin), turn, random)};
}

// The density of line_through() over the emitter's own, for a line that meets the sphere. On a star
// the first goes as the cosine of the normal to the sphere, and the second as that to the line.
AMPLUX_INLINE double aimed_density(const Sphere& sphere, const Emitter& emitter,
                                   const LaunchLine& line) {
  const double density = 1 / chance_to_meet(emitter, line.origin, sphere);
  if (emitter.radius == 0) return density;
  const Vec3 normal = line.origin - emitter.position;
  const double facing = dot(normal, towards(sphere, emitter.position));
  const double leaving = dot(normal, line.direction);
  if (!(leaving > 0)) return kInfinity;
  return facing > 0 ? density * facing / leaving : 0;
}

AMPLUX_INLINE bool meets(const Sphere& sphere, const Emitter& emitter, const LaunchLine& line) {
  const Vec3 ahead = sphere.center - line.origin;
  const Vec3 aside = cross(ahead, line.direction);
  const double limit = sphere.radius * sphere.radius;
  return dot(aside, aside) <= limit &&
         (emitter.is_distant() || dot(ahead, line.direction) > 0 || dot(ahead, ahead) <= limit);
}

// Whether an emitter launches along a line at all. If so, `start` is a point of the line that is
// not past the first in the grid's box.
AMPLUX_INLINE bool is_launched(const Emitter& emitter, const Box& bounds,
                               const Boundaries& boundaries, const LaunchLine& line, Vec3& start) {
  start = line.origin;
  if (emitter.kind == EmitterKind::kCone) {
    const Vec3 off_axis = line.direction - emitter.along;
    return emitter.cap == 2 || dot(off_axis, off_axis) <= 2 * emitter.cap;
  }
  if (!emitter.is_distant()) return bounds.enter(start, line.direction);
  start = start - (norm(start - bounds.lower) + norm(bounds.size())) * line.direction;
  if (!bounds.enter(start, line.direction)) return false;
  const Exit entry = exit_from(bounds, start, -1.0 * line.direction);
  return boundaries.is_open(entry.axis, entry.side);
}

// The point that emitted a packet, or the centre of its star.
AMPLUX_INLINE Vec3 origin_of(const Emission& emission, const GridView& grid, const Box& bounds) {
  if (emission.kind == EmitterKind::kVolume) {
    return point_of_emission(grid, bounds, emission.cell, emission.position, emission.cell_tau)
        .position;
  }
  return emission.emitter->is_distant() ? emission.position : emission.emitter->position;
}

// A line as the emitter itself draws them. It is the one of emit(), where that kept it.
AMPLUX_INLINE LaunchLine own_line(const Emission& emission, Vec3 origin, std::uint64_t& random) {
  const Emitter& emitter = *emission.emitter;
  if (emitter.kind == EmitterKind::kCone) {
    const Vec3 direction = tilted(emitter.along, emitter.cap * next_uniform(random), random);
    return {point_on_star(emitter, direction, random), direction};
  }
  if (emission.is_isotropic()) return {origin, tilted({0, 0, 1}, 2 * next_uniform(random), random)};
  if (emitter.is_distant()) return {origin, to_vector(emission.direction)};
  return {origin, towards({emission.position, 0}, origin)};
}

// Gives a packet from emit() a line from the mixture, and corrects its weight. A line that its
// source does not emit gets no weight. `random` is a state for next_uniform().
AMPLUX_INLINE void aim(const EmittersView& sources, const GridView& grid, const Box& bounds,
                       const Boundaries& boundaries, std::uint64_t random, Emission& emission) {
  const Emitter& emitter = *emission.emitter;
  const double choice = next_uniform(random);
  double aimed = 0;
  int chosen = -1;
  for (int i = 0; i < sources.aim_count; ++i) {
    if (!emitter.aims_at(i)) continue;
    aimed += sources.aims[i].chance;
    if (chosen < 0 && choice <= aimed) chosen = i;
  }
  const Vec3 origin = origin_of(emission, grid, bounds);
  LaunchLine line = chosen < 0 ? own_line(emission, origin, random)
                               : line_through(sources.aims[chosen].sphere, emitter, origin, random);
  double density = 1 - aimed;
  for (int i = 0; i < sources.aim_count; ++i) {
    const Aim& other = sources.aims[i];
    if (emitter.aims_at(i) && (i == chosen || meets(other.sphere, emitter, line)))
      density += other.chance * aimed_density(other.sphere, emitter, line);
  }
  emission.weight /= density;
  emission.is_directed = true;
  if (!emission.is_from_inside() && (chosen >= 0 || emitter.kind == EmitterKind::kCone)) {
    if (chosen >= 0 && !is_launched(emitter, bounds, boundaries, line, emission.position))
      emission.weight = 0;
    if (emitter.kind == EmitterKind::kCone) {
      emission.position = line.origin;
      emission.enters = boundaries.enter(bounds, emission.position, line.direction);
    }
    emission.enters = emission.enters && emission.weight > 0;
    if (!emission.enters) emission.position = bounds.lower;
  }
  emission.direction = to_direction(line.direction);
}

// Launches one packet as emit() does, and aims it if its emitter aims at anything.
AMPLUX_INLINE Emission emit_aimed(const EmittersView& sources, const GridView& grid,
                                  const Box& bounds, const Boundaries& boundaries,
                                  RandomBlock which, RandomBlock where, std::uint64_t& random) {
  Emission emission = emit(sources, bounds, boundaries, which, where, random);
  if (emission.emitter->aims != 0) {
    aim(sources, grid, bounds, boundaries, join_words(which.b ^ where.c, which.d ^ where.a),
        emission);
  }
  return emission;
}

}  // namespace amplux
