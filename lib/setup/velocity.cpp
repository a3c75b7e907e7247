// A piecewise linear velocity field. Each cell gets the least-squares gradient through its
// neighbours. A slope limiter then holds each element of that to twice the least of the
// neighbours', and to 0 where they differ in sign. So a linear field stays exact, up to the grid's
// edge, and a jump stays a jump.
#include "setup/velocity.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

#include "base/constants.hpp"
#include "grid/view/voronoi_view.hpp"
#include "setup/neighbours.hpp"

namespace amplux {
namespace {

// The largest change of the velocity across a cell, over c. It keeps every Doppler factor positive.
constexpr double kLargestChange = 0.8;

using Sides = std::array<std::int32_t, kSidesAndCorners>;

// The velocity over c in every cell, from a user's array or from one vector for all.
NodeBuffer<Vec3> gather_velocities(const Partition& partition, const Array& velocity, int threads) {
  const bool common = velocity.shape == Shape{3};
  Shape shape = partition.shape();
  shape.push_back(3);
  if (!common) velocity.require_shape(shape);
  const std::vector<double> values = read_array(velocity, threads);
  return partition.gather<Vec3>("the velocities", [&](Vec3* out) {
    for (std::int64_t i = 0; i < partition.own().size(); ++i) {
      const double* const given = &values[common ? 0 : 3 * i];
      const Vec3 v = partition.uses(i) || common ? Vec3{given[0], given[1], given[2]} : Vec3{};
      if (!(norm(v) < kMaxSpeed * kLightSpeed)) {
        checked_velocity(velocity.name + (common ? "" : index_text(partition.shape(), i)), v);
      }
      out[i] = (1 / kLightSpeed) * v;
    }
  });
}

// The neighbours of a cell. On a structured grid they come from the indices, since a ray from a
// thin shell would never reach the cells beside it.
Sides sides_of(const Grid& grid, std::int32_t cell) {
  Sides sides;
  sides.fill(kNoCell);
  const GridKind kind = grid.view().kind;
  if (kind == GridKind::kAmr || kind == GridKind::kVoronoi) {
    const int count = kind == GridKind::kAmr ? kSides : kSidesAndCorners;
    for (int side = 0; side < count; ++side) sides[side] = neighbour_of(grid, cell, side).cell;
    return sides;
  }
  std::int32_t stride = 1;
  for (std::size_t axis = grid.shape().size(); axis-- > 0;) {
    const auto length = static_cast<std::int32_t>(grid.shape()[axis]);
    const std::int32_t index = cell / stride % length;
    if (index > 0) sides[2 * axis] = cell - stride;
    if (index + 1 < length) sides[2 * axis + 1] = cell + stride;
    stride *= length;
  }
  return sides;
}

// Fits and limits the velocity gradient of each cell, in the grid's coordinates.
class GradientFit {
 public:
  GradientFit(const Grid& grid, const NodeBuffer<Vec3>& given, bool grid_basis)
      : grid_(grid), given_(given), grid_basis_(grid_basis) {
    angles_.axes = axes_of(grid.view());
    angles_.by_theta = angles_.by_phi = true;
  }

  CellFlow unlimited(std::int32_t cell) const {
    if (grid_.volume(cell) == 0) return {};
    const Vec3 v = velocity(cell);
    CellFlow flow{angles_.offset({}, grid_.center(cell)), {}, {}, 0};
    for (int c = 0; c < 3; ++c) flow.velocity[c] = static_cast<float>(v[c]);
    // The normal equations weight each neighbour by 1 / distance^2. On a regular grid this gives
    // the central difference.
    std::array<Vec3, 3> normal{};
    std::array<Vec3, 3> slopes{};
    for (const std::int32_t other : sides_of(grid_, cell)) {
      if (other == kNoCell) continue;
      const Vec3 step = step_to(flow.center, other);
      const Vec3 change = velocity(other) - v;
      for (int c = 0; c < 3; ++c) {
        normal[c] = normal[c] + (step[c] / dot(step, step)) * step;
        slopes[c] = slopes[c] + (change[c] / dot(step, step)) * step;
      }
    }
    // A direction that no neighbour lies in gets no gradient.
    for (int c = 0; c < 3; ++c) normal[c][c] += 1e-9;
    // The adjugate of the normal matrix, by rows, which are not orthonormal.
    const LocalBasis inverse{cross(normal[1], normal[2]), cross(normal[2], normal[0]),
                             cross(normal[0], normal[1])};
    for (int c = 0; c < 3; ++c) {
      const Vec3 row = (1 / dot(normal[0], inverse.first)) * inverse.components(slopes[c]);
      for (int axis = 0; axis < 3; ++axis) flow.gradient[c][axis] = static_cast<float>(row[axis]);
    }
    return flow;
  }

