// Regions that bound an integral: axisymmetric ones, and convex ones in the xy plane.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "setup/geometry_quadrature.hpp"

namespace amplux {

// The other leg of a right triangle, or 0.
inline double leg(double hypotenuse, double known) {
  return std::sqrt(max((hypotenuse - known) * (hypotenuse + known), 0.0));
}

// An axisymmetric region: the space between two cylinders, two spheres, two planes and two cones.
struct Region {
  Interval from_axis{0, kInfinity};
  Interval radius{0, kInfinity};
  Interval z = kEverything;
  Interval slope = kEverything;  // z / R

  // The region between two cylinders and two planes, with the spheres and cones that touch it.
  static Region of(Interval from_axis, Interval z) {
    const Interval heights = z.sizes();
    const auto distance = [](double a, double b) { return std::sqrt(a * a + b * b); };
    return {from_axis,
            {distance(from_axis.lower, heights.lower), distance(from_axis.upper, heights.upper)},
            z,
            {z.lower / (z.lower < 0 ? from_axis.lower : from_axis.upper),
             z.upper / (z.upper > 0 ? from_axis.lower : from_axis.upper)}};
  }

  bool holds(const Region& other) const {
    return from_axis.holds(other.from_axis) && radius.holds(other.radius) && z.holds(other.z) &&
           slope.holds(other.slope);
  }
  Region overlap(const Region& other) const {
    return {from_axis.overlap(other.from_axis), radius.overlap(other.radius), z.overlap(other.z),
            slope.overlap(other.slope)};
  }
  bool is_empty() const {
    return from_axis.is_empty() || radius.is_empty() || z.is_empty() || slope.is_empty();
  }

  // The ranges of |z| that it covers above and below the equator, at a distance R > 0 from the
  // axis, for the z `among` those given.
  std::array<Interval, 2> heights(double distance, Interval among) const {
    among = among.overlap(z).overlap({slope.lower * distance, slope.upper * distance});
    const Interval between{leg(radius.lower, distance), leg(radius.upper, distance)};
    return {among.overlap(between), among.mirrored().overlap(between)};
  }

  // Adds the distances from the axis at which those heights can have a kink.
  void add_kinks(std::vector<double>& distances) const {
    for (const double sphere : {radius.lower, radius.upper}) {
      distances.push_back(sphere);
      for (const double plane : {z.lower, z.upper}) distances.push_back(leg(sphere, plane));
    }
    for (const double cone : {slope.lower, slope.upper}) {
      for (const double sphere : {radius.lower, radius.upper}) {
        distances.push_back(sphere / std::sqrt(1 + cone * cone));
      }
      for (const double plane : {z.lower, z.upper}) distances.push_back(plane / cone);
    }
  }
};

// A convex region of the xy plane.
class Footprint {
 public:
  void clear() { sides_.clear(); }

  // Keeps the half plane a x + b y <= c.
  void cut(double a, double b, double c) {
    sides_.push_back({std::atan2(b, a), c / std::sqrt(a * a + b * b), {}});
  }

  // Calls visit(azimuths) for each arc within it of the circle of a radius about the axis.
  template <class Visit>
  void for_each_arc(double radius, const Visit& visit) {
    bool whole = true;
    for (Side& side : sides_) {
      if (side.distance <= -radius) return;
      const double half = side.distance < radius ? std::acos(side.distance / radius) : 0;
      side.hidden = {side.azimuth - half, side.azimuth + half};
      whole = whole && half == 0;
    }
    if (whole) visit(Interval{0, 2 * kPi});
    // An arc begins where a side stops hiding the circle, unless another hides that place.
    for (const Side& side : sides_) {
      if (side.hidden.is_empty()) continue;
      double length = 2 * kPi - side.hidden.width();
      for (const Side& other : sides_) {
        if (&other == &side || other.hidden.is_empty()) continue;
        const double turns = (other.hidden.upper - side.hidden.upper) / (2 * kPi);
        // Of two sides that end together, the first begins the arc.
        const double part = turns == 0 && &side < &other ? 1 : turns - std::floor(turns);
        length = min(length, 2 * kPi * part - other.hidden.width());
      }
      if (length > 0) visit(Interval{side.hidden.upper, side.hidden.upper + length});
    }
  }

 private:
  struct Side {
    double azimuth, distance;  // of its outward normal, and along that from the axis
    Interval hidden;           // the azimuths of the circle that lie beyond this side
  };

  std::vector<Side> sides_;
};

}  // namespace amplux
