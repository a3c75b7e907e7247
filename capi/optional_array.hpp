// An array argument that may be null.
#pragma once

#include <optional>

#include "boundary.hpp"

namespace amplux::capi {

// Holds the array where host code can reach it, for as long as it lives.
class OptionalArray {
 public:
  OptionalArray(const char* name, const amplux_array* descriptor) {
    if (descriptor != nullptr) mirror_.emplace(array_of(name, descriptor));
  }
  std::optional<Array> array() const {
    return mirror_ ? std::optional(mirror_->array()) : std::nullopt;
  }
  const Array* or_null() const { return mirror_ ? &mirror_->array() : nullptr; }

 private:
  std::optional<HostMirror> mirror_;
};

}  // namespace amplux::capi
