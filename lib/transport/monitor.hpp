// The clock of one call, and the host's say in it.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "comm/communicator.hpp"

namespace amplux {

enum class Stop { kHistories, kRelativeError, kMaxSeconds, kCancelled, kCheckpoint };

// Takes the histories done and asked for, and the seconds spent. Returns true to cancel.
using Progress = std::function<bool(std::int64_t, std::int64_t, double)>;

class Monitor {
 public:
  // `max_seconds` is 0 for no limit.
  Monitor(Progress progress, std::int64_t total, double max_seconds, Communicator ranks = {})
      : progress_(std::move(progress)),
        total_(total),
        max_seconds_(max_seconds),
        ranks_(std::move(ranks)) {}

  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  // The same on all ranks: with several, it is that of the last agree().
  const std::optional<Stop>& stop() const { return ranks_.size() > 1 ? agreed_ : stop_; }

  // Reports if a report is due, and says whether this rank should stop. It waits for no other, and
  // they hear of a stop a little later; so no collective step may depend on the answer.
  bool poll(std::int64_t done) {
    if (const auto status = ranks_.poll_status(look(done))) hear(*status);
    return stop_.has_value();
  }

  // The same, but collective and with one answer for all ranks. `done` is that of them all.
  bool agree(std::int64_t done) {
    done_before_ = done_by_all_ = done;
    wait_for_others(done);
    return stop().has_value();
  }

  // Collective. The host is heard meanwhile.
  void wait_for_others(std::int64_t done) {
    const StopStatus all =
        ranks_.barrier([&] { return look(done); }, [&](const StopStatus& status) { hear(status); });
    if (all.cancelled || all.out_of_time)
      agreed_ = all.cancelled ? Stop::kCancelled : Stop::kMaxSeconds;
  }

  // From now on the host is told this, for a call that follows its histories more than once.
  void show(std::int64_t done) { shown_ = done; }

  void report(std::int64_t done) {
    const std::int64_t by_all = ranks_.size() > 1 ? std::max(done, done_by_all_) : done;
    if (progress_ && stop_ != Stop::kCancelled &&
        progress_(shown_.value_or(by_all), total_, seconds())) {
      stop_.reset();
      request(Stop::kCancelled);
    }
    next_report_ = seconds() + kReportInterval;
  }

  // After a stop, the histories under way get a while to finish: leaving them out would favour
  // short ones.
  bool is_out_of_patience() const { return stop_ && seconds() > give_up_at_; }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr double kReportInterval = 0.04;
  static constexpr double kLeastPatience = 0.4;

  StopStatus look(std::int64_t done) {
    const double now = seconds();
    if (now >= next_report_) report(done);
    if (max_seconds_ > 0 && now >= max_seconds_) request(Stop::kMaxSeconds);
    return {stop_ == Stop::kMaxSeconds, stop_ == Stop::kCancelled,
            std::max<std::int64_t>(done - done_before_, 0)};
  }

  void hear(const StopStatus& status) {
    done_by_all_ = done_before_ + status.done;
    if (status.cancelled || status.out_of_time)
      request(status.cancelled ? Stop::kCancelled : Stop::kMaxSeconds);
  }

  void request(Stop stop) {
    if (stop_) return;
    stop_ = stop;
    const double share_of_limit = stop == Stop::kMaxSeconds ? 0.1 * max_seconds_ : 0;
    give_up_at_ = seconds() + std::max(kLeastPatience, share_of_limit);
  }

  Progress progress_;
  std::int64_t total_;
  double max_seconds_;
  Communicator ranks_;
  std::int64_t done_before_ = 0, done_by_all_ = 0;  // at the last agree(), and as last heard
  std::optional<std::int64_t> shown_;
  Clock::time_point start_ = Clock::now();
  double next_report_ = 0;
  std::optional<Stop> stop_, agreed_;
  double give_up_at_ = 0;
};

}  // namespace amplux
