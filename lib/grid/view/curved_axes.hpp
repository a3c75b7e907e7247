// The axes that spherical and cylindrical grids share: the radius and the azimuth.
//
// Along a straight line each coordinate turns at most once. So each axis has a finite sequence of
// crossings of its own, and a walk merges those sequences. A crossing that rounding has put behind
// the ray is taken at once, with no length. Indices are held as doubles, so that a loop over rays
// has lanes of one width.
#pragma once

#include <cstdint>
#include <cstring>

#include "base/math.hpp"
#include "base/vec3.hpp"
#include "grid/view/curved_lanes.hpp"
#include "grid/view/walk.hpp"

namespace amplux {

// The least impact parameter: a ray through the z axis is taken to miss it by this, which no chord
// in single precision can show.
inline constexpr double kLeastImpact = 1e-60;

// The straight line of a ray with direction d. A "place" is a coordinate along it, in multiples of
// d, from a point near the grid's centre. So small cells there keep their chords however far away
// the ray starts.
struct Track {
  double start;           // the place of the ray's start
  double nearest;         // the place of least radius
  double impact_squared;  // the square of that radius, the impact parameter
  double per_square;      // (place - nearest)^2 / (radius^2 - impact^2)
  double near_axis;       // the place nearest to the z axis
  double axis_impact;     // (place - near_axis) / tan(the azimuth from there)
};

// Where a ray meets the next wall of one axis, and what that adds to its index.
struct Crossing {
  double place, step;
};

// |x dy - y dx|, the ray's angular momentum about the z axis, kept from vanishing.
AMPLUX_INLINE double moment_about_axis(Vec3 p, Vec3 d) {
  return at_least(kLeastImpact * (std::fabs(d.x) + std::fabs(d.y)),
                  std::fabs(p.x * d.y - p.y * d.x));
}

// The x and y of the ray from `p` along `d`, at `past` multiples of `d` beyond its place nearest to
// the z axis.
AMPLUX_INLINE Vec3 horizontal_point(Vec3 p, Vec3 d, double past) {
  const double horizontal = d.x * d.x + d.y * d.y;
  if (horizontal == 0) return p;
  const double aside = (p.x * d.y - p.y * d.x) / horizontal;
  return {past * d.x + aside * d.y, past * d.y - aside * d.x, 0};
}

// The walls on either side of a zone.
struct Span {
  double lower, upper;
};

// Rising values that part an axis into zones. Zone i lies between at[i] and at[i + 1]. Zones 1 to
// `cells` are the cells; the first and the last are the empty space on either side.
struct Walls {
  const double* at;
  std::int32_t cells;

  // A wall belongs to the zone above it, but the last cell's to that cell.
  AMPLUX_INLINE std::int32_t zone_of(double value) const {
    std::int32_t zone = 0;
    for (std::int32_t span = cells + 2; span > 1; span -= span / 2) {
      zone += value >= at[zone + span / 2] ? span / 2 : 0;
    }
    return value == at[cells + 1] ? cells : zone;
  }

  AMPLUX_INLINE Span span(double zone) const {
    Span walls;
    std::memcpy(&walls, at + static_cast<std::int64_t>(zone), sizeof(walls));
    return walls;
  }

  AMPLUX_INLINE bool is_cell(double zone) const { return (zone > 0) & (zone <= cells); }
};

// The radial walls: spheres about the origin, or cylinders about the z axis.
struct Rings {
  const double* edges;
  Walls squares;  // of the edges

  // The next crossing of a ray that has come to the place `reached`, between these squared radii.
  AMPLUX_INLINE static Crossing next(Span walls, double reached, const Track& track) {
    const double inner = walls.lower - track.impact_squared;
    const double outer = walls.upper - track.impact_squared;
    const bool inward = (reached < track.nearest) & (inner > 0);
    const double step = pick(inward, -1, 1);
    const double half_chord = std::sqrt(at_least(0, pick(inward, inner, outer)) * track.per_square);
    return {track.nearest + step * half_chord, step};
  }

  AMPLUX_INLINE double clearance(std::int32_t i, double radius) const {
    return min(edges[i] > 0 ? radius - edges[i] : kInfinity, edges[i + 1] - radius);
  }
  AMPLUX_INLINE void add_walls(std::int32_t i, double radius, Vec3 radial,
                               NearestWall& wall) const {
    if (edges[i] > 0) wall.add(radius - edges[i], -1.0 * radial, 1 / edges[i]);
    wall.add(edges[i + 1] - radius, radial, 1 / edges[i + 1]);
  }
};

// A unit vector in a plane: the cosine and the sine of an angle.
struct Bearing {
  double x, y;

  AMPLUX_INLINE double along(Vec3 p) const { return x * p.x + y * p.y; }
  AMPLUX_INLINE double across(Vec3 p) const { return x * p.y - y * p.x; }
  // The point (R, 0, z) of the meridional plane, at this azimuth.
  AMPLUX_INLINE Vec3 revolved(Vec3 p) const { return {p.x * x, p.x * y, p.z}; }

