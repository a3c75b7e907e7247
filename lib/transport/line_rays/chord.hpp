// Unscattered light. A ray is drawn through a point of one cell, is followed across the whole box
// as a chord, and scores in every cell that it meets. Its weight is 1 over the summed density with
// which all those cells would have drawn it: the balance heuristic of Veach & Guibas (1995). So
// what one cell emits along a ray is exactly what the others receive, in a thick line or a maser.
#pragma once

#include <cstdint>

#include "transport/line_rays/small_cells.hpp"
#include "transport/line_rays/upstream.hpp"

namespace amplux::molecular {

// The density that offsets x are drawn from, in Doppler widths: (x^2 + kScale^2)^(-3/2) for |x| <
// kReach. Thick lines lose their light in the wings, which a Gaussian would seldom draw.
struct OffsetPdf {
  static constexpr double kScale = 1.4;
  static constexpr double kReach = 6;

  AMPLUX_INLINE static double draw(double uniform) {
    const double t = (2 * uniform - 1) * cumulative(kReach);
    return kScale * t / std::sqrt(1 - t * t);
  }
  // The mean density between two offsets.
  AMPLUX_INLINE static double mean(double from, double to) {
    if (std::fabs(to - from) > 1e-4) {
      return (cumulative(to) - cumulative(from)) / (2 * cumulative(kReach) * (to - from));
    }
    const double square = from * from + kScale * kScale;
    return std::fabs(from) > kReach
               ? 0
               : kScale * kScale / (2 * cumulative(kReach) * square * std::sqrt(square));
  }

 private:
  AMPLUX_INLINE static double cumulative(double x) {
    x = clamp(x, -kReach, kReach);
    return x / std::sqrt(x * x + kScale * kScale);
  }
};

// The point and the frequency that a ray is drawn with.
struct Draw {
  Vec3 position;
  std::int32_t cell;
  double x;      // the offset in the frame of the gas, in Doppler widths
  double share;  // the fraction of the way along the ray's segment at which it has that offset
  double count;  // the rays that each cell draws, in all batches of the trace
};

// A maser is brightest along its longest chords, which few isotropic rays find. So half of its rays
// join two random points of maser cells. Rays that aim at small cells also join two points. At the
// distance s along a chord, such rays have the density per steradian of the integral of p(t) (t -
// s)^2 dt, where p is the density of the second point. This class holds the moments of p along one
// chord.
class PairDensity {
 public:
  // Adds a stretch of the chord along which p is `density`.
  AMPLUX_INLINE void add(double start, double length, double density) {
    const double more = length * density;
    if (more == 0) return;
    const double step = start + 0.5 * length - middle_;
    const double share = more / (total_ + more);
    spread_ += total_ * share * step * step + more * length * length / 12;
    middle_ += share * step;
    total_ += more;
  }
  // The density with which such rays from a segment take the chord, over that of isotropic rays.
  AMPLUX_INLINE double over_isotropic(const Segment& segment) const {
    const double step = segment.start + 0.5 * segment.length - middle_;
    return 2 * kPi * (spread_ + total_ * (step * step + segment.length * segment.length / 12));
  }

 private:
  double total_ = 0, middle_ = 0, spread_ = 0;  // the integral of p, its mean t, its second moment
};

// A ray across the box. Making one writes its segments to the scratch.
struct Chord {
  std::int64_t count = 0;  // of segments; above the scratch's capacity, the ray is not used
  double offset = 0;       // in the frame of the grid, in m/s
  double density = 0;      // with which all cells would draw it; 0 if the ray is not used

