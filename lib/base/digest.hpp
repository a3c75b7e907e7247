// A checksum, by which ranks tell that they hold the same values.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string>
#include <type_traits>

#include "base/error.hpp"
#include "base/vec3.hpp"

namespace amplux {

// A 64-bit hash of a sequence of values. It depends on their order, and is not cryptographic.
class Digest {
 public:
  // Takes numbers, enumerators, vectors, strings and other digests. -0 counts as 0.
  template <class... Values>
  Digest& add(const Values&... values) {
    (add_one(values), ...);
    return *this;
  }

  // Takes the bytes of an array, whose items must have no padding.
  template <class T>
  Digest& add_items(const T* items, std::size_t count) {
    const auto* const bytes = reinterpret_cast<const char*>(items);
    const std::size_t size = count * sizeof(T);
    mix(size);
    for (std::size_t at = 0; at < size; at += sizeof(state_)) {
      std::uint64_t word = 0;
      std::memcpy(&word, bytes + at, std::min(sizeof(word), size - at));
      mix(word);
    }
    return *this;
  }

  std::uint64_t value() const { return state_; }
  // For a message.
  std::string shown() const { return text("checksum ", std::hex, state_); }

 private:
  void mix(std::uint64_t word) {
    for (int round = 0; round < 2; ++round) {
      state_ = (state_ ^ word) * 0x9E3779B97F4A7C15U;
      state_ ^= state_ >> 29U;
    }
  }

  template <class T>
  void add_one(const T& value) {
    if constexpr (std::is_same_v<T, Digest>) {
      mix(value.state_);
    } else if constexpr (std::is_same_v<T, Vec3>) {
      add(value.x, value.y, value.z);
    } else if constexpr (std::is_same_v<T, std::string>) {
      add_items(value.data(), value.size());
    } else if constexpr (std::is_floating_point_v<T>) {
      const double unsigned_zero = value + 0.0;
      add_items(&unsigned_zero, 1);
    } else {
      mix(static_cast<std::uint64_t>(value));
    }
  }

  std::uint64_t state_ = 0x243F6A8885A308D3U;
};

}  // namespace amplux
