// Spherical and cylindrical grids for tests, with their geometry worked out in another way.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "grid/curved/curved_grids.hpp"
#include "grid/walk_checks.hpp"

namespace amplux::test {

using Edges = std::vector<double>;

inline Edges linear_edges(double first, double last, int cells) {
  Edges edges(cells + 1, last);
  for (int i = 0; i < cells; ++i) edges[i] = first + (last - first) * i / cells;
  return edges;
}

inline Edges log_edges(double first, double last, int cells) {
  Edges edges(cells + 1, last);
  for (int i = 0; i < cells; ++i) edges[i] = first * std::pow(last / first, 1.0 * i / cells);
  return edges;
}

// Angles that are empty are not given.
inline std::shared_ptr<const Grid> curved_grid(bool sphere, Edges r, Edges second, Edges phi) {
  const auto axis = [](Edges& edges, const char* name) {
    return array_of(edges, {static_cast<std::int64_t>(edges.size())}, name);
  };
  const Array radii = axis(r, "r_edges");
  const Array bands = axis(second, sphere ? "theta_edges" : "z_edges");
  const Array azimuths = axis(phi, "phi_edges");
  const Array* around = phi.empty() ? nullptr : &azimuths;
  return sphere ? make_spherical_grid(radii, second.empty() ? nullptr : &bands, around)
                : make_cylindrical_grid(radii, bands, around);
}

inline std::shared_ptr<const Grid> sphere_of(const Edges& r, const Edges& theta = {},
                                             const Edges& phi = {}) {
  return curved_grid(true, r, theta, phi);
}

inline std::shared_ptr<const Grid> cylinder_of(const Edges& r, const Edges& z,
                                               const Edges& phi = {}) {
  return curved_grid(false, r, z, phi);
}

// The space between two radii, two polar angles or heights, and two azimuths.
struct CurvedBox {
  using Real = long double;

  bool sphere;
  std::array<double, 2> r, second, phi;

  bool holds(Real x, Real y, Real z, Real margin) const {
    const Real from_axis = std::hypot(x, y);
    const Real radius = sphere ? std::hypot(from_axis, z) : from_axis;
    bool inside = (r[0] == 0 || radius >= r[0] - margin) && radius <= r[1] + margin;
    std::array<bool, 2> within_plane{};
    for (int end = 0; end < 2; ++end) {
      const Real inward = end == 0 ? 1 : -1;
      const Real wall = second[end];
      const Real beyond = sphere ? from_axis * std::cos(wall) - z * std::sin(wall) : z - wall;
      inside = inside && ((sphere && wall == end * kPi) || inward * beyond >= -margin);
      const Real angle = phi[end];
      within_plane[end] = inward * (y * std::cos(angle) - x * std::sin(angle)) >= -margin;
    }
    if (phi[1] - phi[0] > 2 * kPi - 1e-12) return inside;
    return inside && (phi[1] - phi[0] > kPi ? within_plane[0] || within_plane[1]
                                            : within_plane[0] && within_plane[1]);
  }

  // Cuts the ray at every root of every wall's equation, and keeps the segments that lie inside.
  double length(const Ray& ray, Real margin) const {
    const Vec3 d = ray.along();
    const Real start = dot(ray.start, d) / dot(d, d);
    const Real x = ray.start.x - start * d.x;
    const Real y = ray.start.y - start * d.y;
    const Real z = ray.start.z - start * d.z;
    std::vector<Real> cuts{start};
    const auto cut = [&](Real at) {
      if (at > start && at < 1e6) cuts.push_back(at);
    };
    // x^2 + y^2 + weight (z - apex)^2 = size^2
    const auto cut_quadric = [&](Real weight, Real apex, Real size) {
      const Real a = Real{d.x} * d.x + Real{d.y} * d.y + weight * d.z * d.z;
      const Real b = x * d.x + y * d.y + weight * (z - apex) * d.z;
      const Real c = x * x + y * y + weight * (z - apex) * (z - apex) - size * size;
      const Real q = -b - std::copysign(std::sqrt(std::max(b * b - a * c, Real{0})), b);
      cut(q / a);
      cut(c / q);
    };
    for (int end = 0; end < 2; ++end) {
      const Real shift = end == 0 ? -margin : margin;
      const Real wall = second[end];
      cut_quadric(sphere ? 1 : 0, 0, r[end] + shift);
      const Real apex = sphere ? -shift / std::sin(wall) : wall + shift;
      cut((apex - z) / d.z);
      if (sphere) cut_quadric(-std::tan(wall) * std::tan(wall), apex, 0);
      const Real c = std::cos(Real{phi[end]});
      const Real s = std::sin(Real{phi[end]});
      cut((shift - (y * c - x * s)) / (d.y * c - d.x * s));
    }
    std::sort(cuts.begin(), cuts.end());
    Real sum = 0;
    for (std::size_t i = 1; i < cuts.size(); ++i) {
      const Real t = (cuts[i - 1] + cuts[i]) / 2;
      if (holds(x + t * d.x, y + t * d.y, z + t * d.z, margin)) sum += cuts[i] - cuts[i - 1];
    }
    return static_cast<double>(sum);
  }
};

// What is true of the grid that was made from these edges.
inline WalkTruth curved_truth(const Grid& grid, Edges r, Edges second, Edges phi) {
  const bool sphere = grid.view().kind == GridKind::kSpherical;
  if (second.empty()) second = {0, kPi};
  if (phi.empty()) phi = {0, 2 * kPi};
  for (double& radius : r) radius /= grid.frame().unit;
  for (double& wall : second) wall = sphere ? wall : grid.frame().to_local({0, 0, wall}).z;
  const CurvedBox all{sphere, {r[0], r.back()}, {second[0], second.back()}, {phi[0], phi.back()}};

  WalkTruth truth;
  truth.margin = 1e-14;
  truth.length = [all](const Ray& ray, double margin) { return all.length(ray, margin); };
  truth.holds = [=](std::size_t cell, Vec3 p, double margin) {
    const std::size_t k = cell % (phi.size() - 1);
    const std::size_t j = cell / (phi.size() - 1) % (second.size() - 1);
    const std::size_t i = cell / (phi.size() - 1) / (second.size() - 1);
    const CurvedBox box{sphere, {r[i], r[i + 1]}, {second[j], second[j + 1]}, {phi[k], phi[k + 1]}};
    return box.holds(p.x, p.y, p.z, margin);
  };
  for (const double radius : r) {
    for (const double wall : second) {
      const double x = sphere ? radius * std::sin(wall) : radius;
      const double z = sphere ? radius * std::cos(wall) : wall;
      for (const double a : phi) truth.corners.push_back({x * std::cos(a), x * std::sin(a), z});
      truth.corners.insert(truth.corners.end(), {{}, {0, 0, z}, {0, x, z}, {-radius, 0, 0}});
    }
  }
  return truth;
}

}  // namespace amplux::test
