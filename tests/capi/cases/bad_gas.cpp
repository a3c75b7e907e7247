#include <unistd.h>

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <memory>
#include <string>

#include "refusal.hpp"

using namespace capi_test;

namespace {

/// A file for as long as this lives.
class File {
 public:
  explicit File(const char* text)
      : path_(std::filesystem::temp_directory_path() / "amplux-test-XXXXXX") {
    close(mkstemp(path_.data()));
    std::ofstream(path_) << text;
  }
  ~File() { std::remove(path()); }
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  const char* path() const { return path_.c_str(); }

 private:
  std::string path_;
};

constexpr const char* two_levels =
    "!MOLECULE\nmodel\n!WEIGHT\n20\n!LEVELS\n2\n!LEVEL\n1 0 1\n2 10 3\n"
    "!LINES\n1\n!LINE\n1 2 1 1e-4 299.792458 14.4\n"
    "!PARTNERS\n1\n!BETWEEN\n1 H2\n!TRANSITIONS\n1\n!TEMPERATURES\n2\n!KELVIN\n1 1000\n"
    "!RATES\n1 2 1 1e-10 1e-10\n";

/// Molecules in the model's medium, lit in three channels about their line at 1 mm.
struct Gassy {
  static constexpr double rest = 1e-3;
  File lamda{two_levels};
  Array warm = scalar(50), field = cells(1e12), cube{{3, rows, columns}, 7},
        map{{rows, columns}, 7};
  Model model;
  amplux_simulation* simulation = model.get();
  std::unique_ptr<amplux_spectrum, Destroy> line =
      make<amplux_spectrum>(amplux_spectrum_create_line, rest);
  std::unique_ptr<amplux_molecule, Destroy> molecule =
      make<amplux_molecule>(amplux_molecule_read, lamda.path());
  amplux_result* none = nullptr;
  std::int32_t rank = 7;
  Shape shape = Shape(AMPLUX_MAX_RANK, 7);
  std::int64_t work_at_first = 0;

  Gassy() {
    must(amplux_clear_sources(simulation));
    must(amplux_set_wavelengths(simulation,
                                list({0.99999e-3, 0.999999e-3, 1.000001e-3, 1.00001e-3}).get()));
    must(amplux_add_point_source(simulation, inside.data(), 1, line.get(), nullptr));
    must(amplux_add_molecule(simulation, molecule.get(), field.get(), warm.get(), nullptr));
    must(amplux_set_collision_partner(simulation, AMPLUX_PARTNER_H2, field.get()));
    must(amplux_set_iteration_limits(simulation, 0.1, 2));
    work_at_first = work();
  }

  std::int64_t work() const {
    std::int64_t count = 0;
    must(amplux_result_count(model.run(200).get(), AMPLUX_COUNTER_CELLS_CROSSED, &count));
    return count;
  }

  void check_nothing_changed() const {
    CHECK((none == nullptr && rank == 7 && shape[0] == 7));
    CHECK((cube.values[0] == 7 && map.values[0] == 7));
    CHECK(work() == work_at_first);
  }

  Result solve() const { return make<amplux_result>(amplux_solve_populations, simulation, 960); }
};

}  // namespace

TEST_CASE_METHOD(Gassy, "every null pointer to a call about gas or lines is refused") {
  const auto value = AMPLUX_STATISTIC_VALUE;
  const Result light = model.run(200);
  Array levels({2}, 7), shares({2, nx, ny, nz}, 7);
  CHECK_EACH_NULL(amplux_set_velocity, simulation, nullptr, AMPLUX_BASIS_GRID);
  CHECK_EACH_NULL(amplux_add_lyman_alpha, simulation, field.get(), warm.get(), nullptr, 1);
  CHECK_EACH_NULL(amplux_add_electrons, simulation, field.get(), nullptr);
  CHECK_EACH_NULL(amplux_clear_gas, simulation);
  CHECK_EACH_NULL(amplux_molecule_shape, molecule.get(), AMPLUX_MOLECULE_WEIGHTS, &rank,
                  shape.data());
  CHECK_EACH_NULL(amplux_molecule_fetch, molecule.get(), AMPLUX_MOLECULE_WEIGHTS, levels.get());
  CHECK_EACH_NULL(amplux_add_molecule, simulation, molecule.get(), field.get(), warm.get(),
                  nullptr);
  CHECK_EACH_NULL(amplux_set_populations, simulation, 0, nullptr);
  CHECK_EACH_NULL(amplux_set_collision_partner, simulation, AMPLUX_PARTNER_H2, nullptr);
  CHECK_EACH_NULL(amplux_add_cosmic_background, simulation, 3.0);
  CHECK_EACH_NULL(amplux_solve_populations, simulation, 960, &none);
  CHECK_EACH_NULL(amplux_solve_saturation, simulation, field.get(), 100, &none);
  CHECK_EACH_NULL(amplux_fetch_velocity_cube, light.get(), camera, rest, value, cube.get());
  CHECK_EACH_NULL(amplux_fetch_moment_map, light.get(), camera, rest, 1, 0, value, map.get());
  check_nothing_changed();

  const Result solved = solve();
  const auto tally = AMPLUX_MOLECULE_TALLY_POPULATIONS;
  CHECK_EACH_NULL(amplux_result_molecule_tally_shape, solved.get(), 0, tally, &rank, shape.data());
  CHECK_EACH_NULL(amplux_fetch_molecule_tally, solved.get(), 0, tally, value, shares.get());
  CHECK((rank == 7 && levels.values[0] == 7 && shares.values[0] == 7));
}

