// Sums that each rank adds to locally, and that are reduced over the ranks only when they are
// needed.
#pragma once

#include <cstdint>

#include "comm/communicator.hpp"
#include "tally/moments.hpp"

namespace amplux {

// One rank's pending additions to a buffer of totals. `Sums` has a member add(), and all bytes zero
// is its empty state.
template <class Sums>
class RankLocalSums {
 public:
  // Where this rank adds what is meant for `total`. For one rank, that is `total` itself.
  Sums* local_sums_for(const Buffer<Sums>& total, const Communicator& ranks) {
    if (ranks.size() == 1) return total.data();
    if (own_.size() == 0) own_ = Buffer<Sums>::zeros("a rank's images", total.size(), 1);
    return own_.data();
  }

  // Moves what all ranks have added into `total`, on each of them. Collective.
  void settle(const Buffer<Sums>& total, const Communicator& ranks) {
    if (ranks.size() == 1) return;
    ranks.allreduce(local_sums_for(total, ranks), total.size());
    for (std::int64_t i = 0; i < total.size(); ++i) total[i].add(own_[i]);
    own_.zero(1);
  }

 private:
  Buffer<Sums> own_;
};

using RankLocalMoments = RankLocalSums<Moments>;

}  // namespace amplux
