#include <omp.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <exception>
#include <future>
#include <string>
#include <thread>
#include <vector>

#include "catch.hpp"
#include "model.hpp"

using namespace capi_test;

namespace {

// Enough for every thread to get some.
constexpr std::int64_t histories = 20000;

Answer answer_with_seed(std::uint64_t seed) {
  const Model model;
  must(amplux_set_seed(model.get(), seed));
  return model.answer(histories);
}

/// Runs `work` in a forked child, and says whether that returned true within a minute.
template <class Work>
bool succeeds_in_child(const Work& work) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    try {
      _exit(work() ? 0 : 1);
    } catch (const std::exception&) {
      _exit(2);
    }
  }
  int status = -1;
  waitpid(child, &status, 0);
  UNSCOPED_INFO("the child's wait status is " << status);
  return status == 0;
}

}  // namespace

// CTest gives these cases seven OpenMP threads.
TEST_CASE("1 and 2 and 7 threads follow the same histories") {
  const Model model;
  must(amplux_set_threads(model.get(), 1));
  const Answer alone = model.answer(histories);
  for (const int threads : {2, 7}) {
    CAPTURE(threads);
    must(amplux_set_threads(model.get(), threads));
    CHECK(model.answer(histories) == alone);
  }
  CHECK_FALSE(answer_with_seed(2) == alone);
}

TEST_CASE("two simulations run at once from two host threads") {
  // Neither has used the library yet, so they also race to start it.
  auto first = std::async(std::launch::async, answer_with_seed, 1);
  auto second = std::async(std::launch::async, answer_with_seed, 2);
  const Answer first_answer = first.get(), second_answer = second.get();
  CHECK(first_answer == answer_with_seed(1));
  CHECK(second_answer == answer_with_seed(2));
}

TEST_CASE("a simulation made on one host thread runs on another") {
  const Model model = std::async(std::launch::async, [] { return Model(); }).get();
  CHECK(model.answer(histories) == answer_with_seed(1));
}

TEST_CASE("calls from inside the host's OpenMP region give the right answers") {
  // The library's very first call is made in the region, and so is a later one.
  for (int round = 0; round < 2; ++round) {
    std::vector<std::future<Answer>> answers(2);
#pragma omp parallel for num_threads(2)
    for (int i = 0; i < 2; ++i) {
      std::packaged_task<Answer(std::uint64_t)> task(answer_with_seed);
      answers[i] = task.get_future();
      task(i + 1);
    }
    for (int i = 0; i < 2; ++i) CHECK(answers[i].get() == answer_with_seed(i + 1));
  }
}

TEST_CASE("a host that lets OpenMP give it fewer threads gets the right answer") {
  const Answer expected = answer_with_seed(1);
  const int levels = omp_get_max_active_levels();
  omp_set_max_active_levels(0);
  CHECK(answer_with_seed(1) == expected);
  omp_set_max_active_levels(levels);
  // GCC's OpenMP then gives no more threads than there are idle cores, nor than were asked for.
  omp_set_dynamic(1);
  omp_set_num_threads(2);
  CHECK(answer_with_seed(1) == expected);
  omp_set_dynamic(0);
}

TEST_CASE("a forked child gets the right answer after its parent has run on threads") {
  const Model model;
  const Answer expected = model.answer(histories);
  CHECK(succeeds_in_child([&] { return model.answer(histories) == expected; }));
  CHECK(succeeds_in_child([&] { return answer_with_seed(1) == expected; }));
  CHECK(model.answer(histories) == expected);
}

TEST_CASE("a child forked in the middle of another thread's run gets the right answer") {
  const Answer expected = answer_with_seed(1);
  struct Signals {
    std::atomic<bool> started{false}, stop{false};
  } signals;
  const Model busy;
  const auto progress = [](std::int64_t done, std::int64_t, double, void* data) -> std::int32_t {
    auto* shared = static_cast<Signals*>(data);
    if (done > 0) shared->started = true;
    return shared->stop ? 1 : 0;
  };
  must(amplux_set_progress_callback(busy.get(), progress, &signals));
  auto running = std::async(std::launch::async, [&] { return busy.run(1000000000); });
  while (!signals.started &&
         running.wait_for(std::chrono::milliseconds(1)) == std::future_status::timeout) {
  }
  CHECK(succeeds_in_child([&] { return answer_with_seed(1) == expected; }));
  signals.stop = true;
  CHECK(running.get() != nullptr);
}

TEST_CASE("callbacks run on the thread that called the library") {
  struct Calls {
    std::thread::id caller = std::this_thread::get_id();
    std::atomic<int> here{0}, elsewhere{0};
    void count() { ++(std::this_thread::get_id() == caller ? here : elsewhere); }
  } logs, reports;
  const auto log = [](amplux_log_level, const char*, void* data) {
    static_cast<Calls*>(data)->count();
  };
  const auto progress = [](std::int64_t, std::int64_t, double, void* data) -> std::int32_t {
    static_cast<Calls*>(data)->count();
    return 0;
  };
  const Model model;
  must(amplux_set_log_callback(model.get(), log, AMPLUX_LOG_DEBUG, &logs));
  must(amplux_set_progress_callback(model.get(), progress, &reports));
  model.run(histories);
  CHECK(logs.here > 0);
  CHECK(reports.here >= 2);
  CHECK(logs.elsewhere + reports.elsewhere == 0);
}
