#include <string>
#include <vector>

#include "refusal.hpp"

using namespace capi_test;

TEST_CASE("edges that do not rise are refused by the name of their axis") {
  const auto values_of_edges = GENERATE(values<std::vector<double>>(
      {{0, 1, 1}, {0, 2, 1}, {1, 0}, {0, not_a_number, 1}, {0, 1, infinity}, {0}}));
  const int axis = GENERATE(0, 1, 2);
  CAPTURE(values_of_edges);
  std::vector<Array> edges(3, unit_edges(2));
  edges[axis] = Array({static_cast<std::int64_t>(values_of_edges.size())}, 0);
  edges[axis].values = values_of_edges;
  amplux_grid* grid = nullptr;
  check_refused(amplux_grid_create_cartesian(edges[0].get(), edges[1].get(), edges[2].get(), &grid),
                {std::string(1, "xyz"[axis]) + "_edges"});
  CHECK(grid == nullptr);
}

TEST_CASE("a direction that is zero or not finite is refused") {
  const auto bad = GENERATE(values<Vector>({{0, 0, 0}, {not_a_number, 0, 1}, {0, infinity, 0}}));
  const Model model;
  check_refused(amplux_add_beam_source(model.get(), inside.data(), bad.data(), 1, nullptr),
                {"direction"});
  check_refused(amplux_add_parallel_source(model.get(), bad.data(), 1, nullptr), {"direction"});
  check_refused(model.add_camera("new", bad), {"direction"});
  check_refused(model.add_camera("new", along_x, bad), {"up"});
  check_unchanged(model);
}

TEST_CASE("a position that is not finite is refused") {
  const auto bad = GENERATE(values<Vector>({{0, not_a_number, 0}, {0, 0, -infinity}}));
  const Model model;
  check_refused(amplux_add_point_source(model.get(), bad.data(), 1, nullptr, nullptr),
                {"position"});
  check_refused(amplux_add_beam_source(model.get(), bad.data(), along_x.data(), 1, nullptr),
                {"position"});
  check_refused(amplux_add_star(model.get(), bad.data(), 1, 1, nullptr, nullptr), {"position"});
  check_refused(
      amplux_add_camera(model.get(), "new", along_x.data(), along_z.data(), bad.data(), 1, 1, 1, 1),
      {"center"});
  check_unchanged(model);
}

TEST_CASE("a camera that cannot take a picture is refused and leaves its name free") {
  const Model model;
  check_refused(model.add_camera("new", {1, 2, 3}, {2, 4, 6}), {"up", "parallel"});
  check_refused(model.add_camera("new", along_z, {0, 0, -1}), {"up", "parallel"});
  for (const double width : {0.0, -1.0, not_a_number, infinity}) {
    check_refused(model.add_camera("new", along_x, along_z, width), {"width"});
  }
  check_refused(model.add_camera("new", along_x, along_z, 1, 0, 1), {"columns"});
  check_refused(model.add_camera("new", along_x, along_z, 1, 1, -1), {"rows"});
  check_refused(model.add_camera(""), {"name"});
  check_refused(model.add_camera(camera), {camera});
  check_unchanged(model);
  CHECK(model.add_camera("new") == AMPLUX_OK);
}

TEST_CASE("a run needs a source and at least one history") {
  const Model model;
  amplux_result* result = nullptr;
  check_refused(amplux_run(model.get(), 0, &result), {"histories"});
  check_refused(amplux_run(model.get(), -5, &result), {"histories", "-5"});
  must(amplux_clear_sources(model.get()));
  check_refused(amplux_run(model.get(), 10, &result), {"source"});
  CHECK(result == nullptr);
  must(amplux_add_point_source(model.get(), inside.data(), 1, nullptr, nullptr));
  check_unchanged(model);
}

TEST_CASE("an array of the wrong shape is refused with the shape that was expected") {
  const auto shape = GENERATE(
      values<Shape>({{nz, ny, nx}, {nx, ny, nz + 1}, {nx, ny}, {nx * ny * nz}, {nx, ny, nz, 1}}));
  CAPTURE(shape);
  Model model;
  model.scattering = Array(shape, 1);
  check_refused(model.set_medium(), {"scattering", "3, 4, 5"});
  check_refused(amplux_add_volume_source(model.get(), model.scattering.get(), nullptr),
                {"luminosity", "3, 4, 5"});
  check_unchanged(model);
}

