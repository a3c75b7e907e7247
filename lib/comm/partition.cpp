#include "comm/partition.hpp"

#include <utility>

#include "base/assert.hpp"

namespace amplux {

Partition::Partition(Layout layout) : layout_(std::make_shared<const Layout>(std::move(layout))) {
  AMPLUX_EXPECT(!is_distributed() || layout_->starts.size() == ranks().size() + std::size_t{1});
  const std::int64_t count = element_count(shape());
  const std::int64_t first = is_distributed() ? layout_->starts[ranks().rank()] : 0;
  cells_ = is_distributed() ? layout_->starts.back() : count;
  own_ = {first, first + count};
}

std::string Partition::name_of(std::int64_t cell) const {
  if (!is_distributed()) return index_text(shape(), cell);
  const int rank = rank_holding(layout_->starts, cell);
  Shape theirs = shape();
  theirs[0] = cells_;
  return text(index_text(theirs, cell - layout_->starts[rank]), " of rank ", rank);
}

void Partition::load(const Tile& tile, const Array& array, Tile::Values& values) const {
  tile.load(array, values);
  if (layout_->unused.empty()) return;
  for (std::int64_t row = 0; row < tile.rows; ++row) {
    for (std::int64_t i = 0; i < tile.columns; ++i) {
      if (!uses(tile.flat(row) + i)) values[row][i] = 0;
    }
  }
}

NodeBuffer<double> Partition::gather_amounts(const char* label, const Array& array,
                                             int threads) const {
  const Array filled = array.filling(shape());
  return gather<double>(label, [&](double* out) {
    read_array(filled, threads, out);
    for (std::int64_t i = 0; i < own_.size(); ++i) out[i] = uses(i) ? out[i] : 0;
    array.require_amounts(out, own_.size());
  });
}

}  // namespace amplux
