// A grid of any kind as kernels see it, in local coordinates.
#pragma once

#include <cstdint>

#include "base/assert.hpp"
#include "grid/view/cartesian_view.hpp"
#include "grid/view/walk.hpp"

#if AMPLUX_DEVICE_BUILD
#include "grid/view/amr_view.hpp"
#include "grid/view/cylindrical_view.hpp"
#include "grid/view/spherical_view.hpp"
#include "grid/view/voronoi_view.hpp"
#endif

namespace amplux {

enum class GridKind : std::int32_t { kCartesian, kAmr, kSpherical, kCylindrical, kVoronoi };

// Passes each call on to the view of the grid's kind. walk.hpp describes what a view is.
struct GridView {
  GridKind kind;
  CartesianView cartesian;
  const void* other;       // the view of any other kind
  const AnyView* on_host;  // the same, for calls on the host

  // The cell of a point in the grid's box, or kNoCell.
  AMPLUX_INLINE std::int32_t locate(Vec3 p) const {
    return visit([&](const auto& view) { return view.locate(p); });
  }

  // Maps the unit cube onto a cell, so that uniform points stay uniform in volume.
  AMPLUX_INLINE Vec3 point_in(std::int32_t cell, Vec3 part) const {
    AMPLUX_EXPECT(cell >= 0);
    return visit([&](const auto& view) { return view.point_in(cell, part); });
  }

  // The distance from a point to the nearest wall of its cell, or somewhat less.
  AMPLUX_INLINE double clearance(std::int32_t cell, Vec3 p) const {
    AMPLUX_EXPECT(cell >= 0);
    return visit([&](const auto& view) { return view.clearance(cell, p); });
  }

  // That wall, and the distance to the others.
  AMPLUX_INLINE NearestWall nearest_wall(std::int32_t cell, Vec3 p) const {
    AMPLUX_EXPECT(cell >= 0);
    return visit([&](const auto& view) { return view.nearest_wall(cell, p); });
  }

  // These start a ray on one lane, and take all lanes through their next cells. See walk.hpp.
  AMPLUX_INLINE void start(WalkerMemory& walker, int lane, Vec3 p, Direction direction,
                           std::int32_t cell) const {
    AMPLUX_EXPECT(lane >= 0 && lane < kMostLanes);
    visit([&](const auto& view) { view.start(walker_in(view, walker), lane, p, direction, cell); });
  }
  AMPLUX_INLINE void advance(WalkerMemory& walker, int lanes, Steps& steps) const {
    AMPLUX_EXPECT(lanes <= kMostLanes);
    visit([&](const auto& view) { view.advance(walker_in(view, walker), lanes, steps); });
  }

 private:
#if AMPLUX_DEVICE_BUILD
  // A device cannot call through the host's pointers. Inlined, this would swell every stage.
  template <class Act>
  [[gnu::noinline]] KOKKOS_FUNCTION auto visit(Act action) const -> decltype(action(cartesian)) {
    if (kind == GridKind::kCartesian) return action(cartesian);
    if (kind == GridKind::kAmr) return action(*static_cast<const AmrView*>(other));
    if (kind == GridKind::kSpherical) return action(*static_cast<const SphericalView*>(other));
    if (kind == GridKind::kCylindrical) return action(*static_cast<const CylindricalView*>(other));
    return action(*static_cast<const VoronoiView*>(other));
  }
#else
  template <class Action>
  AMPLUX_INLINE auto visit(const Action& action) const -> decltype(action(cartesian)) {
    return kind == GridKind::kCartesian ? action(cartesian) : action(*on_host);
  }
#endif
};

}  // namespace amplux
