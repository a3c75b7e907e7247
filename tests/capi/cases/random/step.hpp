// One call on a host's handles.
#pragma once

#include <cstdio>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "../allocations.hpp"
#include "arguments.hpp"
#include "host.hpp"

namespace capi_test {

/// The numbers that a call writes for the shape of something; none if it refuses.
template <class Function, class... Parts>
Shape shape_of(Function function, Parts... parts) {
  std::int32_t rank = 0;
  std::int64_t lengths[AMPLUX_MAX_RANK];
  function(parts..., &rank, lengths);
  return {lengths, lengths + rank};
}

class Step : public Arguments {
 public:
  Step(Host& host, std::uint64_t seed, double wildness) : Arguments(seed, wildness), host(host) {}

  /// Mostly the newest of its kind.
  template <class Object>
  Object* pick() {
    const auto& all = host.all<Object>();
    if (all.empty()) return nullptr;
    return required((dice.chance(0.9) ? all.back() : all[dice.below(all.size())]).get());
  }

  template <class Object>
  Object** made() {
    const auto place = std::make_shared<Object*>();
    sequels.emplace_back([this, place] {
      if (status != AMPLUX_OK && *place != nullptr) throw std::logic_error("a handle was written");
      if (status == AMPLUX_OK) adopt(*place);
    });
    return required(place.get());
  }

  /// The oldest of its kind, for the call to destroy.
  template <class Object>
  Object* released() {
    auto& all = host.all<Object>();
    if (all.empty()) return nullptr;
    sequels.emplace_back([this, &all] {
      if (status != AMPLUX_OK) return;
      static_cast<void>(all.front().release());
      all.erase(all.begin());
    });
    return all.front().get();
  }

  template <class T>
  T if_accepted(T argument, const std::function<void()>& sequel) {
    sequels.emplace_back([this, sequel] {
      if (status == AMPLUX_OK) sequel();
    });
    return argument;
  }

  /// The same throughout the call, so that it can choose both a tally and its shape.
  template <class Enumeration>
  Enumeration selector(Enumeration last) {
    return enumerator<Enumeration>(noted(selector_ < 0 ? selector_ : selector_ % (last + 1)));
  }

  amplux_statistic statistic() {
    const int number = dice.chance(0.5) ? noted(0) : whole(0, AMPLUX_STATISTIC_CONVERGED);
    may_be_infinite = number != AMPLUX_STATISTIC_VALUE;
    repeats = number != AMPLUX_STATISTIC_FOM;
    return enumerator<amplux_statistic>(number);
  }

  const char* text(std::string sensible) {
    if (is_wild()) sensible = dice.one_of({"", "/", "%s%n", "\x1f-\x1f", "\xff\xfe", "n k[um"});
    return required(texts_.emplace_back(noted(sensible)).c_str());
  }
  const char* sample(const std::string& name) {
    const char* other = dice.one_of({"columns", "draine", "index", "molecule", "spectrum"});
    return text("tests/io/samples/" + (is_wild() ? other : name) + ".txt");
  }
  /// In the host's own folder, however wild.
  const char* file(const char* name) {
    if (is_wild()) name = dice.one_of({"", "missing/a.h5", "result.h5", Host::kCheckpoint});
    return required(texts_.emplace_back(host.folder / noted(name)).c_str());
  }
  const char* columns() { return is_wild() ? text("wavelength[um] absorption[cm2/g]") : nullptr; }

  Shape grid_shape() const { return shape_of(amplux_grid_shape, grid); }
  const amplux_array* cells(double low, double high) { return field(host.cells[sim], low, high); }
  const amplux_array* table() { return rising(n, host.shortest / 2, host.longest * 2); }
  double wavelength() { return real(host.shortest, host.longest); }
  const amplux_spectrum* light() { return host.has_wavelengths || is_wild() ? spectrum : nullptr; }

  Host& host;
  const std::int64_t n = 2 + dice.below(4);  // a length for arrays that must agree
  amplux_grid* const grid = pick<amplux_grid>();
  amplux_simulation* const sim = pick<amplux_simulation>();
  amplux_dust* const dust = pick<amplux_dust>();
  amplux_molecule* const molecule = pick<amplux_molecule>();
  amplux_spectrum* const spectrum = pick<amplux_spectrum>();
  amplux_result* const result = pick<amplux_result>();

  std::int64_t allocations_before_failure = -1;
  std::vector<std::function<void()>> sequels;
  amplux_status status = AMPLUX_OK;
  bool echo = false, met_failure = false, may_be_infinite = false, repeats = true;

 private:
  template <class Object>
  void adopt(Object* object) {
    host.all<Object>().emplace_back(object);
    if constexpr (std::is_same_v<Object, amplux_simulation>) {
      host.cells[object] = grid_shape();
      must(amplux_set_progress_callback(object, Host::watch, &host));
      // So that sums come in one order.
      must(amplux_set_threads(object, 1));
    }
  }

  const int selector_ = is_wild() ? -1 : static_cast<int>(dice.below(2520));
  std::deque<std::string> texts_;
};

/// Makes the call. Its braces have the arguments drawn from left to right, by every compiler.
struct Invocation {
  template <class Function, class... Parts>
  Invocation(Step& step, Function function, Parts... parts) {
    if (step.echo) std::fputs(step.trace.str().c_str(), stderr);
    step.host.call_began = processor_seconds();
    fail_allocation_after(step.allocations_before_failure);
    step.status = function(parts...);
    step.met_failure = stop_failing_allocations();
  }
};

}  // namespace capi_test