TEST_CASE("a descriptor with a senseless member is refused") {
  using Damage = void (*)(amplux_array&);
  const auto [word, damage] = GENERATE(table<std::string, Damage>({
      {"data", [](amplux_array& a) { a.data = nullptr; }},
      {"type", [](amplux_array& a) { a.type = unknown<amplux_type>(); }},
      {"layout", [](amplux_array& a) { a.layout = unknown<amplux_layout>(); }},
      {"memory", [](amplux_array& a) { a.memory = unknown<amplux_memory>(); }},
      {"rank", [](amplux_array& a) { a.rank = -1; }},
      {"rank", [](amplux_array& a) { a.rank = AMPLUX_MAX_RANK + 1; }},
      {"shape", [](amplux_array& a) { a.shape[1] = -ny; }},
  }));
  Model model;
  amplux_array damaged = *model.absorption.get();
  damage(damaged);
  check_refused(amplux_set_medium(model.get(), &damaged, model.scattering.get(), nullptr,
                                  AMPLUX_PHASE_ISOTROPIC),
                {"absorption", word});
  check_unchanged(model);
}

TEST_CASE("a setting out of range is refused by name and changes nothing") {
  Model model;
  amplux_simulation* simulation = model.get();
  check_refused(amplux_set_life_cycle(simulation, unknown<amplux_life_cycle>()), {"life_cycle"});
  check_refused(amplux_set_forced_scattering(simulation, unknown<amplux_forcing>()), {"forcing"});
  check_refused(amplux_set_technique(simulation, unknown<amplux_technique>(), 0), {"technique"});
  check_refused(amplux_set_lanes(simulation, unknown<amplux_lanes>()), {"lanes"});
  check_refused(amplux_set_fields(simulation, unknown<amplux_fields>()), {"fields"});
  check_refused(amplux_set_threads(simulation, -1), {"threads", "-1"});
  check_refused(amplux_set_run_limits(simulation, -0.5, 0), {"relative_error", "-0.5"});
  check_refused(amplux_set_run_limits(simulation, 0.9, not_a_number), {"max_seconds"});
  check_refused(amplux_set_medium(simulation, model.absorption.get(), model.scattering.get(),
                                  nullptr, unknown<amplux_phase_function>()),
                {"phase_function"});
  check_refused(amplux_set_medium(simulation, model.absorption.get(), model.scattering.get(),
                                  model.asymmetry.get(), AMPLUX_PHASE_ISOTROPIC),
                {"asymmetry"});
  check_unchanged(model);
}

TEST_CASE("a boundary or a unit out of range is refused by name and changes nothing") {
  const Model model;
  amplux_simulation* simulation = model.get();
  const auto open = AMPLUX_BOUNDARY_OPEN, mirror = AMPLUX_BOUNDARY_MIRROR;
  check_refused(amplux_set_boundaries(simulation, 3, mirror, open), {"axis", "3"});
  check_refused(amplux_set_boundaries(simulation, -1, mirror, open), {"axis", "-1"});
  check_refused(amplux_set_boundaries(simulation, 0, unknown<amplux_boundary>(), open), {"lower"});
  check_refused(amplux_set_boundaries(simulation, 0, mirror, unknown<amplux_boundary>()),
                {"upper"});
  check_refused(amplux_set_boundaries(simulation, 0, AMPLUX_BOUNDARY_PERIODIC, open), {"periodic"});
  check_refused(amplux_set_basis(simulation, unknown<amplux_basis>()), {"basis"});
  check_refused(amplux_set_polarization(simulation, 2), {"enabled", "2"});
  check_refused(amplux_set_floor_albedo(simulation, 1.5), {"albedo", "1.5"});
  check_refused(amplux_set_iteration_limits(simulation, 0.1, 0), {"max_iterations"});
  check_refused(amplux_set_length_unit(simulation, 0), {"expected"});
  check_refused(amplux_set_speed_of_light(simulation, 0), {"speed"});
  check_refused(amplux_set_wavelengths(simulation, list({1, 2}).get()), {"source"});
  check_unchanged(model);
}

