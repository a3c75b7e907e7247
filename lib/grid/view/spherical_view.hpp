// A spherical grid as kernels see it, in local coordinates.
#pragma once

#include <cstdint>

#include "grid/view/curved_view.hpp"

namespace amplux {

// The bands between cones of constant polar angle theta.
struct Cones {
  static constexpr bool kOptional = true;
  static constexpr Axes kAxes = Axes::kSpherical;

  // A cone. 1 -+ cos(theta) are stored, to keep their precision at the poles.
  struct Edge {
    double cos, sin, one_minus_cos, one_plus_cos;
  };

  const Edge* edges;
  Walls walls;     // -cot(theta), which is infinite at a pole, where no ray crosses
  bool has_walls;  // false for one band from pole to pole

  // Places (see Track) are counted from the point nearest to the origin. The line is rebuilt from
  // its two offsets from the origin, so that it is one consistent line even where they are pure
  // rounding.
  struct Line {
    Track track;
    Vec3 origin, direction;
    double moment;  // the angular momentum about the z axis
    double height;  // z at the point nearest to the origin
    double lift;    // height |direction|^2
  };

  AMPLUX_INLINE static double radius_squared(Vec3 p) { return dot(p, p); }

  AMPLUX_INLINE static Line line_of(Vec3 p, Vec3 direction) {
    constexpr double kLeastTilt = 1e-40;  // gives a vertical ray a vertical plane
    const bool vertical = std::fabs(direction.x) + std::fabs(direction.y) == 0;
    const Vec3 d{pick(vertical, kLeastTilt, direction.x), direction.y, direction.z};
    const double horizontal = d.x * d.x + d.y * d.y;
    const double square = horizontal + d.z * d.z;
    const double inverse = 1 / (horizontal * square);
    const double per_square = inverse * horizontal;
    const double per_horizontal = inverse * square;
    const double outward = p.x * d.x + p.y * d.y;
    const double moment = moment_about_axis(p, d);
    const double lift = p.z * horizontal - d.z * outward;
    const double height = lift * per_square;
    const Track track{(outward + p.z * d.z) * per_square,
                      0,
                      (moment * moment + lift * height) * per_horizontal,
                      per_square,
                      d.z * height * per_horizontal,
                      moment * per_horizontal};
    return {track, p, direction, moment, height, lift};
  }

  AMPLUX_INLINE static Vec3 point_at(const Line& line, double place) {
    const Vec3 horizontal =
        horizontal_point(line.origin, line.direction, place - line.track.near_axis);
    return {horizontal.x, horizontal.y, line.height + place * line.direction.z};
  }

  // The origin belongs to the first band.
  AMPLUX_INLINE std::int32_t zone_of(Vec3 p) const {
    if (!has_walls) return 1;
    const double from_axis = std::sqrt(p.x * p.x + p.y * p.y);
    return from_axis == 0 && p.z == 0 ? 1 : walls.zone_of(-p.z / from_axis);
  }

  AMPLUX_INLINE std::int32_t zone_ahead(Vec3 p, Vec3 d) const {
    return zone_of(dot(p, p) == 0 ? d : p);
  }

  // Mirrored so that the nearest point is north of the equator, a ray climbs towards the north
  // pole, turns, and sinks. With k = cot(theta), miss b and moment L, it crosses a cone at
  //   (dz b^2 k - height w) / (lift k + dz w),   w^2 = lift height + dz^2 b^2 - L^2 k^2,
  // where w > 0 while it climbs. A denominator that is not positive puts the crossing beyond the
  // line's ends.
  AMPLUX_INLINE static Crossing next(Span cones, double reached, const Line& line,
                                     double& past_apex) {
    const double north = -cones.lower;
    const double south = -cones.upper;
    const double mirror = pick(line.lift < 0, -1, 1);
    const double above = pick(line.lift < 0, -south, north);
    const double below = pick(line.lift < 0, -north, south);
    const double lift = std::fabs(line.lift);
    const double height = std::fabs(line.height);
    const double dz = mirror * line.direction.z;
    const double rise = dz * line.track.impact_squared;
    const double tilt = lift * height + dz * rise;
    const double moment_squared = line.moment * line.moment;

    const bool meets_above = (above < 0) | (tilt > moment_squared * (above * above));
    const bool climbs = (past_apex == 0) & (rise > lift * reached) & meets_above;
    past_apex = pick(climbs, 0, 1);
    const double sense = pick(climbs, 1, -1);
    const double k = pick(climbs, above, below);
    const double w = sense * std::sqrt(at_least(0, tilt - moment_squared * (k * k)));
    const double denominator = lift * k + dz * w;
    const double place = (rise * k - height * w) / denominator;
    return {pick(denominator > 0, place, -sense * kInfinity), -sense * mirror};
  }

  // Maps part.x and part.y onto a cell's cut by the half plane of azimuth 0, uniformly in volume.
  AMPLUX_INLINE Vec3 meridian_point(double inner, double outer, std::int32_t j, Vec3 part) const {
    const double least = inner * inner * inner;
    const double r = std::cbrt(least + part.x * (outer * outer * outer - least));
    const auto between = [&](double a, double b) { return a * (1 - part.y) + b * part.y; };
    const Edge& north = edges[j];
    const Edge& south = edges[j + 1];
    const double sine = std::sqrt(between(north.one_minus_cos, south.one_minus_cos) *
                                  between(north.one_plus_cos, south.one_plus_cos));
    return {r * sine, 0, r * between(north.cos, south.cos)};
  }

  AMPLUX_INLINE double clearance(std::int32_t j, double from_axis, double z) const {
    const Edge& north = edges[j];
    const Edge& south = edges[j + 1];
    return min(north.sin > 0 ? from_axis * north.cos - z * north.sin : kInfinity,
               south.sin > 0 ? z * south.sin - from_axis * south.cos : kInfinity);
  }
  // `outwards` points away from the axis.
  AMPLUX_INLINE void add_walls(std::int32_t j, double from_axis, double z, Vec3 outwards,
                               NearestWall& wall) const {
    for (std::int32_t side = 0; has_walls && side < 2; ++side) {
      const Edge& cone = edges[j + side];
      const double sense = side == 0 ? 1 : -1;
      if (!(cone.sin > 0)) continue;
      wall.add(sense * (from_axis * cone.cos - z * cone.sin),
               sense * (Vec3{0, 0, cone.sin} - cone.cos * outwards),
               1 / max(from_axis, kLeastImpact));
    }
  }
};

using SphericalView = CurvedView<Cones>;

}  // namespace amplux
