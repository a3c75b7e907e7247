// A parallel loop on the host for work that is uneven.
#pragma once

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
  struct Failure {
    std::int64_t begin;
    std::exception_ptr error;
  };
  std::vector<Failure> failures(tasks, {count, nullptr});
  std::atomic<std::int64_t> next{0};
  run_on_host(label, count > chunk ? tasks : 1, [&](int task) {
    for (std::int64_t begin = next.fetch_add(chunk); begin < count; begin = next.fetch_add(chunk)) {
      try {
        visit(task, begin, min(begin + chunk, count));
      } catch (...) {
        failures[task] = {begin, std::current_exception()};
        next = count;
      }
    }
  });
  const Failure* first = failures.data();
  for (const Failure& failure : failures) first = failure.begin < first->begin ? &failure : first;
  if (first->error) std::rethrow_exception(first->error);
}

}  // namespace amplux
