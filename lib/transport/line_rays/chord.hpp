// Light that has not scattered. A ray is drawn through a point of one cell, and is then followed
// across the whole box and serves every cell that it meets. Its weight is 1 over the density with
// which all of those would have drawn it: the balance heuristic of Veach & Guibas (1995). So what
// one cell emits along a ray is exactly what the others receive, in a thick line or in a maser.
#pragma once

#include <cstdint>

#include "transport/line_rays/upstream.hpp"

namespace amplux::molecular {

// Offsets are drawn, in Doppler widths, from (x^2 + s^2)^(-3/2) within kReach. Thick lines need its
// wings.
struct OffsetLaw {
  static constexpr double kScale = 1.4;
  static constexpr double kReach = 6;

  AMPLUX_INLINE static double draw(double uniform) {
    const double t = (2 * uniform - 1) * rising(kReach);
    return kScale * t / std::sqrt(1 - t * t);
  }
  AMPLUX_INLINE static double mean(double from, double to) {
    if (std::fabs(to - from) > 1e-4) {
      return (rising(to) - rising(from)) / (2 * rising(kReach) * (to - from));
    }
    const double square = from * from + kScale * kScale;
    return std::fabs(from) > kReach
               ? 0
               : kScale * kScale / (2 * rising(kReach) * square * std::sqrt(square));
  }

 private:
  AMPLUX_INLINE static double rising(double x) {
    x = clamp(x, -kReach, kReach);
    return x / std::sqrt(x * x + kScale * kScale);
  }
};

// Where and how a ray is drawn.
struct Draw {
  Vec3 position;
  std::int32_t cell;
  double x;      // the offset, in widths
  double share;  // how far along its piece that holds
  double count;  // the rays that each cell draws
};

// A maser is brightest along its longest chords, which few isotropic rays find. A ray between two
// random points of it has a density that grows as the square of their distance.
class Pairs {
 public:
  AMPLUX_INLINE void add(const LineRayView& scene, const Segment& segment) {
    if (!scene.joins(segment.cell)) return;
    const double more = segment.length * scene.per_volume[segment.cell] / scene.joined.count;
    const double step = segment.start + 0.5 * segment.length - middle_;
    const double share = more / (total_ + more);
    spread_ += total_ * share * step * step + more * segment.length * segment.length / 12;
    middle_ += share * step;
    total_ += more;
  }
  // The density of the rays that a piece draws, over that if all were isotropic.
  AMPLUX_INLINE double boost(const LineRayView& scene, const Segment& segment) const {
    if (!scene.joins(segment.cell)) return 1;
    const double step = segment.start + 0.5 * segment.length - middle_;
    return 0.5 + kPi * (spread_ + total_ * (step * step + segment.length * segment.length / 12));
  }

 private:
  double total_ = 0, middle_ = 0, spread_ = 0;  // moments of the chance of the second point
};

// A ray across the box, whose pieces the desk holds.
struct Chord {
  std::int64_t count = 0;  // of pieces; more than the desk has room for if it failed
  double offset = 0;
  double density = 0;  // 0 if the ray is of no use

