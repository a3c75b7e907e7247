#include <omp.h>

#include <cfenv>
#include <csignal>
#include <vector>

#include "catch.hpp"
#include "refusal.hpp"

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

using namespace capi_test;

namespace {

/// Runs a model on threads, and fails a call.
void use_the_library() {
  Model model;
  model.answer(20000);
  must(amplux_set_threads(model.get(), 2));
  model.answer(20000);
  model.scattering.cell(0, 0, 0) = NAN;
  REQUIRE(model.set_medium() == AMPLUX_ERROR_INVALID_INPUT);
}

/// The rounding, the traps and the treatment of subnormal numbers, on each of the host's threads.
std::vector<unsigned> floating_point_modes() {
  std::vector<unsigned> modes(omp_get_max_threads());
#pragma omp parallel
  {
#ifdef __SSE2__
    modes[omp_get_thread_num()] = _mm_getcsr() & ~static_cast<unsigned>(_MM_EXCEPT_MASK);
#else
    modes[omp_get_thread_num()] = std::fegetround();
#endif
  }
  return modes;
}

/// Changes the floating-point mode of all the host's threads, for a scope.
class HostMode {
 public:
  explicit HostMode(void (*change)()) {
#pragma omp parallel
    change();
  }
  ~HostMode() {
#pragma omp parallel
    std::fesetenv(FE_DFL_ENV);
  }
  HostMode(const HostMode&) = delete;
  HostMode& operator=(const HostMode&) = delete;
};

std::vector<void (*)(int)> signal_handlers() {
  std::vector<void (*)(int)> handlers;
  for (const int number : {SIGINT, SIGTERM, SIGFPE, SIGSEGV, SIGILL, SIGBUS, SIGABRT, SIGALRM}) {
    struct sigaction action {};
    sigaction(number, nullptr, &action);
    handlers.push_back(action.sa_handler);
  }
  return handlers;
}

}  // namespace

TEST_CASE("the floating-point mode of every host thread stays as it was") {
  using Change = void (*)();
  const HostMode mode(GENERATE(values<Change>({[] {}, [] { std::fesetround(FE_TOWARDZERO); }})));
  const auto before = floating_point_modes();
  use_the_library();
  CHECK(floating_point_modes() == before);
}

#if defined(__GLIBC__) && defined(__SSE2__)
TEST_CASE("a host that traps on invalid and zero and overflow meets no trap and keeps them on") {
  const HostMode mode([] { feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW); });
  const auto before = floating_point_modes();
  use_the_library();
  CHECK(floating_point_modes() == before);
}
#endif

TEST_CASE("the host's signal handlers and OpenMP settings stay as they were") {
  const auto handlers = signal_handlers();
  omp_set_num_threads(3);
  const int levels = omp_get_max_active_levels(), dynamic = omp_get_dynamic();
  use_the_library();
  CHECK(signal_handlers() == handlers);
  CHECK(omp_get_max_threads() == 3);
  CHECK(omp_get_max_active_levels() == levels);
  CHECK(omp_get_dynamic() == dynamic);
}

TEST_CASE("a run does not ask the callback that cancels other calls") {
  Model model;
  const Answer undisturbed = model.answer(600);
  must(amplux_set_cancel_callback([](void* /*unused*/) { return std::int32_t{1}; }, nullptr));
  const Answer found = model.answer(600);
  must(amplux_set_cancel_callback(nullptr, nullptr));
  CHECK(found == undisturbed);
}

TEST_CASE("a run of too few histories says so in its result") {
  Model model;
  const Result result = make<amplux_result>(amplux_run, model.get(), std::int64_t{3});
  std::int64_t count = 0;
  must(amplux_result_count(result.get(), AMPLUX_COUNTER_WARNINGS, &count));
  REQUIRE(count > 0);
  const char* text = nullptr;
  must(amplux_result_warning(result.get(), 0, 0, &text));
  CHECK(std::string(text).find("histories") != std::string::npos);
  check_refused(amplux_result_warning(result.get(), static_cast<std::int32_t>(count), 0, &text),
                {"index"});
}
