// Loops over the unknowns of a solver on the host's threads. No result depends on their number.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "exec/parallel.hpp"

namespace amplux {

// Calls visit(i) for each i in [0, count).
template <class Visit>
void for_each_index(const char* label, std::int64_t count, int threads, const Visit& visit) {
  for_each_range(label, count, threads, [&](std::int64_t begin, std::int64_t end) {
    for (std::int64_t i = begin; i < end; ++i) visit(i);
  });
}

// Returns `width` sums over `count` items, to which add(begin, end, sums) adds a range of items.
// The items are cut into `parts` ranges, whose sums are added in order, so the rounding is the same
// on any number of threads.
template <class Add>
std::vector<double> sum_in_parts(const char* label, std::int64_t count, int parts,
                                 std::int64_t width, int threads, const Add& add) {
  const int tasks = std::min(parts, host_threads(threads));
  const std::int64_t stride = width + 8;  // no two parts share a cache line
  std::vector<double> sums(parts * stride);
  run_on_host(label, tasks, [&](int task) {
    for (int i = task; i < parts; i += tasks)
      add(share_begin(count, i, parts), share_begin(count, i + 1, parts), &sums[i * stride]);
  });
  for (std::int64_t i = stride; i < parts * stride; ++i) sums[i % stride] += sums[i];
  sums.resize(width);
  return sums;
}

}  // namespace amplux
