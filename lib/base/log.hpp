// A simulation's log, which is silent until the calling program gives it a sink.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "base/error.hpp"

namespace spdlog {
class logger;
}

namespace amplux {

enum class LogLevel { kDebug, kInfo, kWarning, kUrgent };

// What one call has warned of, for its result.
struct Warnings {
  std::vector<std::string> sentences;  // each names a cause and a cure; indices are still marked
  bool audit_failed = false;           // some sentence is a reason not to believe the result
};

// Passes each message of `min_level` or above to the sink. The parts are joined as by text().
class Log {
 public:
  using Sink = std::function<void(LogLevel, const std::string&)>;

  Log() = default;
  Log(Sink sink, LogLevel min_level);

  // A log with the same sink, which with its copies also keeps the warnings from here on.
  Log recording() const;
  Warnings recorded() const { return recorded_ ? *recorded_ : Warnings{}; }

  template <class... Parts>
  void debug(const Parts&... parts) const {
    if (logger_) write(LogLevel::kDebug, text(parts...));
  }
  template <class... Parts>
  void info(const Parts&... parts) const {
    if (logger_) write(LogLevel::kInfo, text(parts...));
  }
  // Plain noise, which a result's errors show by themselves. It is logged as a warning, but not
  // kept.
  template <class... Parts>
  void noise(const Parts&... parts) const {
    if (logger_) write(LogLevel::kWarning, text(parts...));
  }
  // A warning that is of use only while the call lasts. It is not kept.
  template <class... Parts>
  void urgent(const Parts&... parts) const {
    if (logger_) write(LogLevel::kUrgent, text(parts...));
  }
  // A limit of a result that the user should know of. All ranks give the same ones.
  template <class... Parts>
  void warning(const Parts&... parts) const {
    warn(text(parts...), false);
  }
  // The same, for a reason why the result may be wrong by more than its errors. It is then not
  // converged.
  template <class... Parts>
  void failed_audit(const Parts&... parts) const {
    warn(text(parts...), true);
  }
  // Gives the warnings of another log, but for those that this one has given.
  void repeat(const Warnings& others) const {
    for (const std::string& sentence : others.sentences) warn(sentence, others.audit_failed);
  }

 private:
  void write(LogLevel level, const std::string& message) const;

  void warn(const std::string& sentence, bool audit_failed) const;

  std::shared_ptr<spdlog::logger> logger_;
  std::shared_ptr<Warnings> recorded_;
};

}  // namespace amplux
