// A Voronoi grid as kernels see it, in local coordinates.
#pragma once

#include <cstdint>

#include "base/frame.hpp"
#include "base/random.hpp"
#include "grid/voronoi_record.hpp"
#include "grid/walk.hpp"

namespace amplux {

// An inner node of the k-d tree of the sites. Node i has the children 2i and 2i + 1.
struct VoronoiSplit {
  double at;
  std::int32_t axis;
};

// A box at any angle that holds a cell, which fills at least 1/48 of it. Measured from the site.
struct VoronoiHull {
  Vec3 corner, a, b, c;
};

struct VoronoiView {
  Box box;
  const std::uint32_t* records;  // in the tree's order, so that neighbours lie near each other
  const std::uint32_t* places;   // of the records, by cell
  const VoronoiHull* hulls;      // by cell
  const VoronoiSplit* splits;
  const std::uint32_t* leaf_places;  // of one record in each leaf of the tree
  std::int32_t leaves;

  AMPLUX_INLINE VoronoiRecord record(std::uint32_t place) const {
    return {records + std::size_t{place} * VoronoiRecord::kWordsInPlace};
  }

  // The tree gives a site nearby, and from there each face crossed leads to a nearer one.
  AMPLUX_INLINE std::int32_t locate(Vec3 p) const {
    std::int32_t node = 1;
    while (node < leaves) node = 2 * node + (p[splits[node].axis] < splits[node].at ? 0 : 1);
    VoronoiRecord here = record(leaf_places[node - leaves]);
    for (int face = face_before(here, p); face >= 0; face = face_before(here, p)) {
      here = record(here.beyond(face));
    }
    return here.cell();
  }

  // By rejection from the hull. `part` is the first trial, and its bits seed the others.
  AMPLUX_INLINE Vec3 point_in(std::int32_t cell, Vec3 part) const {
    // So many trials all fail only in a cell that is thinner than the rounding of a position.
    constexpr int kTrials = 4096;
    const VoronoiRecord here = record(places[cell]);
    const VoronoiHull& hull = hulls[cell];
    auto state = static_cast<std::uint64_t>(cell);
    for (int axis = 0; axis < 3; ++axis) {
      state ^= bit_cast<std::uint64_t>(part[axis]);
      state += bit_cast<std::uint64_t>(next_uniform(state));
    }
    for (int trial = 0; trial < kTrials; ++trial) {
      const Vec3 p =
          here.site() + (hull.corner + part.x * hull.a + part.y * hull.b + part.z * hull.c);
      if (box.contains(p) && face_before(here, p) < 0) return p;
      for (int axis = 0; axis < 3; ++axis) part[axis] = next_uniform(state);
    }
    return here.site();
  }

  AMPLUX_INLINE double clearance(std::int32_t cell, Vec3 p) const {
    const VoronoiRecord here = record(places[cell]);
    const Vec3 x = p - here.site();
    double least = kInfinity;
    for (int axis = 0; axis < 3; ++axis) {
      least = smaller(least, smaller(p[axis] - box.lower[axis], box.upper[axis] - p[axis]));
    }
    for (int face = 0; face < here.faces(); ++face) {
      const Vec3 q = here.plane(face);
      const double gap = 1 - dot(q, x) - VoronoiRecord::kRounding * (1 + unsigned_dot(q, x));
      least = smaller(least, gap / norm(q));
    }
    return larger(least, 0.0);
  }

  struct Walker {
    struct Ray {
      Vec3 start;       // in the box
      double before;    // the distance to there
      double distance;  // from there, as are the next two
      double end;       // where the ray leaves the box
      double checked;   // where its cell was last checked
      Vec3 site;        // of its cell
      Direction direction;
      std::int32_t cell;
      std::uint32_t next;  // the place of the next cell; of the first, until the ray is aimed
      bool aimed;
      bool last;  // no cell lies beyond this one
      bool inside;
    } rays[kMostLanes];
  };

  AMPLUX_INLINE void start(Walker& walker, int lane, Vec3 p, Direction direction,
                           std::int32_t cell) const {
    const Vec3 d{direction.x, direction.y, direction.z};
    Walker::Ray& ray = walker.rays[lane];
    ray = {p, 0, 0, kInfinity, 0, {}, direction, 0, 0, false, false, true};
    if (cell == kNoCell) {
      ray.inside = box.enter(ray.start, d);
      if (!ray.inside) return;
      ray.before = norm(ray.start - p) / norm(d);
      cell = locate(ray.start);
    }
    ray.next = places[cell];
    record(ray.next).fetch();
    for (int axis = 0; axis < 3; ++axis) {
      if (std::fabs(d[axis]) < kLeastComponent) continue;
      const double wall = d[axis] > 0 ? box.upper[axis] : box.lower[axis];
      ray.end = smaller(ray.end, larger((wall - ray.start[axis]) / d[axis], 0.0));
    }
  }

