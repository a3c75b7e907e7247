#include <string>
#include <thread>

#include "refusal.hpp"

using namespace capi_test;

namespace {

struct BadCell {
  const char* array;
  Array Model::*member;
  double value;
  const char* text;
};

}  // namespace

TEST_CASE("a bad cell is named with its array and value and the last good medium stays") {
  const auto bad = GENERATE(values<BadCell>({
      {"absorption", &Model::absorption, not_a_number, "nan"},
      {"absorption", &Model::absorption, infinity, "inf"},
      {"absorption", &Model::absorption, -infinity, "-inf"},
      {"scattering", &Model::scattering, not_a_number, "nan"},
      {"scattering", &Model::scattering, infinity, "inf"},
      {"scattering", &Model::scattering, -0.25, "-0.25"},
      {"asymmetry", &Model::asymmetry, not_a_number, "nan"},
      {"asymmetry", &Model::asymmetry, 1, "1"},
      {"asymmetry", &Model::asymmetry, -1, "-1"},
      {"asymmetry", &Model::asymmetry, 1.5, "1.5"},
  }));
  Model model;
  // Any part of this medium that got in would change the answer.
  model.absorption = cells(2);
  model.scattering = cells(3);
  model.asymmetry = cells(-0.5);
  (model.*bad.member).cell(2, 0, 3) = bad.value;
  check_refused(model.set_medium(), {bad.array, "2, 0, 3", bad.text});
  check_unchanged(model);
}

TEST_CASE("a bad luminosity is named with its cell and adds no source") {
  const auto [value, text] = GENERATE(
      table<double, std::string>({{-0.25, "-0.25"}, {not_a_number, "nan"}, {infinity, "inf"}}));
  const Model model;
  Array luminosity = cells(1);
  luminosity.cell(2, 3, 4) = value;
  check_refused(amplux_add_volume_source(model.get(), luminosity.get(), nullptr),
                {"luminosity", "2, 3, 4", text});
  check_refused(amplux_add_point_source(model.get(), inside.data(), value, nullptr, nullptr),
                {"luminosity", text});
  check_refused(amplux_add_beam_source(model.get(), inside.data(), along_x.data(), value, nullptr),
                {"luminosity", text});
  check_unchanged(model);
}

TEST_CASE("a message counts cells from the first index that the caller asks for") {
  Model model;
  model.scattering.cell(2, 0, 3) = -1;
  REQUIRE(model.set_medium() == AMPLUX_ERROR_INVALID_INPUT);
  CHECK_THAT(amplux_last_error(1), ContainsSubstring("3, 1, 4"));
  CHECK_THAT(amplux_last_error(0), ContainsSubstring("2, 0, 3"));
}

TEST_CASE("each thread has its own last error") {
  Model model;
  model.scattering.cell(0, 0, 0) = -1;
  REQUIRE(model.set_medium() == AMPLUX_ERROR_INVALID_INPUT);
  std::string at_first;
  std::thread([&] {
    at_first = amplux_last_error(0);
    amplux_set_seed(nullptr, 1);
  }).join();
  CHECK(at_first.empty());
  CHECK_THAT(amplux_last_error(0), ContainsSubstring("scattering"));
}

TEST_CASE("a life cycle that cannot take the gain is refused in either order of the calls") {
  const auto life_cycle = GENERATE(AMPLUX_LIFE_CYCLE_ANALOG, AMPLUX_LIFE_CYCLE_SPLIT);
  Model model;
  model.absorption = cells(0.5);
  must(model.set_medium());
  must(amplux_set_life_cycle(model.get(), life_cycle));
  const Answer before = model.answer();
  model.absorption.cell(1, 2, 3) = -2;
  check_refused(model.set_medium(), {"1, 2, 3", "explicit"});
  CHECK(model.answer() == before);

  must(amplux_set_life_cycle(model.get(), AMPLUX_LIFE_CYCLE_EXPLICIT));
  must(model.set_medium());
  const Answer with_gain = model.answer();
  check_refused(amplux_set_life_cycle(model.get(), life_cycle), {"1, 2, 3", "explicit"});
  CHECK(model.answer() == with_gain);
}
