// The velocity of the matter, linear across each cell. Velocities here are over the speed of light.
#pragma once

#include <cmath>
#include <cstdint>

#include "base/math.hpp"
#include "comm/node_buffer.hpp"
#include "grid/coordinates/axes.hpp"

namespace amplux {

// The largest speed allowed. Terms of order v / c are kept only in the Doppler shift.
inline constexpr double kMaxSpeed = 0.1;

// The velocity field of one cell, v = velocity + gradient (x - center), in the grid's own
// coordinates (Cartesian, cylindrical or spherical) and with components along their axes.
struct CellFlow {
  Vec3 center;
  float velocity[3];
  float gradient[3][3];  // [component, coordinate]
  // A jump in velocity at the cell's face that is smaller than this counts as continuous: the
  // linear fits to a smooth field leave such jumps.
  float jump_tolerance;
};

// The velocity field as kernels read it.
struct FlowView {
  const CellFlow* cells = nullptr;  // by cell; null if all have the velocity `common`
  Vec3 common{};
  Axes axes = Axes::kCartesian;
  bool has_gradients = false;
  bool by_theta = false, by_phi = false;  // whether any gradient needs that angle

  // Whether the velocity can change along a straight line through one cell.
  AMPLUX_INLINE bool varies_in_cells() const {
    return cells != nullptr && (has_gradients || axes != Axes::kCartesian);
  }

  // Whether the Cartesian velocity is the same throughout a cell.
  AMPLUX_INLINE bool is_uniform_in(std::int32_t cell) const {
    bool uniform = true;
    for (int i = 0; varies_in_cells() && i < 3; ++i) {
      const float* const row = cells[cell].gradient[i];
      uniform = uniform && (axes == Axes::kCartesian || cells[cell].velocity[i] == 0) &&
                (!has_gradients || (row[0] == 0 && row[1] == 0 && row[2] == 0));
    }
    return uniform;
  }

  // The coordinates of the Cartesian point p less `center`: (x, y, z), (R, z, phi) or (r, theta,
  // phi).
  AMPLUX_INLINE Vec3 offset(Vec3 center, Vec3 p) const {
    if (axes == Axes::kCartesian) return p - center;
    const double squared = p.x * p.x + p.y * p.y;
    double turn = by_phi ? std::atan2(p.y, p.x) - center.z : 0;
    if (std::fabs(turn) > kPi) turn -= std::copysign(2 * kPi, turn);
    if (axes == Axes::kCylindrical) return {std::sqrt(squared) - center.x, p.z - center.y, turn};
    return {std::sqrt(squared + p.z * p.z) - center.x,
            by_theta ? std::atan2(std::sqrt(squared), p.z) - center.y : 0, turn};
  }

  // The Cartesian velocity at the point p of a cell. A negative `cell` is empty space.
  AMPLUX_INLINE Vec3 at(std::int32_t cell, Vec3 p) const {
    if (cells == nullptr || cell < 0) return common;
    const CellFlow& flow = cells[cell];
    Vec3 v{flow.velocity[0], flow.velocity[1], flow.velocity[2]};
    if (has_gradients) {
      const Vec3 d = offset(flow.center, p);
      const auto change = [&](const float* row) {
        return row[0] * d.x + row[1] * d.y + row[2] * d.z;
      };
      v = v + Vec3{change(flow.gradient[0]), change(flow.gradient[1]), change(flow.gradient[2])};
    }
    return axes == Axes::kCartesian ? v : local_basis_at(axes, p).vector(v);
  }
};

// The frequency of light along `direction` in the frame of moving matter, over that in the frame of
// the grid, to first order in v / c.
AMPLUX_INLINE double doppler_factor(Vec3 velocity, Direction direction) {
  return 1 - dot(velocity, to_vector(direction));
}

// Owns the velocity field of the whole grid.
struct Flow {
  NodeBuffer<CellFlow> cells;
  FlowView with_gradients;
  double fastest = 0;  // the largest speed at the centre of any cell

  // Without `gradients`, each cell has the velocity components of its centre throughout.
  FlowView view(bool gradients) const {
    FlowView chosen = with_gradients;
    chosen.has_gradients = chosen.has_gradients && gradients;
    return chosen;
  }
};

}  // namespace amplux
