// Labelled parallel loops that are safe from any thread of the host.
#pragma once

#include <cstdint>
#include <functional>

#include "base/assert.hpp"
#include "base/error.hpp"
#include "exec/cancel.hpp"
#include "exec/runtime.hpp"

#if AMPLUX_DEVICE_BUILD
#include "exec/kokkos.hpp"
#endif

namespace amplux {

// Calls task(i) for i in [0, tasks) on the host, one task a thread. Once all have ended, it
// rethrows what the lowest task to fail threw.
void run_on_host(const char* label, int tasks, const std::function<void(int)>& task);

// The same for device code, on the default execution space. A task must not throw.
template <class Task>
void run_kernel(const char* label, int tasks, const Task& task) {
#if AMPLUX_DEVICE_BUILD
  if (!Kokkos::is_initialized()) refuse("the host has finalised Kokkos, so the device is gone");
  const ExecutionSpace space;
  Kokkos::parallel_for(label, Kokkos::RangePolicy<ExecutionSpace>(space, 0, tasks), task);
  space.fence();
#else
  run_on_host(label, tasks, task);
#endif
}

// The first item of task `task`, when `count` items are split evenly among `tasks` tasks.
AMPLUX_INLINE std::int64_t share_begin(std::int64_t count, int task, int tasks) {
  AMPLUX_EXPECT(tasks > 0 && task >= 0 && task <= tasks);
  return count / tasks * task + count % tasks * task / tasks;
}

// The number of tasks worth starting for `count` cheap items, given `available` threads.
inline int tasks_for(std::int64_t count, int available) {
  constexpr std::int64_t kItemsPerTask = kDeviceBuild ? 16 : 4096;
  const std::int64_t worth = 1 + count / kItemsPerTask;
  return worth < available ? static_cast<int>(worth) : available;
}

// Calls visit(begin, end) on the host for ranges that cover [0, count), an equal share a thread.
template <class Visit>
void for_each_range(const char* label, std::int64_t count, int threads, const Visit& visit) {
  const int tasks = tasks_for(count, host_threads(threads));
  run_on_host(label, tasks, [&](int task) {
    in_cancellable_parts(share_begin(count, task, tasks), share_begin(count, task + 1, tasks),
                         1 << 14, visit);
  });
}

}  // namespace amplux
