// The largest scores of a run, whose tail says whether its variance can be believed.
#pragma once

#include <cstdint>

#include "base/portability.hpp"

namespace amplux {

// The kKept largest scores, in a min-heap. All bytes zero is the empty state.
struct TopScores {
  static constexpr int kKept = 128;
  double heap[kKept];

  AMPLUX_INLINE void add(double score) {
    if (!(score > heap[0])) return;
    int place = 0;
    for (int child = 1; child < kKept; child = 2 * place + 1) {
      if (child + 1 < kKept && heap[child + 1] < heap[child]) ++child;
      if (heap[child] >= score) break;
      heap[place] = heap[child];
      place = child;
    }
    heap[place] = score;
  }

  void add(const TopScores& other) {
    for (const double score : other.heap) add(score);
  }

  // Hill's (1975) estimate of a in P(score > x) ~ x^-a, from the top twentieth of the histories at
  // most. A variance exists only for a > 2. Infinite when too few scored to tell.
  double tail_index(std::int64_t histories) const { return tail(histories).index; }
  // Whether the tail index is more than two standard errors below 2.
  bool has_heavy_tail(std::int64_t histories) const {
    const Tail found = tail(histories);
    return found.index + 2 * found.error < 2;
  }

 private:
  struct Tail {
    double index, error;
  };
  Tail tail(std::int64_t histories) const;
};

}  // namespace amplux