  // The lanes take turns, so that a record arrives from memory while the others step.
  AMPLUX_INLINE void advance(Walker& walker, int lanes, Steps& steps) const {
    for (int lane = 0; lane < lanes; ++lane) {
      Walker::Ray& ray = walker.rays[lane];
      if (ray.inside && !ray.aimed) aim(ray);
      ray.aimed = true;
    }
    for (int step = 0; step < kStepsInBlock; ++step) {
      for (int lane = 0; lane < lanes; ++lane) {
        Walker::Ray& ray = walker.rays[lane];
        const double entry = ray.distance;
        steps.cell[step][lane] = ray.inside ? ray.cell : 0;
        if (ray.inside) cross(ray);
        steps.entry[step][lane] = ray.before + entry;
        steps.length[step][lane] = static_cast<float>(ray.distance - entry);
        steps.gone[step][lane] = ray.inside ? 0 : -1;
      }
    }
  }

 private:
  // The rounding of a short sum of products of doubles, as a part of their sizes.
  static constexpr double kDoubleRounding = 0x1p-50;

  AMPLUX_INLINE int face_before(VoronoiRecord here, Vec3 p) const {
    const int face = here.face_before(p - here.site());
    return face == VoronoiRecord::kInDoubt ? face_to_nearer(here, p, kDoubleRounding) : face;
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

  // How far a ray goes from its start to the face between a site and the one at `n` from it.
  AMPLUX_INLINE static double to_face(const Walker::Ray& ray, Vec3 n) {
    return dot(n, 0.5 * n - (ray.start - ray.site)) / dot(n, along(ray));
  }

  AMPLUX_INLINE static Vec3 along(const Walker::Ray& ray) {
    return {ray.direction.x, ray.direction.y, ray.direction.z};
  }

  AMPLUX_INLINE void cross(Walker::Ray& ray) const {
    if (ray.last) {
      ray.distance = ray.end;
      ray.inside = false;
      return;
    }
    ray.distance = within(to_face(ray, record(ray.next).site() - ray.site), ray.distance, ray.end);
    aim(ray);
  }

  // Puts a ray in its next cell, and finds the one after. That one's site certainly lies further
  // along the ray's direction, so the ray cannot go round in a circle.
  AMPLUX_INLINE void aim(Walker::Ray& ray) const {
    const Vec3 p = ray.start + ray.distance * along(ray);
    VoronoiRecord here = record(ray.next);
    ray.site = here.site();
    int face = here.exit(p - ray.site, ray.direction, static_cast<float>(ray.end - ray.distance));
    if (face == VoronoiRecord::kInDoubt) {
      if (ray.distance > ray.checked) here = settle(here, p);
      ray.checked = ray.distance;
      ray.site = here.site();
      face = precise_exit(here, ray);
    }
    ray.cell = here.cell();
    ray.last = face == VoronoiRecord::kNoFace;
    if (ray.last) return;
    ray.next = here.beyond(face);
    record(ray.next).fetch();
  }

  // From afar, the faces towards two sites that almost coincide cannot be told apart, so a ray may
  // have entered the wrong one of them. From within, it is plain.
  AMPLUX_INLINE VoronoiRecord settle(VoronoiRecord here, Vec3 p) const {
    while (true) {
      const int face = face_to_nearer(here, p, 2 * VoronoiRecord::kRounding);
      if (face < 0) return here;
      here = record(here.beyond(face));
    }
  }

  AMPLUX_INLINE int precise_exit(VoronoiRecord here, const Walker::Ray& ray) const {
    double first = ray.end;
    int found = VoronoiRecord::kNoFace;
    for (int face = 0; face < here.faces(); ++face) {
      const Vec3 n = record(here.beyond(face)).site() - ray.site;
      const bool ahead = dot(n, along(ray)) > kDoubleRounding * unsigned_dot(n, along(ray));
      const double distance = ahead ? to_face(ray, n) : kInfinity;
      found = distance < first ? face : found;
      first = smaller(distance, first);
    }
    return found;
  }
};

}  // namespace amplux
