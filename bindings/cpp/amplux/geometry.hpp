// Built-in shapes of density, about the origin. amplux.h gives their formulae.
#pragma once

#include <cstdint>
#include <vector>

#include "amplux.h"
#include "amplux/array.hpp"
#include "amplux/grid.hpp"
#include "amplux/handle.hpp"

namespace amplux {
inline namespace api {

/// What the cells are to hold.
struct Mass {
  double value = 0;
};

/// What the cells are to have, from the origin outwards.
struct OpticalDepth {
  double value = 0;
  double opacity = 0;  ///< The extinction in m^2/kg.
  Vector direction{1, 0, 0};
};

class Geometry : public detail::Shared<amplux_geometry, amplux_geometry_destroy> {
 public:
  using Shared::Shared;

  /// Each cell's mean density, in C order. `length_unit` is the metres in the grid's unit.
  [[nodiscard]] std::vector<double> density(const Grid& grid, Mass mass,
                                            double length_unit = 1) const {
    return detail::output_array(grid.shape(), amplux_geometry_fill_by_mass, c_handle(),
                                grid.c_handle(), mass.value, length_unit);
  }
  [[nodiscard]] std::vector<double> density(const Grid& grid, const OpticalDepth& depth,
                                            double length_unit = 1) const {
    return detail::output_array(grid.shape(), amplux_geometry_fill_by_optical_depth, c_handle(),
                                grid.c_handle(), depth.value, depth.direction.data(), depth.opacity,
                                length_unit);
  }
};

class Shell : public Geometry {
 public:
  Shell(double inner_radius, double outer_radius, double power)
      : Geometry(make(amplux_geometry_create_shell, inner_radius, outer_radius, power)) {}
};

class FlaredDisk : public Geometry {
 public:
  FlaredDisk(double inner_radius, double outer_radius, double power, double scale_height,
             double reference_radius, double flaring)
      : Geometry(make(amplux_geometry_create_flared_disk, inner_radius, outer_radius, power,
                      scale_height, reference_radius, flaring)) {}
};

class Torus : public Geometry {
 public:
  Torus(double inner_radius, double outer_radius, double power, double polar_index,
        double half_angle)
      : Geometry(make(amplux_geometry_create_torus, inner_radius, outer_radius, power, polar_index,
                      half_angle)) {}
};

class ExponentialDisk : public Geometry {
 public:
  ExponentialDisk(double scale_length, double scale_height, std::int32_t arms = 0,
                  double pitch_angle = 0, double arm_contrast = 0)
      : Geometry(make(amplux_geometry_create_exponential_disk, scale_length, scale_height, arms,
                      pitch_angle, arm_contrast)) {}
};

class Sersic : public Geometry {
 public:
  Sersic(double effective_radius, double index)
      : Geometry(make(amplux_geometry_create_sersic, effective_radius, index)) {}
};

class Plummer : public Geometry {
 public:
  explicit Plummer(double scale_radius)
      : Geometry(make(amplux_geometry_create_plummer, scale_radius)) {}
};

}  // namespace api
}  // namespace amplux
