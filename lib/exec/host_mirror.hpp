// Lets host code read and write an array in device memory.
#pragma once

#include <vector>

#include "exec/array.hpp"

namespace amplux {

// A copy on the host of a user's array. In a CPU build, or for an array that is on the host
// already, it is the array itself.
class HostMirror {
 public:
  HostMirror(Array array, bool on_device);

  const Array& array() const { return array_; }
  // Copies the host's changes to the device.
  void copy_back();

 private:
  Array array_;
  char* device_span_ = nullptr;
  std::vector<char> span_;
};

}  // namespace amplux
