#include <cstdint>
#include <vector>

#include "refusal.hpp"

using namespace capi_test;

TEST_CASE("every null pointer to a call that sets up is refused and changes nothing") {
  Model model;
  amplux_simulation* simulation = model.get();
  amplux_grid* new_grid = nullptr;
  amplux_simulation* new_simulation = nullptr;
  Array edges = unit_edges(2), field = cells(1);
  const double *point = inside.data(), *x = along_x.data(), *z = along_z.data();

  CHECK_EACH_NULL(amplux_grid_create_cartesian, edges.get(), edges.get(), edges.get(), &new_grid);
  CHECK_EACH_NULL(amplux_simulation_create, model.grid.get(), &new_simulation);
  CHECK_EACH_NULL(amplux_set_medium, simulation, field.get(), field.get(), nullptr,
                  AMPLUX_PHASE_ISOTROPIC);
  CHECK_EACH_NULL(amplux_add_point_source, simulation, point, 1.0, nullptr, nullptr);
  CHECK_EACH_NULL(amplux_add_beam_source, simulation, point, x, 1.0, nullptr);
  CHECK_EACH_NULL(amplux_add_volume_source, simulation, field.get(), nullptr);
  CHECK_EACH_NULL(amplux_add_star, simulation, point, 0.1, 1.0, nullptr, nullptr);
  CHECK_EACH_NULL(amplux_add_parallel_source, simulation, x, 1.0, nullptr);
  CHECK_EACH_NULL(amplux_add_background, simulation, 1.0, nullptr);
  CHECK_EACH_NULL(amplux_set_medium_from_density, simulation, field.get(), field.get(), field.get(),
                  nullptr, AMPLUX_PHASE_RAYLEIGH);
  CHECK_EACH_NULL(amplux_set_grid, simulation, model.grid.get());
  CHECK_EACH_NULL(amplux_set_boundaries, simulation, 0, AMPLUX_BOUNDARY_MIRROR,
                  AMPLUX_BOUNDARY_OPEN);
  CHECK_EACH_NULL(amplux_set_floor_albedo, simulation, 0.5);
  CHECK_EACH_NULL(amplux_set_length_unit, simulation, 2.0);
  CHECK_EACH_NULL(amplux_set_wavelengths, simulation, nullptr);
  CHECK_EACH_NULL(amplux_set_basis, simulation, AMPLUX_BASIS_GRID);
  CHECK_EACH_NULL(amplux_set_speed_of_light, simulation, 1.0);
  CHECK_EACH_NULL(amplux_set_polarization, simulation, 1);
  CHECK_EACH_NULL(amplux_set_iteration_limits, simulation, 0.1, 5);
  CHECK_EACH_NULL(amplux_clear_sources, simulation);
  CHECK_EACH_NULL(amplux_add_camera, simulation, "new", x, z, point, 1.0, 1.0, 1, 1);
  CHECK_EACH_NULL(amplux_clear_cameras, simulation);
  CHECK_EACH_NULL(amplux_set_seed, simulation, 2);
  CHECK_EACH_NULL(amplux_set_life_cycle, simulation, AMPLUX_LIFE_CYCLE_SPLIT);
  CHECK_EACH_NULL(amplux_set_forced_scattering, simulation, AMPLUX_FORCING_NEVER);
  CHECK_EACH_NULL(amplux_set_technique, simulation, AMPLUX_TECHNIQUE_ROULETTE, 0);
  CHECK_EACH_NULL(amplux_set_lanes, simulation, AMPLUX_LANES_SCALAR);
  CHECK_EACH_NULL(amplux_set_threads, simulation, 1);
  CHECK_EACH_NULL(amplux_set_fields, simulation, AMPLUX_FIELDS_NONE);
  CHECK_EACH_NULL(amplux_set_run_limits, simulation, 0.1, 1.0);
  CHECK_EACH_NULL(amplux_set_log_callback, simulation, nullptr, AMPLUX_LOG_INFO, nullptr);
  CHECK_EACH_NULL(amplux_set_progress_callback, simulation, nullptr, nullptr);

  CHECK(new_grid == nullptr);
  CHECK(new_simulation == nullptr);
  check_unchanged(model);
}

