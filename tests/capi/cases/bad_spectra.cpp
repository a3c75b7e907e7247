#include <cstdint>
#include <memory>
#include <vector>

#include "refusal.hpp"

using namespace capi_test;

namespace {

/// A star in the model's medium and in grey dust, in two bins of wavelength.
struct Dusty {
  Array table = list({1e-7, 1e-5, 1e-3}), one = scalar(1), density = cells(0.5);
  Model model;
  amplux_simulation* simulation = model.get();
  std::unique_ptr<amplux_spectrum, Destroy> sun =
      make<amplux_spectrum>(amplux_spectrum_create_blackbody, 5800.0);
  std::unique_ptr<amplux_dust, Destroy> grey = make<amplux_dust>(
      amplux_dust_create, table.get(), one.get(), one.get(), nullptr, AMPLUX_PHASE_ISOTROPIC);

  Dusty() {
    // It would take nearly all the time of these short runs.
    must(amplux_set_technique(simulation, AMPLUX_TECHNIQUE_CRITICALITY_CHECK, 0));
    must(amplux_clear_sources(simulation));
    must(amplux_set_wavelengths(simulation, table.get()));
    must(amplux_add_dust(simulation, grey.get(), density.get()));
    must(amplux_add_star(simulation, inside.data(), 0.01, 1000, sun.get(), nullptr));
  }

  std::int64_t work() const {
    std::int64_t count = 0;
    must(amplux_result_count(model.run().get(), AMPLUX_COUNTER_CELLS_CROSSED, &count));
    return count;
  }
};

}  // namespace

TEST_CASE_METHOD(Dusty, "every null pointer to a call about spectra or dust is refused") {
  amplux_spectrum* spectrum = nullptr;
  amplux_dust* dust = nullptr;
  amplux_result* solved = nullptr;
  Array angles = list({0, 3.141592653589793}), matrix({3, 2, 4}, 1), out({3}, 7), sed({2}, 7);
  double number = 7;
  std::int32_t rank = 7;
  Shape shape(AMPLUX_MAX_RANK, 7);
  const std::int64_t before = work();

  CHECK_EACH_NULL(amplux_spectrum_create_blackbody, 300.0, &spectrum);
  CHECK_EACH_NULL(amplux_spectrum_create_line, 1e-6, &spectrum);
  CHECK_EACH_NULL(amplux_spectrum_create_tabulated, table.get(), table.get(), &spectrum);
  CHECK_EACH_NULL(amplux_dust_create, table.get(), one.get(), one.get(), nullptr,
                  AMPLUX_PHASE_RAYLEIGH, &dust);
  CHECK_EACH_NULL(amplux_dust_create_with_matrix, table.get(), one.get(), one.get(), angles.get(),
                  matrix.get(), &dust);
  CHECK_EACH_NULL(amplux_dust_create_mie, table.get(), one.get(), one.get(), scalar(1e-8).get(),
                  nullptr, 3000.0, &dust);
  CHECK_EACH_NULL(amplux_dust_shape, grey.get(), AMPLUX_DUST_ABSORPTION, &rank, shape.data());
  CHECK_EACH_NULL(amplux_dust_fetch, grey.get(), AMPLUX_DUST_ABSORPTION, out.get());
  CHECK_EACH_NULL(amplux_dust_at, grey.get(), 1e-6, &number, &number, &number);
  CHECK_EACH_NULL(amplux_add_dust, simulation, grey.get(), one.get());
  CHECK_EACH_NULL(amplux_clear_dust, simulation);
  CHECK_EACH_NULL(amplux_set_dust_density, simulation, 0, one.get());
  CHECK_EACH_NULL(amplux_set_dust_temperature, simulation, 0, nullptr);
  CHECK_EACH_NULL(amplux_set_dust_heating, simulation, 0, nullptr);
  CHECK_EACH_NULL(amplux_solve_dust_temperature, simulation, 100, &solved);
  CHECK_EACH_NULL(amplux_fetch_sed, model.run().get(), camera, AMPLUX_COMPONENT_TOTAL,
                  AMPLUX_STOKES_I, 1.0, AMPLUX_STATISTIC_VALUE, sed.get());

  CHECK((spectrum == nullptr && dust == nullptr && solved == nullptr));
  CHECK((number == 7 && rank == 7 && shape[0] == 7 && out.values[0] == 7 && sed.values[0] == 7));
  CHECK(work() == before);
}

TEST_CASE("a table of wavelengths that is not in order or not positive is refused") {
  Array bad = list(GENERATE(values<std::vector<double>>(
      {{1}, {1, 1}, {1, 3, 2}, {0, 1}, {-2, -1}, {1, not_a_number}, {1, infinity}})));
  CAPTURE(bad.values);
  Array ones(Shape{static_cast<std::int64_t>(bad.values.size())}, 1), one = scalar(1);
  amplux_spectrum* spectrum = nullptr;
  amplux_dust* dust = nullptr;
  const Model model;
  must(amplux_clear_sources(model.get()));
  check_refused(amplux_set_wavelengths(model.get(), bad.get()), {"expected"});
  check_refused(amplux_spectrum_create_tabulated(bad.get(), ones.get(), &spectrum),
                {"wavelengths"});
  check_refused(
      amplux_dust_create(bad.get(), one.get(), one.get(), nullptr, AMPLUX_PHASE_ISOTROPIC, &dust),
      {"wavelengths"});
  check_refused(
      amplux_dust_create_mie(bad.get(), one.get(), one.get(), one.get(), nullptr, 1, &dust),
      {"wavelengths"});
  CHECK((spectrum == nullptr && dust == nullptr));
}

