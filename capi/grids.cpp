#include "grid/cartesian_grid.hpp"
#include "output.hpp"

using amplux::Grid;
using amplux::capi::array_of;
using amplux::capi::call;
using amplux::capi::required;
using amplux::capi::write_cells;
using amplux::capi::write_output;

amplux_status amplux_grid_create_cartesian(const amplux_array* x_edges, const amplux_array* y_edges,
                                           const amplux_array* z_edges, amplux_grid** grid) {
  return call([&] {
    amplux_grid*& out = required("grid", grid);
    const auto x = array_of("x_edges", x_edges);
    const auto y = array_of("y_edges", y_edges);
    const auto z = array_of("z_edges", z_edges);
    out = new amplux_grid{
        std::make_shared<const amplux::CartesianGrid>(std::array{x.array(), y.array(), z.array()})};
  });
}

amplux_status amplux_grid_destroy(amplux_grid* grid) {
  delete grid;
  return AMPLUX_OK;
}

amplux_status amplux_grid_shape(const amplux_grid* grid, int32_t* rank,
                                int64_t shape[AMPLUX_MAX_RANK]) {
  return call([&] { amplux::capi::write_shape(required("grid", grid).deal.shape(), rank, shape); });
}

amplux_status amplux_grid_volumes(const amplux_grid* grid, const amplux_array* out) {
  return call([&] {
    const Grid& cells = *required("grid", grid).grid;
    const double unit = cells.frame().unit;
    write_cells(out, grid->deal, 0, 0, [&](std::int64_t cell, int /*component*/) {
      return cells.volume(cell) * unit * unit * unit;
    });
  });
}

amplux_status amplux_grid_centers(const amplux_grid* grid, const amplux_array* out) {
  return call([&] {
    const Grid& cells = *required("grid", grid).grid;
    write_cells(out, grid->deal, 3, 0, [&](std::int64_t cell, int axis) {
      return cells.frame().to_user(cells.center(cell))[axis];
    });
  });
}

amplux_status amplux_grid_bounds(const amplux_grid* grid, const amplux_array* out) {
  return call([&] {
    const Grid& cells = *required("grid", grid).grid;
    write_output(out, {2}, 3, 0, [&](std::int64_t corner, int axis) {
      return cells.frame().to_user(corner == 0 ? cells.bounds().lower : cells.bounds().upper)[axis];
    });
  });
}
