// The mean of a geometry over a Voronoi cell.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "setup/geometry_integrator.hpp"
#include "setup/geometry_polyhedron.hpp"

namespace amplux {

// In a Voronoi cell the ends of the columns change along an arc, which takes one more nested
// integral. So the tolerance is wider than for other cells.
class VoronoiIntegrator final : public CellIntegrator {
 public:
  using CellIntegrator::CellIntegrator;

  Integral mean_in(std::int32_t cell) override {
    faces_.build(*static_cast<const VoronoiView*>(grid_.view().other), grid_.frame(), cell);
    Box box{faces_.site, faces_.site};
    double farthest = 0;
    for (const Vec3& vertex : faces_.vertices) {
      const Vec3 p = faces_.site + vertex;
      farthest = max(farthest, dot(p, p));
      box.include({p, p});
    }
    Region region = region_of(box);
    region.radius.upper = std::sqrt(farthest);
    const Region filled = region.overlap(geometry_.support);
    if (filled.is_empty()) return {};
    const Vec3 size = box.size();
    if (is_small(region, norm({size.x, size.y, 0}), 0.7)) {
      Samples samples = sample_polyhedron();
      const bool by_equator = geometry_.peaks_at_equator && region.z.sizes().lower < size.z / 2;
      if (by_equator) samples.range.include(geometry_.density(region.from_axis.at(0.5), 0));
      if (!by_equator || samples.vary_within(5)) return {samples.sum / samples.weight, 0};
    }
    tolerance_ = is_faint(region) ? 1 : 5e-3;
    faces_.outline(projection_, equator_);
    kinks_.clear();
    const Region walls = between_planes(region);
    return integrate_rings(cell, filled, walls, tolerance_,
                           [&](double distance) { return ring_of_polyhedron(walls, distance); });
  }

 private:
  // Four points in each tetrahedron between the site and the faces: exact for a quadratic.
  Samples sample_polyhedron() const {
    constexpr double kNear = 0.5854101966249685;
    constexpr double kFar = 0.1381966011250105;
    Samples samples;
    faces_.for_each_triangle([&](Vec3 a, Vec3 b, Vec3 c) {
      const double weight = std::fabs(dot(a, cross(b, c)));
      const Vec3 base = faces_.site + kFar * (a + b + c);
      for (const Vec3& corner : {a, b, c, Vec3{}}) {
        const Vec3 p = base + (kNear - kFar) * corner;
        sample(samples, p, weight, geometry_.arms.at(p));
      }
    });
    return samples;
  }

  // The integral of the columns over the azimuth, at one distance from the axis. A thin disk's
  // columns jump where the circle enters the cell's cut by the equator.
  double ring_of_polyhedron(const Region& filled, double distance) {
    const auto [above, below] = filled.heights(distance, kEverything);
    if (above.is_empty() && below.is_empty()) return 0;
    jumps_.clear();
    equator_.for_each_arc(distance, [&](Interval arc) {
      jumps_.insert(jumps_.end(), {arc.lower, arc.upper});
    });
    double sum = 0;
    projection_.for_each_arc(distance, [&](Interval arc) {
      azimuths_ = {arc.lower, arc.upper};
      for (const double jump : jumps_) {
        const double azimuth = jump - 2 * kPi * std::floor((jump - arc.lower) / (2 * kPi));
        if (arc.surrounds(azimuth)) azimuths_.push_back(azimuth);
      }
      std::sort(azimuths_.begin(), azimuths_.end());
      const auto integrand = [&](double place) {
        const auto panel = min(static_cast<std::size_t>(place), azimuths_.size() - 2);
        const Interval stretch{azimuths_[panel], azimuths_[panel + 1]};
        const double azimuth = stretch.at(place - static_cast<double>(panel));
        const Vec3 p{distance * std::cos(azimuth), distance * std::sin(azimuth), 0};
        return stretch.width() * geometry_.arms.at(p) *
               column(filled, distance, faces_.heights(p.x, p.y));
      };
      const int panels = static_cast<int>(azimuths_.size()) - 1;
      sum += integrate(kSevenPoints, panels, 4 * tolerance_, integrand).value;
    });
    return sum;
  }

  double tolerance_ = 0;  // for the cell at hand
  CellFaces faces_;
  Footprint projection_, equator_;
  std::vector<double> jumps_, azimuths_;
};

}  // namespace amplux
