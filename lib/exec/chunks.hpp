// A dynamically scheduled parallel loop on the host, for items of uneven cost.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <exception>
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
  run_on_host(label, count > chunk ? tasks : 1, [&](int task) {
    for (std::int64_t begin = next.fetch_add(chunk); begin < count; begin = next.fetch_add(chunk)) {
      try {
        visit(task, begin, min(begin + chunk, count));
      } catch (...) {
        failed_at[task] = begin;
        errors[task] = std::current_exception();
        next = count;
      }
    }
  });
  const auto first = std::min_element(failed_at.begin(), failed_at.end()) - failed_at.begin();
  if (errors[first]) std::rethrow_exception(errors[first]);
}

}  // namespace amplux
