// The one exception of the core, and the text of its messages.
#pragma once

#include <cstdint>
#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>

namespace amplux {

enum class ErrorCode { kInvalidInput, kSupercritical, kRange, kOutOfMemory, kCancelled, kFile };

// An error that the user can act on. The C API turns its code into a status.
class Error : public std::runtime_error {
 public:
  Error(ErrorCode code, const std::string& message) : std::runtime_error(message), code_(code) {}
  ErrorCode code() const { return code_; }

 private:
  ErrorCode code_;
};

// Joins values into a message, whatever the host's locale.
template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream stream;
  // Otherwise a failed allocation would silently cut the text short.
  stream.exceptions(std::ios::badbit);
  stream.imbue(std::locale::classic());
  (stream << ... << parts);
  return stream.str();
}

// Throws an error for invalid input, whose message joins the parts.
template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw Error(ErrorCode::kInvalidInput, text(parts...));
}

// An array index in a message. It is marked so that each language can count from its own base.
std::string marked_index(std::int64_t index);

// A message with its marked indices counted from `first_index`.
std::string with_first_index(const std::string& message, int first_index);

// A user's text in quotes, its control characters spelled out.
std::string in_quotes(const std::string& name);

}  // namespace amplux
