#include "tally/cells/cell_tally.hpp"

#include <algorithm>
#include <utility>

#include "exec/parallel.hpp"
#include "tally/cells/field_sinks.hpp"
#include "tally/private_copies.hpp"

namespace amplux {
namespace {

// The number of private copies of a batch. With the tally's own 16 bytes, the three copies of a
// large grid bring a component to 40 bytes a cell.
int copies_of(std::int64_t cells, int components, int workers) {
  return private_copies(static_cast<double>(cells) * components * sizeof(double), 3, workers);
}

// Adds one batch to a CellTally, whose comment defines n, N, x and z.
struct BatchCommit {
  static constexpr int kBlock = kDeviceBuild ? 1 : 256;

  CellSink sink;       // from the tally's first cell on
  std::int64_t cells;  // of the tally
  double* sums;
  float* spreads;
  double size_ratio;  // n / N; 0 for the first batch
  double weight;      // (N + n) / sqrt(n (1 + n / N))

  // Sums the workers' copies of a block of cells into x, and zeroes them.
  template <int kComponents>
  AMPLUX_INLINE void collect(std::int64_t first, int count, double (*x)[kBlock]) const {
    for (int c = 0; c < kComponents; ++c) {
      for (int i = 0; i < count; ++i) x[c][i] = 0;
    }
    for (int copy = 0; copy < sink.copies; ++copy) {
      double* const part = sink.sums + (copy * sink.cells + first) * kComponents;
      AMPLUX_VECTOR_LOOP
      for (std::int64_t i = 0; i < count; ++i) {
        for (int c = 0; c < kComponents; ++c) x[c][i] += part[i * kComponents + c];
        for (int c = 0; c < kComponents; ++c) part[i * kComponents + c] = 0;
      }
    }
  }

