#include <atomic>
#include <thread>
#include <vector>

#include "catch.hpp"
#include "exec/buffer.hpp"
#include "exec/cancel.hpp"
#include "exec/chunks.hpp"

using namespace amplux;

TEST_CASE("a cancelled loop ends early, and only the caller's thread asks the host") {
  start_runtime();
  constexpr std::int64_t kCount = 1 << 22;
  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<int> polls{0};
  std::atomic<bool> on_another_thread{false};
  const CancelScope scope([&] {
    if (std::this_thread::get_id() != caller) on_another_thread = true;
    return ++polls > 0;
  });
  std::atomic<std::int64_t> visited{0};
  const auto visit = [&](std::int64_t begin, std::int64_t end) { visited += end - begin; };
  CHECK_THROWS_AS(for_each_range("test", kCount, 2, visit), Cancellation);
  CHECK(visited < kCount);
  CHECK_THROWS_AS(Buffer<double>::zeros("test", kCount, 1), Cancellation);
  CHECK(polls == 1);
  CHECK_FALSE(on_another_thread);

  const CancelScope never;
  CHECK_NOTHROW(for_each_range("test", kCount, 2, visit));
}

TEST_CASE("a range that would never end is cancelled, on whichever thread it is") {
  start_runtime();
  const CancelScope scope([] { return true; });
  const auto endless = [](int /*task*/, std::int64_t /*begin*/, std::int64_t /*end*/) {
    while (true) cancellation_point();
  };
  CHECK_THROWS_AS(for_each_chunk("test", 2, 1, host_threads(2), endless), Cancellation);
}

TEST_CASE("a loop that might be cancelled visits each item once") {
  start_runtime();
  const CancelScope scope([] { return false; });
  std::vector<int> visits(100'001);
  for_each_range("test", 100'001, 2, [&](std::int64_t begin, std::int64_t end) {
    for (std::int64_t i = begin; i < end; ++i) ++visits[i];
  });
  CHECK(visits == std::vector<int>(visits.size(), 1));
}