  // `source` is null for diffuse light; `beyond` is the distance from a point source to the start.
  AMPLUX_CALLED Chord(const LineRayView& scene, const RayScratch& scratch, const Draw& draw,
                      Vec3 start, Direction direction, const LineSource* source, double beyond) {
    const Navigator& navigator = scene.navigator;
    const double drawn_at = norm(draw.position - start);
    double nearest = kInfinity;
    navigator.walk_leg({start, direction, navigator.grid.locate(start)}, scratch.path,
                       [&](const Segment& segment) {
                         if (count < scratch.room) scratch.segments[count] = segment;
                         ++count;
                         const double miss = max(segment.start - drawn_at,
                                                 drawn_at - segment.start - segment.length);
                         if (segment.cell == draw.cell && miss < nearest) {
                           nearest = miss;
                           offset =
                               draw.x * scene.width[segment.cell] -
                               kLightSpeed * (segment.factor_at(draw.share * segment.length) - 1);
                         }
                         return true;
                       });
    if (count > scratch.room || nearest == kInfinity) return;
    Pairs pairs;
    for (std::int64_t i = 0; i < count && source == nullptr; ++i)
      pairs.add(scene, scratch.segments[i]);
    for (std::int64_t i = 0; i < count; ++i) {
      const Segment& segment = scratch.segments[i];
      if (scene.density[segment.cell] == 0) continue;
      const Span span = Span::of(segment, offset, 1);
      const double per_width = 1 / scene.width[segment.cell];
      double area = source == nullptr ? pairs.boost(scene, segment) : 1;
      if (source != nullptr && !source->is_parallel) area = segment.mean_square_distance(beyond);
      density += draw.count * area * segment.length * scene.per_volume[segment.cell] * per_width *
                 OffsetLaw::mean(span.from * per_width, span.to * per_width);
    }
  }
};

// Takes the desk's light across a span. Each cell gets `weight` times its share of the profile.
template <bool kEmits>
AMPLUX_CALLED void deposit(const LineRayView& scene, const RayScratch& scratch, const Span& whole,
                           Lines lines, double weight, bool with_scattering) {
  in_parts(scene, whole, [&](const Span& span, double column) {
    mix(scene, scratch, span, lines, with_scattering);
    scratch.add_to(span.cell, [&](double* sums) {
      carry<kEmits>(scene, scratch, span.cell, column, lines,
                    weight * column * scene.per_volume[span.cell], sums);
    });
  });
}

// Gathers what lies beyond the face of the box that `back` meets, over a `distance` from there.
AMPLUX_INLINE void gather_beyond(const LineRayView& scene, const RayScratch& scratch, Ray& back,
                                 double offset, double distance, bool emits) {
  for (std::int32_t line = 0; line < scene.lines; ++line) Gathered().keep(scratch, line);
  if (!scene.navigator.boundaries.are_open() && scene.navigator.next_leg(back)) {
    gather(scene, scratch, back, offset, distance, {0, scene.lines}, emits);
  }
}

// The light of the sky and of all matter, both ways along one ray. Returns the ray's pieces.
AMPLUX_INLINE std::int64_t trace_diffuse(const LineRayView& scene, const RayScratch& scratch,
                                         const Draw& draw, Direction direction) {
  const Vec3 start =
      exit_from(scene.navigator.bounds, draw.position, to_vector(opposite(direction))).position;
  const Chord chord(scene, scratch, draw, start, direction, nullptr, 0);
  for (int sense = 1; sense >= -1 && chord.density > 0; sense -= 2) {
    const double offset = sense * chord.offset;
    Ray back{draw.position, sense > 0 ? opposite(direction) : direction, draw.cell};
    gather_beyond(scene, scratch, back, offset, kInfinity, true);
    for (std::int32_t line = 0; line < scene.lines; ++line) {
      Gathered found = Gathered::from(scratch, line);
      found.add(scene.sky(line, offset), 0);
      found.keep(scratch, line);
    }
    std::int32_t cell = kNoCell;
    for (std::int64_t i = 0; i < chord.count; ++i) {
      const Segment& segment = scratch.segments[sense > 0 ? i : chord.count - 1 - i];
      for (std::int32_t line = 0; line < scene.lines && segment.cell != cell; ++line) {
        scratch[kExternalIntensity][line] = scratch[kLight][line];
        scratch[kOpen][line] = 1;
      }
      cell = segment.cell;
      const Span span = Span::of(segment, offset, sense);
      deposit<true>(scene, scratch, sense > 0 ? span : span.reversed(), {0, scene.lines},
                    1 / chord.density, true);
    }
  }
  return chord.count;
}

// The light of one source, likewise.
AMPLUX_INLINE std::int64_t trace_direct(const LineRayView& scene, const RayScratch& scratch,
                                        const Draw& draw, const Sight& sight) {
  const Box& box = scene.navigator.bounds;
  const Vec3 face = exit_from(box, draw.position, to_vector(sight.back)).position;
  const double beyond = max(sight.distance - norm(face - draw.position), 0.0);
  const Chord chord(scene, scratch, draw, beyond > 0 ? face : box.nearest(sight.position),
                    opposite(sight.back), sight.source, beyond);
  if (chord.density == 0) return chord.count;
  Ray back{draw.position, sight.back, draw.cell};
  gather_beyond(scene, scratch, back, chord.offset, beyond - sight.dark, false);
  for (std::int32_t line = 0; line < scene.lines; ++line) {
    Gathered found = Gathered::from(scratch, line);
    found.add(sight.shine(line, chord.offset, back) / (4 * kPi * chord.density), 0);
    found.keep(scratch, line);
  }
  for (std::int64_t i = 0; i < chord.count; ++i) {
    const Segment& segment = scratch.segments[i];
    const double dark = max((sight.dark - beyond - segment.start) / segment.length, 0.0);
    if (dark >= 1) continue;
    deposit<false>(scene, scratch, Span::of(segment, chord.offset, 1).part(dark, 1),
                   {0, scene.lines}, 1, true);
  }
  return chord.count;
}

}  // namespace amplux::molecular
