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
  WorkCounters work;  // work.histories of them, counted from the batch's first, are finished
  BatchTotals totals;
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
  BatchReport follow(KernelArgs args, std::int64_t first, std::int64_t count, Monitor& monitor,
                     std::int64_t done, double most_flights = kInfinity);

  // What the last batch of a learning plan measured.
  PilotTallies pilot_tallies() const;

  // Runs a task of sites on `count` sites.
  WorkCounters run_sites(Task task, KernelArgs args, SourceSite* sites, std::int64_t count);

  // Adds a sample to the first `pixels` pixels of job.sweep.
  WorkCounters sweep(KernelArgs args, std::int64_t pixels);

 private:
  struct Storage {
    HistoryScoreStorage scores;
    Buffer<SplitBankEntry> split_bank;
  };

  WorkCounters run_items(const char* label, Task task, const KernelArgs& args, std::int64_t rays);
  void reset_worker(int index);
  WorkCounters total_work(int workers) const;

  Lanes lanes_;
  Buffer<Worker> workers_;
  std::vector<Storage> storage_;
  Buffer<PilotTallies> pilot_tallies_;
  Buffer<HistoryQueue> queue_;
};

}  // namespace amplux
