// Times one run, reports its progress to the host program, and decides when it must stop early.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "comm/communicator.hpp"
#include "exec/cancel.hpp"

namespace amplux {

// Why a run ended.
enum class Stop {
  kHistories,
  kRelativeError,
  kMaxSeconds,
  kCancelled,
  kCheckpoint,
  kMaxIterations
};

// Takes the histories done and asked for, and the seconds spent. Returns true to cancel.
using Progress = std::function<bool(std::int64_t, std::int64_t, double)>;

// Watches the time limit and the progress callback, and spreads a request to stop to all ranks.
class Monitor {
 public:
  // `max_seconds` is 0 for no limit.
  Monitor(Progress progress, std::int64_t total, double max_seconds, Communicator ranks = {})
      : progress_(std::move(progress)),
        total_(total),
        max_seconds_(max_seconds),
        ranks_(std::move(ranks)) {}

  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  // The reason to stop early, if any. With several ranks it is that of the last collective call, so
  // it is the same on all of them.
  const std::optional<Stop>& stop() const { return ranks_.size() > 1 ? agreed_ : stop_; }

  // Reports progress if that is due, and says whether this rank should stop. It does not wait for
  // the other ranks, which learn of a stop a little later; so no collective step may depend on the
  // answer.
  bool poll(std::int64_t done) {
    if (const auto status = ranks_.poll_status(own_status(done))) receive(*status);
    return stop_.has_value();
  }

  // As poll(), but collective, with one answer for all ranks. `done` counts the histories of all
  // ranks.
  bool agree(std::int64_t done) {
    done_before_ = done_by_all_ = done;
    wait_for_others(done);
    return stop().has_value();
  }

  // A barrier over the ranks, during which progress is still reported and the run can be cancelled.
  void wait_for_others(std::int64_t done) {
    const StopStatus all = ranks_.barrier([&] { return own_status(done); },
                                          [&](const StopStatus& status) { receive(status); });
    if (all.cancelled || all.out_of_time)
      agreed_ = all.cancelled ? Stop::kCancelled : Stop::kMaxSeconds;
  }

  // Does a long piece of set-up, which reports progress and is given up at a stop. Returns whether
  // it was finished. Several ranks always finish, since none may leave a collective step alone.
  template <class Work>
  bool unless_stopped(std::int64_t done, const Work& work) {
    try {
      const CancelScope scope([this, done] { return poll(done) && ranks_.size() == 1; });
      work();
      return true;
    } catch (const Cancellation&) {
      return false;
    }
  }

  // Announces that the call needs `least` histories or rays on all ranks together. If count() finds
  // that they will far outlast the time limit, it calls `warn` once, with least_seconds().
  void expect(double least, std::function<void(double)> warn) {
    expected_ = least / ranks_.size();
    warn_ = std::move(warn);
  }
  // Records that this rank has begun so many histories or rays in the time since `start`.
  void count(std::int64_t begun, double start) {
    counted_ += static_cast<double>(begun);
    counted_seconds_ += seconds() - start;
    if (!warn_ || max_seconds_ == 0 || counted_seconds_ < std::min(0.1 * max_seconds_, 0.25))
      return;
    if (least_seconds() > kForecastMargin * max_seconds_) std::exchange(warn_, {})(least_seconds());
  }
  // The time of the whole call if the expected rest goes at the rate so far; 0 if there is no rest.
  double least_seconds() const {
    if (counted_ == 0 || counted_ >= expected_) return 0;
    return seconds() + (expected_ / counted_ - 1) * counted_seconds_;
  }

  // Fixes the count of histories that progress reports show, for a solver that follows its
  // histories more than once.
  void show(std::int64_t done) { shown_ = done; }

  // Calls the progress callback at once.
  void report(std::int64_t done) {
    const std::int64_t by_all = ranks_.size() > 1 ? std::max(done, done_by_all_) : done;
    if (progress_ && stop_ != Stop::kCancelled &&
        progress_(shown_.value_or(by_all), total_, seconds())) {
      stop_.reset();
      request(Stop::kCancelled);
    }
    next_report_ = seconds() + kReportInterval;
  }

  // Whether the time has passed that the histories under way get to finish after a stop. They get
  // some, since leaving them out would favour short histories.
  bool is_out_of_patience() const { return stop_ && seconds() > give_up_at_; }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr double kReportInterval = 0.04;  // s
  static constexpr double kLeastPatience = 0.4;    // s
  static constexpr double kForecastMargin = 1.5;   // on the time limit, since rates vary

  // Checks the clock and the callback, and returns this rank's status.
  StopStatus own_status(std::int64_t done) {
    const double now = seconds();
    if (now >= next_report_) report(done);
    if (max_seconds_ > 0 && now >= max_seconds_) request(Stop::kMaxSeconds);
    return {stop_ == Stop::kMaxSeconds, stop_ == Stop::kCancelled,
            std::max<std::int64_t>(done - done_before_, 0)};
  }

  // Takes over the combined status of all ranks.
  void receive(const StopStatus& status) {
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
  std::int64_t done_before_ = 0, done_by_all_ = 0;  // at the last agree(), and at the last status
  std::optional<std::int64_t> shown_;
  Clock::time_point start_ = Clock::now();
  double next_report_ = 0;
  std::optional<Stop> stop_, agreed_;
  double give_up_at_ = 0;
  double expected_ = 0, counted_ = 0, counted_seconds_ = 0;  // of this rank
  std::function<void(double)> warn_;
};

}  // namespace amplux
