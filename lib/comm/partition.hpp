// How a grid's cells are partitioned among the ranks, and how a user's cell arrays map onto them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "base/digest.hpp"
#include "comm/communicator.hpp"
#include "exec/array.hpp"
#include "exec/cancel.hpp"

namespace amplux {

// Every rank has the geometry of the whole grid, and cell numbers are those of the whole. Either
// each rank's arrays hold all cells, or the grid is distributed: each rank's arrays hold one range
// of cells, in the order of the ranks.
class Partition {
 public:
  struct Layout {
    Communicator ranks;
    Shape shape;  // of this rank's arrays
    // If distributed, the first cell of each rank, and then the number of cells. Otherwise empty.
    std::vector<std::int64_t> starts;
    // Ranges of cells, in an order that depends on their geometry alone. Empty for the order of the
    // cells' numbers.
    std::vector<Range> order;
    std::vector<bool> unused;  // by cell of this rank: true if it has no volume; or empty
    Digest digest;             // of the geometry
  };

  explicit Partition(Layout layout);
  // All cells, on one rank.
  Partition(const Shape& shape = {0}) : Partition(Layout{{}, shape, {}, {}, {}, {}}) {}

  const Layout& layout() const { return *layout_; }
  const Communicator& ranks() const { return layout_->ranks; }
  const Shape& shape() const { return layout_->shape; }
  bool is_distributed() const { return !layout_->starts.empty(); }
  std::int64_t cells() const { return cells_; }
  // The cells of this rank's arrays. Element i of an array is cell own().begin + i.
  Range own() const { return own_; }
  // Those of them that this rank counts in a sum over all ranks.
  Range share() const { return is_distributed() ? own_ : ranks().share(cells_); }
  // "[1, 0, 2]", or "[1, 0, 2] of rank 3", for a message.
  std::string name_of(std::int64_t cell) const;

  // Calls visit(cell) for all cells. Whatever samples or sums by cell must take them in this order,
  // so that the histories do not depend on the partition.
  template <class Visit>
  void in_order(const Visit& visit) const {
    const std::vector<Range> all{{0, cells_}};
    for (const Range run : layout_->order.empty() ? all : layout_->order) {
      for (std::int64_t cell = run.begin; cell < run.end; ++cell) {
        cancellation_point(cell);
        visit(cell);
      }
    }
  }

  // False for a cell without volume. The user's value there is ignored, and load() gives 0 for it.
  bool uses(std::int64_t element) const {
    return layout_->unused.empty() || !layout_->unused[element];
  }
  void load(const Tile& tile, const Array& array, Tile::Values& values) const;

  // An array of `each` values for every cell of the grid, in one copy a node, of which value_of(i)
  // gives the i-th. The threads and the ranks of a node share the work. Collective.
  template <class T, class ValueOf>
  NodeBuffer<T> by_cell(const char* label, int threads, const ValueOf& value_of,
                        std::int64_t each = 1) const {
    return ranks().build<T>(label, cells_ * each, [&](T* out, Range items) {
      for_each_in("amplux::by_cell", items, threads, [&](Range part) {
        for (std::int64_t i = part.begin; i < part.end; ++i) out[i] = value_of(i);
      });
    });
  }

  // A value for every cell of the grid, in one copy a node. fill(out) sets those of own(), from
  // out[0] on, or throws. Ranks that each hold all cells must agree. T has no padding. Collective.
  template <class T, class Fill>
  NodeBuffer<T> gather(const char* label, const Fill& fill) const {
    if (ranks().size() == 1) {
      return ranks().build<T>(label, cells_, [&](T* all, Range /*whole*/) { fill(all); });
    }
    ranks().require_same({{"the grid", layout_->digest.shown()}});
    NodeBuffer<T> all = ranks().zeros<T>(label, cells_, 1);
    if (is_distributed()) {
      fill(all.data() + own_.begin);
      ranks().allreduce_or_nodes(all.data(), static_cast<std::size_t>(cells_) * sizeof(T));
      return all;
    }
    const Buffer<T> spare(label, ranks().node_rank() == 0 ? 0 : cells_);
    T* const out = ranks().node_rank() == 0 ? all.data() : spare.data();
    fill(out);
    ranks().require_same({{label, Digest().add_items(out, cells_).shown()}});
    return all;
  }

  // The same for a user's cell array, or scalar, of finite numbers that are not negative.
  NodeBuffer<double> gather_amounts(const char* label, const Array& array, int threads) const;

 private:
  std::shared_ptr<const Layout> layout_;
  std::int64_t cells_ = 0;
  Range own_;
};

// The rank that holds `item`, where `starts` gives the first item of each rank.
inline int rank_holding(const std::vector<std::int64_t>& starts, std::int64_t item) {
  const auto next = std::upper_bound(starts.begin(), starts.end(), item);
  return static_cast<int>(next - starts.begin()) - 1;
}

}  // namespace amplux
