// Dust and molecules come in kinds, which count from 0 in the order of adding.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/error.hpp"

namespace amplux {

// Refuses an index that is not that of one of the `kinds` of `matter` that a `holder` has.
inline void require_kind(std::int32_t index, std::size_t kinds, const char* matter,
                         const char* holder) {
  const auto count = static_cast<std::int64_t>(kinds);
  if (count == 0)
    refuse("index is ", marked_index(index), ", and the ", holder, " has no ", matter);
  if (index < 0 || index >= count) {
    refuse("index is ", marked_index(index), "; expected that of a kind of ", matter, ", from ",
           marked_index(0), " to ", marked_index(count - 1));
  }
}

}  // namespace amplux
