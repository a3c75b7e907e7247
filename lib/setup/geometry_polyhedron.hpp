// The faces and the outline of a Voronoi cell, rebuilt from its planes.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "grid/view/voronoi_view.hpp"
#include "setup/geometry_region.hpp"

namespace amplux {

// One cell as a polyhedron, in the user's unit. Planes and vertices are measured from the site.
struct CellFaces {
  struct Plane {
    Vec3 normal;  // outwards, of unit length
    double distance;
  };

  Vec3 site;
  std::vector<Plane> planes;
  std::vector<Vec3> vertices;     // face after face
  std::vector<std::size_t> ends;  // of each face among them

  void build(const VoronoiView& view, const Frame& frame, std::int32_t cell) {
    const VoronoiRecord record = view.record(view.offsets[cell]);
    const VoronoiHull& hull = view.hulls[cell];
    const double reach = norm(hull.corner) + norm(hull.a) + norm(hull.b) + norm(hull.c);
    site = frame.to_user(record.site());
    planes.clear();
    const auto add = [&](Vec3 normal, double distance) {
      if (distance < reach) planes.push_back({normal, distance * frame.unit});
    };
    for (int face = 0; face < record.faces(); ++face) {
      const double distance = 1 / norm(record.plane(face));
      add(distance * record.plane(face), distance);
    }
    for (int axis = 0; axis < 3; ++axis) {
      Vec3 normal;
      normal[axis] = 1;
      add(normal, view.box.upper[axis] - record.site()[axis]);
      add(-1 * normal, record.site()[axis] - view.box.lower[axis]);
    }
    vertices.clear();
    ends.clear();
    for (const Plane& plane : planes) add_face(plane, 2 * reach * frame.unit);
  }

  // Calls visit(a, b, c) for triangles that cover the faces.
  template <class Visit>
  void for_each_triangle(const Visit& visit) const {
    std::size_t first = 0;
    for (const std::size_t end : ends) {
      for (std::size_t i = first + 2; i < end; ++i) {
        visit(vertices[first], vertices[i - 1], vertices[i]);
      }
      first = end;
    }
  }

  // The heights of the cell above the point (x, y), not measured from the site.
  Interval heights(double x, double y) const {
    Interval z = kEverything;
    for (const Plane& plane : planes) {
      const Vec3 n = plane.normal;
      const double room = plane.distance - n.x * (x - site.x) - n.y * (y - site.y);
      z = z.overlap(n.z < 0 ? Interval{room / n.z, kInfinity}
                            : Interval{-kInfinity, room / std::fabs(n.z)});
    }
    return {site.z + z.lower, site.z + z.upper};
  }

  // The cell's projection on the xy plane, by Andrew's monotone chain, and its cut by that plane.
  void outline(Footprint& projection, Footprint& equator) {
    projection.clear();
    equator.clear();
    for (const Plane& plane : planes) {
      equator.cut(plane.normal.x, plane.normal.y, plane.distance + dot(plane.normal, site));
    }
    face_ = vertices;
    std::sort(face_.begin(), face_.end(),
              [](Vec3 a, Vec3 b) { return a.x < b.x || (a.x == b.x && a.y < b.y); });
    for (int side = 0; side < 2; ++side) {
      std::vector<Vec3>& chain = kept_;
      chain.clear();
      for (const Vec3& p : face_) {
        while (chain.size() > 1 && cross(chain.back() - chain.end()[-2], p - chain.back()).z <= 0) {
          chain.pop_back();
        }
        chain.push_back(p);
      }
      for (std::size_t i = 1; i < chain.size(); ++i) {
        // A side between two roundings of one vertex has any direction, so each is moved out until
        // all vertices are within it.
        const Vec3 normal{chain[i].y - chain[i - 1].y, chain[i - 1].x - chain[i].x, 0};
        double most = -kInfinity;
        for (const Vec3& p : face_) most = max(most, dot(normal, p));
        if (norm(normal) > 0) projection.cut(normal.x, normal.y, most + dot(normal, site));
      }
      std::reverse(face_.begin(), face_.end());
    }
  }

 private:
  // Adds the face on a plane: a large square, less what each other plane cuts off.
  void add_face(const Plane& plane, double size) {
    const Vec3 n = plane.normal;
    const Vec3 aside = cross(n, std::fabs(n.x) < 0.5 ? Vec3{1, 0, 0} : Vec3{0, 1, 0});
    const Vec3 u = size / norm(aside) * aside;
    const Vec3 v = cross(n, u);
    const Vec3 foot = plane.distance * n;
    face_ = {foot + u + v, foot - u + v, foot - u - v, foot + u - v};
    for (const Plane& other : planes) {
      if (&other == &plane || face_.empty()) continue;
      kept_.clear();
      Vec3 last = face_.back();
      double last_height = dot(other.normal, last) - other.distance;
      for (const Vec3& p : face_) {
        const double height = dot(other.normal, p) - other.distance;
        if ((height > 0) != (last_height > 0)) {
          kept_.push_back(last + last_height / (last_height - height) * (p - last));
        }
        if (height <= 0) kept_.push_back(p);
        last = p;
        last_height = height;
      }
      face_.swap(kept_);
    }
    vertices.insert(vertices.end(), face_.begin(), face_.end());
    ends.push_back(vertices.size());
  }

  std::vector<Vec3> face_, kept_;
};

}  // namespace amplux