TEST_CASE_METHOD(Dusty, "a spectral number that is negative or not finite is refused by name") {
  const double bad = GENERATE(-1.0, not_a_number, infinity);
  CAPTURE(bad);
  const std::int64_t before = work();
  amplux_spectrum* spectrum = nullptr;
  amplux_dust* dust = nullptr;
  Array column = list({1, bad, 1}), size = scalar(1e-8), sed({2}, 7);
  double number = 7;
  density.cell(2, 1, 3) = bad;

  check_refused(amplux_spectrum_create_blackbody(bad, &spectrum), {"temperature"});
  check_refused(amplux_spectrum_create_line(bad, &spectrum), {"wavelength"});
  check_refused(amplux_spectrum_create_tabulated(table.get(), column.get(), &spectrum),
                {"values[1]"});
  check_refused(amplux_dust_create(table.get(), one.get(), column.get(), nullptr,
                                   AMPLUX_PHASE_ISOTROPIC, &dust),
                {"scattering[1]"});
  check_refused(
      amplux_dust_create_mie(table.get(), column.get(), one.get(), size.get(), nullptr, 1, &dust),
      {"n[1]"});
  check_refused(amplux_dust_create_mie(table.get(), one.get(), one.get(), scalar(bad).get(),
                                       nullptr, 1, &dust),
                {"radii"});
  check_refused(
      amplux_dust_create_mie(table.get(), one.get(), one.get(), size.get(), nullptr, bad, &dust),
      {"bulk_density"});
  check_refused(amplux_dust_at(grey.get(), bad, &number, &number, &number), {"wavelength"});
  check_refused(amplux_add_dust(simulation, grey.get(), density.get()), {"density[2, 1, 3]"});
  check_refused(amplux_set_dust_density(simulation, 0, density.get()), {"density[2, 1, 3]"});
  check_refused(amplux_set_dust_temperature(simulation, 0, density.get()),
                {"temperature[2, 1, 3]"});
  check_refused(amplux_set_dust_heating(simulation, 0, density.get()), {"power[2, 1, 3]"});
  check_refused(amplux_fetch_sed(model.run().get(), camera, AMPLUX_COMPONENT_TOTAL, AMPLUX_STOKES_I,
                                 bad, AMPLUX_STATISTIC_VALUE, sed.get()),
                {"distance"});

  CHECK((spectrum == nullptr && dust == nullptr && number == 7 && sed.values[0] == 7));
  CHECK(work() == before);
}

TEST_CASE_METHOD(Dusty, "an unknown constant or index of dust is refused by name") {
  amplux_dust* dust = nullptr;
  std::int32_t rank = 7;
  Shape shape(AMPLUX_MAX_RANK);
  Array sed({2}, 7);
  for (const auto law : {unknown<amplux_phase_function>(), AMPLUX_PHASE_TWO_STREAM}) {
    check_refused(amplux_dust_create(table.get(), one.get(), one.get(), nullptr, law, &dust),
                  {"phase_function"});
  }
  const auto property = unknown<amplux_dust_property>();
  check_refused(amplux_dust_shape(grey.get(), property, &rank, shape.data()), {"property"});
  check_refused(amplux_dust_fetch(grey.get(), property, table.get()), {"property"});
  check_refused(amplux_dust_fetch(grey.get(), AMPLUX_DUST_SCATTERING, sed.get()), {"out", "(3)"});
  for (const std::int32_t index : {-1, 1}) {
    check_refused(amplux_set_dust_density(simulation, index, one.get()), {"index"});
    check_refused(amplux_set_dust_temperature(simulation, index, nullptr), {"index"});
    check_refused(amplux_set_dust_heating(simulation, index, nullptr), {"index"});
  }

  const Result result = model.run();
  const auto fetch = [&](const char* name, auto component, auto stokes, auto statistic) {
    return amplux_fetch_sed(result.get(), name, component, stokes, 1, statistic, sed.get());
  };
  const auto total = AMPLUX_COMPONENT_TOTAL;
  const auto value = AMPLUX_STATISTIC_VALUE;
  check_refused(fetch("top", total, AMPLUX_STOKES_I, value), {"top"});
  check_refused(fetch(camera, unknown<amplux_component>(), AMPLUX_STOKES_I, value), {"component"});
  check_refused(fetch(camera, total, unknown<amplux_stokes>(), value), {"stokes"});
  check_refused(fetch(camera, total, AMPLUX_STOKES_I, unknown<amplux_statistic>()), {"statistic"});
  CHECK((dust == nullptr && rank == 7 && sed.values[0] == 7));
}

TEST_CASE_METHOD(Dusty, "spectra and dust are refused where they do not fit the wavelengths") {
  const std::int64_t before = work();
  amplux_result* result = nullptr;
  const auto radio = make<amplux_spectrum>(amplux_spectrum_create_line, 0.21);
  const auto narrow = make<amplux_dust>(amplux_dust_create, list({1e-6, 1e-3}).get(), one.get(),
                                        one.get(), nullptr, AMPLUX_PHASE_ISOTROPIC);
  check_refused(amplux_add_background(simulation, 1, nullptr), {"spectrum"});
  check_refused(amplux_add_background(simulation, 1, radio.get()), {"spectrum"});
  check_refused(amplux_add_dust(simulation, narrow.get(), one.get()), {"1e-07"});
  check_refused(amplux_set_wavelengths(simulation, nullptr), {});
  check_refused(amplux_solve_dust_temperature(simulation, 0, &result), {"histories"});
  CHECK(work() == before);

  const Model plain;
  check_refused(amplux_add_background(plain.get(), 1, sun.get()), {"wavelengths"});
  check_refused(amplux_add_dust(plain.get(), grey.get(), one.get()), {"wavelengths"});
  check_refused(amplux_solve_dust_temperature(plain.get(), 100, &result), {"dust"});
  CHECK(result == nullptr);
  check_unchanged(plain);
}
