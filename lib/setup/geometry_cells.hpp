// The mean of a geometry over a box, and over a cell of a spherical or cylindrical grid.
#pragma once

#include <cmath>
#include <type_traits>

#include "grid/view/cylindrical_view.hpp"
#include "grid/view/spherical_view.hpp"
#include "setup/geometry_integrator.hpp"

namespace amplux {

// For Cartesian grids and adaptive meshes.
class BoxIntegrator final : public CellIntegrator {
 public:
  using CellIntegrator::CellIntegrator;

  Integral mean_in(std::int32_t cell) override {
    const Box box{point_in(cell, {0, 0, 0}), point_in(cell, {1, 1, 1})};
    const Region region = region_of(box);
    const Region filled = region.overlap(geometry_.support);
    if (filled.is_empty()) return {};
    const Vec3 size = box.size();
    const auto place = [&](Vec3 part) { return box.at(part); };
    const auto arms = [&](Vec3 p) { return geometry_.arms.at(p); };
    if (const auto mean = gauss_mean(region, norm({size.x, size.y, 0}), 3, place, arms))
      return {*mean, 0};

    projection_.clear();
    kinks_.clear();
    for (const double sign : {-1.0, 1.0}) {
      const Vec3 corner = sign < 0 ? box.lower : box.upper;
      const Vec3 opposite = sign < 0 ? box.upper : box.lower;
      projection_.cut(sign, 0, sign * corner.x);
      projection_.cut(0, sign, sign * corner.y);
      kinks_.insert(kinks_.end(), {std::fabs(corner.x), std::fabs(corner.y),
                                   norm({corner.x, corner.y, 0}), norm({corner.x, opposite.y, 0})});
    }
    const Region walls = between_planes(region);
    return integrate_rings(cell, filled, walls, kTolerance, [&](double distance) {
      const double height = column(walls, distance);
      double angle = 0;
      const auto add = [&](Interval arc) { angle += geometry_.arms.over(distance, arc); };
      if (height > 0) projection_.for_each_arc(distance, add);
      return height * angle;
    });
  }

 private:
  Footprint projection_;
};

// For spherical and cylindrical grids.
template <class View>
class CurvedIntegrator final : public CellIntegrator {
 public:
  using CellIntegrator::CellIntegrator;

  // Without arms, cells that differ only in azimuth have the same mean.
  Integral mean_in(std::int32_t cell) override {
    if (!geometry_.arms.exist()) cell -= view_.index(cell).sector;
    if (cell != last_cell_) last_mean_ = integrated(cell);
    last_cell_ = cell;
    return last_mean_;
  }

 private:
  Integral integrated(std::int32_t cell) {
    const CurvedIndex i = view_.index(cell);
    const Region region = region_of(view_, i);
    const Region filled = region.overlap(geometry_.support);
    if (filled.is_empty()) return {};
    const Bearing edge = view_.sectors.edges[i.sector];
    const double first = std::atan2(edge.y, edge.x);
    const Interval arc{first, first + view_.sectors.widths[i.sector]};
    const auto place = [&](Vec3 part) { return point_in(cell, part); };
    const auto arms = [&](Vec3 p) {
      return geometry_.arms.over(norm({p.x, p.y, 0}), arc) / arc.width();
    };
    if (const auto mean = gauss_mean(region, region.from_axis.width(), 2, place, arms)) {
      return {*mean, 0};
    }
    kinks_.clear();
    const Region walls =
        std::is_same_v<View, SphericalView> ? between_cones(region) : between_planes(region);
    return integrate_rings(cell, filled, walls, kTolerance, [&](double distance) {
      return column(walls, distance) * geometry_.arms.over(distance, arc);
    });
  }

  Region between_cones(const Region& cell) const {
    return geometry_.support.overlap({{0, kInfinity}, cell.radius, kEverything, cell.slope});
  }

  Region region_of(const SphericalView& view, CurvedIndex i) const {
    const double unit = grid_.frame().unit;
    Region cell{kNothing,
                {unit * view.rings.edges[i.ring], unit * view.rings.edges[i.ring + 1]},
                kNothing,
                {-view.bands.walls.at[i.band + 2], -view.bands.walls.at[i.band + 1]}};
    for (const double r : {cell.radius.lower, cell.radius.upper}) {
      for (const Cones::Edge& cone : {view.bands.edges[i.band], view.bands.edges[i.band + 1]}) {
        cell.from_axis.include(r * cone.sin);
        cell.z.include(r * cone.cos);
      }
    }
    if (cell.slope.surrounds(0)) cell.from_axis.include(cell.radius.upper);
    return cell;
  }

  Region region_of(const CylindricalView& view, CurvedIndex i) const {
    const auto corner = [&](int side) {
      return grid_.frame().to_user(
          {view.rings.edges[i.ring + side], 0, view.bands.walls.at[i.band + 1 + side]});
    };
    return Region::of({corner(0).x, corner(1).x}, {corner(0).z, corner(1).z});
  }

  const View& view_ = *static_cast<const View*>(grid_.view().other);
  std::int32_t last_cell_ = kNoCell;
  Integral last_mean_;
};

}  // namespace amplux
