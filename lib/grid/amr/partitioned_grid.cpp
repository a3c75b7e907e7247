#include "grid/amr/partitioned_grid.hpp"

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

#include "grid/amr/amr_grids.hpp"

namespace amplux {
namespace {

// Joins the ranks' arrays, each of which has a row for each block, patch or leaf.
class MeshJoiner {
 public:
  MeshJoiner(const Communicator& ranks, std::int64_t own)
      : ranks_(ranks), own_(own), starts_(ranks.starts(own)) {}
  MeshJoiner(const Communicator& ranks, const Array& first)
      : MeshJoiner(ranks, first.shape.empty() ? 1 : first.shape[0]) {}

  std::int64_t own() const { return own_; }
  std::int64_t count() const { return starts_.back(); }

  // The rows of all ranks, with the shape (rows, 3), or (rows) without `triples`.
  Array join(const Array& array, bool triples = true) {
    if (ranks_.size() == 1) return array;
    const auto shape_of = [&](std::int64_t rows) { return triples ? Shape{rows, 3} : Shape{rows}; };
    if (own_ > 0 || element_count(array.shape) > 0) array.require_shape(shape_of(own_));
    const Shape shape = shape_of(count());
    const Buffer<double>& all =
        joined_.emplace_back(Buffer<double>::zeros("the whole mesh", element_count(shape), 1));
    const std::vector<double> values = read_array(array, 1);
    std::copy(values.begin(), values.end(),
              all.data() + element_count(shape_of(starts_[ranks_.rank()])));
    ranks_.allreduce_or(all.data(), all.size() * sizeof(double));
    digest_.add_items(all.data(), all.size());
    constexpr std::int64_t kStep = sizeof(double);
    return {array.name, reinterpret_cast<char*>(all.data()), false, shape,
            triples ? Shape{3 * kStep, kStep} : Shape{kStep}};
  }

  // The partition of the joined grid. first_cell(row) is the first cell of a row, and for the
  // number of rows it is the number of cells.
  template <class FirstCell>
  PartitionedGrid partition(std::shared_ptr<const Grid> grid, const FirstCell& first_cell) const {
    Partition::Layout layout{ranks_, grid->shape(), {}, {}, {}, digest_};
    const Range own{first_cell(starts_[ranks_.rank()]), first_cell(starts_[ranks_.rank() + 1])};
    if (ranks_.size() > 1) {
      layout.shape[0] = own.size() / (grid->cells() / layout.shape[0]);
      for (const std::int64_t row : starts_) layout.starts.push_back(first_cell(row));
      layout.digest.add_items(layout.starts.data(), layout.starts.size());
    }
    for (std::int64_t row = 0; row < count(); ++row) {
      layout.order.push_back({first_cell(row), first_cell(row + 1)});
    }
    sort_by_position(*grid, layout.order);
    if (grid->input().form == GridForm::kPatches) {
      for (auto cell = own.begin; cell < own.end; ++cell)
        layout.unused.push_back(grid->volume(cell) == 0);
    }
    return {std::move(grid), Partition(std::move(layout))};
  }

  // Returns make(). In an error that it throws, each row of the joined arrays is renamed as a row
  // of one rank.
  template <class Make>
  std::shared_ptr<const Grid> make(const Make& make) const {
    try {
      return make();
    } catch (const Error& error) {
      if (ranks_.size() == 1) throw;
      throw Error(error.code(), by_rank(error.what()));
    }
  }

 private:
  // Sorts the ranges of cells by the centres of their first and last cells, which no two share, and
  // joins those that are consecutive.
  static void sort_by_position(const Grid& grid, std::vector<Range>& runs) {
    struct Placed {
      Vec3 first;
      Range run;
    };
    const auto key = [](Vec3 p) { return std::tuple(p.x, p.y, p.z); };
    std::vector<Placed> placed;
    placed.reserve(runs.size());
    for (const Range run : runs) placed.push_back({grid.center(run.begin), run});
    std::sort(placed.begin(), placed.end(), [&](const Placed& a, const Placed& b) {
      if (key(a.first) != key(b.first)) return key(a.first) < key(b.first);
      return std::pair(key(grid.center(a.run.end - 1)), a.run.size()) <
             std::pair(key(grid.center(b.run.end - 1)), b.run.size());
    });
    runs.clear();
    for (const Placed& next : placed) {
      if (!runs.empty() && runs.back().end == next.run.begin) {
        runs.back().end = next.run.end;
      } else {
        runs.push_back(next.run);
      }
    }
    if (runs.size() == 1) runs = {};
  }

