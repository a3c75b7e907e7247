// Lets any callable serve as a callback.
#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <string_view>
#include <utility>

#include "amplux.h"
#include "amplux/error.hpp"

namespace amplux {
inline namespace api {

/// Receives the numbers of histories finished and requested, and the wall time in seconds. It
/// returns true to cancel the run.
using Progress = std::function<bool(std::int64_t done, std::int64_t total, double seconds)>;

/// Receives one log message. The text is valid only until the logger returns.
using Logger = std::function<void(amplux_log_level level, std::string_view message)>;

/// Lets `cancel(user_data)` end this thread's long calls that report no progress, such as those
/// that make a grid or Mie dust, by returning 1. With a null one, nothing does.
inline void cancel_when(amplux_cancel_callback cancel, void* user_data = nullptr) {
  check(amplux_set_cancel_callback(cancel, user_data));
}

namespace detail {

/// The user data of the log and progress callbacks. No exception may unwind through C, so this
/// stores the first that a callback throws, cancels the library's call, and rethrows it afterwards.
struct Listener {
  Logger logger;
  const Progress* progress = nullptr;
  std::exception_ptr failure;

  static void on_log(amplux_log_level level, const char* message, void* user_data) noexcept {
    auto& self = *static_cast<Listener*>(user_data);
    self.guard([&] { self.logger(level, message); });
  }

  static std::int32_t on_progress(std::int64_t done, std::int64_t total, double seconds,
                                  void* user_data) noexcept {
    auto& self = *static_cast<Listener*>(user_data);
    bool cancel = false;
    if (self.progress != nullptr && *self.progress) {
      self.guard([&] { cancel = (*self.progress)(done, total, seconds); });
    }
    return cancel || self.failure ? 1 : 0;
  }

  template <class Call>
  void guard(Call call) noexcept {
    try {
      if (!failure) call();
    } catch (...) {
      failure = std::current_exception();
    }
  }

  /// Calls the library with `reporter` as the progress callback. If both a callback and the call
  /// throw, the callback's exception is the one that is rethrown.
  template <class Call>
  void listen(const Progress& reporter, Call call) {
    const Progress* outer = std::exchange(progress, &reporter);
    try {
      call();
    } catch (...) {
      if (!failure) failure = std::current_exception();
    }
    progress = outer;
    if (failure) std::rethrow_exception(std::exchange(failure, nullptr));
  }
};

}  // namespace detail
}  // namespace api
}  // namespace amplux
