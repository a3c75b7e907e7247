// Owns the workers, and launches their kernels.
#pragma once

#include <cstdint>
#include <vector>

#include "exec/buffer.hpp"
#include "transport/monitor.hpp"
#include "transport/simd/dispatch.hpp"
#include "transport/state/worker.hpp"

namespace amplux {

struct BatchReport {
  Work work;  // work.histories of them, counted from the batch's first, are finished
  Outcome outcome;
  // If any, the batch outlasted a stop: its scores are not whole, and must be thrown away.
  std::int64_t abandoned = 0;
};

class Engine {
 public:
  Engine(Lanes lanes, int workers);

  int workers() const { return static_cast<int>(workers_.size()); }

  // Follows histories [first, first + count). At a stop it launches no more and finishes the rest,
  // so that those it reports are always the first ones. It tells the monitor `done` plus those
  // finished, or just `done` for a pilot's. It abandons a batch that is not over after
  // `most_flights`.
  BatchReport follow(Job job, std::int64_t first, std::int64_t count, Monitor& monitor,
                     std::int64_t done, double most_flights = kInfinity);

  // What the last batch of a learning plan measured.
  Lessons lessons() const;

  // Runs a task of sites on `count` sites.
  Work run_sites(Task task, Job job, Site* sites, std::int64_t count);

  // Adds a sample to the first `pixels` pixels of job.sweep.
  Work sweep(Job job, std::int64_t pixels);

 private:
  struct Storage {
    HistoryScoreStorage scores;
    Buffer<WaitingCopies> waiting;
  };

  Work run_items(const char* label, Task task, const Job& job, std::int64_t rays);
  void reset_worker(int index);
  void prepare_lessons(bool learning, int workers);
  Work total_work(int workers) const;

  Lanes lanes_;
  Buffer<Worker> workers_;
  std::vector<Storage> storage_;
  Buffer<Lessons> lessons_;
  Buffer<HistoryQueue> queue_;
};

}  // namespace amplux
