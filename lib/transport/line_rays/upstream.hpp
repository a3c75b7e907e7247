// Rays that go against the light: through periodic and mirror faces, and towards sources.
#pragma once

#include <cstdint>

#include "medium/scattering/phase_function.hpp"
#include "transport/line_rays/span.hpp"

namespace amplux::molecular {

AMPLUX_INLINE Direction opposite(Direction d) { return {-d.x, -d.y, -d.z}; }

// Where a ray meets the faces of the grid's box.
AMPLUX_INLINE Exit exit_of(const LineRayView& scene, const Ray& ray) {
  return exit_from(scene.navigator.bounds, ray.position, to_vector(ray.direction));
}

// The formal solution in one line, summed backwards from the point that receives the light: the
// intensity I that arrives there, dI / d ln G, and the transmission e^-tau and the amplifying part
// of -tau from the far end of the walk so far.
struct Gathered {
  double light = 0, slope = 0, transmitted = 1, gain = 0;

  // Adds an `intensity` that sets out from the far end, where its d ln I / d ln G is `before`.
  AMPLUX_INLINE void add(double intensity, double before) {
    light = min(light + transmitted * intensity, kBrightest);
    slope = min(slope + transmitted * intensity * (gain + before), kBrightest);
  }
  // Extends the walk by one span.
  AMPLUX_INLINE void cross(const Crossing& c, bool emits) {
    if (emits) add(c.emitted * c.factors.mean, 0.5 * c.gain);
    transmitted = min(transmitted * c.factors.transmitted, kBrightest);
    gain += c.gain;
  }

  // From and to the rows of the scratch.
  AMPLUX_INLINE static Gathered from(const RayScratch& scratch, std::int32_t line) {
    return {scratch[kIntensity][line], scratch[kIntensityByLogGain][line],
            scratch[kTransmission][line], scratch[kLogGain][line]};
  }
  AMPLUX_INLINE void keep(const RayScratch& scratch, std::int32_t line) const {
    scratch[kIntensity][line] = light;
    scratch[kIntensityByLogGain][line] = slope;
    scratch[kTransmission][line] = transmitted;
    scratch[kLogGain][line] = gain;
  }
};

// Extends the Gathered in the scratch's rows along `back`, over a `distance` or up to an open face.
// It leaves `back` on that face.
AMPLUX_CALLED void gather(const LineRayView& scene, const RayScratch& scratch, Ray& back,
                          double offset, double distance, Lines lines, bool emits) {
  while (distance > 0) {
    scratch.count_step();
    const Ray leg = back;
    scene.navigator.walk_leg(leg, scratch.path, [&](const Segment& segment) {
      if (segment.start >= distance) return false;
      const Span whole = Span::of(segment, offset, -1);
      const Span part = whole.part(0, min((distance - segment.start) / segment.length, 1.0));
      in_parts(scene, scratch, part, lines, true, [&](const Span& span, double column) {
        for (std::int32_t line = lines.first; line < lines.end; ++line) {
          Gathered found = Gathered::from(scratch, line);
          found.cross(Crossing::of(scene, scratch, span.cell, column, line), emits);
          found.keep(scratch, line);
        }
      });
      return true;
    });
    distance -= norm(exit_of(scene, leg).position - leg.position);
    if (!scene.navigator.next_leg(back)) return;
  }
}

// A sampled origin of direct light: a point source, a point on a star, or parallel light. It may be
// an image of the source in a mirror or periodic face.
struct SourcePoint {
  const LineSource* source;
  Vec3 position;
  Direction back;   // towards it
  double distance;  // infinite for parallel light
  double in_star;   // the length of the ray that lies within the star
  double strength;  // the source's scale, over the chance of this sample
  double speed;     // of the source along its light, in m/s

  // The source's strength at an offset. `last` is the last leg of the ray back to it, which mirrors
  // may have turned away from parallel light.
  AMPLUX_INLINE double emitted(std::int32_t line, double offset, const Ray& last) const {
    for (int axis = 0; axis < 3 && source->is_parallel; ++axis) {
      if (to_vector(last.direction)[axis] * source->direction[axis] > 0) return 0;
    }
    return strength * source->spectrum.at(line, offset - speed);
  }
};

// Draws the number n of a periodic image, with a chance that falls as 1 / n^2 like its flux, and
// divides `weight` by that chance.
AMPLUX_INLINE double draw_period(std::uint64_t& random, double& weight) {
  const double count = std::floor(1 / next_uniform(random));
  weight *= count * (count + 1) * (count > 1 ? 2 : 1);
  return next_uniform(random) <= 0.5 ? count - 1 : 1 - count;
}

// One of the aimed sources or of the small cells, by bisection of their cumulative chances.
template <class T>
AMPLUX_INLINE const T* choose_from(const List<T>& list, double uniform) {
  AMPLUX_EXPECT(list.count > 0);
  const T* item = list.items;
  for (std::int32_t span = list.count; span > 1; span -= span / 2) {
    item += uniform >= item[span / 2 - 1].chance_so_far ? span / 2 : 0;
  }
  return item;
}

AMPLUX_INLINE Direction isotropic(double u, double turn) {
  return sample_henyey_greenstein(0, {0, 0, 1}, static_cast<float>(u), static_cast<float>(turn));
}

// Samples the direct light at `from`. `choice` has three uniform numbers: one for the source, and
// two for the point on a star.
AMPLUX_CALLED SourcePoint aim(const LineRayView& scene, Vec3 from, Vec3 choice,
                              std::uint64_t& random) {
  const LineSource* const source = choose_from(scene.aimed, choice.x);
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
  const double in_star = max(-2 * source->radius * cosine, 0.0);
  if (source->radius > 0) strength *= 2 * std::fabs(cosine);
  const Direction back = opposite(to_direction(along));
  return {source, position, back, distance, in_star, strength, dot(velocity, along)};
}

}  // namespace amplux::molecular
