// The built-in density distributions. Lengths are in the user's unit, and densities are relative.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "grid/grid.hpp"
#include "setup/geometry_region.hpp"

namespace amplux {

// Logarithmic spiral arms: the factor 1 + contrast cos(count (phi - winding ln(R / radius))), where
// winding = cot(pitch angle) and R is the distance from the z axis.
struct Arms {
  double count = 0, contrast = 0, winding = 0, radius = 1;

  bool exist() const { return count > 0 && contrast > 0; }
  double at(Vec3 p) const;
  // Its integral over an arc of azimuths, at the distance R from the axis.
  double over(double from_axis, Interval arc) const;
};

// A density that is symmetric about the equator, and axisymmetric but for its arms.
class Geometry {
 public:
  virtual ~Geometry() = default;

  // The density at (R, z). It and column() leave out the arms, and hold within `support`.
  virtual double density(double from_axis, double z) const = 0;
  // The density's integral over z, for heights above the equator.
  virtual double column(double from_axis, Interval heights) const = 0;

  Region support;  // the density is 0 outside it
  Arms arms;
  bool radial = false;            // it falls off from the origin, not from the axis
  bool peaks_at_equator = false;  // however sharply
};

// The arguments are those of the functions in amplux.h. Each refuses bad ones.
std::unique_ptr<Geometry> make_shell(double inner_radius, double outer_radius, double power);
std::unique_ptr<Geometry> make_flared_disk(double inner_radius, double outer_radius, double power,
                                           double scale_height, double reference_radius,
                                           double flaring);
std::unique_ptr<Geometry> make_torus(double inner_radius, double outer_radius, double power,
                                     double polar_index, double half_angle);
std::unique_ptr<Geometry> make_exponential_disk(double scale_length, double scale_height,
                                                std::int32_t arms, double pitch_angle,
                                                double arm_contrast);
std::unique_ptr<Geometry> make_sersic(double effective_radius, double index);
std::unique_ptr<Geometry> make_plummer(double scale_radius);

// The mean of the geometry's density over each cell.
std::vector<double> mean_densities(const Geometry& geometry, const Grid& grid);

// The same, normalised to a total mass or to an optical depth, as amplux.h says.
std::vector<double> fill_by_mass(const Geometry& geometry, const Grid& grid, double mass,
                                 double length_unit);
std::vector<double> fill_by_optical_depth(const Geometry& geometry, const Grid& grid,
                                          double optical_depth, Vec3 direction, double opacity,
                                          double length_unit);

}  // namespace amplux
