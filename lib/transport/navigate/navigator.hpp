// Walks one ray through moving matter, in segments along which the Doppler factor is linear.
#pragma once

#include "grid/coordinates/boundaries.hpp"
#include "grid/view/grid_view.hpp"
#include "medium/gas/flow.hpp"
#include "transport/state/rays.hpp"

namespace amplux {

// A part of a ray within one cell. `start` is its distance from the start of the ray's leg.
struct Segment {
  std::int32_t cell;
  double start, length;
  // The doppler_factor() at its two ends, for light along the ray. For light that comes the other
  // way it is 2 minus this.
  double from, to;

  AMPLUX_INLINE double factor_at(double distance) const {
    return from + (to - from) * (distance / length);
  }
  // The mean over the segment of the squared distance from a point that lies `behind` the start of
  // the ray.
  AMPLUX_INLINE double mean_square_distance(double behind) const {
    const double r = behind + start;
    return r * r + length * (r + length / 3);
  }
};

// The working memory of a walk. It starts as zeros, and serves one walk at a time.
struct PathMemory {
  WalkerMemory walker;
  Steps steps;
};

// The grid with its boundaries and its velocity field. A leg is one crossing of the grid's box.
struct Navigator {
  GridView grid;
  Box bounds;
  Boundaries boundaries;
  FlowView flow;
  // How far the Doppler factor may depart from a segment's straight line, on a curved grid.
  double tolerance;

  // Calls visit(segment) up to the face of the box. If that returns false, so does this, at once.
  template <class Visit>
  AMPLUX_INLINE bool walk_leg(const Ray& ray, PathMemory& memory, const Visit& visit) const {
    grid.start(memory.walker, 0, ray.position, ray.direction, ray.cell);
    const Steps& steps = memory.steps;
    double last = 0;
    while (true) {
      grid.advance(memory.walker, 1, memory.steps);
      for (int step = 0; step < kStepsInBlock; ++step) {
        const Segment chord{steps.cell[step][0], steps.entry[step][0], steps.length[step][0], 1, 1};
        if (chord.length > 0 && !cross(ray, chord, last, visit)) return false;
        if (steps.gone[step][0] != 0) return true;
      }
    }
  }

  // Takes a ray from the start of a leg to that of the next. If the face is open, it returns false
  // and leaves the ray on it.
  AMPLUX_INLINE bool next_leg(Ray& ray) const {
    Vec3 direction = to_vector(ray.direction);
    Exit exit = exit_from(bounds, ray.position, direction);
    const bool open = boundaries.is_open(exit.axis, exit.side);
    if (!open) boundaries.pass(bounds, exit, direction);
    ray = {exit.position, to_direction(direction), open ? kNoCell : grid.locate(exit.position)};
    return !open;
  }

  // As walk_leg(), through periodic and mirror faces up to an open one. `ray` is kept at the start
  // of the present leg. If the ray can meet no open face, `visit` must end the walk.
  template <class Visit>
  AMPLUX_INLINE bool walk(Ray& ray, PathMemory& memory, const Visit& visit) const {
    do {
      if (!walk_leg(ray, memory, visit)) return false;
    } while (!boundaries.are_open() && next_leg(ray));
    return true;
  }

 private:
  // Visits the segments of one cell's chord. `last` is the Doppler factor at the end of the segment
  // before, or 0.
  template <class Visit>
  AMPLUX_INLINE bool cross(const Ray& ray, const Segment& chord, double& last,
                           const Visit& visit) const {
    // Linearity is tested off the middle, where a chord's symmetry would hide a departure from it.
    constexpr double kProbe = 0.382;
    constexpr double kLeastPart = 1.0 / 4096;
    const auto factor = [&](double distance) {
      return doppler_factor(flow.at(chord.cell, ray.at(chord.start + distance)), ray.direction);
    };
    const bool varies = flow.varies_in_cells();
    const bool bends = varies && flow.axes != Axes::kCartesian;
    // A ray may start at the origin, where the axes have no direction.
    double from = factor(bends ? 1e-9 * chord.length : 0);
    const bool joins =
        flow.has_gradients && std::fabs(from - last) < flow.cells[chord.cell].jump_tolerance;
    if (!joins) last = from;
    double length = chord.length;
    for (double done = 0; done < chord.length; length *= 2) {
      const double left = chord.length - done;
      length = min(length, left);
      double to = varies ? factor(done + length) : from;
      while (bends && length > kLeastPart * chord.length) {
        const double inside = factor(done + kProbe * length);
        if (std::fabs(inside - from - kProbe * (to - from)) <= tolerance) break;
        length *= kProbe;
        to = inside;
      }
      if (!visit(Segment{chord.cell, chord.start + done, length, last, to})) return false;
      last = from = to;
      done = length == left ? chord.length : done + length;
    }
    return true;
  }
};

}  // namespace amplux