  // Renames the rows in a message. A marked index is that of a row unless it follows another.
  std::string by_rank(std::string message) const {
    const char mark = marked_index(0).front();
    for (std::size_t open = message.find(mark); open != std::string::npos;) {
      const std::size_t length = message.find(mark, open + 1) + 1 - open;
      std::string index = message.substr(open, length);
      if (open < 3 || message[open - 3] != mark) {
        const std::int64_t row = std::stoll(index.substr(1));
        const int rank = rank_holding(starts_, row);
        index = marked_index(row - starts_[rank]);
        const std::size_t end =
            message[open - 1] == '[' ? message.find(']', open) + 1 : open + length;
        message.insert(end, text(" of rank ", rank));
        message.replace(open, length, index);
      }
      open = message.find(mark, open + index.size());
    }
    return message;
  }

  const Communicator& ranks_;
  std::int64_t own_;
  std::vector<std::int64_t> starts_;
  std::vector<Buffer<double>> joined_;
  Digest digest_;
};

}  // namespace

PartitionedGrid partition_blocks(const Communicator& ranks, const Array& lower, const Array& upper,
                                 const std::array<std::int64_t, 3>& cells_per_block) {
  const Shape block(cells_per_block.begin(), cells_per_block.end());
  ranks.require_same({{"cells_per_block", shape_text(block)}});
  MeshJoiner joiner(ranks, lower);
  const Array low = joiner.join(lower);
  const Array high = joiner.join(upper);
  return joiner.partition(joiner.make([&] { return make_block_grid(low, high, cells_per_block); }),
                          [&](std::int64_t row) { return row * element_count(block); });
}

PartitionedGrid partition_patches(const Communicator& ranks, const Array& lower, const Array& upper,
                                  const Array& cells) {
  MeshJoiner joiner(ranks, lower);
  const Array low = joiner.join(lower);
  const Array high = joiner.join(upper);
  const Array counts = joiner.join(cells);
  const auto grid = joiner.make([&] { return make_patch_grid(low, high, counts); });
  std::vector<std::int64_t> firsts{0};
  for (std::int64_t i = 0; i < 3 * joiner.count(); i += 3) {
    const double size = counts.at(i) * counts.at(i + 1) * counts.at(i + 2);
    firsts.push_back(firsts.back() + static_cast<std::int64_t>(size));
  }
  return joiner.partition(grid, [&](std::int64_t row) { return firsts[row]; });
}

PartitionedGrid partition_leaves(const Communicator& ranks, const Array& centers,
                                 const Array& widths) {
  MeshJoiner joiner(ranks, centers);
  const Array middles = joiner.join(centers);
  const bool triples = ranks.any(joiner.own() > 0 && widths.shape.size() > 1);
  Array own = widths;
  if (triples && own.shape == Shape{joiner.own()}) {
    own.shape.push_back(3);
    own.strides.push_back(0);
  }
  const Array sizes = joiner.join(own, triples);
  return joiner.partition(joiner.make([&] { return make_octree_grid(middles, sizes); }),
                          [](std::int64_t row) { return row; });
}

PartitionedGrid partition_leaves(const std::shared_ptr<const Grid>& octree) {
  const Communicator alone;
  return MeshJoiner(alone, octree->cells()).partition(octree, [](std::int64_t row) { return row; });
}

Partition replicated_partition(const Grid& grid, const Partition& alone,
                               const Communicator& ranks) {
  if (alone.is_distributed()) {
    refuse("grid is distributed over ranks; expected one of which each rank holds all");
  }
  Partition::Layout layout = alone.layout();
  layout.ranks = ranks;
  layout.digest = Digest().add(grid.view().kind, grid.frame().origin, grid.frame().unit);
  for (std::int64_t cell = 0; ranks.size() > 1 && cell < grid.cells(); ++cell) {
    layout.digest.add(grid.volume(cell), grid.center(cell));
  }
  layout.digest.add_items(layout.order.data(), layout.order.size());
  ranks.require_same(
      {{"the grid's shape", shape_text(grid.shape())}, {"the grid", layout.digest.shown()}});
  return Partition(std::move(layout));
}

}  // namespace amplux
