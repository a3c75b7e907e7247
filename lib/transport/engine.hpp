// Owns the workers, and launches their kernels.
#pragma once

#include <cstdint>
#include <vector>

#include "exec/buffer.hpp"
#include "transport/monitor.hpp"
#include "transport/simd/dispatch.hpp"
#include "transport/state/worker.hpp"

namespace amplux {

// What a batch of histories gives, besides its scores in pixels and cells.
struct BatchReport {
  WorkCounters work;  // the first work.histories histories of the batch are finished
  BatchTotals totals;
  // The histories launched, if the batch was abandoned before they finished; or else 0. The scores
  // of such a batch are incomplete, and must be thrown away.
  std::int64_t abandoned = 0;
};

// Runs tasks on a fixed number of workers, which are threads of a CPU or of a device. It chooses
// the history-based kernel where frequencies change, and otherwise the SIMD kernel.
class Engine {
 public:
  Engine(Lanes lanes, int workers);

  int workers() const { return static_cast<int>(workers_.size()); }

  // Follows histories [first, first + count). If the monitor stops the run, it launches no more and
  // finishes those under way, so the histories that it reports are always the first ones. It
  // reports `done` plus those finished as progress, or just `done` in a pilot run. It abandons the
  // batch on an overflow, after `most_flights` flights, or if the monitor is out of patience.
  BatchReport follow(KernelArgs args, std::int64_t first, std::int64_t count, Monitor& monitor,
                     std::int64_t done, double most_flights = kInfinity);

  // What the last pilot batch measured, summed over the workers.
  PilotTallies pilot_tallies() const;

  // Runs Task::kFlySites or Task::kMeasureSites on `count` sites, in place.
  WorkCounters run_sites(Task task, KernelArgs args, SourceSite* sites, std::int64_t count);

  // Adds one quadrature sample of the direct light to `pixels` pixels, along lines of sight.
  WorkCounters integrate_sight_lines(KernelArgs args, std::int64_t pixels);

 private:
  // The host's ownership of one worker's arenas.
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
