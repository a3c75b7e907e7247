// An array that the ranks of a node share.
#pragma once

#include <cstdint>
#include <memory>
#include <utility>

#include "exec/buffer.hpp"

namespace amplux {

// Kernels can read it, as they can a Buffer. Copies refer to the same memory, and releasing it is
// not collective.
template <class T>
class NodeBuffer {
 public:
  NodeBuffer() = default;
  NodeBuffer(const std::shared_ptr<void>& memory, std::int64_t size)
      : data_(memory, static_cast<T*>(memory.get())), size_(size) {}
  // For a rank that is alone on its node.
  explicit NodeBuffer(Buffer<T> own) : size_(own.size()) {
    const auto owner = std::make_shared<Buffer<T>>(std::move(own));
    data_ = {owner, owner->data()};
  }

  T* data() const { return data_.get(); }
  std::int64_t size() const { return size_; }
  T& operator[](std::int64_t i) const { return data()[i]; }

 private:
  std::shared_ptr<T> data_;
  std::int64_t size_ = 0;
};

}  // namespace amplux
