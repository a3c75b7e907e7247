// A lattice of boxes over any grid, in the grid's own coordinates, and the distances within it. It
// has few enough boxes that those take a small part of a second.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

#include "comm/communicator.hpp"
#include "grid/coordinates/boundaries.hpp"
#include "grid/grid.hpp"

namespace amplux {

// One axis of a lattice. Along it, a squared distance d2 over the earlier axes becomes
//   gap^2 + scale(from) scale(to) d2,
// where the gap in an angle is its chord on the unit circle.
struct LatticeAxis {
  enum class Scale { kOne, kSine, kRadius };

  std::vector<double> edges;
  bool is_angle = false;
  Scale scale = Scale::kOne;
  bool periodic = false;
  std::array<bool, 2> open{true, true};  // whether something else lies beyond each end
  std::uint32_t halvings = 0;            // an interval has 2^halvings cells of a structured grid

  std::int32_t size() const { return static_cast<std::int32_t>(edges.size()) - 1; }
  // Joins the intervals in pairs.
  void coarsen();
  // The intervals that overlap a range of the coordinate.
  Range overlapping(double lower, double upper) const;
};

// The lattice of a structured grid has its edges, or every 2^n-th. That of another is fine where a
// `sample` of its cells are small; on blocks, patches and octrees it has their faces.
class BoxLattice {
 public:
  // By axis, the intervals that a cell overlaps; none for a cell without volume.
  using Overlap = std::array<Range, 3>;

  BoxLattice(const Grid& grid, const Boundaries& boundaries,
             const std::vector<std::int32_t>& sample);

  const LatticeAxis& axis(int index) const { return axes_[index]; }
  std::int64_t boxes() const { return stride(0) * axes_[0].size(); }

  // The overlap of the whole lattice.
  Overlap all() const {
    return {Range{0, axes_[0].size()}, {0, axes_[1].size()}, {0, axes_[2].size()}};
  }

  // Calls visit(cell, overlap) for each of some cells. For a Voronoi cell, which fills little of
  // the box around it, there is a call for each row of boxes along z.
  template <class Visit>
  void for_cells(Range cells, const Visit& visit) const {
    Overlap overlap;
    if (!is_structured()) {
      Box last{{kInfinity, kInfinity, kInfinity}, {}};
      for (auto cell = static_cast<std::int32_t>(cells.begin); cell < cells.end; ++cell) {
        if (!move_to(cell, last, overlap)) {
          visit(cell, Overlap{});
        } else if (grid_.view().kind == GridKind::kVoronoi) {
          for_rows(cell, last, overlap, [&](const Overlap& row) { visit(cell, row); });
        } else {
          visit(cell, overlap);
        }
      }
      return;
    }
    const auto set = [&](int axis, std::int32_t index) {
      const std::uint32_t interval = static_cast<std::uint32_t>(index) >> axes_[axis].halvings;
      overlap[axis] = {interval, interval + 1};
    };
    for (auto cell = static_cast<std::int32_t>(cells.begin); cell < cells.end;) {
      set(0, cell / cells_[2] / cells_[1]);
      set(1, cell / cells_[2] % cells_[1]);
      for (std::int32_t k = cell % cells_[2]; k < cells_[2] && cell < cells.end; ++k, ++cell) {
        set(2, k);
        visit(cell, overlap);
      }
    }
  }

  // Calls visit(box) for each box of an overlap.
  template <class Visit>
  void for_boxes(const Overlap& overlap, const Visit& visit) const {
    for (std::int64_t i = overlap[0].begin; i < overlap[0].end; ++i) {
      for (std::int64_t j = overlap[1].begin; j < overlap[1].end; ++j) {
        const std::int64_t row = i * stride(0) + j * stride(1);
        for (std::int64_t k = overlap[2].begin; k < overlap[2].end; ++k) visit(row + k);
      }
    }
  }

  // By box, a lower bound on the squared distance to a box of another kind or to an open face, in
  // local units; infinite if there is none. A box whose label is negative has 0. `are_alike` says
  // whether two other labels are of one kind.
  std::vector<double> squared_distances(
      const std::vector<std::int32_t>& labels,
      const std::function<bool(std::int32_t, std::int32_t)>& are_alike, int threads) const;

 private:
  bool is_structured() const {
    return grid_.view().kind != GridKind::kAmr && grid_.view().kind != GridKind::kVoronoi;
  }
  std::int64_t stride(int axis) const {
    return std::int64_t{axis < 2 ? axes_[2].size() : 1} * (axis < 1 ? axes_[1].size() : 1);
  }
  // Changes a box and its overlap to those of a cell of an unstructured grid, if that has volume.
  bool move_to(std::int32_t cell, Box& box, Overlap& overlap) const;
  // Visits the part of each row of an `overlap` that no face of a Voronoi cell rules out.
  void for_rows(std::int32_t cell, const Box& box, const Overlap& overlap,
                const std::function<void(const Overlap&)>& visit) const;

  const Grid& grid_;
  std::array<LatticeAxis, 3> axes_;
  // Along each axis of a structured grid.
  std::array<std::int32_t, 3> cells_{axes_[0].size(), axes_[1].size(), axes_[2].size()};
};

}  // namespace amplux
