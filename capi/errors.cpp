#include <new>
#include <string>

#include "boundary.hpp"
#include "result/file/result_file.hpp"

namespace amplux::capi {
namespace {

constexpr const char* kNoMemory = "out of memory";

struct LastError {
  std::string marked, shown;
  bool lost = false;  // there was no memory to keep it
};
thread_local LastError last_error;

struct CancelCallback {
  amplux_cancel_callback function = nullptr;
  void* user_data = nullptr;
};
thread_local CancelCallback on_cancel;

amplux_status record(amplux_status status, const char* message) noexcept {
  try {
    last_error.marked = message;
    last_error.lost = false;
  } catch (const std::bad_alloc&) {
    last_error.lost = true;
  }
  return status;
}

amplux_status status_of(ErrorCode code) {
  switch (code) {
    case ErrorCode::kInvalidInput:
      return AMPLUX_ERROR_INVALID_INPUT;
    case ErrorCode::kSupercritical:
      return AMPLUX_ERROR_SUPERCRITICAL;
    case ErrorCode::kRange:
      return AMPLUX_ERROR_RANGE;
    case ErrorCode::kOutOfMemory:
      return AMPLUX_ERROR_OUT_OF_MEMORY;
    case ErrorCode::kCancelled:
      return AMPLUX_ERROR_CANCELLED;
    case ErrorCode::kFile:
      return AMPLUX_ERROR_FILE;
  }
  return AMPLUX_ERROR_INTERNAL;
}

}  // namespace

std::function<bool()> cancel_callback(const ScopedFloatMode& mode) noexcept {
  if (on_cancel.function == nullptr) return {};
  return [&mode] {
    const ScopedFloatMode hosts(&mode.saved());
    return on_cancel.function != nullptr && on_cancel.function(on_cancel.user_data) != 0;
  };
}

amplux_status status_of_exception() noexcept {
  try {
    throw;
  } catch (const Error& error) {
    return record(status_of(error.code()), error.what());
  } catch (const std::bad_alloc&) {
    return record(AMPLUX_ERROR_OUT_OF_MEMORY, kNoMemory);
  } catch (const std::exception& error) {
    return record(AMPLUX_ERROR_INTERNAL, error.what());
  } catch (...) {
    return record(AMPLUX_ERROR_INTERNAL, "an exception of unknown type");
  }
}

}  // namespace amplux::capi

const char* amplux_last_error(int32_t first_index) {
  auto& error = amplux::capi::last_error;
  if (error.lost) return amplux::capi::kNoMemory;
  try {
    error.shown = amplux::with_first_index(error.marked, first_index);
    return error.shown.c_str();
  } catch (const std::exception&) {
    return error.marked.c_str();
  }
}

amplux_status amplux_set_cancel_callback(amplux_cancel_callback callback, void* user_data) {
  amplux::capi::on_cancel = {callback, user_data};
  return AMPLUX_OK;
}

const char* amplux_version() { return amplux::this_release(); }
