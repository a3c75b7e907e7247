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

// The invariants of the rate of strain S, the symmetric part of the velocity's gradient, per local
// unit of length.
struct Strain {
  double divergence = 0;
  double shear = 0;  // the sum of the squares of the elements of S, less its trace
  // The distance to the axis or origin of the coordinates, over which S may change by its own size.
  double scale = kInfinity;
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
    const Vec3 v = components(cells[cell], has_gradients ? offset(cells[cell].center, p) : Vec3{});
    return axes == Axes::kCartesian ? v : local_basis_at(axes, p).vector(v);
  }

  // The jump in velocity that counts as continuous for a ray that enters a cell.
  AMPLUX_INLINE double tolerance_of(std::int32_t cell) const {
    return has_gradients ? cells[cell].jump_tolerance : 0;
  }

  // Whether two cells have the same linear field, to a hundredth of their tolerances.
  AMPLUX_INLINE bool is_one_field_in(std::int32_t a, std::int32_t b) const {
    const double most = 0.01 * min(tolerance_of(a), tolerance_of(b));
    const Vec3 step = cells[b].center - cells[a].center;
    return norm(components(cells[a], step) - components(cells[b], {})) <= most &&
           norm(components(cells[b], -1.0 * step) - components(cells[a], {})) <= most;
  }

  // The rate of strain at the point p of a cell.
  AMPLUX_INLINE Strain strain(std::int32_t cell, Vec3 p) const {
    if (is_uniform_in(cell)) return {};
    const CellFlow& flow = cells[cell];
    Vec3 by[3] = {};  // the change of the components per unit of length along each axis
    for (int i = 0; has_gradients && i < 9; ++i) by[i % 3][i / 3] = flow.gradient[i / 3][i % 3];
    Strain found;
    if (axes != Axes::kCartesian) {
      const Vec3 v = components(flow, offset(flow.center, p));
      found.scale = max(std::sqrt(p.x * p.x + p.y * p.y), 1e-100);
      if (axes == Axes::kCylindrical) {
        by[2] = (1 / found.scale) * (by[2] + Vec3{-v.z, 0, v.x});
      } else {
        const double r = max(norm(p), 1e-100);
        const double sine = found.scale / r;
        const double cosine = p.z / r;
        const bool is_radial = norm(by[1]) + norm(by[2]) + norm({0, v.y, v.z}) <= 1e-3 * norm(v);
        by[1] = (1 / r) * (by[1] + Vec3{-v.y, v.x, 0});
        by[2] = (1 / found.scale) *
                (by[2] + Vec3{-v.z * sine, -v.z * cosine, v.x * sine + v.y * cosine});
        if (is_radial) found.scale = r;
      }
    }
    found.divergence = by[0].x + by[1].y + by[2].z;
    for (int i = 0; i < 9; ++i) {
      const double element =
          0.5 * (by[i / 3][i % 3] + by[i % 3][i / 3]) - (i % 4 == 0 ? found.divergence / 3 : 0);
      found.shear += element * element;
    }
    return found;
  }

  // The components of a cell's velocity along the grid's axes, at an offset() from its centre.
  AMPLUX_INLINE Vec3 components(const CellFlow& flow, Vec3 d) const {
    const Vec3 v{flow.velocity[0], flow.velocity[1], flow.velocity[2]};
    if (!has_gradients) return v;
    const auto change = [&](const float* row) {
      return row[0] * d.x + row[1] * d.y + row[2] * d.z;
    };
    return v + Vec3{change(flow.gradient[0]), change(flow.gradient[1]), change(flow.gradient[2])};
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