  // Rotated by an angle from 0 to 2 pi, to double precision and with the same bits everywhere.
  AMPLUX_INLINE Bearing rotated(double angle) const {
    const auto quarters = static_cast<std::int32_t>((angle + kPi / 4) * (2 / kPi));
    const double rest = angle - quarters * (kPi / 2);
    double sine = 1;
    for (int n = 16; n > 0; n -= 2) sine = 1 - sine * (rest * rest * (1.0 / (n * (n + 1))));
    sine *= rest;
    const double cosine = std::sqrt(1 - sine * sine);
    const double sign = quarters % 4 < 2 ? 1 : -1;
    const double c = sign * (quarters % 2 == 0 ? cosine : -sine);
    const double s = sign * (quarters % 2 == 0 ? sine : cosine);
    return {x * c - y * s, y * c + x * s};
  }
};

// A cheap stand-in for atan2. It rises with the azimuth, by 1 in each quadrant, from `least` to
// `least` + 4.
AMPLUX_INLINE double azimuth_key(double x, double y, double least) {
  const double part = x / (std::fabs(x) + std::fabs(y));
  const double key = y < 0 ? 3 + part : 1 - part;
  return key < least ? key + 4 : key;
}

// The azimuthal walls: half planes that stand on the z axis. The cells, and then the gap that a
// wedge leaves, are cut into sectors of at most a right angle, in which a wall ahead cannot be
// taken for one behind.
struct Sectors {
  std::int32_t cells;
  bool has_walls;        // false for one cell that goes all the way round
  const Bearing* edges;  // of the cells
  const double* widths;  // of the cells, in radians
  const Bearing* walls;  // of the sectors; the last is the first again
  const double* cell;    // of each sector; -1 in the gap
  Walls keys;            // the walls' azimuth_key

  // The axis belongs to the first cell, and both faces of a wedge to the wedge.
  AMPLUX_INLINE std::int32_t sector_of(Vec3 p) const {
    if (!has_walls || (p.x == 0 && p.y == 0)) return 0;
    const double key = azimuth_key(p.x, p.y, keys.at[1]);
    const std::int32_t sector = min(keys.zone_of(key), keys.cells) - 1;
    return cell[sector] < 0 && key == keys.at[sector + 1] ? sector - 1 : sector;
  }

  // The same, but it prefers cell `k` if `p` is within rounding of it. Very near the axis, rounding
  // can exceed that slack.
  AMPLUX_INLINE std::int32_t sector_of(Vec3 p, std::int32_t k) const {
    constexpr double kSlack = 1e-6;
    const double slack = kSlack * (std::fabs(p.x) + std::fabs(p.y));
    const bool holds = cell[k] == k && walls[k].across(p) > -slack &&
                       walls[k + 1].across(p) < slack && walls[k].along(p) > -slack;
    return holds ? k : sector_of(p);
  }

  // 1 if a ray's azimuth rises, else -1. One aimed at the axis passes it on its sector's side.
  AMPLUX_INLINE double spin(std::int32_t sector, Vec3 p, Vec3 d) const {
    const double moment = p.x * d.y - p.y * d.x;
    const double side = walls[sector].across(d) + walls[sector + 1].across(d);
    return (moment != 0 ? moment : side) > 0 ? 1 : -1;
  }

  // The next crossing. `wall` is the sector's last if `spin` is 1, else its first.
  AMPLUX_INLINE Crossing next(double sector, double spin, Bearing wall, Vec3 d,
                              const Track& track) const {
    // Proportional to the cosine and sine of the wall's azimuth from the place nearest the axis.
    const double cosine = spin * wall.across(d);
    const double sine = wall.along(d);
    const double met = track.near_axis + track.axis_impact * (sine / cosine);
    const double missed = pick(sine < cosine, -kInfinity, kInfinity);
    const double last = keys.cells - 1.0;
    const double wraps_at = pick(spin > 0, last, 0);
    return {pick(cosine > 0, met, missed), pick(sector == wraps_at, -spin * last, spin)};
  }

  // `radius` is the distance of `p` from the axis.
  AMPLUX_INLINE double clearance(std::int32_t k, Vec3 p, double radius) const {
    const auto from = [&](Bearing edge) {
      return edge.along(p) > 0 ? std::fabs(edge.across(p)) : radius;
    };
    return min(from(edges[k]), from(edges[k + 1]));
  }
  // `outwards` points away from the axis, which is the nearest part of a wall that faces away.
  AMPLUX_INLINE void add_walls(std::int32_t k, Vec3 p, double radius, Vec3 outwards,
                               NearestWall& wall) const {
    for (std::int32_t side = k; side <= k + 1; ++side) {
      const Bearing edge = edges[side];
      const double sense = edge.across(p) < 0 ? -1 : 1;
      if (edge.along(p) > 0) {
        wall.add(sense * edge.across(p), sense * Vec3{edge.y, -edge.x, 0});
      } else {
        wall.add(radius, -1.0 * outwards, kInfinity);
      }
    }
  }
};

}  // namespace amplux
