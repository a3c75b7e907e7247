// The interface by which rays walk through any grid. The tracer has faster rules of its own for
// Cartesian grids and for bricks of many cells.
//
// Each grid has a view, which is plain data that kernels can read, with these members:
//
//   struct Walker;  // the state of kMostLanes rays; all bytes zero is a set of idle lanes
//   std::int32_t locate(Vec3 p) const;
//   Vec3 point_in(std::int32_t cell, Vec3 part) const;
//   double clearance(std::int32_t cell, Vec3 p) const;
//   NearestWall nearest_wall(std::int32_t cell, Vec3 p) const;
//   void start(Walker& walker, int lane, Vec3 p, Direction direction, std::int32_t cell) const;
//   void advance(Walker& walker, int lanes, Steps& steps) const;
//
// GridView says what the first four functions do. `start` trusts `cell`, even where rounding has
// put `p` a little outside it; for kNoCell, `p` may be anywhere. `advance` takes each of the first
// `lanes` rays through kStepsInBlock cells. It is also called on lanes that are idle or have left
// the grid, and a lane's steps depend on no other lane. Distances are multiples of `direction`,
// whose length is 1 only to single precision.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/math.hpp"
#include "base/vec3.hpp"

namespace amplux {

// The cell of a point in empty space: in a hole, beside a wedge, or in a corner of the grid's box.
inline constexpr std::int32_t kNoCell = -1;

// The wall of a cell that is nearest to a point.
struct NearestWall {
  double distance = kInfinity;
  double next = kInfinity;  // the distance to the nearest of the other walls
  Vec3 normal{};            // outwards
  double curvature = 0;     // the inverse of the wall's least radius of curvature there
  double rounding = 1e-14;  // a bound on the error of the distances

  // Takes one more wall into account.
  AMPLUX_INLINE void add(double gap, Vec3 outwards, double bend = 0) {
    if (gap < distance) {
      *this = {gap, distance, outwards, bend};
    } else {
      next = min(next, gap);
    }
  }
  // Takes the six faces of a box around the point `p` into account.
  AMPLUX_INLINE void add_box(Vec3 lower, Vec3 upper, Vec3 p) {
    for (int axis = 0; axis < 3; ++axis) {
      Vec3 along{};
      along[axis] = 1;
      add(p[axis] - lower[axis], -1.0 * along);
      add(upper[axis] - p[axis], along);
    }
  }
};

// The rays that are walked together, one on each lane.
inline constexpr int kMostLanes = kDeviceBuild ? 1 : 16;

// The steps in one call of `advance`. The cells ahead do not depend on the opacities, so the loads
// from memory for all these steps can overlap.
inline constexpr int kStepsInBlock = 4;

// The segments of rays, by step and lane. A step through empty space, or after the ray has left,
// has cell 0 and no length.
struct alignas(kDeviceBuild ? 8 : 64) Steps {
  std::int32_t cell[kStepsInBlock][kMostLanes];
  float length[kStepsInBlock][kMostLanes];
  std::int32_t gone[kStepsInBlock][kMostLanes];  // -1 once no cell lies beyond the step; else 0
  double entry[kStepsInBlock][kMostLanes];       // the distance from the ray's start to the step
};

// Room for the Walker of any view.
struct alignas(Steps) WalkerMemory {
  unsigned char bytes[std::size_t{256} * kMostLanes];
};

template <class View>
AMPLUX_INLINE typename View::Walker& walker_in(const View& /*view*/, WalkerMemory& memory) {
  static_assert(sizeof(typename View::Walker) <= sizeof(WalkerMemory));
  return *reinterpret_cast<typename View::Walker*>(memory.bytes);
}

// A view of any kind, for the host. Each kind of grid is compiled once, apart from the kernels.
struct AnyView {
  using Walker = WalkerMemory;

  virtual ~AnyView() = default;
  virtual std::int32_t locate(Vec3 p) const = 0;
  virtual Vec3 point_in(std::int32_t cell, Vec3 part) const = 0;
  virtual double clearance(std::int32_t cell, Vec3 p) const = 0;
  virtual NearestWall nearest_wall(std::int32_t cell, Vec3 p) const = 0;
  virtual void start(Walker& rays, int lane, Vec3 p, Direction d, std::int32_t cell) const = 0;
  virtual void advance(Walker& rays, int lanes, Steps& steps) const = 0;
};

// A function of its own, since a virtual one cannot be compiled for each instruction set.
template <class View>
AMPLUX_FOR_EACH_ISA void advance_view(const View& view, WalkerMemory& rays, int lanes,
                                      Steps& steps) {
  view.advance(walker_in(view, rays), lanes, steps);
}

// The AnyView of one kind of grid.
template <class View>
struct HostView final : AnyView {
  View view;

  explicit HostView(const View& concrete) : view(concrete) {}
  std::int32_t locate(Vec3 p) const override { return view.locate(p); }
  Vec3 point_in(std::int32_t cell, Vec3 part) const override { return view.point_in(cell, part); }
  double clearance(std::int32_t cell, Vec3 p) const override { return view.clearance(cell, p); }
  NearestWall nearest_wall(std::int32_t cell, Vec3 p) const override {
    return view.nearest_wall(cell, p);
  }
  void start(Walker& rays, int lane, Vec3 p, Direction d, std::int32_t cell) const override {
    view.start(walker_in(view, rays), lane, p, d, cell);
  }
  void advance(Walker& rays, int lanes, Steps& steps) const override {
    advance_view(view, rays, lanes, steps);
  }
};

}  // namespace amplux