  CellFlow limited(std::int32_t cell, const NodeBuffer<CellFlow>& all) const {
    if (grid_.volume(cell) == 0) return {};
    CellFlow flow = all[cell];
    const Sides sides = sides_of(grid_, cell);
    for (const std::int32_t other : sides) {
      if (other == kNoCell) continue;
      for (int i = 0; i < 9; ++i) {
        float& own = flow.gradient[i / 3][i % 3];
        const float most = 2 * all[other].gradient[i / 3][i % 3];
        own = std::clamp(own, std::min(most, 0.0F), std::max(most, 0.0F));
      }
    }
    if (changes_too_fast(cell, flow)) std::memset(flow.gradient, 0, sizeof(flow.gradient));
    for (const std::int32_t other : sides) {
      if (other == kNoCell) continue;
      const Vec3 step = step_to(flow.center, other);
      for (const auto& row : flow.gradient) {
        const double change = dot({row[0], row[1], row[2]}, step);
        flow.jump_tolerance =
            std::max(flow.jump_tolerance, static_cast<float>(0.5 * std::fabs(change)));
      }
    }
    return flow;
  }

 private:
  // Whether the velocity changes by more than kLargestChange across the cell. Only a Voronoi cell
  // can reach much farther than the neighbours that gave it its gradient.
  bool changes_too_fast(std::int32_t cell, const CellFlow& flow) const {
    if (grid_.view().kind != GridKind::kVoronoi) return false;
    const VoronoiHull& hull = static_cast<const VoronoiView*>(grid_.view().other)->hulls[cell];
    double change = 0;
    for (const auto& row : flow.gradient) {
      for (const Vec3 edge : {hull.a, hull.b, hull.c}) {
        change += std::fabs(dot({row[0], row[1], row[2]}, edge));
      }
    }
    return change > kLargestChange;
  }

  Vec3 velocity(std::int32_t cell) const {
    return grid_basis_ ? given_[cell]
                       : local_basis_at(angles_.axes, grid_.center(cell)).components(given_[cell]);
  }

  // Rounding must not make a step along one curved axis into one along the others too.
  Vec3 step_to(Vec3 center, std::int32_t other) const {
    Vec3 step = angles_.offset(center, grid_.center(other));
    for (int axis = 0; axis < 3 && angles_.axes != Axes::kCartesian; ++axis) {
      const double scale = std::fabs(center[axis]) + (axis == 2 ? 1 : 0);
      if (std::fabs(step[axis]) < 1e-14 * scale) step[axis] = 0;
    }
    return step;
  }

  const Grid& grid_;
  const NodeBuffer<Vec3>& given_;
  bool grid_basis_;
  FlowView angles_;
};

}  // namespace

Vec3 checked_velocity(const std::string& name, Vec3 velocity) {
  if (!(norm(velocity) < kMaxSpeed * kLightSpeed)) {
    refuse(name, " is ", velocity, " m/s; expected a finite speed below ", kMaxSpeed,
           " of the speed of light, since Doppler shifts are taken to first order");
  }
  return (1 / kLightSpeed) * velocity;
}

Flow make_flow(const Grid& grid, const Partition& partition, const Array& velocity, bool grid_basis,
               int threads) {
  const NodeBuffer<Vec3> given = gather_velocities(partition, velocity, threads);
  Flow flow;
  FlowView& view = flow.with_gradients;
  const Vec3* first = nullptr;
  bool common = !grid_basis || grid.fills_its_box();
  for (std::int64_t cell = 0; cell < given.size(); ++cell) {
    if (grid.volume(cell) == 0) continue;
    if (first == nullptr) first = &given[cell];
    common = common && norm(given[cell] - *first) == 0;
    flow.fastest = std::max(flow.fastest, norm(given[cell]));
  }
  if (common && first != nullptr) view.common = *first;
  if (common || flow.fastest == 0) return flow;

  const GradientFit fit(grid, given, grid_basis);
  const auto first_fit = partition.by_cell<CellFlow>("the flow", threads, [&](std::int64_t i) {
    return fit.unlimited(static_cast<std::int32_t>(i));
  });
  flow.cells = partition.by_cell<CellFlow>("the flow", threads, [&](std::int64_t i) {
    return fit.limited(static_cast<std::int32_t>(i), first_fit);
  });
  view.cells = flow.cells.data();
  view.axes = axes_of(grid.view());
  for (std::int64_t cell = 0; cell < given.size(); ++cell) {
    view.has_gradients = view.has_gradients || flow.cells[cell].jump_tolerance > 0;
    for (const auto& row : flow.cells[cell].gradient) {
      view.by_theta = view.by_theta || row[1] != 0;
      view.by_phi = view.by_phi || row[2] != 0;
    }
  }
  return flow;
}

}  // namespace amplux