TEST_CASE("every null pointer to a call with outputs is refused and none of them is written") {
  const Model model;
  const Result owner = model.run();
  const amplux_result* result = owner.get();
  amplux_result* new_result = nullptr;
  Array field = cells(7), vectors({nx, ny, nz, 3}, 7), image({rows, columns}, 7);
  double number = 7;
  std::int32_t small = 7;
  Shape shape(AMPLUX_MAX_RANK, 7);
  amplux_stop stop = AMPLUX_STOP_MAX_SECONDS;
  amplux_forcing forcing = AMPLUX_FORCING_AUTO;
  amplux_lanes lanes = AMPLUX_LANES_AUTO;
  const auto value = AMPLUX_STATISTIC_VALUE;

  CHECK_EACH_NULL(amplux_grid_shape, model.grid.get(), &small, shape.data());
  CHECK_EACH_NULL(amplux_grid_volumes, model.grid.get(), field.get());
  CHECK_EACH_NULL(amplux_grid_centers, model.grid.get(), vectors.get());
  CHECK_EACH_NULL(amplux_run, model.get(), 10, &new_result);
  CHECK_EACH_NULL(amplux_resume, model.get(), result, 10, &new_result);
  CHECK_EACH_NULL(amplux_estimate_multiplication, model.get(), &number, &number);
  CHECK_EACH_NULL(amplux_estimate_critical_gain, model.get(), &number, &number);
  CHECK_EACH_NULL(amplux_result_tally_shape, result, AMPLUX_TALLY_FLUX, &small, shape.data());
  CHECK_EACH_NULL(amplux_fetch_tally, result, AMPLUX_TALLY_ABSORBED, value, field.get());
  CHECK_EACH_NULL(amplux_result_image_shape, result, camera, &small, shape.data());
  CHECK_EACH_NULL(amplux_fetch_image, result, camera, AMPLUX_COMPONENT_TOTAL, AMPLUX_STOKES_I,
                  value, image.get());
  CHECK_EACH_NULL(amplux_result_emitted, result, &number);
  CHECK_EACH_NULL(amplux_result_count, result, AMPLUX_COUNTER_PACKETS, shape.data());
  CHECK_EACH_NULL(amplux_result_seconds, result, &number);
  CHECK_EACH_NULL(amplux_result_converged, result, &small);
  CHECK_EACH_NULL(amplux_result_multiplication, result, &number, &number);
  CHECK_EACH_NULL(amplux_result_stop, result, &stop);
  CHECK_EACH_NULL(amplux_result_forced_scattering, result, &forcing);
  CHECK_EACH_NULL(amplux_result_lanes, result, &lanes);

  CHECK(new_result == nullptr);
  CHECK(number == 7);
  CHECK(small == 7);
  CHECK(shape == Shape(AMPLUX_MAX_RANK, 7));
  CHECK(stop == AMPLUX_STOP_MAX_SECONDS);
  CHECK(forcing == AMPLUX_FORCING_AUTO);
  CHECK(lanes == AMPLUX_LANES_AUTO);
  for (const Array* array : {&field, &vectors, &image}) {
    CHECK(array->values == std::vector<double>(array->values.size(), 7));
  }
}

TEST_CASE("destroying a null handle does nothing") {
  CHECK(amplux_grid_destroy(nullptr) == AMPLUX_OK);
  CHECK(amplux_simulation_destroy(nullptr) == AMPLUX_OK);
  CHECK(amplux_result_destroy(nullptr) == AMPLUX_OK);
  CHECK(amplux_communicator_destroy(nullptr) == AMPLUX_OK);
  CHECK(amplux_geometry_destroy(nullptr) == AMPLUX_OK);
  CHECK(amplux_spectrum_destroy(nullptr) == AMPLUX_OK);
  CHECK(amplux_dust_destroy(nullptr) == AMPLUX_OK);
  CHECK(amplux_molecule_destroy(nullptr) == AMPLUX_OK);
}

TEST_CASE("a buffer that is too small is refused and not written") {
  const auto shape = GENERATE(values<Shape>({{}, {rows, columns - 1}, {nx, ny, nz - 1}}));
  CAPTURE(shape);
  const Model model;
  const Result result = model.run();
  Array out(shape, 7);
  // Room beyond the stated shape, so that an overrun shows here and does no harm.
  const std::vector<double> untouched(1000, 7);
  out.values = untouched;
  const auto value = AMPLUX_STATISTIC_VALUE;
  check_refused(amplux_grid_volumes(model.grid.get(), out.get()), {"out", "3, 4, 5"});
  check_refused(amplux_grid_centers(model.grid.get(), out.get()), {"out", "3, 4, 5, 3"});
  check_refused(amplux_fetch_tally(result.get(), AMPLUX_TALLY_ABSORBED, value, out.get()),
                {"out", "3, 4, 5"});
  check_refused(amplux_fetch_image(result.get(), camera, AMPLUX_COMPONENT_TOTAL, AMPLUX_STOKES_I,
                                   value, out.get()),
                {"out", "2, 3"});
  CHECK(out.values == untouched);
}
