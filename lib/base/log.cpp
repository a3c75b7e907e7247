#include "base/log.hpp"

#include <spdlog/details/null_mutex.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/base_sink.h>

#include <utility>

namespace amplux {
namespace {

spdlog::level::level_enum to_spdlog(LogLevel level) {
  if (level == LogLevel::kDebug) return spdlog::level::debug;
  return level == LogLevel::kInfo ? spdlog::level::info : spdlog::level::warn;
}

LogLevel from_spdlog(spdlog::level::level_enum level) {
  if (level <= spdlog::level::debug) return LogLevel::kDebug;
  return level == spdlog::level::info ? LogLevel::kInfo : LogLevel::kWarning;
}

// Only the thread that called into the library writes, so the sink needs no lock.
class HostSink final : public spdlog::sinks::base_sink<spdlog::details::null_mutex> {
 public:
  explicit HostSink(Log::Sink sink) : sink_(std::move(sink)) {}

 private:
  void sink_it_(const spdlog::details::log_msg& message) override {
    sink_(from_spdlog(message.level), {message.payload.data(), message.payload.size()});
  }
  void flush_() override {}

  Log::Sink sink_;
};

}  // namespace

Log::Log(Sink sink, LogLevel lightest)
    : logger_(
          std::make_shared<spdlog::logger>("amplux", std::make_shared<HostSink>(std::move(sink)))) {
  logger_->set_level(to_spdlog(lightest));
  // spdlog calls this while it handles an exception, which it would otherwise print and swallow.
  logger_->set_error_handler([](const std::string& /*what*/) { throw; });
}

void Log::write(LogLevel level, const std::string& message) const {
  logger_->log(to_spdlog(level), spdlog::string_view_t(with_first_index(message, 0)));
}

}  // namespace amplux
