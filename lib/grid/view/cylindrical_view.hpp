// A cylindrical grid as kernels see it, in local coordinates.
#pragma once

#include <cstdint>

#include "grid/view/curved_view.hpp"

namespace amplux {

// The bands between planes of constant z.
struct Planes {
  static constexpr bool kOptional = false;
  static constexpr Axes kAxes = Axes::kCylindrical;
  static constexpr bool has_walls = true;

  Walls walls;

  // Places (see Track) are counted from the point nearest to the axis, as far as that is within the
  // grid's size of the start: for a steep ray it can be anywhere.
  struct Line {
    Track track;
    Vec3 origin, direction;
    double per_height;  // 1 / direction.z
  };

  AMPLUX_INLINE static double radius_squared(Vec3 p) { return p.x * p.x + p.y * p.y; }

  AMPLUX_INLINE static Line line_of(Vec3 p, Vec3 d) {
    constexpr double kFarthest = 4;
    const double horizontal = radius_squared(d);
    const double per_square = 1 / pick(horizontal > 0, horizontal, 1);
    const double ahead = -(p.x * d.x + p.y * d.y) * per_square;
    const double start = -pick(ahead < kFarthest, at_least(0, ahead), kFarthest);
    const double near_axis = pick(horizontal > 0, ahead + start, kInfinity);
    const double moment = moment_about_axis(p, d);
    const double axis_impact = moment * per_square;
    return {{start, near_axis, moment * axis_impact, per_square, near_axis, axis_impact},
            p,
            d,
            1 / d.z};
  }

  AMPLUX_INLINE static Vec3 point_at(const Line& line, double place) {
    const Vec3 horizontal =
        horizontal_point(line.origin, line.direction, place - line.track.near_axis);
    return {horizontal.x, horizontal.y,
            line.origin.z + (place - line.track.start) * line.direction.z};
  }

  AMPLUX_INLINE std::int32_t zone_of(Vec3 p) const { return walls.zone_of(p.z); }
  AMPLUX_INLINE std::int32_t zone_ahead(Vec3 p, Vec3 /*d*/) const { return zone_of(p); }

  AMPLUX_INLINE static Crossing next(Span planes, double /*reached*/, const Line& line,
                                     double& /*turned*/) {
    const double dz = line.direction.z;
    const double wall = pick(dz > 0, planes.upper, planes.lower);
    const double place = line.track.start + (wall - line.origin.z) * line.per_height;
    return {pick(dz != 0, place, kInfinity), pick(dz > 0, 1, -1)};
  }

  // Maps part.x and part.y onto a cell's cut by the half plane of azimuth 0, uniformly in volume.
  AMPLUX_INLINE Vec3 meridian_point(double inner, double outer, std::int32_t j, Vec3 part) const {
    return {std::sqrt(inner * inner + part.x * (outer - inner) * (outer + inner)), 0,
            walls.at[j + 1] + part.y * (walls.at[j + 2] - walls.at[j + 1])};
  }

  AMPLUX_INLINE double clearance(std::int32_t j, double /*from_axis*/, double z) const {
    return min(z - walls.at[j + 1], walls.at[j + 2] - z);
  }
  AMPLUX_INLINE void add_walls(std::int32_t j, double /*from_axis*/, double z, Vec3 /*outwards*/,
                               NearestWall& wall) const {
    wall.add(z - walls.at[j + 1], {0, 0, -1});
    wall.add(walls.at[j + 2] - z, {0, 0, 1});
  }
};

using CylindricalView = CurvedView<Planes>;

}  // namespace amplux
