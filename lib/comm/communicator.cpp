#include "comm/communicator.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "exec/parallel.hpp"

namespace amplux {

void for_each_in(const char* label, Range range, int threads,
                 const std::function<void(Range)>& visit) {
  for_each_range(label, range.size(), threads, [&](std::int64_t begin, std::int64_t end) {
    visit({range.begin + begin, range.begin + end});
  });
}

Communicator::Communicator(std::int64_t fortran_handle)
    : backend_(MpiBackend::over(fortran_handle)),
      rank_(backend_->rank),
      size_(backend_->size),
      node_rank_(backend_->node_rank),
      node_size_(backend_->node_size) {
  if (size_ == 1) backend_.reset();
}

Range Communicator::share(std::int64_t count) const {
  return {share_begin(count, rank_, size_), share_begin(count, rank_ + 1, size_)};
}

Range Communicator::node_share(std::int64_t count) const {
  return {share_begin(count, node_rank_, node_size_),
          share_begin(count, node_rank_ + 1, node_size_)};
}

// Reduces along a binary tree to rank 0, which broadcasts, so that every rank gets the same bits.
void Communicator::allreduce_bytes(void* items, std::int64_t count, std::size_t item_bytes,
                                   const std::function<void(void*, const void*)>& add) const {
  const std::size_t bytes = static_cast<std::size_t>(count) * item_bytes;
  const std::size_t most = (1 + (std::size_t{1} << 20U) / item_bytes) * item_bytes;
  std::vector<char> other(std::min(bytes, most));
  barrier("a sum", bytes);
  for (std::size_t at = 0; at < bytes; at += most) {
    char* const own = static_cast<char*>(items) + at;
    const std::size_t length = std::min(most, bytes - at);
    for (int step = 1; step < size_; step *= 2) {
      if (rank_ % (2 * step) != 0) {
        backend_->send(rank_ - step, own, length);
        break;
      }
      if (rank_ + step >= size_) continue;
      backend_->receive(rank_ + step, other.data(), length);
      for (std::size_t i = 0; i < length; i += item_bytes) add(own + i, &other[i]);
    }
  }
  backend_->broadcast(RankGroup::kAll, 0, items, bytes);
}

std::uint32_t Communicator::any_bits(std::uint32_t bits) const {
  allreduce_or(&bits, sizeof(bits));
  return bits;
}

bool Communicator::all_same(std::uint64_t value) const {
  // Where two values differ, a bit is set both in a value and in a complement.
  std::array<std::uint64_t, 2> bits{value, ~value};
  allreduce_or(bits.data(), sizeof(bits));
  return (bits[0] & bits[1]) == 0;
}

std::vector<std::int64_t> Communicator::starts(std::int64_t count) const {
  std::vector<std::int64_t> places(static_cast<std::size_t>(size_) + 1);
  places[rank_ + 1] = count;
  allreduce_or(places.data(), places.size() * sizeof(count));
  std::partial_sum(places.begin(), places.end(), places.begin());
  return places;
}

void Communicator::allreduce_or(void* data, std::size_t bytes) const {
  barrier("an exchange", bytes);
  if (backend_) backend_->reduce(RankGroup::kAll, Reduction::kOrOfBytes, data, bytes);
}

// The first rank of each node reduces that node's copy.
void Communicator::reduce_nodes(Reduction reduction, void* shared, std::size_t bytes) const {
  barrier(reduction == Reduction::kSumOfDoubles ? "a sum over nodes" : "an exchange between nodes",
          bytes);
  if (node_size_ == size_) return;
  if (node_rank_ == 0) backend_->reduce(RankGroup::kLeaders, reduction, shared, bytes);
  barrier();
}

}  // namespace amplux
