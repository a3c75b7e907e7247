// A simulation's log, which is silent until the calling program gives it a sink.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "base/error.hpp"

namespace spdlog {
class logger;
}

namespace amplux {

enum class LogLevel { kDebug, kInfo, kWarning };

// Passes each message of `min_level` or above to the sink. The parts are joined as by text().
class Log {
 public:
  using Sink = std::function<void(LogLevel, const std::string&)>;

  Log() = default;
  Log(Sink sink, LogLevel min_level);

  template <class... Parts>
  void debug(const Parts&... parts) const {
    if (logger_) write(LogLevel::kDebug, text(parts...));
  }
  template <class... Parts>
  void info(const Parts&... parts) const {
    if (logger_) write(LogLevel::kInfo, text(parts...));
  }
  template <class... Parts>
  void warning(const Parts&... parts) const {
    if (logger_) write(LogLevel::kWarning, text(parts...));
  }

 private:
  void write(LogLevel level, const std::string& message) const;

  std::shared_ptr<spdlog::logger> logger_;
};

}  // namespace amplux
