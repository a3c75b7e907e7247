// Helpers that let the compiler vectorise a plain loop over rays.
#pragma once

#include <cstdint>
#include <cstring>
#include <utility>

#include "base/math.hpp"
#include "grid/view/walk.hpp"

namespace amplux {

// `condition ? a : b` in a form that the compiler cannot turn into branches. It would move the
// work that follows into them, and then fail to put the loop on vector lanes.
AMPLUX_INLINE double pick(bool condition, double a, double b) {
  const auto other = bit_cast<std::uint64_t>(b);
  const std::uint64_t mask = -static_cast<std::uint64_t>(condition);
  return bit_cast<double>(other ^ ((other ^ bit_cast<std::uint64_t>(a)) & mask));
}
AMPLUX_INLINE double at_least(double least, double value) {
  return pick(value > least, value, least);
}

// A record of doubles for each lane, stored as a structure of arrays.
template <class Record>
class OnLanes {
 public:
  AMPLUX_INLINE void set(int lane, const Record& record) { set(lane, record, Fields{}); }
  AMPLUX_INLINE Record get(int lane) const { return get(lane, Fields{}); }

 private:
  static constexpr std::size_t kFields = sizeof(Record) / sizeof(double);
  using Fields = std::make_index_sequence<kFields>;

  template <std::size_t... kField>
  AMPLUX_INLINE void set(int lane, const Record& record, std::index_sequence<kField...> /*all*/) {
    const auto* bytes = reinterpret_cast<const char*>(&record);
    (std::memcpy(&fields_[kField][lane], bytes + kField * sizeof(double), sizeof(double)), ...);
  }
  template <std::size_t... kField>
  AMPLUX_INLINE Record get(int lane, std::index_sequence<kField...> /*all*/) const {
    Record record;
    auto* bytes = reinterpret_cast<char*>(&record);
    (std::memcpy(bytes + kField * sizeof(double), &fields_[kField][lane], sizeof(double)), ...);
    return record;
  }

  alignas(Steps) double fields_[kFields][kMostLanes];
};

}  // namespace amplux
