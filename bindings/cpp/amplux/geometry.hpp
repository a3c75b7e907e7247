// Built-in density distributions, centred on the origin.
#pragma once

#include <cstdint>
#include <vector>

#include "amplux.h"
#include "amplux/array.hpp"
#include "amplux/grid.hpp"
#include "amplux/handle.hpp"

namespace amplux {
inline namespace api {

/// Normalises a density by the total mass in the cells, in kg.
struct Mass {
  double value = 0;
};

/// Normalises a density by the optical depth from the origin outwards, along `direction`.
struct OpticalDepth {
  double value = 0;
  double opacity = 0;  ///< The extinction opacity, in m^2/kg.
  Vector direction{1, 0, 0};
};

/// The shape of a density distribution, with its axis along z and lengths in the grid's unit.
class Geometry : public detail::Shared<amplux_geometry, amplux_geometry_destroy> {
 public:
  using Shared::Shared;

  /// Each cell's mean density in kg/m^3, in C order. `length_unit` is the grid's unit in metres.
  [[nodiscard]] std::vector<double> density(const Grid& grid, Mass mass,
                                            double length_unit = 1) const {
    return detail::output_array(grid.shape(), amplux_geometry_fill_by_mass, c_handle(),
                                grid.c_handle(), mass.value, length_unit);
  }
  [[nodiscard]] std::vector<double> density(const Grid& grid, const OpticalDepth& tau,
                                            double length_unit = 1) const {
    return detail::output_array(grid.shape(), amplux_geometry_fill_by_optical_depth, c_handle(),
                                grid.c_handle(), tau.value, tau.direction.data(), tau.opacity,
                                length_unit);
  }

  // BEGIN GENERATED Geometry: `make bindings` writes this from amplux.h.
  // END GENERATED
};

// BEGIN GENERATED GeometryKinds: `make bindings` writes this from amplux.h.
// clang-format off
class Shell : public Geometry {
 public:
  /// Makes a shell whose density goes as r^-power.
  /// @param inner_radius In the grid's unit.
  /// @param outer_radius In the grid's unit.
  Shell(double inner_radius, double outer_radius, double power)
      : Geometry(make(amplux_geometry_create_shell, inner_radius, outer_radius, power)) {}
};
class FlaredDisk : public Geometry {
 public:
  /// Makes a disk between two cylinders, whose density goes as R^-power exp(-z^2 / 2h^2), with h =
  /// scale_height (R / reference_radius)^flaring.
  /// @param inner_radius In the grid's unit.
  /// @param outer_radius In the grid's unit.
  /// @param scale_height In the grid's unit.
  /// @param reference_radius In the grid's unit.
  FlaredDisk(double inner_radius, double outer_radius, double power, double scale_height,
      double reference_radius, double flaring)
      : Geometry(make(amplux_geometry_create_flared_disk, inner_radius, outer_radius, power,
        scale_height, reference_radius, flaring)) {}
};
class Torus : public Geometry {
 public:
  /// Makes a torus between two spheres, whose density goes as r^-power exp(-polar_index |z| / r).
  /// @param inner_radius In the grid's unit.
  /// @param outer_radius In the grid's unit.
  /// @param half_angle In rad. The torus reaches this far from the equator.
  Torus(double inner_radius, double outer_radius, double power, double polar_index,
      double half_angle)
      : Geometry(make(amplux_geometry_create_torus, inner_radius, outer_radius, power, polar_index,
        half_angle)) {}
};
class ExponentialDisk : public Geometry {
 public:
  /// Makes a disk whose density goes as exp(-R / scale_length - |z| / scale_height), times 1 +
  /// arm_contrast cos(arms (phi - ln(R / scale_length) / tan(pitch_angle))).
  /// @param scale_length In the grid's unit.
  /// @param scale_height In the grid's unit.
  /// @param arms The number of spiral arms.
  /// @param pitch_angle In rad.
  /// @param arm_contrast From 0 to 1.
  ExponentialDisk(double scale_length, double scale_height, std::int32_t arms = 0,
      double pitch_angle = 0, double arm_contrast = 0)
      : Geometry(make(amplux_geometry_create_exponential_disk, scale_length, scale_height, arms,
        pitch_angle, arm_contrast)) {}
};
class Sersic : public Geometry {
 public:
  /// Makes the sphere that projects to Sersic's profile.
  /// @param effective_radius In the grid's unit. The radius that holds half of the projected mass.
  /// @param index The Sersic index n.
  Sersic(double effective_radius, double index)
      : Geometry(make(amplux_geometry_create_sersic, effective_radius, index)) {}
};
class Plummer : public Geometry {
 public:
  /// Makes Plummer's sphere, whose density goes as (1 + r^2 / scale_radius^2)^(-5/2).
  /// @param scale_radius In the grid's unit.
  explicit Plummer(double scale_radius)
      : Geometry(make(amplux_geometry_create_plummer, scale_radius)) {}
};
// clang-format on
// END GENERATED

}  // namespace api
}  // namespace amplux