  AMPLUX_INLINE void add_block(std::int64_t first, int count) const {
    double x[kComponentsWithMomentum][kBlock];
    switch (sink.components) {
      case 1:
        collect<1>(first, count, x);
        break;
      case kComponentsWithEnergy:
        collect<kComponentsWithEnergy>(first, count, x);
        break;
      case kComponentsWithFlux:
        collect<kComponentsWithFlux>(first, count, x);
        break;
      default:
        AMPLUX_ASSERT(sink.components == kComponentsWithMomentum);
        collect<kComponentsWithMomentum>(first, count, x);
    }
    double scale[kBlock];
    float shrink[kBlock];
    for (int i = 0; i < count; ++i) {
      // The small term keeps the inverse finite.
      const double inverse = 1 / (sums[first + i] + x[0][i] + 1e-300);
      const double old_over_new = sums[first + i] * inverse * (1 + size_ratio);
      scale[i] = inverse;
      shrink[i] = static_cast<float>(old_over_new * old_over_new);
    }
    for (int c = 0; c < sink.components; ++c) {
      double* const sum = sums + c * cells + first;
      float* const second = spreads + c * cells + first;
      float* const fourth = second + sink.components * cells;
      AMPLUX_VECTOR_LOOP
      for (int i = 0; i < count; ++i) {
        const auto z = static_cast<float>((x[c][i] - size_ratio * sum[i]) * scale[i] * weight);
        sum[i] += x[c][i];
        second[i] = second[i] * shrink[i] + z * z;
        fourth[i] = fourth[i] * (shrink[i] * shrink[i]) + (z * z) * (z * z);
      }
    }
  }
};

AMPLUX_FOR_EACH_ISA void commit_cells(BatchCommit commit, std::int64_t begin, std::int64_t end) {
  for (std::int64_t first = begin; first < end; first += BatchCommit::kBlock) {
    commit.add_block(first, static_cast<int>(min<std::int64_t>(BatchCommit::kBlock, end - first)));
  }
}

}  // namespace

CellTally::CellTally(const Partition& partition, int components, int threads, std::int64_t bins)
    : ranks_(partition.ranks()),
      holders_(partition.is_distributed() ? Communicator() : ranks_),
      all_cells_(partition.cells() * bins),
      first_(partition.own().begin * bins),
      cells_(partition.own().size() * bins),
      components_(components) {
  allocate(threads);
}

void CellTally::allocate(int threads) {
  sums_ = holders_.zeros<double>("the cell fields", cells_ * components_, threads);
  spreads_ = holders_.zeros<float>("the errors of the cell fields", 2 * sums_.size(), threads);
}

CellTally CellTally::clone(int threads) const {
  CellTally copy = *this;
  copy.allocate(threads);
  for_each_in("amplux::clone_cells", holders_.node_share(sums_.size()), threads, [&](Range part) {
    std::copy_n(sums_.data() + part.begin, part.size(), copy.sums_.data() + part.begin);
    std::copy_n(spreads_.data() + 2 * part.begin, 2 * part.size(),
                copy.spreads_.data() + 2 * part.begin);
  });
  holders_.barrier();
  return copy;
}

double CellTally::bytes(std::int64_t cells, int components, int workers) {
  const double copies = copies_of(cells, components, workers);
  return static_cast<double>(cells) * components *
         (2 * sizeof(float) + (1 + copies) * sizeof(double));
}

CellBatch::CellBatch(const CellTally& tally, int workers, int threads) {
  const Communicator& ranks = tally.ranks_;
  const int on_node = ranks.allreduce_max(workers) * ranks.node_size();
  const int affordable = copies_of(tally.all_cells_, tally.components_, on_node);
  // The copies come in sets, which the ranks of a node use round-robin.
  const int in_set = std::max(1, affordable / ranks.node_size());
  const int sets = std::min(ranks.node_size(), affordable);
  const std::int64_t each = tally.all_cells_ * tally.components_;
  copies_ = sets * in_set;
  sums_ = ranks.zeros<double>("a batch of the cell fields", each * copies_, threads);
  sink_ = {sums_.data() + each * in_set * (ranks.node_rank() % sets), tally.all_cells_,
           tally.components_, in_set, copies_ < on_node};
}

// Leaves the sums of all copies on all nodes in the first copy.
void CellBatch::allreduce_sum_nodes(const Communicator& ranks, int threads) const {
  const std::int64_t each = sink_.cells * sink_.components;
  double* const sums = sums_.data();
  for_each_in("amplux::add_copies", ranks.node_share(each), threads, [&](Range part) {
    for (double* copy = sums + each; copy < sums + each * copies_; copy += each) {
      for (std::int64_t i = part.begin; i < part.end; ++i) sums[i] += std::exchange(copy[i], 0);
    }
  });
  ranks.allreduce_sum_nodes(sums, each);
}

void CellBatch::commit(CellTally& tally, std::int64_t histories, int workers) {
  const auto n = static_cast<double>(histories);
  const auto before = static_cast<double>(tally.histories_);
  const double ratio = before > 0 ? n / before : 0;
  const double weight = before > 0 ? (before + n) / std::sqrt(n * (1 + ratio)) : 0;
  if (sink_.components > 0) {
    const Communicator& ranks = tally.ranks_;
    const bool one_node = ranks.node_size() == ranks.size();
    ranks.barrier();
    if (!one_node) allreduce_sum_nodes(ranks, workers);
    const CellSink all{sums_.data() + tally.first_ * sink_.components, sink_.cells,
                       sink_.components, one_node ? copies_ : 1, false};
    const BatchCommit commit{all,   tally.cells_, tally.sums_.data(), tally.spreads_.data(),
                             ratio, weight};
    const Range part = tally.holders_.node_share(tally.cells_);
    const std::int64_t count = part.size();
    const int tasks = tasks_for(count, workers);
    run_kernel(
        "amplux::commit_cells", tasks, KOKKOS_LAMBDA(int task) {
          commit_cells(commit, part.begin + share_begin(count, task, tasks),
                       part.begin + share_begin(count, task + 1, tasks));
        });
    ranks.barrier();
    if (!one_node) {
      // Zeroes the cells of other nodes, which no rank of this node has committed.
      const Range rest = ranks.node_share(sink_.cells * sink_.components);
      std::fill_n(sums_.data() + rest.begin, rest.size(), 0.0);
      ranks.barrier();
    }
  }
  tally.histories_ += histories;
  tally.per_history_ = 1 / (before + n);
  ++tally.batches_;
}

}  // namespace amplux