TEST_CASE_METHOD(Gassy, "a null pointer or a missing file is refused by every reader") {
  const File table(
      "wavelength[um] absorption[m2/kg] scattering[m2/kg] n k F_lambda\n1 2 3 1.5 0.1 1\n2 1 1 1.4 "
      "0.2 2\n");
  amplux_molecule* read = nullptr;
  amplux_dust* dust = nullptr;
  amplux_spectrum* spectrum = nullptr;
  Array size = scalar(1e-8), out({2, 2}, 7);
  CHECK_EACH_NULL(amplux_molecule_read, lamda.path(), &read);
  CHECK_EACH_NULL(amplux_dust_read, table.path(), nullptr, 0.0, &dust);
  CHECK_EACH_NULL(amplux_dust_read_mie, table.path(), nullptr, size.get(), nullptr, 3000.0, &dust);
  CHECK_EACH_NULL(amplux_spectrum_read, table.path(), nullptr, &spectrum);
  const auto tabulated = make<amplux_spectrum>(amplux_spectrum_read, table.path(), nullptr);
  CHECK_EACH_NULL(amplux_spectrum_shape, tabulated.get(), &rank, shape.data());
  CHECK_EACH_NULL(amplux_spectrum_fetch, tabulated.get(), out.get());
  check_refused(amplux_spectrum_fetch(line.get(), out.get()), {"a line at 0.001 m", "table"});

  const char* missing = "no such file";
  check_refused(amplux_molecule_read(missing, &read), {missing}, AMPLUX_ERROR_FILE);
  check_refused(amplux_dust_read(missing, nullptr, 0, &dust), {missing}, AMPLUX_ERROR_FILE);
  check_refused(amplux_dust_read_mie(missing, nullptr, size.get(), nullptr, 1, &dust), {missing},
                AMPLUX_ERROR_FILE);
  check_refused(amplux_spectrum_read(missing, nullptr, &spectrum), {missing}, AMPLUX_ERROR_FILE);
  CHECK((read == nullptr && dust == nullptr && spectrum == nullptr && out.values[0] == 7));
}

TEST_CASE_METHOD(Gassy, "an amount of gas that is negative or not finite is refused by its cell") {
  const double bad = GENERATE(-1.0, not_a_number, infinity);
  CAPTURE(bad);
  Array wrong = cells(50), shares({2, nx, ny, nz}, 0.5);
  wrong.cell(2, 1, 3) = shares.cell(nx + 2, 1, 3) = bad;
  const amplux_array *good = warm.get(), *odd = wrong.get();
  const char *density = "number_density[2, 1, 3]", *kelvin = "temperature[2, 1, 3]",
             *stirring = "turbulence[2, 1, 3]";

  check_refused(amplux_add_lyman_alpha(simulation, odd, good, good, 1), {density});
  check_refused(amplux_add_lyman_alpha(simulation, good, odd, good, 1), {kelvin});
  check_refused(amplux_add_lyman_alpha(simulation, good, good, odd, 1), {stirring});
  check_refused(amplux_add_electrons(simulation, odd, good), {density});
  check_refused(amplux_add_electrons(simulation, good, odd), {kelvin});
  check_refused(amplux_add_molecule(simulation, molecule.get(), odd, good, good), {density});
  check_refused(amplux_add_molecule(simulation, molecule.get(), good, odd, good), {kelvin});
  check_refused(amplux_add_molecule(simulation, molecule.get(), good, good, odd), {stirring});
  check_refused(amplux_set_collision_partner(simulation, AMPLUX_PARTNER_H2, odd), {density});
  check_refused(amplux_set_populations(simulation, 0, shares.get()), {"populations[1", "2, 1, 3]"});
  check_refused(amplux_add_cosmic_background(simulation, bad), {"temperature"});
  const Result light = model.run(200);
  const auto value = AMPLUX_STATISTIC_VALUE;
  check_refused(amplux_fetch_velocity_cube(light.get(), camera, bad, value, cube.get()),
                {"rest_wavelength"});
  check_refused(amplux_fetch_moment_map(light.get(), camera, bad, 0, 0, value, map.get()),
                {"rest_wavelength"});
  check_nothing_changed();
}

