#include "base/log.hpp"

#include <spdlog/details/null_mutex.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/base_sink.h>

#include <algorithm>
#include <utility>

namespace amplux {
namespace {

// LogLevel counts from 0 where spdlog counts from `debug`.
constexpr int kFirstLevel = spdlog::level::debug;
static_assert(spdlog::level::warn - kFirstLevel == static_cast<int>(LogLevel::kWarning));

auto to_spdlog(LogLevel level) {
  return static_cast<spdlog::level::level_enum>(static_cast<int>(level) + kFirstLevel);
}

// Only the thread that called into the library writes, so the sink needs no lock.
class HostSink final : public spdlog::sinks::base_sink<spdlog::details::null_mutex> {
 public:
  explicit HostSink(Log::Sink sink) : sink_(std::move(sink)) {}

 private:
  void sink_it_(const spdlog::details::log_msg& message) override {
    sink_(LogLevel{message.level - kFirstLevel}, {message.payload.data(), message.payload.size()});
  }
  void flush_() override {}

  Log::Sink sink_;
};

}  // namespace

Log::Log(Sink sink, LogLevel min_level)
    : logger_(
          std::make_shared<spdlog::logger>("amplux", std::make_shared<HostSink>(std::move(sink)))) {
  logger_->set_level(to_spdlog(min_level));
  // spdlog calls this while it handles an exception, which it would otherwise print and swallow.
  logger_->set_error_handler([](const std::string& /*what*/) { throw; });
}

Log Log::recording() const {
  Log log = *this;
  log.recorded_ = std::make_shared<Warnings>();
  return log;
}

void Log::warn(const std::string& sentence, bool audit_failed) const {
  if (recorded_) {
    std::vector<std::string>& known = recorded_->sentences;
    recorded_->audit_failed = recorded_->audit_failed || audit_failed;
    if (std::find(known.begin(), known.end(), sentence) != known.end()) return;
    known.push_back(sentence);
  }
  if (logger_) write(LogLevel::kWarning, sentence);
}

void Log::write(LogLevel level, const std::string& message) const {
  logger_->log(to_spdlog(level), spdlog::string_view_t(with_first_index(message, 0)));
}

}  // namespace amplux
