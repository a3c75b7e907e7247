// Looks against the light: through periodic and mirror faces, and towards sources.
#pragma once

#include <cstdint>

#include "medium/scattering/phase_function.hpp"
#include "transport/line_rays/span.hpp"

namespace amplux::molecular {

AMPLUX_INLINE Direction opposite(Direction d) { return {-d.x, -d.y, -d.z}; }

// What a walk against the light has gathered of one line.
struct Gathered {
  double light = 0, rise = 0, through = 1, gain = 0;

  // `intensity` sets out from the far end, having had the gain `before`.
  AMPLUX_INLINE void add(double intensity, double before) {
    light = min(light + through * intensity, kBrightest);
    rise = min(rise + through * intensity * (gain + before), kBrightest);
  }
  AMPLUX_INLINE void cross(const Crossing& c, bool emits) {
    if (emits) add(c.glow * c.pass.mean, 0.5 * c.gain);
    through = min(through * c.pass.through, kBrightest);
    gain += c.gain;
  }

  AMPLUX_INLINE static Gathered from(const RayScratch& scratch, std::int32_t line) {
    return {scratch[kLight][line], scratch[kIntensityByLogGain][line], scratch[kThrough][line],
            scratch[kGain][line]};
  }
  AMPLUX_INLINE void keep(const RayScratch& scratch, std::int32_t line) const {
    scratch[kLight][line] = light;
    scratch[kIntensityByLogGain][line] = rise;
    scratch[kThrough][line] = through;
    scratch[kGain][line] = gain;
  }
};

// Gathers into the desk's rows, over a `distance` or up to an open face, where it leaves `back`.
AMPLUX_CALLED void gather(const LineRayView& scene, const RayScratch& scratch, Ray& back,
                          double offset, double distance, Lines lines, bool emits) {
  while (distance > 0) {
    const Ray leg = back;
    scene.navigator.walk_leg(leg, scratch.path, [&](const Segment& segment) {
      if (segment.start >= distance) return false;
      const Span whole = Span::of(segment, offset, -1);
      in_parts(scene, whole.part(0, min((distance - segment.start) / segment.length, 1.0)),
               [&](const Span& span, double column) {
                 mix(scene, scratch, span, lines, true);
                 for (std::int32_t line = lines.first; line < lines.end; ++line) {
                   Gathered found = Gathered::from(scratch, line);
                   found.cross(Crossing::of(scene, scratch, span.cell, column, line), emits);
                   found.keep(scratch, line);
                 }
               });
      return true;
    });
    const Vec3 end =
        exit_from(scene.navigator.bounds, leg.position, to_vector(leg.direction)).position;
    distance -= norm(end - leg.position);
    if (!scene.navigator.next_leg(back)) return;
  }
}

// One point of one image of a point source or a star, or one image of parallel light.
struct Sight {
  const LineSource* source;
  Vec3 position;
  Direction back;   // towards it
  double distance;  // infinite for parallel light
  double dark;      // the length of the ray that lies within a star
  double strength;  // the lamp's scale, over the chance of this choice
  double speed;     // of the lamp along its light

  // What the lamp sends along a ray whose way back ended as `last`.
  AMPLUX_INLINE double shine(std::int32_t line, double offset, const Ray& last) const {
    for (int axis = 0; axis < 3 && source->is_parallel; ++axis) {
      if (to_vector(last.direction)[axis] * source->direction[axis] > 0) return 0;
    }
    return strength * source->band.at(line, offset - speed);
  }
};

// A whole number with the chance 1 / `weight`, which falls as its square.
AMPLUX_INLINE double draw_period(std::uint64_t& random, double& weight) {
  const double count = std::floor(1 / next_uniform(random));
  weight *= count * (count + 1) * (count > 1 ? 2 : 1);
  return next_uniform(random) <= 0.5 ? count - 1 : 1 - count;
}

AMPLUX_INLINE const LineSource* choose_source(const LineRayView& scene, double uniform) {
  const LineSource* source = scene.aimed.items;
  for (std::int32_t span = scene.aimed.count; span > 1; span -= span / 2) {
    source += uniform >= source[span / 2 - 1].chance_so_far ? span / 2 : 0;
  }
  return source;
}

AMPLUX_INLINE Direction isotropic(double u, double turn) {
  return sample_henyey_greenstein(0, {0, 0, 1}, static_cast<float>(u), static_cast<float>(turn));
}

// `choice` has three uniform numbers: for the lamp, and for the point of a star.
AMPLUX_CALLED Sight aim(const LineRayView& scene, Vec3 from, Vec3 choice, std::uint64_t& random) {
  const LineSource* const source = choose_source(scene, choice.x);
  Vec3 normal = to_vector(isotropic(choice.y, choice.z));
  Vec3 position = source->position + source->radius * normal;
  Vec3 along = source->direction;
  Vec3 velocity = source->velocity;
  double strength = source->scale / source->chance;
  const Boundaries& boundaries = scene.navigator.boundaries;
  const Box& box = scene.navigator.bounds;
  for (int axis = 0; axis < 3; ++axis) {
    const bool below = boundaries.faces[axis][0] == Boundary::kMirror;
    const bool has_image = (below || boundaries.faces[axis][1] == Boundary::kMirror) &&
                           !(source->is_parallel && along[axis] == 0);
    if (has_image) strength *= 2;
    if (has_image && next_uniform(random) <= 0.5) {
      position[axis] = 2 * (below ? box.lower : box.upper)[axis] - position[axis];
      normal[axis] = -normal[axis];
      along[axis] = -along[axis];
      velocity[axis] = -velocity[axis];
    }
    if (!boundaries.repeats(axis) || source->is_parallel) continue;
    const double period = boundaries.period(box, axis);
    const double nearest = std::floor((from[axis] - position[axis]) / period + 0.5);
    position[axis] += period * (nearest + draw_period(random, strength));
  }
  if (source->is_parallel)
    return {source, {}, opposite(to_direction(along)), kInfinity, 0, strength, 0};
  const double distance = norm(from - position);
  if (distance == 0) return {source, position, {0, 0, 1}, 1, 0, 0, 0};
  along = (1 / distance) * (from - position);
  // A line through a star meets its surface twice, and the light sets out from the second point.
  const double cosine = dot(normal, along);
  return {source,
          position,
          opposite(to_direction(along)),
          distance,
          max(-2 * source->radius * cosine, 0.0),
          strength * (source->radius > 0 ? 2 * std::fabs(cosine) : 1),
          dot(velocity, along)};
}

}  // namespace amplux::molecular
