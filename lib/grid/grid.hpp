// The base of every kind of grid: the geometry of its cells, without their matter.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "exec/array.hpp"
#include "exec/buffer.hpp"
#include "grid/coordinates/frame.hpp"
#include "grid/grid_input.hpp"
#include "grid/view/grid_view.hpp"

namespace amplux {

// The kernels reach a cell's two opacities through a 32-bit index.
inline constexpr std::int64_t kMostCells = std::int64_t{1} << 30U;

// Refuses more than kMostCells cells, or more than fit in memory. `what` names the grid.
void require_cell_count(const std::string& what, double cells);
void require_cell_count(const Shape& shape);

// A set of cells, and the owner of the tables that its view points to. Cells are numbered in the C
// order of shape(). Lengths are in local coordinates (see Frame) unless a name says otherwise. The
// frame of a spherical or cylindrical grid keeps its centre or axis at x = y = 0, and a sphere's
// centre at z = 0.
class Grid {
 public:
  virtual ~Grid() = default;

  const Shape& shape() const { return shape_; }
  std::int64_t cells() const { return element_count(shape_); }
  const Frame& frame() const { return frame_; }
  // A box around all cells.
  const Box& bounds() const { return bounds_; }
  const GridView& view() const { return view_; }
  const GridInput& input() const { return input_; }
  bool fills_its_box() const {
    return view_.kind != GridKind::kSpherical && view_.kind != GridKind::kCylindrical;
  }

  // 0 for a cell that finer ones cover, which no ray meets.
  virtual double volume(std::int64_t cell) const = 0;
  virtual Vec3 center(std::int64_t cell) const = 0;
  double user_volume(std::int64_t cell) const {
    return volume(cell) * frame_.unit * frame_.unit * frame_.unit;
  }
  // The cell of a point that may be anywhere, or kNoCell.
  std::int32_t cell_at(Vec3 p) const { return bounds_.contains(p) ? view_.locate(p) : kNoCell; }

  // Calls visit(cell, distance to its entry, path length) for each cell that a ray meets, in order,
  // on the host. The ray may start anywhere.
  void walk(Vec3 start, Direction direction,
            const std::function<void(std::int32_t, double, double)>& visit) const;

 protected:
  // Refuses more than kMostCells cells, or more than fit in memory.
  void set_shape(const Shape& shape);
  void set_space(const Frame& frame, const Box& bounds);
  void set_view(const CartesianView& view) { view_ = {GridKind::kCartesian, view, {}, {}}; }
  GridInput& new_input(GridForm form) { return input_ = {form, {}}; }

  // Keeps a copy of `view` where kernels can read it.
  template <class View>
  void set_view(GridKind kind, const View& view) {
    static_assert(alignof(View) <= alignof(std::max_align_t));
    other_view_ = Buffer<std::byte>("the grid", sizeof(View));
    host_view_ = std::make_unique<HostView<View>>(view);
    view_ = {kind, {}, new (other_view_.data()) View(view), host_view_.get()};
  }

 private:
  GridInput input_;
  Shape shape_;
  Frame frame_;
  Box bounds_;
  GridView view_{};
  Buffer<std::byte> other_view_;
  std::unique_ptr<AnyView> host_view_;
};

}  // namespace amplux
