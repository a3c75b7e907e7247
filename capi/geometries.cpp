#include "output.hpp"
#include "setup/geometry.hpp"

using amplux::capi::call;
using amplux::capi::required;

struct amplux_geometry {
  std::unique_ptr<const amplux::Geometry> geometry;
};

namespace {

template <class Make, class... Arguments>
amplux_status create_geometry(amplux_geometry** geometry, Make make, Arguments... arguments) {
  return call([&] {
    amplux_geometry*& out = required("geometry", geometry);
    out = new amplux_geometry{make(arguments...)};
  });
}

// On a distributed grid each rank works out all cells, and so needs no word from the others.
template <class Densities>
amplux_status fill(const amplux_geometry* geometry, const amplux_grid* grid,
                   const amplux_array* out, const Densities& densities) {
  return call([&] {
    const amplux::Geometry& shape = *required("geometry", geometry).geometry;
    const amplux::Grid& cells = *required("grid", grid).grid;
    amplux::capi::output_of(out, grid->partition.shape());  // refuses a bad one before the work
    const std::vector<double> values = densities(shape, cells);
    amplux::capi::write_cells(out, grid->partition, 0, 0,
                              [&](std::int64_t cell, int /*component*/) { return values[cell]; });
  });
}

}  // namespace

amplux_status amplux_geometry_create_shell(double inner_radius, double outer_radius, double power,
                                           amplux_geometry** geometry) {
  return create_geometry(geometry, amplux::make_shell, inner_radius, outer_radius, power);
}

amplux_status amplux_geometry_create_flared_disk(double inner_radius, double outer_radius,
                                                 double power, double scale_height,
                                                 double reference_radius, double flaring,
                                                 amplux_geometry** geometry) {
  return create_geometry(geometry, amplux::make_flared_disk, inner_radius, outer_radius, power,
                         scale_height, reference_radius, flaring);
}

amplux_status amplux_geometry_create_torus(double inner_radius, double outer_radius, double power,
                                           double polar_index, double half_angle,
                                           amplux_geometry** geometry) {
  return create_geometry(geometry, amplux::make_torus, inner_radius, outer_radius, power,
                         polar_index, half_angle);
}

amplux_status amplux_geometry_create_exponential_disk(double scale_length, double scale_height,
                                                      int32_t arms, double pitch_angle,
                                                      double arm_contrast,
                                                      amplux_geometry** geometry) {
  return create_geometry(geometry, amplux::make_exponential_disk, scale_length, scale_height, arms,
                         pitch_angle, arm_contrast);
}

amplux_status amplux_geometry_create_sersic(double effective_radius, double index,
                                            amplux_geometry** geometry) {
  return create_geometry(geometry, amplux::make_sersic, effective_radius, index);
}

amplux_status amplux_geometry_create_plummer(double scale_radius, amplux_geometry** geometry) {
  return create_geometry(geometry, amplux::make_plummer, scale_radius);
}

amplux_status amplux_geometry_destroy(amplux_geometry* geometry) {
  delete geometry;
  return AMPLUX_OK;
}

amplux_status amplux_geometry_fill_by_mass(const amplux_geometry* geometry, const amplux_grid* grid,
                                           double mass, double length_unit,
                                           const amplux_array* out) {
  return fill(geometry, grid, out, [&](const auto& shape, const auto& cells) {
    return amplux::fill_by_mass(shape, cells, mass, length_unit);
  });
}

amplux_status amplux_geometry_fill_by_optical_depth(const amplux_geometry* geometry,
                                                    const amplux_grid* grid, double optical_depth,
                                                    const double direction[3], double opacity,
                                                    double length_unit, const amplux_array* out) {
  return fill(geometry, grid, out, [&](const auto& shape, const auto& cells) {
    const amplux::Vec3 along = amplux::capi::vector_of("direction", direction);
    return amplux::fill_by_optical_depth(shape, cells, optical_depth, along, opacity, length_unit);
  });
}
