// A Voronoi grid as kernels see it, in local coordinates.
#pragma once

#include <cstdint>

#include "base/random.hpp"
#include "grid/coordinates/frame.hpp"
#include "grid/view/voronoi_record.hpp"
#include "grid/view/walk.hpp"

namespace amplux {

// An inner node of the k-d tree of the sites. Node i has the children 2i and 2i + 1.
struct VoronoiSplit {
  double at;
  std::int32_t axis;
};

// An oriented bounding box of a cell, which fills at least 1/48 of it: a corner, measured from the
// site, and three edges.
struct VoronoiHull {
  Vec3 corner, a, b, c;
};

// The records of the cells, and a k-d tree of the sites for locating points.
struct VoronoiView {
  Box box;
  const std::uint32_t* records;  // in the tree's order, so that neighbours lie near each other
  const std::uint32_t* offsets;  // of the records, by cell
  const VoronoiHull* hulls;      // by cell
  const VoronoiSplit* splits;
  const std::uint32_t* leaf_offsets;  // of one record in each leaf of the tree
  std::int32_t leaves;

  AMPLUX_INLINE VoronoiRecord record(std::uint32_t offset) const {
    return {records + std::size_t{offset} * VoronoiRecord::kWordsPerOffset};
  }

  // The tree gives a site nearby, and from there each face crossed leads to a nearer one.
  AMPLUX_INLINE std::int32_t locate(Vec3 p) const {
    std::int32_t node = 1;
    while (node < leaves) node = 2 * node + (p[splits[node].axis] < splits[node].at ? 0 : 1);
    VoronoiRecord here = record(leaf_offsets[node - leaves]);
    for (int face = face_crossed(here, p); face >= 0; face = face_crossed(here, p)) {
      here = record(here.beyond(face));
    }
    return here.cell();
  }

  // By rejection sampling in the hull. `part` is the first trial, and its bits seed the others.
  AMPLUX_INLINE Vec3 point_in(std::int32_t cell, Vec3 part) const {
    // So many trials all fail only in a cell that is thinner than the rounding of a position.
    constexpr int kTrials = 4096;
    const VoronoiRecord here = record(offsets[cell]);
    const VoronoiHull& hull = hulls[cell];
    auto state = static_cast<std::uint64_t>(cell);
    for (int axis = 0; axis < 3; ++axis) {
      state ^= bit_cast<std::uint64_t>(part[axis]);
      state += bit_cast<std::uint64_t>(next_uniform(state));
    }
    for (int trial = 0; trial < kTrials; ++trial) {
      const Vec3 p =
          here.site() + (hull.corner + part.x * hull.a + part.y * hull.b + part.z * hull.c);
      if (box.contains(p) && face_crossed(here, p) < 0) return p;
      for (int axis = 0; axis < 3; ++axis) part[axis] = next_uniform(state);
    }
    return here.site();
  }

  AMPLUX_INLINE double clearance(std::int32_t cell, Vec3 p) const {
    const VoronoiRecord here = record(offsets[cell]);
    const Vec3 x = p - here.site();
    double least = kInfinity;
    for (int axis = 0; axis < 3; ++axis) {
      least = min(least, min(p[axis] - box.lower[axis], box.upper[axis] - p[axis]));
    }
    for (int face = 0; face < here.faces(); ++face) {
      const Vec3 q = here.plane(face);
      const double gap = 1 - dot(q, x) - VoronoiRecord::kRounding * (1 + unsigned_dot(q, x));
      least = min(least, gap / norm(q));
    }
    return max(least, 0.0);
  }

  AMPLUX_INLINE NearestWall nearest_wall(std::int32_t cell, Vec3 p) const {
    const VoronoiRecord here = record(offsets[cell]);
    const Vec3 x = p - here.site();
    NearestWall wall;
    wall.add_box(box.lower, box.upper, p);
    for (int face = 0; face < here.faces(); ++face) {
      const Vec3 q = here.plane(face);
      const double per_size = 1 / norm(q);
      wall.add((1 - dot(q, x)) * per_size, per_size * q);
    }
    wall.rounding += VoronoiRecord::kRounding * norm(x);
    return wall;
  }

