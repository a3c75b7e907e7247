// Rays that aim at the small cells of a LineRayView, which isotropic rays would seldom meet. Such a
// ray goes to a random point of one of those cells, or of its image in mirror and periodic faces.
#pragma once

#include <cstdint>

#include "transport/line_rays/upstream.hpp"

namespace amplux::molecular {

// The chance of aiming at the image that lies beyond so many faces of one axis.
AMPLUX_INLINE double chance_of_image(const Boundaries& boundaries, int axis, double faces) {
  if (boundaries.is_open(axis, 0) && boundaries.is_open(axis, 1)) return 1;
  return boundaries.repeats(axis) && faces > 0 ? 0.5 / ((faces + 1) * (faces + 2)) : 0.5;
}

AMPLUX_INLINE double chance_of_image(const Boundaries& boundaries, Vec3 faces) {
  return chance_of_image(boundaries, 0, faces.x) * chance_of_image(boundaries, 1, faces.y) *
         chance_of_image(boundaries, 2, faces.z);
}

// Draws such a direction. The uniform number `choice` selects the cell.
AMPLUX_CALLED Direction towards_small_cell(const LineRayView& scene, Vec3 from, double choice,
                                           std::uint64_t& random) {
  const Vec3 part{next_uniform(random), next_uniform(random), next_uniform(random)};
  Vec3 point = scene.navigator.grid.point_in(choose_from(scene.small_cells, choice)->cell, part);
  const Boundaries& boundaries = scene.navigator.boundaries;
  const Box& box = scene.navigator.bounds;
  for (int axis = 0; axis < 3; ++axis) {
    double image = 0;
    if (boundaries.repeats(axis)) {
      double unused = 1;
      image = draw_period(random, unused);
    } else if (next_uniform(random) > chance_of_image(boundaries, axis, 0)) {
      image = boundaries.is_open(axis, 0) ? 1 : -1;
    }
    if (boundaries.faces[axis][0] != Boundary::kPeriodic && image != 2 * std::floor(0.5 * image))
      point[axis] = box.lower[axis] + box.upper[axis] - point[axis];
    point[axis] += image * (box.upper[axis] - box.lower[axis]);
  }
  const Vec3 step = point - from;
  return norm(step) > 0 ? to_direction((1 / norm(step)) * step) : Direction{0, 0, 1};
}

// How far along a ray small cells count: up to an optical depth of scattering in one line.
struct Horizon {
  double tau = kInfinity;
  std::int32_t line = 0;
};

// Calls visit(distance, length, p) for each segment of a ray in a small cell, up to an open face. p
// is the density per volume of the points that are aimed at. The first leg may be left out.
template <class Visit>
AMPLUX_INLINE void cross_small_cells(const LineRayView& scene, const RayScratch& scratch, Ray ray,
                                     bool with_first_leg, const Visit& visit,
                                     Horizon horizon = {}) {
  const bool is_limited = horizon.tau < kInfinity && scene.continuum != nullptr;
  Vec3 faces{};
  double travelled = 0;
  bool counts = with_first_leg;
  do {
    scratch.count_step();
    const double chance = chance_of_image(scene.navigator.boundaries, faces);
    if (counts) {
      scene.navigator.walk_leg(ray, scratch.path, [&](const Segment& segment) {
        const double density = chance * scene.aim_density[segment.cell];
        const double ahead =
            is_limited ? segment.length * scene.continuum_of(segment.cell, kScatters)[horizon.line]
                       : 0;
        const double share = ahead > horizon.tau ? horizon.tau / ahead : 1;
        if (density > 0) visit(travelled + segment.start, share * segment.length, density);
        horizon.tau -= ahead;
        return horizon.tau > 0;
      });
    }
    counts = true;
    const Exit exit = exit_of(scene, ray);
    travelled += norm(exit.position - ray.position);
    faces[exit.axis] += 1;
  } while (horizon.tau > 0 && scene.navigator.next_leg(ray));
}

// The density with which towards_small_cell() draws a ray's direction, over the isotropic density:
// 4 pi times the integral of p(t) t^2 dt along it. A horizon leaves out the points beyond it.
AMPLUX_CALLED double aimed_over_isotropic(const LineRayView& scene, const RayScratch& scratch,
                                          const Ray& ray, Horizon horizon = {}) {
  if (scene.small_cells.count == 0) return 0;
  double sum = 0;
  cross_small_cells(
      scene, scratch, ray, true,
      [&](double start, double length, double density) {
        sum += density * length * (start * start + length * (start + length / 3));
      },
      horizon);
  return 4 * kPi * sum;
}

}  // namespace amplux::molecular
