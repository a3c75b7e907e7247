// The light of lines, as the jumps of physics/random_walk.hpp need it.
//
// A jump is drawn as if nothing absorbed, together with the length of its path in each cell. The
// walk then crosses a span of that length, with all that absorbs and emits there. So the jumps are
// the same whatever the populations, as the iteration needs.
#pragma once

#include <cmath>
#include <cstdint>

#include "transport/line_rays/span.hpp"
#include "transport/physics/random_walk.hpp"

namespace amplux::molecular {

// The `Light` of a RandomWalk, which describes the members. It calls cross(span) along the way.
// Nothing jumps where the frequency would change.
template <class Cross>
struct LineDiffusion {
  static constexpr bool kShifts = true;

  const LineRayView& scene;
  Lines lines;    // which scatter alike
  double offset;  // in the frame of the gas, in m/s
  const Cross& cross;

  AMPLUX_CALLED Diffuser at(const CellPoint& point) const {
    const std::int32_t cell = point.cell;
    const double electrons = scene.electrons.scattering(cell, scene.frequencies[lines.first]);
    if ((electrons > 0 && scene.electrons.cells[cell].theta > 0) || !keeps_frequency(cell))
      return {};
    Diffuser sum = diffuser_at(scene.grey, scene.dust, cell, scene.groups[lines.first], false);
    sum.add(0, electrons, 0);
    if (!sum.diffuses()) return {};
    sum.absorption = 0;
    // A walk gathers the direct light of a source only at its collision points.
    sum.reach = distance_to_source(point.position) - 2 * kJumpMargin / sum.mixing;
    return sum;
  }

  AMPLUX_INLINE bool is_strained() const { return false; }

  AMPLUX_INLINE double follow(const CellPoint& point, double length) const {
    if (length > 0) cross(Span{point.cell, length, offset, offset});
    return 1;
  }

  // A jump across a wall takes its two paths in turn, so both must be thin.
  AMPLUX_CALLED double reach_across(const WallSide& own, const WallSide& other) const {
    constexpr double kMostX = 0.25;
    const FlowView& flow = scene.navigator.flow;
    if (norm(flow.at(own.cell, own.position) - flow.at(other.cell, other.position)) > 0) return 0;
    const double square = max(most_absorption(own.cell) * own.resistance,
                              most_absorption(other.cell) * other.resistance);
    return square > 0 ? kMostX / std::sqrt(square) : kInfinity;
  }

  AMPLUX_INLINE void follow_wall(const WallSide& /*own*/, const WallSide& /*other*/,
                                 double /*track*/) const {}
  AMPLUX_INLINE void score(const CellPoint& /*point*/, double /*track*/, Vec3 /*flux*/,
                           const DiffusionPath& /*path*/, std::uint64_t& /*random*/) const {}

 private:
  // Whether the cell has one velocity, which no mirror face turns.
  AMPLUX_INLINE bool keeps_frequency(std::int32_t cell) const {
    const Navigator& navigator = scene.navigator;
    if (!navigator.flow.is_uniform_in(cell)) return false;
    const Vec3 velocity = navigator.flow.at(cell, {});
    for (int face = 0; face < 6; ++face) {
      if (navigator.boundaries.faces[face / 2][face % 2] == Boundary::kMirror &&
          velocity[face / 2] != 0)
        return false;
    }
    return true;
  }

  // To the nearest point source or star, or to any of their images; or less.
  AMPLUX_INLINE double distance_to_source(Vec3 position) const {
    const Boundaries& boundaries = scene.navigator.boundaries;
    double least = kInfinity;
    for (const LineSource& source : scene.aimed) {
      if (source.is_parallel) continue;
      Vec3 step = source.position - position;
      for (int axis = 0; axis < 3; ++axis) {
        if (boundaries.faces[axis][0] != Boundary::kPeriodic) continue;
        const double period = boundaries.period(scene.navigator.bounds, axis);
        step[axis] -= period * std::floor(step[axis] / period + 0.5);
      }
      least = min(least, norm(step) - source.radius);
    }
    return least;
  }

  // The most absorption or gain that any populations could give to one of the lines in a cell.
  AMPLUX_INLINE double most_absorption(std::int32_t cell) const {
    const auto most_of = [&](const LineView& line, double at) {
      return line.strength * max(line.ratio, 1.0) * line.density[cell] * line.profile(cell, at, at);
    };
    double most = 0;
    for (std::int32_t i = lines.first; i < lines.end; ++i) {
      double sum =
          std::fabs(scene.continuum_of(cell, kAbsorbs)[i]) + most_of(scene.transitions[i], offset);
      if (scene.overlaps != nullptr) {
        for (std::int32_t k = scene.first_overlap[i]; k < scene.first_overlap[i + 1]; ++k) {
          const Overlap& overlap = scene.overlaps[k];
          sum += most_of(overlap.other, overlap.shift + overlap.stretch * offset);
        }
      }
      most = max(most, sum);
    }
    return most;
  }
};

}  // namespace amplux::molecular
