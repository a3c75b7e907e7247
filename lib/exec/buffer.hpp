// Memory that kernels and the host share.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

namespace amplux {

// Throws if `what`, of this size, exceeds the installed memory. An overcommitted allocation would
// succeed, and get the process killed later.
void require_memory(const std::string& what, double bytes);

namespace detail {
// The deleter of a Buffer's memory.
struct Release {
  const char* label = nullptr;
  std::size_t bytes = 0;
  void operator()(void* data) const;
};
using Allocation = std::unique_ptr<void, Release>;
Allocation allocate(const char* label, std::int64_t count, std::size_t item_bytes);
void copy_or_zero(void* to, const void* from, std::size_t bytes, int threads);
}  // namespace detail

// A labelled array that kernels can reach, not initialised. It stands in for a Kokkos::View
// because a handle may be destroyed after the host has finalised Kokkos, which a view forbids.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  Buffer(const char* label, std::int64_t count)
      : allocation_(detail::allocate(label, count, sizeof(T))) {}
  Buffer(const char* label, const std::vector<T>& values)
      : Buffer(label, static_cast<std::int64_t>(values.size())) {
    detail::copy_or_zero(data(), values.data(), bytes(), 1);
  }

  static Buffer zeros(const char* label, std::int64_t count, int threads) {
    Buffer buffer(label, count);
    buffer.zero(threads);
    return buffer;
  }
  void zero(int threads) { detail::copy_or_zero(data(), nullptr, bytes(), threads); }
  Buffer clone(int threads) const {
    Buffer copy(allocation_.get_deleter().label, size());
    detail::copy_or_zero(copy.data(), data(), bytes(), threads);
    return copy;
  }

  T* data() const { return static_cast<T*>(allocation_.get()); }
  std::int64_t size() const { return static_cast<std::int64_t>(bytes() / sizeof(T)); }
  T& operator[](std::int64_t i) const { return data()[i]; }
  T* begin() const { return data(); }
  T* end() const { return data() + size(); }

 private:
  std::size_t bytes() const { return allocation_ ? allocation_.get_deleter().bytes : 0; }

  detail::Allocation allocation_;
};

}  // namespace amplux
