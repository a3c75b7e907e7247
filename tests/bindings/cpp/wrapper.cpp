// The C++ wrapper's tests. They need nothing but the installed library, as a host does.
#include <algorithm>
#include <amplux.hpp>
#include <cstdint>
#include <iostream>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace {

using Values = std::vector<double>;
constexpr std::int64_t endless = 1'000'000'000'000;

void expect(bool holds, const std::string& fact) {
  if (!holds) throw std::logic_error("untrue: " + fact);
}

template <class Error, class Call>
bool throws(Call call) {
  try {
    call();
  } catch (const Error&) {
    return true;
  }
  return false;
}

amplux::Grid box() {
  return amplux::CartesianGrid(Values{0, 1, 3}, Values{0, 1, 4, 9}, Values{0, 2});
}

amplux::Simulation lit_box() {
  amplux::Simulation sim(box());
  sim.set_medium(0.125, 0.25);
  sim.add_point_source({1.5, 2, 1}, 2);
  sim.add_camera("top", {{0, 0, 1}, {0, 1, 0}, {1.5, 4.5, 1}, {3, 9}, {5, 2}});
  return sim;
}

void arrays_keep_their_layout() {
  expect(box().volumes() == Values{2, 6, 10, 4, 12, 20}, "vectors are in C order");
  expect(box().centers().at(3 * 5 + 1) == 6.5, "centres have a last axis of 3");

  const amplux::Tally heating = lit_box().run(500).absorbed();
  const Values plain = heating.value();
  Values transposed(6);
  heating.fetch({transposed.data(), heating.shape(), AMPLUX_LAYOUT_FORTRAN});
  expect(transposed[1] == plain[3], "a tally outlives its result, and takes Fortran order");
  std::vector<float> spaced(12, -1);
  heating.fetch({&spaced[1], heating.shape(), {6, 2, 1}});
  expect(spaced[11] == static_cast<float>(plain[5]), "strides count elements");
  expect(std::count(spaced.begin(), spaced.end(), -1) == 6, "the gaps are left alone");

  using amplux::InvalidInputError;
  expect(throws<InvalidInputError>([&] {
           heating.fetch({spaced.data(), {2, 3, 1}, {1, 2}});
         }),
         "too few strides are refused");
  expect(throws<InvalidInputError>([&] {
           heating.fetch({spaced.data(), amplux::Shape(9, 1)});
         }),
         "nine axes are refused");
}

void each_status_has_its_exception() {
  amplux::Simulation sim = lit_box();
  sim.set_medium(-800, 0);
  expect(throws<amplux::RangeError>([&] { sim.run(10); }), "too much gain is out of range");
  expect(throws<amplux::InvalidInputError>([&] { sim.set_life_cycle(AMPLUX_LIFE_CYCLE_ANALOG); }),
         "the analog life cycle takes no gain");
  sim.set_medium(-2, 2);
  expect(throws<amplux::SupercriticalError>([&] { sim.run(10); }), "a laser is supercritical");
  expect(sim.estimate_multiplication().value > 1, "the simulation stays usable");
  sim.clear_sources();
  expect(throws<amplux::Error>([&] { sim.run(10); }), "every error has one base");
}

void settings_and_options_reach_the_run() {
  const amplux::Result few = lit_box().run(5);
  expect(few.warnings().at(0).find("too few histories") != std::string::npos, "a result warns");
  expect(few.net_heating().value() == few.heating().value(), "a grey medium emits nothing");
  amplux::Simulation sim = lit_box();
  sim.set_lanes(AMPLUX_LANES_SCALAR);
  sim.set_forced_scattering(AMPLUX_FORCING_ALWAYS);
  amplux::RunOptions options;
  options.fields = AMPLUX_FIELDS_NONE;
  options.resume = sim.run(300, options);
  const amplux::Result result = sim.run(200, options);
  expect(result.packets() == 500 && options.resume->packets() == 300, "a run is resumed");
  expect(result.lanes() == AMPLUX_LANES_SCALAR && result.forced_scattering(), "settings hold");
  expect(result.budget().emitted == 2 && !result.multiplication(), "there is no k without gain");
  expect(result.image("top").shape() == amplux::Shape{2, 5}, "an image is rows by columns");
  expect(throws<amplux::Error>([&] { return result.flux(); }), "no field was kept");

  options = {};
  options.relative_error = 0.05;
  expect(sim.run(endless, options).stop() == AMPLUX_STOP_RELATIVE_ERROR, "a target ends a run");
}

void callbacks_survive_a_move_and_may_throw() {
  int messages = 0;
  amplux::Simulation first = lit_box();
  first.set_log_callback([&](amplux_log_level, std::string_view) { ++messages; });
  amplux::Simulation sim = std::move(first);

  amplux::RunOptions options;
  options.progress = [](std::int64_t done, std::int64_t, double) { return done > 0; };
  expect(sim.run(endless, options).stop() == AMPLUX_STOP_CANCELLED, "progress cancels");
  expect(messages > 0, "the log follows a moved simulation");

  options.progress = [](auto...) -> bool { throw std::domain_error("progress"); };
  expect(throws<std::domain_error>([&] { sim.run(endless, options); }), "progress may throw");
  sim.set_log_callback([](auto...) { throw std::length_error("log"); });
  expect(throws<std::length_error>([&] { sim.run(100); }), "the logger may throw");
  sim.set_log_callback({});
  expect(sim.run(100).packets() == 100, "the simulation stays usable after both");
}

}  // namespace

int main() try {
  arrays_keep_their_layout();
  each_status_has_its_exception();
  settings_and_options_reach_the_run();
  callbacks_survive_a_move_and_may_throw();
  std::cout << "passed\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
