// The sizes of a run's batches. They change the errors of the cell fields, never the histories.
#pragma once

#include <algorithm>
#include <cstdint>

namespace amplux {

// All work is in the units of WorkCounters::cost().
class Schedule {
 public:
  // `cell_sums` is the number of cells times that of their tallied components. A run is
  // `open_ended` if a limit on its time or a target for its error may stop it long before
  // `histories`.
  Schedule(std::int64_t histories, double cost_guess, std::int64_t cell_sums, std::int64_t pixels,
           bool open_ended, int ranks = 1)
      : histories_(histories),
        cost_guess_(std::max(cost_guess, 1.0)),
        commit_work_(kCommitCost * static_cast<double>(cell_sums + (open_ended ? 2 : 0) * pixels) +
                     static_cast<double>(pixels)),
        has_cells_(cell_sums > 0),
        open_ended_(open_ended),
        breadth_(std::max(1.0, ranks / kRanksWithSameBatches)) {}

  // The histories of the next batch, after `done` histories that cost `work` together.
  std::int64_t next(std::int64_t done, double work) const {
    const double cost = done > 0 ? work / static_cast<double>(done) : cost_guess_;
    const auto total = static_cast<double>(histories_);

    // Batches start short and grow, so that a run has several whenever it is stopped.
    const double first = breadth_ * (open_ended_ ? std::max(commit_work_, kShortBatch / 64)
                                                 : std::max(12 * commit_work_, kShortBatch));
    const double longest = breadth_ * std::max(16 * commit_work_, kLongBatch);
    double size = std::clamp(work / (open_ended_ ? 12 : 6), first, longest) / cost;
    if (has_cells_) {
      const double affordable =
          std::clamp(2 * total * cost / commit_work_, kFewestBatches, kEnoughBatches);
      size = std::min({size, total / affordable, std::max(first / cost, total / kMostBatches)});
    }

    const std::int64_t left = histories_ - done;
    // A last batch much smaller than the others would make a poor sample.
    if (1.5 * size >= static_cast<double>(left)) return left;
    return std::max<std::int64_t>(1, static_cast<std::int64_t>(size));
  }

 private:
  // From kEnoughBatches, an error is good to an eighth of itself. Fewer are accepted only where
  // committing them would cost far more than the histories, whose cells are then too sparsely
  // visited to converge anyway.
  static constexpr double kFewestBatches = 8;
  static constexpr double kEnoughBatches = 32;
  static constexpr double kMostBatches = 64;
  static constexpr double kCommitCost = 4;
  // A batch ends with its longest history alone on the lanes, so it should not be short. It is
  // also what a stop may have to give up, so it should not be long.
  static constexpr double kShortBatch = 2e7;
  static constexpr double kLongBatch = 5e8;
  // More ranks than this get longer batches, so that each has enough to do in one.
  static constexpr double kRanksWithSameBatches = 4;

  std::int64_t histories_;
  double cost_guess_;
  double commit_work_;  // of moving one batch into the tallies
  bool has_cells_;
  bool open_ended_;
  double breadth_;  // the factor on the size of a batch for many ranks
};

}  // namespace amplux
