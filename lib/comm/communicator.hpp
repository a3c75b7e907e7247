// The processes that share a simulation. One rank alone sends nothing and pays nothing.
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

struct Range {
  std::int64_t begin = 0, end = 0;

  std::int64_t size() const { return end - begin; }
};

// Calls visit(part) on the host's threads, for parts that cover a range.
void for_each_in(const char* label, Range range, int threads,
                 const std::function<void(Range)>& visit);

// What ranks tell each other while they work.
struct StopStatus {
  bool out_of_time = false, cancelled = false;  // on any rank
  std::int64_t done = 0;                        // by all of them
};

using OwnStatus = std::function<StopStatus()>;
using OnStatus = std::function<void(const StopStatus&)>;

// All that is called collective happens inside collectively(), on all ranks in the same order. Any
// rank may throw at any point: the others throw the same error from their next collective step.
class Communicator {
 public:
  Communicator() = default;
  // Those of a communicator of the host. Collective.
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

  // Passes news on without waiting, and returns any that has come back.
  std::optional<StopStatus> poll_status(const StopStatus& own) const;

  // The rest is collective.

  // Waits for all ranks, and for what they wrote to a NodeBuffer.
  void barrier() const { barrier("a wait", 0); }
  // The same, with news. `own` is asked again and again, and `hear` told of each answer.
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
  // For a type with a member add().
  template <class T>
  void allreduce(T* items, std::int64_t count = 1) const {
    allreduce(items, count, [](T& into, const T& other) { into.add(other); });
  }
  // For plain numbers.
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
  std::uint32_t any_bits(std::uint32_t bits) const;
  bool all_same(std::uint64_t value) const;

  // Refuses the first of these names whose value differs between ranks.
  void require_same(const std::vector<std::pair<std::string, std::string>>& values) const;

  // Where each rank's `count` items begin in the list of all, and last where that ends.
  std::vector<std::int64_t> starts(std::int64_t count) const;
  // Fills in each byte that is 0 here and was set by another rank, or on another node.
  void allreduce_or(void* data, std::size_t bytes) const;
  void allreduce_or_nodes(void* shared, std::size_t bytes) const {
    reduce_nodes(Reduction::kOrOfBytes, shared, bytes);
  }
  // Adds up the numbers that each node has in a NodeBuffer.
  void add_nodes(double* shared, std::int64_t count) const {
    reduce_nodes(Reduction::kSumOfDoubles, shared, count * sizeof(double));
  }

  template <class T>
  NodeBuffer<T> zeros(const char* label, std::int64_t count, int threads) const {
    if (size_ > 1) {
      if (const auto memory = node_memory(label, count, sizeof(T))) return {memory, count};
    }
    return NodeBuffer<T>(Buffer<T>::zeros(label, count, threads));
  }

  // An array that each node works out for itself: fill(items, range) sets one rank's part.
  template <class T, class Fill>
  NodeBuffer<T> build(const char* label, std::int64_t count, const Fill& fill) const {
    NodeBuffer<T> all = size_ > 1 ? zeros<T>(label, count, 1) : NodeBuffer(Buffer<T>(label, count));
    fill(all.data(), node_share(count));
    barrier();
    return all;
  }

 private:
  void run_collectively(const char* name, const std::function<void()>& body) const;
  // `detail` must agree too, as the size of a message must.
  void barrier(const char* step, std::uint64_t detail) const;
  void allreduce_bytes(void* items, std::int64_t count, std::size_t item_bytes,
                       const std::function<void(void*, const void*)>& add) const;
  void reduce_nodes(Reduction reduction, void* shared, std::size_t bytes) const;
  // Zeros. Null for no items, or for a rank that is alone on its node.
  std::shared_ptr<void> node_memory(const char* label, std::int64_t count,
                                    std::size_t item_bytes) const;

  std::shared_ptr<MpiBackend> backend_;  // null for one rank
  int rank_ = 0, size_ = 1;
  int node_rank_ = 0, node_size_ = 1;
};

}  // namespace amplux
