// The few messages that pass between ranks. Only Communicator uses them.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>

namespace amplux {

// The terms of a non-blocking sum over ranks. A barrier repeats it, round after round, until every
// rank has arrived. Each flag is 0 or 1 on one rank.
struct Round {
  std::uint64_t arrived = 0, failed = 0;
  std::uint64_t step = 0;  // the digest of the step's name, or of a failure's message
  std::uint64_t out_of_time = 0, cancelled = 0, done = 0;
};

// All ranks, those of this node, or the first rank of each node.
enum class RankGroup { kAll, kNode, kLeaders };
enum class Reduction { kOrOfBytes, kSumOfDoubles, kLeastInteger };

// The MPI calls, behind an interface that needs no mpi.h, and the state of the barrier.
class MpiBackend {
 public:
  // The backend of a communicator of the calling program, which caches it for later calls.
  // Collective.
  static std::shared_ptr<MpiBackend> over(std::int64_t fortran_handle);

  virtual ~MpiBackend() = default;

  // Refuses if MPI has been finalised, or belongs to the process that this one was forked from.
  virtual void require_running() const = 0;
  // Adds up `round` over all ranks in place, while the caller goes on.
  virtual void start_round() = 0;
  virtual bool round_is_over() = 0;

  // These wait for the other ranks.
  virtual void reduce(RankGroup group, Reduction reduction, void* data, std::size_t bytes) = 0;
  virtual void broadcast(RankGroup group, int root, void* data, std::size_t bytes) = 0;
  virtual void send(int to, const void* data, std::size_t bytes) = 0;
  virtual void receive(int from, void* data, std::size_t bytes) = 0;

  int rank = 0, size = 1;
  int node_rank = 0, node_size = 1;

  Round round{};
  bool round_is_open = false;
  std::atomic<const char*> call{nullptr};  // the name of the collective call under way, or null
  bool all_know_of_failure = false;
};

}  // namespace amplux