  // `source` is null for diffuse light; `beyond` is the distance from a point source to the start.
  AMPLUX_CALLED Chord(const LineRayView& scene, const RayScratch& scratch, const Draw& draw,
                      Vec3 start, Direction direction, const LineSource* source, double beyond) {
    const Ray ray{start, direction, scene.navigator.grid.locate(start)};
    const double drawn_at = norm(draw.position - start);
    double nearest = kInfinity;
    scene.navigator.walk_leg(ray, scratch.path, [&](const Segment& segment) {
      if (count < scratch.capacity) scratch.segments[count] = segment;
      ++count;
      const double miss = max(segment.start - drawn_at, drawn_at - segment.start - segment.length);
      if (segment.cell != draw.cell || !(miss < nearest)) return true;
      nearest = miss;
      offset = draw.x * scene.width[segment.cell] -
               kLightSpeed * (segment.factor_at(draw.share * segment.length) - 1);
      return true;
    });
    if (count > scratch.capacity || nearest == kInfinity) return;
    PairDensity masers;
    for (std::int64_t i = 0; i < count && source == nullptr; ++i) {
      const Segment& segment = scratch.segments[i];
      if (!scene.in_maser(segment.cell)) continue;
      masers.add(segment.start, segment.length,
                 scene.per_volume[segment.cell] / scene.masers.count);
    }
    const PairDensity aimed =
        source == nullptr && scene.small_cells.count > 0
            ? of_small_cells(scene, scratch, {draw.position, direction, draw.cell}, drawn_at)
            : PairDensity();
    for (std::int64_t i = 0; i < count; ++i) {
      const Segment& segment = scratch.segments[i];
      if (scene.density[segment.cell] == 0) continue;
      double area = 1;
      if (source == nullptr) {
        if (scene.in_maser(segment.cell)) area = 0.5 + 0.5 * masers.over_isotropic(segment);
        area += aimed.over_isotropic(segment);
      } else if (!source->is_parallel) {
        area = segment.mean_square_distance(beyond);
      }
      density += draw.count * area * density_from(scene, segment);
    }
  }

  // The density with which one isotropic ray of a segment's cell would be this one.
  AMPLUX_INLINE double density_from(const LineRayView& scene, const Segment& segment) const {
    const Span span = Span::of(segment, offset, 1);
    const double per_width = 1 / scene.width[segment.cell];
    return segment.length * scene.per_volume[segment.cell] * per_width *
           OffsetPdf::mean(span.from * per_width, span.to * per_width);
  }