  struct Walker {
    // Vectors, lane by lane.
    struct Points {
      double x[kMostLanes], y[kMostLanes], z[kMostLanes];

      AMPLUX_INLINE Vec3 operator[](int lane) const { return {x[lane], y[lane], z[lane]}; }
      AMPLUX_INLINE void set(int lane, Vec3 v) {
        x[lane] = v.x;
        y[lane] = v.y;
        z[lane] = v.z;
      }
    };
    enum State : std::int32_t { kGone, kStarted, kInLastCell, kBeforeFace };

    Points start;  // in the box
    Points along;
    Points site;                  // of the ray's cell
    double before[kMostLanes];    // the distance to `start`
    double distance[kMostLanes];  // from `start`, as are the next two
    double end[kMostLanes];       // where the ray leaves the box
    double checked[kMostLanes];   // where its cell was last checked
    Direction direction[kMostLanes];
    std::int32_t cell[kMostLanes];
    std::uint32_t next[kMostLanes];  // the offset of the next cell; at the start, of the first
    std::int32_t state[kMostLanes];
  };

  AMPLUX_INLINE void start(Walker& rays, int lane, Vec3 p, Direction direction,
                           std::int32_t cell) const {
    const Vec3 d{direction.x, direction.y, direction.z};
    rays.state[lane] = Walker::kGone;
    rays.before[lane] = 0;
    if (cell == kNoCell) {
      const Vec3 outside = p;
      if (!box.enter(p, d)) return;
      rays.before[lane] = norm(p - outside) / norm(d);
      cell = locate(p);
    }
    rays.next[lane] = offsets[cell];
    record(rays.next[lane]).fetch();
    double end = kInfinity;
    for (int axis = 0; axis < 3; ++axis) {
      const double way = ((d[axis] > 0 ? box.upper[axis] : box.lower[axis]) - p[axis]) / d[axis];
      end = min(end, std::fabs(d[axis]) < kLeastComponent ? kLargestDouble : way);
    }
    rays.start.set(lane, p);
    rays.along.set(lane, d);
    rays.direction[lane] = direction;
    rays.distance[lane] = rays.checked[lane] = 0;
    rays.end[lane] = max(end, 0.0);
    rays.state[lane] = Walker::kStarted;
  }

  // A ray knows its next cell one step ahead, so that the record arrives from memory while the
  // other lanes step. Distances are vectorised over rays, and the search for the exit over faces.
  AMPLUX_INLINE void advance(Walker& rays, int lanes, Steps& steps) const {
    for (int lane = 0; lane < lanes; ++lane) {
      if (rays.state[lane] != Walker::kStarted) continue;
      rays.site.set(lane, record(rays.next[lane]).site());
      const Direction x = to_direction(rays.start[lane] - rays.site[lane]);
      enter_cell(rays, lane, x.x, x.y, x.z, static_cast<float>(rays.end[lane]));
    }
    for (int step = 0; step < kStepsInBlock; ++step) {
      Walker::Points ahead;
      float x[kMostLanes], y[kMostLanes], z[kMostLanes], limit[kMostLanes];
      for (int lane = 0; lane < lanes; ++lane) ahead.set(lane, record(rays.next[lane]).site());
      keep_in_memory(ahead);
      AMPLUX_VECTOR_LOOP
      for (int lane = 0; lane < lanes; ++lane) {
        const std::int32_t state = rays.state[lane];
        const double entry = rays.distance[lane];
        const double end = rays.end[lane];
        const double face = to_face(rays, lane, ahead[lane] - rays.site[lane]);
        const double wall = state == Walker::kGone ? entry : end;
        const double exit = state == Walker::kBeforeFace ? clamp(face, entry, end) : wall;
        const std::int32_t cell = rays.cell[lane];
        steps.cell[step][lane] = state == Walker::kGone ? 0 : cell;
        steps.entry[step][lane] = rays.before[lane] + entry;
        steps.length[step][lane] = static_cast<float>(exit - entry);
        steps.gone[step][lane] = state == Walker::kBeforeFace ? 0 : -1;
        rays.state[lane] = state == Walker::kBeforeFace ? state : Walker::kGone;
        rays.distance[lane] = exit;
        rays.site.set(lane, ahead[lane]);
        const Vec3 from_site = (rays.start[lane] - ahead[lane]) + exit * rays.along[lane];
        x[lane] = static_cast<float>(from_site.x);
        y[lane] = static_cast<float>(from_site.y);
        z[lane] = static_cast<float>(from_site.z);
        limit[lane] = static_cast<float>(end - exit);
      }
      for (int lane = 0; lane < lanes; ++lane) {
        if (rays.state[lane] != Walker::kGone)
          enter_cell(rays, lane, x[lane], y[lane], z[lane], limit[lane]);
      }
    }
  }

