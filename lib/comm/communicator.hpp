// The MPI ranks that share a simulation. A single rank sends no messages.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "comm/mpi_backend.hpp"
#include "comm/node_buffer.hpp"

namespace amplux {

// The indices from `begin` up to, but without, `end`.
struct Range {
  std::int64_t begin = 0, end = 0;

  std::int64_t size() const { return end - begin; }
};

// Calls visit(part) on the host's threads, for parts that cover a range.
void for_each_in(const char* label, Range range, int threads,
                 const std::function<void(Range)>& visit);

// What ranks exchange during a run, to report progress and to stop early.
struct StopStatus {
  bool out_of_time = false, cancelled = false;  // on any rank
  std::int64_t done = 0;                        // the work done, summed over ranks
};

// Gives this rank's status.
using OwnStatus = std::function<StopStatus()>;
// Receives the status of all ranks together.
using OnStatus = std::function<void(const StopStatus&)>;

// The ranks, and their collective operations. A node is a set of ranks that share memory.
//
// Every collective operation happens inside collectively(), on all ranks in the same order. Any
// rank may throw at any point: the others throw the same error from their next collective step.
class Communicator {
 public:
  Communicator() = default;
  // The ranks of an MPI communicator of the calling program. Collective.
  explicit Communicator(std::int64_t fortran_handle);

  int rank() const { return rank_; }
  int size() const { return size_; }
  int node_rank() const { return node_rank_; }
  int node_size() const { return node_size_; }
  // This rank's part of `count` items, among all ranks or among those of its node.
  Range share(std::int64_t count) const;
  Range node_share(std::int64_t count) const;

  // Runs the body of the call `name`, which then fails on all ranks or on none.
  template <class Body>
  void collectively(const char* name, const Body& body) const {
    // By reference, since an allocation that failed here would leave the other ranks waiting.
    run_collectively(name, std::cref(body));
  }

  // Contributes this rank's status without waiting. Returns that of all ranks, if a sum has ended.
  std::optional<StopStatus> poll_status(const StopStatus& own) const;

  // The rest is collective.

  // Waits for all ranks, and for what they wrote to a NodeBuffer.
  void barrier() const { barrier("a wait", 0); }
  // The same, while the status is exchanged: `own` is polled, and `on_status` gets each sum.
  StopStatus barrier(const OwnStatus& own, const OnStatus& on_status) const;

  // Makes items[i] on every rank the result of add(into, other) over all ranks.
  template <class T, class Add>
  void allreduce(T* items, std::int64_t count, const Add& add) const {
    static_assert(std::is_trivially_copyable_v<T>);
    if (size_ == 1) return;
    allreduce_bytes(items, count, sizeof(T), [&](void* into, const void* other) {
      add(*static_cast<T*>(into), *static_cast<const T*>(other));
    });
  }
  // The same, for a type with a member add().
  template <class T>
  void allreduce(T* items, std::int64_t count = 1) const {
    allreduce(items, count, [](T& into, const T& other) { into.add(other); });
  }
  // The sum, for plain numbers.
  template <class T>
  void allreduce_sum(T* items, std::int64_t count) const {
    allreduce(items, count, [](T& sum, T other) { sum += other; });
  }
  template <class T>
  T allreduce_max(T value) const {
    allreduce(&value, 1, [](T& into, const T& other) { into = into < other ? other : into; });
    return value;
  }
  bool any(bool condition) const { return allreduce_max(condition); }
  // The bitwise OR over ranks.
  std::uint32_t any_bits(std::uint32_t bits) const;
  bool all_same(std::uint64_t value) const;

  // Refuses the first of these names whose value differs between ranks.
  void require_same(const std::vector<std::pair<std::string, std::string>>& values) const;

  // The prefix sums of `count` over ranks: size() + 1 numbers, from 0 to the total.
  std::vector<std::int64_t> starts(std::int64_t count) const;
  // The bitwise OR over ranks. It gathers an array of which each rank sets a part and leaves the
  // rest 0.
  void allreduce_or(void* data, std::size_t bytes) const;
  // The same over nodes, for the memory of a NodeBuffer.
  void allreduce_or_nodes(void* shared, std::size_t bytes) const {
    reduce_nodes(Reduction::kOrOfBytes, shared, bytes);
  }
  // The sum over nodes, for the numbers in a NodeBuffer.
  void allreduce_sum_nodes(double* shared, std::int64_t count) const {
    reduce_nodes(Reduction::kSumOfDoubles, shared, count * sizeof(double));
  }

  // An array of zeros, in one copy for each node.
  template <class T>
  NodeBuffer<T> zeros(const char* label, std::int64_t count, int threads) const {
    if (size_ > 1) {
      if (const auto memory = node_memory(label, count, sizeof(T))) return {memory, count};
    }
    return NodeBuffer<T>(Buffer<T>::zeros(label, count, threads));
  }

  // An array that each node computes for itself: fill(items, range) sets one rank's part.
  template <class T, class Fill>
  NodeBuffer<T> build(const char* label, std::int64_t count, const Fill& fill) const {
    NodeBuffer<T> all = size_ > 1 ? zeros<T>(label, count, 1) : NodeBuffer(Buffer<T>(label, count));
    fill(all.data(), node_share(count));
    barrier();
    return all;
  }

 private:
  void run_collectively(const char* name, const std::function<void()>& body) const;
  // All ranks must name the same `step` and `detail`, such as the size of a message.
  void barrier(const char* step, std::uint64_t detail) const;
  void allreduce_bytes(void* items, std::int64_t count, std::size_t item_bytes,
                       const std::function<void(void*, const void*)>& add) const;
  void reduce_nodes(Reduction reduction, void* shared, std::size_t bytes) const;
  // Zeroed memory that a node's ranks share. Null for no items, or for a rank that is alone on its
  // node.
  std::shared_ptr<void> node_memory(const char* label, std::int64_t count,
                                    std::size_t item_bytes) const;

  std::shared_ptr<MpiBackend> backend_;  // null for one rank
  int rank_ = 0, size_ = 1;
  int node_rank_ = 0, node_size_ = 1;
};

}  // namespace amplux
