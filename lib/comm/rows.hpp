// Moves cell arrays between the ranks, which each hold a part, and rank 0, which has the file.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "comm/communicator.hpp"

namespace amplux {

// An array of `count` rows of `length` elements. Of each row, this rank holds the range `own`.
struct Rows {
  std::int64_t count, length;
  Range own;

  // Calls visit(first, size, mine, place) for short runs that cover the whole array. A run has
  // `size` elements from the flat index `first` on. Its elements `mine` are those of this rank's
  // own array from index `place` on.
  template <class Visit>
  void for_each_run(const Visit& visit) const {
    constexpr std::int64_t kLongest = 1 << 20;
    for (std::int64_t row = 0; row < count; ++row) {
      for (std::int64_t begin = 0; begin < length; begin += kLongest) {
        const std::int64_t end = std::min(begin + kLongest, length);
        const std::int64_t from = std::clamp(own.begin, begin, end);
        const Range mine{from - begin, std::clamp(own.end, begin, end) - begin};
        visit(row * length + begin, end - begin, mine,
              mine.size() > 0 ? row * own.size() + from - own.begin : 0);
      }
    }
  }
};

// The whole array on rank 0, from at(i) for this rank's elements; empty on the others.
template <class Number, class At>
std::vector<Number> gather_rows(const Communicator& ranks, const Rows& rows, int threads,
                                const At& at) {
  const bool is_first = ranks.rank() == 0;
  std::vector<Number> whole(is_first ? rows.count * rows.length : 0);
  const bool is_spread = ranks.any(is_first && rows.own.size() < rows.length);
  if (!is_spread && !is_first) return whole;
  std::vector<Number> passing;
  rows.for_each_run([&](std::int64_t first, std::int64_t size, Range mine, std::int64_t place) {
    if (!is_first) passing.assign(size, 0);
    Number* const run = is_first ? &whole[first] : passing.data();
    for_each_in("amplux::gather_rows", mine, threads, [&](Range part) {
      for (std::int64_t i = part.begin; i < part.end; ++i) run[i] = at(place + i - mine.begin);
    });
    if (is_spread) ranks.allreduce_or(run, size * sizeof(Number));
  });
  return whole;
}

}  // namespace amplux
