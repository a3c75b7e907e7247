// A grid of any kind as kernels see it, in local coordinates.
#pragma once

#include <cstdint>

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

struct GridView {
  GridKind kind;
  CartesianView cartesian;
  const void* other;  // the view of any other kind
  GridFunctions functions;

  // The cell of a point in the grid's box, or kNoCell.
  AMPLUX_INLINE std::int32_t locate(Vec3 p) const {
    return visit([&](const auto& view) { return view.locate(p); });
  }

  // Maps the unit cube evenly onto a cell.
  AMPLUX_INLINE Vec3 point_in(std::int32_t cell, Vec3 part) const {
    return visit([&](const auto& view) { return view.point_in(cell, part); });
  }

  // The distance from a point to the nearest wall of its cell, or somewhat less.
  AMPLUX_INLINE double clearance(std::int32_t cell, Vec3 p) const {
    return visit([&](const auto& view) { return view.clearance(cell, p); });
  }

  // As walk.hpp says.
  AMPLUX_INLINE void start(WalkerMemory& walker, int lane, Vec3 p, Direction direction,
                           std::int32_t cell) const {
    visit([&](const auto& view) { view.start(walker_of(view, walker), lane, p, direction, cell); });
  }
  AMPLUX_INLINE void advance(WalkerMemory& walker, int lanes, Steps& steps) const {
    visit([&](const auto& view) { view.advance(walker_of(view, walker), lanes, steps); });
  }

 private:
  template <class View>
  AMPLUX_INLINE static typename View::Walker& walker_of(const View& /*view*/,
                                                        WalkerMemory& memory) {
    return walker_in<View>(memory);
  }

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
  struct Indirect {
    using Walker = WalkerMemory;
    const void* view;
    const GridFunctions& call;

    std::int32_t locate(Vec3 p) const { return call.locate(view, p); }
    Vec3 point_in(std::int32_t cell, Vec3 part) const { return call.point_in(view, cell, part); }
    double clearance(std::int32_t cell, Vec3 p) const { return call.clearance(view, cell, p); }
    void start(Walker& walker, int lane, Vec3 p, Direction direction, std::int32_t cell) const {
      call.start(view, walker, lane, p, direction, cell);
    }
    void advance(Walker& walker, int lanes, Steps& steps) const {
      call.advance(view, walker, lanes, steps);
    }
  };

  template <class Action>
  AMPLUX_INLINE auto visit(const Action& action) const -> decltype(action(cartesian)) {
    return kind == GridKind::kCartesian ? action(cartesian) : action(Indirect{other, functions});
  }
#endif
};

}  // namespace amplux
