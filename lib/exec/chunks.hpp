// A dynamically scheduled parallel loop on the host, for items of uneven cost.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <thread>
#include <vector>

#include "base/math.hpp"
#include "exec/parallel.hpp"

namespace amplux {

// Calls visit(task, begin, end) for ranges of `chunk` items that cover [0, count). Each of `tasks`
// threads takes the next range when it is free. Rethrows what the first range to fail threw.
template <class Visit>
void for_each_chunk(const char* label, std::int64_t count, std::int64_t chunk, int tasks,
                    const Visit& visit) {
  AMPLUX_EXPECT(chunk > 0 && tasks > 0);
  std::vector<std::int64_t> failed_at(tasks, count);
  std::vector<std::exception_ptr> errors(tasks);
  std::atomic<std::int64_t> next{0};
  std::atomic<int> busy{0};
  run_on_host(label, count > chunk ? tasks : 1, [&](int task) {
    ++busy;
    for (std::int64_t begin = next.fetch_add(chunk); begin < count; begin = next.fetch_add(chunk)) {
      try {
        if (begin > 0) cancellation_point();
        visit(task, begin, min(begin + chunk, count));
      } catch (...) {
        failed_at[task] = begin;
        errors[task] = std::current_exception();
        next = count;
      }
    }
    --busy;
    // A range may be long, and only one thread can learn that the others are to be cancelled.
    CancelScope* const scope = CancelScope::current();
    if (scope == nullptr || !scope->is_own_thread()) return;
    while (busy > 0 && !scope->poll()) std::this_thread::sleep_for(std::chrono::microseconds(50));
  });
  const auto first = std::min_element(failed_at.begin(), failed_at.end()) - failed_at.begin();
  if (errors[first]) std::rethrow_exception(errors[first]);
  // The wait for the last range may have taken a request to cancel, which must not be lost.
  if (count > chunk) cancellation_point();
}

}  // namespace amplux