TEST_CASE_METHOD(Gassy, "a speed near light's or not finite is refused by its cell") {
  const double bad = GENERATE(-0.1 * AMPLUX_SPEED_OF_LIGHT, not_a_number, infinity);
  CAPTURE(bad);
  Array velocity({nx, ny, nz, 3}, 0);
  velocity.values[3 * ((2 * ny + 1) * nz + 3) + 1] = bad;
  const Vector motion{0, bad, 0};
  check_refused(amplux_set_velocity(simulation, velocity.get(), AMPLUX_BASIS_CARTESIAN),
                {"velocity[2, 1, 3"});
  check_refused(amplux_add_star(simulation, inside.data(), 0, 1, line.get(), motion.data()),
                {"velocity"});
  check_nothing_changed();
}

TEST_CASE_METHOD(Gassy, "an unknown constant or index or shape about lines is refused by name") {
  const auto value = AMPLUX_STATISTIC_VALUE;
  const auto tally = AMPLUX_MOLECULE_TALLY_POPULATIONS;
  const Result light = model.run(200);
  const auto moment = [&](const char* name, int order, int subtract, Array& out) {
    return amplux_fetch_moment_map(light.get(), name, rest, order, subtract, value, out.get());
  };
  check_refused(moment("top", 0, 0, map), {"top"});
  check_refused(moment(camera, -1, 0, map), {"order is -1"});
  check_refused(moment(camera, 3, 0, map), {"order is 3"});
  check_refused(moment(camera, 0, 2, map), {"subtract_continuum is 2"});
  check_refused(moment(camera, 0, 0, cube), {"out", "(2, 3)"});
  check_refused(amplux_set_velocity(simulation, nullptr, unknown<amplux_basis>()), {"basis"});
  check_refused(amplux_set_velocity(simulation, field.get(), AMPLUX_BASIS_GRID), {"3, 4, 5, 3"});
  check_refused(amplux_add_lyman_alpha(simulation, field.get(), warm.get(), nullptr, 2),
                {"recoil"});
  check_refused(amplux_set_collision_partner(simulation, unknown<amplux_partner>(), nullptr),
                {"partner"});
  check_refused(
      amplux_molecule_fetch(molecule.get(), unknown<amplux_molecule_property>(), map.get()),
      {"property"});
  check_refused(amplux_set_populations(simulation, 0, list({0.5, 0.25, 0.25}).get()), {"(2)"});
  check_refused(amplux_set_populations(simulation, 0, list({0.5, 0.25}).get()), {"0.75"});
  check_refused(amplux_solve_populations(simulation, 0, &none), {"rays"});
  check_refused(amplux_result_molecule_tally_shape(light.get(), 0, tally, &rank, shape.data()),
                {"populations"});
  check_nothing_changed();

  const Result solved = solve();
  check_refused(amplux_fetch_molecule_tally(solved.get(), 0, unknown<amplux_molecule_tally>(),
                                            value, map.get()),
                {"tally"});
  for (const std::int32_t index : {-1, 1}) {
    check_refused(amplux_set_populations(simulation, index, nullptr), {"index"});
    check_refused(amplux_fetch_molecule_tally(solved.get(), index, tally, value, map.get()),
                  {"index"});
  }
}

TEST_CASE_METHOD(Gassy, "gas and lines are refused where there are no wavelengths") {
  const Model plain;
  const Result grey = plain.run();
  const auto value = AMPLUX_STATISTIC_VALUE;
  const char* word = "wavelengths";
  check_refused(amplux_add_lyman_alpha(plain.get(), field.get(), warm.get(), nullptr, 1), {word});
  check_refused(amplux_add_electrons(plain.get(), field.get(), nullptr), {word});
  check_refused(amplux_add_molecule(plain.get(), molecule.get(), field.get(), warm.get(), nullptr),
                {word});
  check_refused(amplux_add_cosmic_background(plain.get(), 3), {word});
  check_refused(amplux_fetch_velocity_cube(grey.get(), camera, rest, value, map.get()), {word});
  check_refused(amplux_fetch_moment_map(grey.get(), camera, rest, 0, 0, value, map.get()), {word});
  check_refused(amplux_solve_populations(plain.get(), 960, &none), {"molecules"});
  check_unchanged(plain);
}

TEST_CASE(
    "a saturation intensity that is not positive where there is gain is refused by its cell") {
  const Model model;
  amplux_result* result = nullptr;
  Array intensity = cells(1);
  intensity.cell(0, 1, 3) = GENERATE(0.0, -1.0, not_a_number);
  check_refused(amplux_solve_saturation(model.get(), intensity.get(), 100, &result),
                {"saturation_intensity[0, 1, 3]"});
  check_refused(amplux_solve_saturation(model.get(), scalar(1).get(), 0, &result), {"histories"});
  check_refused(amplux_fetch_tally(model.run().get(), AMPLUX_TALLY_SATURATION,
                                   AMPLUX_STATISTIC_VALUE, intensity.get()),
                {"saturation"});
  CHECK(result == nullptr);
  check_unchanged(model);
}
