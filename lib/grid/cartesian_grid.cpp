#include "grid/cartesian_grid.hpp"

#include <cmath>
#include <vector>

#include "base/error.hpp"
#include "grid/input_checks.hpp"

namespace amplux {
namespace {

// Edges within this many cell widths of equal spacing count as equally spaced: single precision
// does not resolve the difference.
constexpr double kEqualSpacing = 1e-7;

bool is_equally_spaced(const CartesianAxis& axis) {
  for (std::int32_t i = 0; i <= axis.cells; ++i) {
    const double offset = axis.edge<false>(i) - axis.edge<true>(i);
    if (std::fabs(offset) > kEqualSpacing * axis.mean_width) return false;
  }
  return true;
}

// Also appends the axis' part of CartesianView::widths.
CartesianAxis make_axis(const Buffer<double>& edges, std::int64_t stride,
                        std::vector<float>& widths) {
  CartesianAxis axis{};
  axis.edges = edges.data();
  axis.cells = static_cast<std::int32_t>(edges.size() - 1);
  axis.stride = static_cast<std::int32_t>(stride);
  axis.lower = edges[0];
  axis.mean_width = (edges[axis.cells] - edges[0]) / axis.cells;
  axis.inverse_width = 1 / axis.mean_width;
  for (const bool rising : {true, false}) {
    widths.push_back(-1);
    (rising ? axis.rising_end : axis.falling_end) = static_cast<std::int32_t>(widths.size());
    for (std::int32_t i = 0; i < axis.cells; ++i) {
      widths.push_back(static_cast<float>(axis.width(rising ? axis.cells - 1 - i : i)));
    }
  }
  return axis;
}

}  // namespace

CartesianGrid::CartesianGrid(const std::array<Array, 3>& edges) {
  const Shape cells{cells_between(edges[0]), cells_between(edges[1]), cells_between(edges[2])};
  set_shape(cells);
  // The table of widths holds every axis twice, behind the same 32-bit index.
  if (cells[0] + cells[1] + cells[2] > kMostCells / 2) {
    refuse("a grid of shape ", shape_text(cells), " is too large; the limit is ", kMostCells / 2,
           " cells along one axis");
  }
  std::array values{checked_edges(edges[0]), checked_edges(edges[1]), checked_edges(edges[2])};
  const auto box_of_edges = [&] {
    const auto& [x, y, z] = values;
    return Box{{x.front(), y.front(), z.front()}, {x.back(), y.back(), z.back()}};
  };
  const Frame local = Frame::around(box_of_edges());
  GridInput& input = new_input(GridForm::kCartesian);
  for (int axis = 0; axis < 3; ++axis) {
    make_local(values[axis], edges[axis], local.origin[axis], local.unit);
    edges_[axis] = Buffer<double>("the grid's edges", values[axis]);
    input.keep(GridPart{axis}, &edges[axis]);
  }
  set_space(local, box_of_edges());

  CartesianView axes{};
  std::vector<float> widths;
  axes.x = make_axis(edges_[0], cells[1] * cells[2], widths);
  axes.y = make_axis(edges_[1], cells[2], widths);
  axes.z = make_axis(edges_[2], 1, widths);
  axes.inverse_x_stride = 1.0 / axes.x.stride;
  axes.inverse_y_stride = 1.0 / axes.y.stride;
  axes.equal_cells =
      is_equally_spaced(axes.x) && is_equally_spaced(axes.y) && is_equally_spaced(axes.z);
  widths_ = Buffer<float>("the grid's widths", widths);
  axes.widths = widths_.data();
  set_view(axes);
}

double CartesianGrid::volume(std::int64_t cell) const {
  const CartesianView& axes = view().cartesian;
  if (axes.equal_cells) return axes.x.mean_width * axes.y.mean_width * axes.z.mean_width;
  return axes.volume(static_cast<std::int32_t>(cell));
}

Vec3 CartesianGrid::center(std::int64_t cell) const {
  return view().cartesian.point_in(static_cast<std::int32_t>(cell), {0.5, 0.5, 0.5});
}

}  // namespace amplux