 private:
  // The relative rounding of a short sum of products of doubles.
  static constexpr double kDoubleRounding = 0x1p-50;

  AMPLUX_INLINE int face_crossed(VoronoiRecord here, Vec3 p) const {
    const int face = here.face_crossed(p - here.site());
    return face == VoronoiRecord::kUncertain ? face_to_nearer(here, p, kDoubleRounding) : face;
  }

  // The face to the neighbour nearest `p`, of those that are nearer than `here` by a `margin`.
  AMPLUX_INLINE int face_to_nearer(VoronoiRecord here, Vec3 p, double margin) const {
    const Vec3 x = p - here.site();
    double most = 0;
    int found = VoronoiRecord::kNoFace;
    for (int face = 0; face < here.faces(); ++face) {
      const Vec3 n = record(here.beyond(face)).site() - here.site();
      const double gain = dot(n, x - 0.5 * n);
      if (gain > most && gain > margin * (unsigned_dot(n, x) + dot(n, n))) {
        most = gain;
        found = face;
      }
    }
    return found;
  }

  // How far a ray goes from its start to the face between its site and the one at `n` from that.
  AMPLUX_INLINE static double to_face(const Walker& rays, int lane, Vec3 n) {
    return dot(n, 0.5 * n - (rays.start[lane] - rays.site[lane])) / dot(n, rays.along[lane]);
  }

  // Puts a ray in its next cell, at (x, y, z) from the site, and finds the cell after. That one's
  // site certainly lies further along the ray's direction, so the ray cannot go round in a circle.
  AMPLUX_INLINE void enter_cell(Walker& rays, int lane, float x, float y, float z,
                                float limit) const {
    VoronoiRecord here = record(rays.next[lane]);
    int face = here.exit(x, y, z, rays.direction[lane], limit);
    if (face == VoronoiRecord::kUncertain) {
      const double distance = rays.distance[lane];
      if (distance > rays.checked[lane]) {
        here = nearest_cell(here, rays.start[lane] + distance * rays.along[lane]);
      }
      rays.checked[lane] = distance;
      rays.site.set(lane, here.site());
      face = precise_exit(here, rays, lane);
    }
    rays.cell[lane] = here.cell();
    rays.state[lane] = face < 0 ? Walker::kInLastCell : Walker::kBeforeFace;
    if (face < 0) return;
    rays.next[lane] = here.beyond(face);
    record(rays.next[lane]).fetch();
  }

  // Moves to the cell that holds `p`. From afar, the faces towards two sites that almost coincide
  // cannot be told apart, so a ray may have entered the wrong one of them. From within, they can.
  AMPLUX_INLINE VoronoiRecord nearest_cell(VoronoiRecord here, Vec3 p) const {
    while (true) {
      const int face = face_to_nearer(here, p, 2 * VoronoiRecord::kRounding);
      if (face < 0) return here;
      here = record(here.beyond(face));
    }
  }

  // As VoronoiRecord::exit, in double precision, and never uncertain.
  AMPLUX_INLINE int precise_exit(VoronoiRecord here, const Walker& rays, int lane) const {
    const Vec3 d = rays.along[lane];
    double first = rays.end[lane];
    int found = VoronoiRecord::kNoFace;
    for (int face = 0; face < here.faces(); ++face) {
      const Vec3 n = record(here.beyond(face)).site() - here.site();
      const bool ahead = dot(n, d) > kDoubleRounding * unsigned_dot(n, d);
      const double distance = ahead ? to_face(rays, lane, n) : kLargestDouble;
      found = distance < first ? face : found;
      first = min(distance, first);
    }
    return found;
  }
};

}  // namespace amplux
