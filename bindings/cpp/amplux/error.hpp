// An exception for each failing status.
#pragma once

#include <stdexcept>
#include <string>

#include "amplux.h"

namespace amplux {
// The inline namespace keeps these classes apart from the library's internal ones of the same
// names, which a static link puts in the same program.
inline namespace api {

/// The base of every error of Amplux. The object that threw it stays usable.
class Error : public std::runtime_error {
 public:
  Error(amplux_status status, const std::string& message)
      : std::runtime_error(message), status_(status) {}

  [[nodiscard]] amplux_status status() const noexcept { return status_; }

 private:
  amplux_status status_;
};

/// The error of one status, so that a handler can choose it by type.
template <amplux_status Status>
class ErrorOf : public Error {
 public:
  explicit ErrorOf(const std::string& message) : Error(Status, message) {}
};

using InvalidInputError = ErrorOf<AMPLUX_ERROR_INVALID_INPUT>;
using SupercriticalError = ErrorOf<AMPLUX_ERROR_SUPERCRITICAL>;
using RangeError = ErrorOf<AMPLUX_ERROR_RANGE>;
using OutOfMemoryError = ErrorOf<AMPLUX_ERROR_OUT_OF_MEMORY>;
using CancelledError = ErrorOf<AMPLUX_ERROR_CANCELLED>;
using FileError = ErrorOf<AMPLUX_ERROR_FILE>;

/// Throws the exception for the status of a C call, if it failed.
inline void check(amplux_status status) {
  switch (status) {
    case AMPLUX_OK:
      return;
    case AMPLUX_ERROR_INVALID_INPUT:
      throw InvalidInputError(amplux_last_error(0));
    case AMPLUX_ERROR_SUPERCRITICAL:
      throw SupercriticalError(amplux_last_error(0));
    case AMPLUX_ERROR_RANGE:
      throw RangeError(amplux_last_error(0));
    case AMPLUX_ERROR_OUT_OF_MEMORY:
      throw OutOfMemoryError(amplux_last_error(0));
    case AMPLUX_ERROR_CANCELLED:
      throw CancelledError(amplux_last_error(0));
    case AMPLUX_ERROR_FILE:
      throw FileError(amplux_last_error(0));
    default:
      throw Error(status, amplux_last_error(0));
  }
}

}  // namespace api
}  // namespace amplux