TEST_CASE("a number that is negative or not finite is refused wherever it is a size") {
  const double bad = GENERATE(-1.0, not_a_number, infinity);
  CAPTURE(bad);
  Model model;
  amplux_simulation* simulation = model.get();
  check_refused(amplux_set_floor_albedo(simulation, bad), {"albedo"});
  check_refused(amplux_set_length_unit(simulation, bad), {"expected"});
  check_refused(amplux_set_speed_of_light(simulation, bad), {"speed"});
  check_refused(amplux_set_iteration_limits(simulation, bad, 5), {"tolerance"});
  check_refused(amplux_add_star(simulation, inside.data(), bad, 1, nullptr, nullptr), {"radius"});
  check_refused(amplux_add_star(simulation, inside.data(), 0.1, bad, nullptr, nullptr),
                {"luminosity"});
  check_refused(amplux_add_parallel_source(simulation, along_x.data(), bad, nullptr), {"flux"});
  check_refused(amplux_add_background(simulation, bad, nullptr), {"intensity"});
  Array density = cells(1);
  density.cell(2, 1, 3) = bad;
  check_refused(amplux_set_medium_from_density(simulation, density.get(), scalar(1).get(),
                                               scalar(0).get(), nullptr, AMPLUX_PHASE_ISOTROPIC),
                {"density[2, 1, 3]"});
  check_unchanged(model);
}

TEST_CASE("a fetch of something that the result lacks is refused and writes nothing") {
  const Model model;
  must(amplux_set_fields(model.get(), AMPLUX_FIELDS_NONE));
  const Result result = model.run();
  const auto value = AMPLUX_STATISTIC_VALUE;
  Array field = cells(7), image({rows, columns}, 7);
  check_refused(amplux_fetch_tally(result.get(), AMPLUX_TALLY_MEAN_INTENSITY, value, field.get()),
                {"fields"});
  check_refused(amplux_fetch_tally(result.get(), unknown<amplux_tally>(), value, field.get()),
                {"tally"});
  const auto fetch_image = [&](const char* name, auto component, auto statistic) {
    return amplux_fetch_image(result.get(), name, component, AMPLUX_STOKES_I, statistic,
                              image.get());
  };
  check_refused(fetch_image("top", AMPLUX_COMPONENT_TOTAL, value), {"top"});
  check_refused(fetch_image(camera, unknown<amplux_component>(), value), {"component"});
  check_refused(fetch_image(camera, AMPLUX_COMPONENT_TOTAL, unknown<amplux_statistic>()),
                {"statistic"});
  check_refused(amplux_fetch_image(result.get(), camera, AMPLUX_COMPONENT_TOTAL,
                                   unknown<amplux_stokes>(), value, image.get()),
                {"stokes"});
  check_refused(amplux_fetch_image(result.get(), camera, AMPLUX_COMPONENT_TOTAL, AMPLUX_STOKES_Q,
                                   value, image.get()),
                {"polari"});
  check_refused(amplux_fetch_tally(result.get(), AMPLUX_TALLY_HEATING, value, field.get()),
                {"fields"});
  check_refused(amplux_fetch_tally(result.get(), AMPLUX_TALLY_DUST_TEMPERATURE, value, field.get()),
                {"temperature"});
  check_refused(amplux_fetch_tally(result.get(), AMPLUX_TALLY_ESCAPED_SPECTRUM, value, field.get()),
                {"wavelength"});
  CHECK(field.values == cells(7).values);
  CHECK(image.values == std::vector<double>(rows * columns, 7));
}

TEST_CASE("a result cannot be resumed by a changed or another simulation") {
  Model model;
  const Result earlier = model.run();
  amplux_result* result = nullptr;
  Model other;
  other.scattering = cells(1);
  must(other.set_medium());
  check_refused(amplux_resume(other.get(), earlier.get(), 10, &result), {"another simulation"});
  must(amplux_set_seed(model.get(), 2));
  check_refused(amplux_resume(model.get(), earlier.get(), 10, &result), {"seed"});
  CHECK(result == nullptr);
}
