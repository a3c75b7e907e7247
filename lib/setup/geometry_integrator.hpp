// The quadrature of a geometry's density over a cell of any shape.
//
// Most cells are smooth: no edge of the geometry cuts them, and they are small beside their
// distance from its centre. A fixed rule serves those. In any other, the mass is the integral over
// the distance R from the axis of R times the columns along the cell's arcs at R. The edges of the
// cell and of the geometry are then limits of integration, and a thin disk is a column in closed
// form.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "setup/geometry.hpp"

namespace amplux {

// The base of each kind of cell's integrator. For one thread. Lengths are in the user's unit.
class CellIntegrator {
 public:
  CellIntegrator(const Geometry& geometry, const Grid& grid) : geometry_(geometry), grid_(grid) {}
  virtual ~CellIntegrator() = default;

  // The mean density in a cell that has a volume.
  virtual Integral mean_in(std::int32_t cell) = 0;

 protected:
  // The relative difference allowed between the Gauss and Kronrod rules. The error is far less.
  static constexpr double kTolerance = 1e-5;

  // A weighted mean of the density at some points.
  struct Samples {
    double sum = 0, weight = 0;
    Interval range = kNothing;  // without the arms

    bool vary_within(double factor) const { return range.upper < factor * range.lower; }
  };

  Vec3 point_in(std::int32_t cell, Vec3 part) const {
    return grid_.frame().to_user(grid_.view().point_in(cell, part));
  }

  void sample(Samples& samples, Vec3 p, double weight, double arms) const {
    const double density = geometry_.density(std::sqrt(p.x * p.x + p.y * p.y), p.z);
    samples.sum += weight * density * arms;
    samples.weight += weight;
    samples.range.include(density);
  }

  static Region region_of(const Box& box) {
    const Interval x = Interval{box.lower.x, box.upper.x}.sizes();
    const Interval y = Interval{box.lower.y, box.upper.y}.sizes();
    return Region::of({norm({x.lower, y.lower, 0}), norm({x.upper, y.upper, 0})},
                      {box.lower.z, box.upper.z});
  }

  // Whether no edge of the geometry cuts a cell, and both its relative range of distances from the
  // centre and the turns of the arms across its `width` are below `part`.
  bool is_small(const Region& cell, double width, double part) const {
    const Interval distances = geometry_.radial ? cell.radius : cell.from_axis;
    const Arms& arms = geometry_.arms;
    const double turns = arms.exist() ? arms.count * std::hypot(1, arms.winding) / (2 * kPi) : 0;
    return geometry_.support.holds(cell) &&
           max(distances.width(), turns * width) < part * distances.lower;
  }

  // Whether a cell lies so far from the equator that its density is below 1e-6 of that there.
  bool is_faint(const Region& cell) const {
    const auto faint_at = [&](double from_axis) {
      return geometry_.density(from_axis, cell.z.sizes().lower) <
             1e-6 * geometry_.density(from_axis, 0);
    };
    return geometry_.peaks_at_equator && faint_at(cell.from_axis.upper) &&
           faint_at(cell.from_axis.at(0.01));
  }

  // The mean by Gauss's rule of three points on each of `axes` axes of the map `place`, if that is
  // good to 1e-4 or the cell is faint. `arms` gives the arms' factor at a point.
  template <class Place, class ArmsAt>
  std::optional<double> gauss_mean(const Region& cell, double width, int axes, const Place& place,
                                   const ArmsAt& arms) const {
    constexpr std::array<double, 3> kNodes{0.1127016653792583, 0.5, 0.8872983346207417};
    constexpr std::array<double, 3> kWeights{5, 8, 5};
    if (!is_small(cell, width, 0.25) || (geometry_.peaks_at_equator && cell.z.surrounds(0)))
      return {};
    Samples samples;
    for (int n = 0; n < (axes == 3 ? 27 : 9); ++n) {
      const int i = n % 3;
      const int j = n / 3 % 3;
      const int k = n / 9;
      const Vec3 p = place(Vec3{kNodes[i], kNodes[j], kNodes[k]});
      sample(samples, p, kWeights[i] * kWeights[j] * kWeights[k], arms(p));
    }
    if (!samples.vary_within(5) && !is_faint(cell)) return {};
    return samples.sum / samples.weight;
  }

  // The density's integral over the heights of `filled` that are `among` those given, at one R.
  double column(const Region& filled, double from_axis, Interval among = kEverything) const {
    const auto [above, below] = filled.heights(from_axis, among);
    const auto of = [&](Interval z) { return z.is_empty() ? 0 : geometry_.column(from_axis, z); };
    if (above.lower == below.lower && above.upper == below.upper) return 2 * of(above);
    return of(above) + of(below);
  }

  // The integral of R ring(R) dR across `filled`, divided by the cell's volume. The integrand's
  // kinks are `kinks_` and those of `walls`. The nodes crowd towards each kink, where a square root
  // may begin, and long stretches are integrated in ln(R).
  template <class Ring>
  Integral integrate_rings(std::int32_t cell, const Region& filled, const Region& walls,
                           double tolerance, const Ring& ring) {
    Interval range = filled.from_axis.overlap({0, filled.radius.upper});
    const double gap = geometry_.radial ? min(filled.radius.lower, range.upper) : 0;
    range.lower = max(range.lower, max(1e-6 * gap, 1e-80 * range.upper));
    if (range.is_empty()) return {};
    walls.add_kinks(kinks_);
    for (const double part : {0.25, 1e-2, 1e-5, 1e-15}) kinks_.push_back(part * range.upper);
    const auto outside = [&](double corner) { return !range.surrounds(corner); };
    kinks_.erase(std::remove_if(kinks_.begin(), kinks_.end(), outside), kinks_.end());
    kinks_.insert(kinks_.end(), {range.lower, range.upper});
    std::sort(kinks_.begin(), kinks_.end());
    kinks_.erase(std::unique(kinks_.begin(), kinks_.end()), kinks_.end());

    const auto integrand = [&](double place) {
      const auto panel = min(static_cast<std::size_t>(place), kinks_.size() - 2);
      const Interval stretch{kinks_[panel], kinks_[panel + 1]};
      const double t = place - static_cast<double>(panel);
      const double part = t * t * (3 - 2 * t);
      double distance = stretch.at(part);
      double rate = stretch.width();
      if (stretch.upper > 4 * stretch.lower) {
        const double span = std::log(stretch.upper / stretch.lower);
        distance = stretch.lower * std::exp(span * part);
        rate = span * distance;
      }
      return 6 * t * (1 - t) * rate * (distance * ring(distance));
    };
    const int panels = static_cast<int>(kinks_.size()) - 1;
    const Integral mass = integrate(kFifteenPoints, panels, tolerance, integrand);
    const double volume = grid_.user_volume(cell);
    return {mass.value / volume, mass.error / volume};
  }

  // The geometry's support between a cell's two planes. The other surfaces of the cell's Region
  // only touch the cell.
  Region between_planes(const Region& cell) const {
    Region walls = geometry_.support;
    walls.z = cell.z;
    return walls;
  }

  const Geometry& geometry_;
  const Grid& grid_;
  std::vector<double> kinks_;
};

}  // namespace amplux
