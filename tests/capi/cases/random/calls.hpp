// Every function of amplux.h that returns a status, with arguments that suit a cube from -1 to 1.
#pragma once

#include <vector>

#include "step.hpp"

namespace capi_test {

struct Function {
  const char* name;
  void (*call)(Step&);
};

constexpr double half_turn = 3.14159265358979323846;

inline Shape joined(Shape first, const Shape& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

inline const double* corner(Step& s, double x) {
  return s.triple<double>({s.real(x, x), s.real(x, x), s.real(x, x)});
}

inline const amplux_array* octants(Step& s, double low, double high) {
  std::vector<double> points;
  for (unsigned i = 0; i < 24; ++i) points.push_back((i / 3 >> i % 3 & 1U) != 0 ? high : low);
  return s.array({8, 3}, points);
}

inline const amplux_array* mueller_matrix(Step& s) {
  std::vector<double> entries;
  for (std::int64_t i = 0; i < 3 * s.n; ++i) entries.insert(entries.end(), {1, -0.3, 0.5, 0.1});
  return s.array({s.n, 3, 4}, entries);
}

inline amplux_phase_function mostly_henyey_greenstein(Step& s) {
  return s.dice.chance(0.6) ? AMPLUX_PHASE_HENYEY_GREENSTEIN : s.choice(AMPLUX_PHASE_RAYLEIGH);
}

inline void ignore_log(amplux_log_level /*level*/, const char* /*message*/, void* /*data*/) {}

// clang-format off
#define CALL(name, ...) {#name, [](Step& s) { Invocation{s, amplux_##name, __VA_ARGS__}; }}
#define SHAPE s.out<std::int32_t>(), s.out<std::int64_t>(AMPLUX_MAX_RANK)
#define CAMERA s.result, s.text("a")
#define LIGHT s.choice(AMPLUX_COMPONENT_DUST), s.choice(s.is_wild() ? AMPLUX_STOKES_V : AMPLUX_STOKES_I)
#define IMAGE shape_of(amplux_result_image_shape, s.result, "a")
#define VELOCITY s.or_null(s.vector(-300, 300), s.host.has_wavelengths ? 0.7 : 0.95)
#define COUNT s.whole<std::int64_t>(1, 200)

inline const std::vector<Function> functions = {
  // Without MPI there is no communicator to be had; tests/mpi has the rest.
  CALL(communicator_create, s.whole<std::int64_t>(0, 2), s.unchecked_out<amplux_communicator*>()),
  CALL(communicator_fail, nullptr, s.text("a cause")),
  CALL(communicator_destroy, nullptr),
  CALL(grid_replicate, s.grid, nullptr, s.made<amplux_grid>()),

  CALL(grid_create_cartesian, s.rising(s.n, -1, 1), s.rising(3, -1, 1), s.rising(2, -1, 1),
       s.made<amplux_grid>()),
  CALL(grid_create_spherical, s.rising(s.n, s.dice.one_of({0.0, 0.2}), 1),
       s.optional(s.rising(3, 0, s.dice.one_of({2.0, half_turn}))),
       s.optional(s.rising(3, 0, s.dice.one_of({2.0, 2 * half_turn}))), s.made<amplux_grid>()),
  CALL(grid_create_cylindrical, s.rising(s.n, s.dice.one_of({0.0, 0.2}), 1), s.rising(3, -1, 1),
       s.optional(s.rising(3, 0, s.dice.one_of({2.0, 2 * half_turn}))), s.made<amplux_grid>()),
  CALL(grid_create_blocks, octants(s, -1, 0), octants(s, 0, 1),
       s.triple<std::int64_t>({s.whole<std::int64_t>(1, 2), 1, s.whole<std::int64_t>(1, 2)}),
       nullptr, s.made<amplux_grid>()),
  CALL(grid_create_patches, s.array({2, 3}, {-1, -1, -1, 0, 0, 0}), s.array({2, 3}, 1, 1),
       s.array({2, 3}, 2, 2), nullptr, s.made<amplux_grid>()),
  CALL(grid_create_octree, octants(s, -0.5, 0.5), s.array({8}, 1, 1), nullptr, s.made<amplux_grid>()),
  CALL(grid_create_octree_from_density, s.grid, s.field(s.grid_shape(), 0, 1), s.real(0.1, 0.5),
       s.whole(0, 3), s.made<amplux_grid>()),
  CALL(grid_create_octree_from_particles, s.array({3 * s.n, 3}, -1, 1), corner(s, -1), corner(s, 1),
       s.whole<std::int64_t>(1, 3), s.whole(0, 3), s.made<amplux_grid>()),
  CALL(grid_create_voronoi, s.array({2 * s.n, 3}, -1, 1), corner(s, -1), corner(s, 1),
       s.made<amplux_grid>()),
  CALL(grid_destroy, s.released<amplux_grid>()),
  CALL(grid_kind, s.grid, s.out<amplux_kind>()),
  CALL(grid_property_shape, s.grid, s.selector(AMPLUX_GRID_SITES), SHAPE),
  CALL(grid_fetch, s.grid, s.selector(AMPLUX_GRID_SITES),
       s.out(shape_of(amplux_grid_property_shape, s.grid, s.selector(AMPLUX_GRID_SITES)))),
  CALL(grid_shape, s.grid, SHAPE),
  CALL(grid_volumes, s.grid, s.out(s.grid_shape())),
  CALL(grid_centers, s.grid, s.out(joined(s.grid_shape(), {3}))),
  CALL(grid_bounds, s.grid, s.out({2, 3})),
  CALL(grid_deposit_particles, s.grid, s.array({s.n, 3}, -1, 1), s.field({s.n}, 0, 1),
       s.field({s.n}, 0.01, 0.5), s.out(s.grid_shape()), s.out<double>()),
  CALL(grid_resample, s.grid, s.pick<amplux_grid>(), s.field(s.grid_shape(), 0, 1),
       s.out(s.grid_shape()), s.out<double>()),

  CALL(geometry_create_shell, s.real(0.1, 0.3), s.real(0.5, 2), s.real(0, 3), s.made<amplux_geometry>()),
  CALL(geometry_create_flared_disk, s.real(0.1, 0.3), s.real(0.5, 2), s.real(0, 3), s.real(0.1, 0.5),
       s.real(0.5, 1), s.real(1, 1.5), s.made<amplux_geometry>()),
  CALL(geometry_create_torus, s.real(0.1, 0.3), s.real(0.5, 2), s.real(0, 3), s.real(0, 3),
       s.real(0.2, 1.5), s.made<amplux_geometry>()),
  CALL(geometry_create_exponential_disk, s.real(0.3, 1), s.real(0.1, 1), s.whole(0, 2),
       s.real(0.3, 1), s.real(0, 1), s.made<amplux_geometry>()),
  CALL(geometry_create_sersic, s.real(0.3, 1), s.real(0.6, 4), s.made<amplux_geometry>()),
  CALL(geometry_create_plummer, s.real(0.3, 1), s.made<amplux_geometry>()),
  CALL(geometry_destroy, s.released<amplux_geometry>()),
  CALL(geometry_fill_by_mass, s.pick<amplux_geometry>(), s.grid, s.real(0, 1), s.real(1, 2),
       s.out(s.grid_shape())),
  CALL(geometry_fill_by_optical_depth, s.pick<amplux_geometry>(), s.grid, s.real(0, 1),
       s.vector(0, 1), s.real(1, 2), s.real(1, 2), s.out(s.grid_shape())),

  CALL(simulation_create, s.grid, s.made<amplux_simulation>()),
  CALL(simulation_destroy, s.released<amplux_simulation>()),
  CALL(set_grid, s.sim, s.if_accepted(s.grid, [&s] { s.host.cells[s.sim] = s.grid_shape(); })),
  CALL(set_boundaries, s.sim, s.whole(0, 2), s.selector(AMPLUX_BOUNDARY_MIRROR),
       s.is_wild() ? s.choice(AMPLUX_BOUNDARY_MIRROR) : s.selector(AMPLUX_BOUNDARY_MIRROR)),
  CALL(set_floor_albedo, s.sim, s.real(0, 1)),
  CALL(set_length_unit, s.sim, s.real(0.5, 2)),
  CALL(set_wavelengths, s.if_accepted(s.sim, [&s] { s.host.has_wavelengths = true; }),
       s.rising(s.n + 1, s.host.shortest, s.host.longest)),
  CALL(set_medium, s.sim, s.cells(s.dice.one_of({-0.3, 0.0, 0.0}), 1),
       s.cells(0, s.dice.one_of({0.0, 1.0})), s.optional(s.cells(-0.9, 0.9)),
       mostly_henyey_greenstein(s)),
  CALL(set_medium_from_density, s.sim, s.cells(0, 1), s.cells(0, 1), s.cells(0, 1),
       s.optional(s.cells(-0.9, 0.9)), mostly_henyey_greenstein(s)),

  CALL(dust_create, s.table(), s.field({s.n}, 0, 1), s.field({s.n}, 0, 1),
       s.optional(s.field({s.n}, -0.9, 0.9)), mostly_henyey_greenstein(s), s.made<amplux_dust>()),
  CALL(dust_create_with_matrix, s.table(), s.field({s.n}, 0, 1), s.field({s.n}, 0, 1),
       s.rising(3, 0, half_turn), mueller_matrix(s), s.made<amplux_dust>()),
  CALL(dust_create_mie, s.table(), s.field({s.n}, 1.1, 2), s.field({s.n}, 0, 1),
       s.rising(2, 1e-9, 2e-9), s.array({2}, 1, 2), s.real(1e3, 3e3), s.made<amplux_dust>()),
  CALL(dust_read, s.sample("columns"), s.columns(), s.real(0, 0), s.made<amplux_dust>()),
  CALL(dust_read_mie, s.sample("index"), s.columns(), s.array({}, 1e-8, 1e-7), nullptr,
       s.real(1e3, 3e3), s.made<amplux_dust>()),
  CALL(dust_destroy, s.released<amplux_dust>()),
  CALL(dust_shape, s.dust, s.selector(AMPLUX_DUST_MATRIX), SHAPE),
  CALL(dust_fetch, s.dust, s.selector(AMPLUX_DUST_MATRIX),
       s.out(shape_of(amplux_dust_shape, s.dust, s.selector(AMPLUX_DUST_MATRIX)))),
  CALL(dust_at, s.dust, s.wavelength(), s.out<double>(), s.out<double>(), s.out<double>()),
  CALL(add_dust, s.sim, s.dust, s.cells(0, 1)),
  CALL(clear_dust, s.sim),
  CALL(set_dust_density, s.sim, s.whole(0, 0), s.cells(0, 1)),
  CALL(set_dust_temperature, s.sim, s.whole(0, 0), s.optional(s.cells(10, 300))),
  CALL(set_dust_heating, s.sim, s.whole(0, 0), s.optional(s.cells(0, 10))),

  CALL(set_velocity, s.sim,
       s.optional(s.array(s.dice.chance(0.3) ? Shape{3} : joined(s.host.cells[s.sim], {3}), -300, 300)),
       s.choice(AMPLUX_BASIS_GRID)),
  CALL(add_lyman_alpha, s.sim, s.cells(0, 1e18), s.cells(1e3, 1e4), s.optional(s.cells(0, 1e3)),
       s.whole(0, 1)),
  CALL(add_electrons, s.sim, s.cells(0, 1e28), s.optional(s.cells(0, 1e4))),
  CALL(clear_gas, s.sim),
  CALL(molecule_read, s.sample("molecule"), s.made<amplux_molecule>()),
  CALL(molecule_destroy, s.released<amplux_molecule>()),
  CALL(molecule_shape, s.molecule, s.selector(AMPLUX_MOLECULE_PARTNERS), SHAPE),
  CALL(molecule_fetch, s.molecule, s.selector(AMPLUX_MOLECULE_PARTNERS),
       s.out(shape_of(amplux_molecule_shape, s.molecule, s.selector(AMPLUX_MOLECULE_PARTNERS)))),
  CALL(add_molecule, s.sim, s.molecule, s.cells(0, 1e17), s.cells(10, 100), s.optional(s.cells(0, 300))),
  CALL(set_populations, s.sim, s.whole(0, 0), s.optional(s.array({3}, {0.25, 0.5, 0.25}))),
  CALL(set_collision_partner, s.sim,
       s.is_wild() ? s.choice(AMPLUX_PARTNER_PROTONS) : AMPLUX_PARTNER_PARA_H2, s.cells(0, 1e12)),

  CALL(spectrum_create_blackbody, s.real(3e3, 1e4), s.made<amplux_spectrum>()),
  CALL(spectrum_create_tabulated, s.table(), s.array({s.n}, 0, 1), s.made<amplux_spectrum>()),
  CALL(spectrum_create_line, s.wavelength(), s.made<amplux_spectrum>()),
  CALL(spectrum_read, s.sample("spectrum"), s.columns(), s.made<amplux_spectrum>()),
  CALL(spectrum_shape, s.spectrum, SHAPE),
  CALL(spectrum_fetch, s.spectrum, s.out(shape_of(amplux_spectrum_shape, s.spectrum))),
  CALL(spectrum_destroy, s.released<amplux_spectrum>()),

  CALL(add_point_source, s.sim, s.vector(-1.2, 1.2), s.real(0, 1e3), s.light(), VELOCITY),
  CALL(add_star, s.sim, s.vector(-1.2, 1.2), s.real(0, 0.3), s.real(0, 1e3), s.light(), VELOCITY),
  CALL(add_beam_source, s.sim, s.vector(-1.2, 1.2), s.vector(-1, 1), s.real(0, 1e3), s.light()),
  CALL(add_parallel_source, s.sim, s.vector(-1, 1), s.real(0, 100), s.light()),
  CALL(add_background, s.sim, s.real(0, 10), s.light()),
  CALL(add_cosmic_background, s.sim, s.real(2, 3e3)),
  CALL(add_volume_source, s.sim, s.cells(0, 10), s.light()),
  CALL(clear_sources, s.sim),
  CALL(add_camera, s.sim, s.text(s.dice.one_of({"a", "a", "a", "b"})), s.vector(-1, 1),
       s.vector(-1, 1), s.vector(-0.1, 0.1), s.real(1, 4), s.real(1, 4),
       s.whole<std::int64_t>(1, 3), s.whole<std::int64_t>(1, 2)),
  CALL(clear_cameras, s.sim),

  CALL(set_seed, s.sim, s.dice.bits()),
  CALL(set_life_cycle, s.sim, s.choice(AMPLUX_LIFE_CYCLE_ANALOG)),
  CALL(set_forced_scattering, s.sim, s.choice(AMPLUX_FORCING_NEVER)),
  CALL(set_technique, s.sim, s.choice(AMPLUX_TECHNIQUE_FEEDBACK_TABLE), s.whole(0, 1)),
  CALL(set_lanes, s.sim, s.choice(AMPLUX_LANES_NEON)),
  CALL(set_threads, s.sim, s.is_wild() ? -1 : 1),
  CALL(set_fields, s.sim, s.choice(AMPLUX_FIELDS_NONE)),
  CALL(set_basis, s.sim, s.choice(AMPLUX_BASIS_GRID)),
  CALL(set_speed_of_light, s.sim, s.real(1, 3e8)),
  CALL(set_polarization, s.sim, s.whole(0, 1)),
  CALL(set_iteration_limits, s.sim, s.real(0.05, 0.3), s.whole<std::int64_t>(1, 3)),
  CALL(set_run_limits, s.sim, s.real(0, 0.5), s.real(0, 0)),
  CALL(set_checkpoint, s.sim, s.or_null(s.file(Host::kCheckpoint), 0.1), s.real(1e3, 2e3)),
  CALL(set_log_callback, s.sim, s.or_null(ignore_log, 0.2), s.choice(AMPLUX_LOG_URGENT), nullptr),
  CALL(set_progress_callback, s.sim, Host::watch, &s.host),
  CALL(set_cancel_callback, nullptr, nullptr),

  CALL(run, s.sim, COUNT, s.made<amplux_result>()),
  CALL(resume, s.sim, s.result, COUNT, s.made<amplux_result>()),
  CALL(solve_dust_temperature, s.sim, COUNT, s.made<amplux_result>()),
  CALL(solve_populations, s.sim, COUNT, s.made<amplux_result>()),
  CALL(solve_saturation, s.sim, s.cells(1, 100), COUNT, s.made<amplux_result>()),
  CALL(estimate_multiplication, s.sim, s.out<double>(), s.out<double>()),
  CALL(estimate_critical_gain, s.sim, s.out<double>(), s.out<double>()),

  CALL(result_destroy, s.released<amplux_result>()),
  CALL(result_tally_shape, s.result, s.selector(AMPLUX_TALLY_NET_HEATING), SHAPE),
  CALL(fetch_tally, s.result, s.selector(AMPLUX_TALLY_NET_HEATING), s.statistic(),
       s.out(shape_of(amplux_result_tally_shape, s.result, s.selector(AMPLUX_TALLY_NET_HEATING)))),
  CALL(result_image_shape, CAMERA, SHAPE),
  CALL(fetch_image, CAMERA, LIGHT, s.statistic(), s.out(IMAGE)),
  CALL(fetch_sed, CAMERA, LIGHT, s.real(1, 10), s.statistic(), s.out({joined(IMAGE, {1})[0]})),
  CALL(fetch_velocity_cube, CAMERA, s.wavelength(), s.statistic(), s.out(IMAGE)),
  CALL(fetch_moment_map, CAMERA, s.wavelength(), s.whole(0, 2), s.whole(0, 1), s.statistic(),
       s.out({joined(IMAGE, {1, 1, 1})[1], joined(IMAGE, {1, 1, 1})[2]})),
  CALL(result_molecule_tally_shape, s.result, s.whole(0, 0),
       s.selector(AMPLUX_MOLECULE_TALLY_SATURATION), SHAPE),
  CALL(fetch_molecule_tally, s.result, s.whole(0, 0), s.selector(AMPLUX_MOLECULE_TALLY_SATURATION),
       s.statistic(), s.out(shape_of(amplux_result_molecule_tally_shape, s.result, 0,
                                     s.selector(AMPLUX_MOLECULE_TALLY_SATURATION)))),
  CALL(result_emitted, s.result, s.out<double>()),
  CALL(result_count, s.result, s.choice(AMPLUX_COUNTER_WARNINGS), s.out<std::int64_t>()),
  CALL(result_seconds, s.result, s.unchecked_out<double>()),
  CALL(result_converged, s.result, s.out<std::int32_t>()),
  CALL(result_warning, s.result, s.whole(0, 0), s.whole(0, 1), s.unchecked_out<const char*>()),
  CALL(result_multiplication, s.result, s.unchecked_out<double>(), s.unchecked_out<double>()),
  CALL(result_stop, s.result, s.out<amplux_stop>()),
  CALL(result_forced_scattering, s.result, s.out<amplux_forcing>()),
  CALL(result_lanes, s.result, s.out<amplux_lanes>()),

  CALL(result_grid, s.result, s.made<amplux_grid>()),
  CALL(result_camera, s.result, s.whole(0, 0), s.unchecked_out<const char*>(), s.out<double>(3),
       s.out<double>(3), s.out<double>(3), s.out<double>(), s.out<double>(), s.out<std::int64_t>(),
       s.out<std::int64_t>()),
  CALL(result_seed, s.result, s.out<std::uint64_t>()),
  CALL(result_setting_shape, s.result, s.selector(AMPLUX_SETTING_MAX_ITERATIONS), SHAPE),
  CALL(fetch_setting, s.result, s.selector(AMPLUX_SETTING_MAX_ITERATIONS),
       s.out(shape_of(amplux_result_setting_shape, s.result, s.selector(AMPLUX_SETTING_MAX_ITERATIONS)))),
  CALL(result_save, s.result, s.file("result.h5")),
  CALL(result_save_alone, s.result, s.file("result.h5")),
  CALL(result_load, s.is_wild() ? s.sample("columns") : s.file("result.h5"), s.made<amplux_result>()),
};
// clang-format on

#undef CALL
#undef SHAPE
#undef CAMERA
#undef LIGHT
#undef IMAGE
#undef VELOCITY
#undef COUNT

}  // namespace capi_test
