// The track-length sums of the cells, with errors from batches of histories.
#pragma once

#include <cstdint>

#include "base/assert.hpp"
#include "base/portability.hpp"
#include "comm/partition.hpp"
#include "tally/estimate.hpp"

namespace amplux {

// Component 0 is weight times path length, for the mean intensity. With flux, components 1 to 3 are
// that product times the components of the direction.
inline constexpr int kComponentsWithFlux = 4;

// Where a kernel adds track lengths. With no components, no field is kept.
struct CellSink {
  double* sums = nullptr;  // [copy, cell, component]
  std::int64_t cells = 0;
  int components = 0;
  int copies = 1;
  bool shared = false;  // whether workers share a copy, and must add atomically

  // The part that a worker writes to.
  AMPLUX_INLINE CellSink for_worker(int worker) const {
    return {sums + worker % copies * cells * components, cells, components, 1, shared};
  }
};

// The sums of all finished batches by cell and component, and their errors.
//
// A batch of n histories with the sum x, after N histories of mean m, has the residual
//   z = (x - n m) / sqrt(n (1 + n / N)).
// Whatever the sizes of the batches, these residuals are uncorrelated and each has the variance of
// one history (Helmert's transformation). Their powers are kept relative to the cell's mean of
// component 0, so that floats hold them at any gain.
//
// A rank can read the cells that the partition gives it, by their numbers in the whole grid. Making
// a tally or a batch, cloning and committing are collective.
class CellTally {
 public:
  CellTally() = default;
  // With `bins` for each cell, a "cell" here and in the sink is the grid's cell * bins + bin.
  CellTally(const Partition& partition, int components, int threads, std::int64_t bins = 1);
  CellTally clone(int threads) const;

  int components() const { return components_; }
  std::int64_t batches() const { return batches_; }
  // The mean score per history.
  double mean(std::int64_t cell, int component) const {
    AMPLUX_EXPECT(cell >= first_ && cell < first_ + cells_ && component < components_);
    return sums_[component * cells_ + cell - first_] * per_history_;
  }
  Estimate estimate(std::int64_t cell, int component) const;
  // The memory, in bytes, of a tally and its batch.
  static double bytes(std::int64_t cells, int components, int workers);

  // Saves or restores it through an archive of io/hdf5/restart_data.hpp.
  template <class Self, class Archive>
  static void serialize(Self& self, Archive archive) {
    archive.number("histories", self.histories_);
    archive.number("per_history", self.per_history_);
    archive.number("batches", self.batches_);
    if (self.components_ == 0) return;
    const Range own{self.first_, self.first_ + self.cells_};
    archive.cells("sums", self.sums_, {self.components_, self.all_cells_, own});
    archive.cells("spreads", self.spreads_, {2 * self.components_, self.all_cells_, own});
  }

 private:
  friend class CellBatch;

  void allocate(int threads);

  Communicator ranks_;
  Communicator holders_;  // the ranks that hold the same cells; each node keeps one copy
  std::int64_t all_cells_ = 0;
  std::int64_t first_ = 0, cells_ = 0;  // this rank's cells
  int components_ = 0;
  std::int64_t histories_ = 0;
  double per_history_ = 0;
  std::int64_t batches_ = 0;
  NodeBuffer<double> sums_;    // [component, cell]
  NodeBuffer<float> spreads_;  // [the sum of z^2 or of z^4, component, cell]
};

// The sums of the batch under way. The ranks of a node share its copies, as their threads do.
class CellBatch {
 public:
  CellBatch(const CellTally& tally, int workers, int threads);

  const CellSink& sink() const { return sink_; }
  // Moves the sums, of `histories` histories on all ranks, into the tally as one batch.
  void commit(CellTally& tally, std::int64_t histories, int workers);

 private:
  void allreduce_sum_nodes(const Communicator& ranks, int threads) const;

  NodeBuffer<double> sums_;
  CellSink sink_;
  int copies_ = 1;  // on this node
};

inline Estimate CellTally::estimate(std::int64_t cell, int component) const {
  const std::int64_t own = cell - first_;
  const double scale = sums_[own];
  if (scale == 0) return {};
  const auto n = static_cast<double>(histories_);
  const auto residuals = static_cast<double>(batches_ - 1);
  const double value = mean(cell, component);
  if (batches_ == 1) return {value, kInfinity, 0};
  const double z2 = spreads_[component * cells_ + own];
  const double spread = std::sqrt(z2 / (residuals * n));
  if (spread <= kRoundingSpread) return {value, 0, 0};
  // Normal residuals give this ratio the mean 3 / (residuals + 2). What exceeds that is the VOV of
  // the histories themselves.
  const double vov =
      spreads_[(components_ + component) * cells_ + own] / (z2 * z2) - 3 / (residuals + 2);
  return {value, spread * (scale / n), max(vov, 0.0) + 2 / n};
}

}  // namespace amplux
