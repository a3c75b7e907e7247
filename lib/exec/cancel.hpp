// Cancels long work on the host from within its loops.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>

#include "base/error.hpp"

namespace amplux {

// What cancellation_point() throws.
class Cancellation : public Error {
 public:
  Cancellation() : Error(ErrorCode::kCancelled, "the call was cancelled") {}
};

// While it lasts, the cancellation points of this thread, and of the parallel loops that it starts,
// ask `wanted` whether to throw. Only this thread calls that: at the first point, and then at most
// every 40 ms. Without `wanted` they never throw.
class CancelScope {
 public:
  explicit CancelScope(std::function<bool()> wanted = {});
  // Makes a task of a parallel loop part of the scope that was current() when the loop began.
  explicit CancelScope(CancelScope* of_loop);
  ~CancelScope();
  CancelScope(const CancelScope&) = delete;
  CancelScope& operator=(const CancelScope&) = delete;

  // The scope that can cancel this thread's work, or null.
  static CancelScope* current();
  // Whether the work is to be cancelled.
  bool poll();
  // Whether this is the thread that calls `wanted`.
  bool is_own_thread() const;

 private:
  CancelScope* outer_ = current();
  std::function<bool()> wanted_;
  const void* thread_ = nullptr;
  std::chrono::steady_clock::time_point next_poll_{};
  std::atomic<bool> cancelled_{false};
};

// Throws a Cancellation if the current scope wants one. It costs a reading of the clock.
void cancellation_point();

// The same once in so many `steps` of a loop, and never at step 0.
inline void cancellation_point(std::int64_t step, std::int64_t steps = 1 << 14) {
  if (step % steps == steps - 1) cancellation_point();
}

// Calls visit(begin, end) for ranges that cover [begin, end), with a cancellation point after every
// `most` items but the last.
template <class Visit>
void in_cancellable_parts(std::int64_t begin, std::int64_t end, std::int64_t most,
                          const Visit& visit) {
  if (CancelScope::current() == nullptr) most = end - begin;
  while (true) {
    const std::int64_t next = std::min(begin + most, end);
    visit(begin, next);
    if (next == end) return;
    cancellation_point();
    begin = next;
  }
}

}  // namespace amplux