 private:
  // `ray` starts at the distance `at` along the chord.
  AMPLUX_INLINE PairDensity of_small_cells(const LineRayView& scene, const RayScratch& scratch,
                                           const Ray& ray, double at) const {
    PairDensity pairs;
    const double in_box = chance_of_image(scene.navigator.boundaries, {});
    for (std::int64_t i = 0; i < count; ++i) {
      const Segment& segment = scratch.segments[i];
      pairs.add(segment.start, segment.length, in_box * scene.aim_density[segment.cell]);
    }
    if (scene.navigator.boundaries.are_open()) return pairs;
    cross_small_cells(scene, scratch, ray, false, [&](double start, double length, double p) {
      pairs.add(at + start, length, p);
    });
    cross_small_cells(
        scene, scratch, {ray.position, opposite(ray.direction), ray.cell}, false,
        [&](double start, double length, double p) { pairs.add(at - start - length, length, p); });
    return pairs;
  }
};

// Takes the scratch's ray across a span, and scores it in the cell with `weight` times the integral
// of the profile over the cell's volume.
template <bool kIsDiffuse>
AMPLUX_CALLED void deposit(const LineRayView& scene, const RayScratch& scratch, const Span& whole,
                           Lines lines, double weight, bool with_scattering) {
  in_parts(scene, scratch, whole, lines, with_scattering, [&](const Span& span, double column) {
    scratch.add_to(span.cell, [&](double* sums) {
      const double own = weight * column * scene.per_volume[span.cell];
      if (kIsDiffuse && scene.overlaps != nullptr && scene.density[span.cell] > 0)
        carry_overlaps(scene, scratch, span.cell, column, own, sums);
      carry<kIsDiffuse>(scene, scratch, span.cell, column, lines, own, sums);
    });
  });
}

// Sets the scratch's ray to the light that enters the box through the face that `back` meets.
// Behind a periodic or mirror face, that is gathered over a `distance`. incoming(line, last leg) is
// the intensity at the far end.
template <class Incoming>
AMPLUX_INLINE void gather_beyond(const LineRayView& scene, const RayScratch& scratch, Ray back,
                                 double offset, double distance, bool emits, Incoming incoming) {
  for (std::int32_t line = 0; line < scene.lines; ++line) Gathered().keep(scratch, line);
  if (!scene.navigator.boundaries.are_open() && scene.navigator.next_leg(back))
    gather(scene, scratch, back, offset, distance, {0, scene.lines}, emits);
  for (std::int32_t line = 0; line < scene.lines; ++line) {
    Gathered found = Gathered::from(scratch, line);
    found.add(incoming(line, back), 0);
    found.keep(scratch, line);
  }
}

// The light of backgrounds and of all matter, both ways along one chord. Returns its segments.
AMPLUX_INLINE std::int64_t trace_diffuse(const LineRayView& scene, const RayScratch& scratch,
                                         const Draw& draw, Direction direction) {
  const Vec3 start = exit_of(scene, {draw.position, opposite(direction), draw.cell}).position;
  const Chord chord(scene, scratch, draw, start, direction, nullptr, 0);
  for (int sense = 1; sense >= -1 && chord.density > 0; sense -= 2) {
    const double offset = sense * chord.offset;
    const Ray back{draw.position, sense > 0 ? opposite(direction) : direction, draw.cell};
    gather_beyond(scene, scratch, back, offset, kInfinity, true,
                  [&](std::int32_t line, const Ray&) { return scene.background(line, offset); });
    std::int32_t cell = kNoCell;
    for (std::int64_t i = 0; i < chord.count; ++i) {
      const Segment& segment = scratch.segments[sense > 0 ? i : chord.count - 1 - i];
      for (std::int32_t line = 0; line < scene.lines && segment.cell != cell; ++line) {
        scratch[kExternalIntensity][line] = scratch[kIntensity][line];
        scratch[kEscapeShare][line] = 1;
      }
      for (std::int32_t k = 0; k < scene.overlap_count && segment.cell != cell; ++k)
        scratch[kOverlapShare][k] = 0;
      cell = segment.cell;
      const Span span = Span::of(segment, offset, sense);
      deposit<true>(scene, scratch, sense > 0 ? span : span.reversed(), {0, scene.lines},
                    1 / chord.density, true);
    }
  }
  return chord.count;
}

// The direct light of one source along one chord. Returns its segments.
AMPLUX_INLINE std::int64_t trace_direct(const LineRayView& scene, const RayScratch& scratch,
                                        const Draw& draw, const SourcePoint& point) {
  const Ray back{draw.position, point.back, draw.cell};
  const Vec3 face = exit_of(scene, back).position;
  const double beyond = max(point.distance - norm(face - draw.position), 0.0);
  const Vec3 start = beyond > 0 ? face : scene.navigator.bounds.nearest(point.position);
  const Chord chord(scene, scratch, draw, start, opposite(point.back), point.source, beyond);
  if (chord.density == 0) return chord.count;
  const auto incoming = [&](std::int32_t line, const Ray& last) {
    return point.emitted(line, chord.offset, last) / (4 * kPi * chord.density);
  };
  gather_beyond(scene, scratch, back, chord.offset, beyond - point.in_star, false, incoming);
  for (std::int64_t i = 0; i < chord.count; ++i) {
    const Segment& segment = scratch.segments[i];
    const double in_star = max((point.in_star - beyond - segment.start) / segment.length, 0.0);
    if (in_star >= 1) continue;
    deposit<false>(scene, scratch, Span::of(segment, chord.offset, 1).part(in_star, 1),
                   {0, scene.lines}, 1, true);
  }
  return chord.count;
}

}  // namespace amplux::molecular
