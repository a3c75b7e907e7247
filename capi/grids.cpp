#include "grid/cartesian_grid.hpp"
#include "output.hpp"

using amplux::Grid;
using amplux::capi::array_of;
using amplux::capi::call;
using amplux::capi::required;
using amplux::capi::write_cells;
using amplux::capi::write_output;

namespace {

const amplux::Recipe::Numbers& property_of(const amplux_grid* grid,
                                           const amplux_grid_property& property) {
  static const amplux::Recipe::Numbers kNone{{0}, {}};
  const auto& parts = required("grid", grid).grid->recipe().parts;
  const auto found =
      parts.find(amplux::GridPart{amplux::capi::checked("property", property, AMPLUX_GRID_SITES)});
  return found == parts.end() ? kNone : found->second;
}

}  // namespace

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

amplux_status amplux_grid_kind(const amplux_grid* grid, amplux_kind* kind) {
  return call([&] {
    required("kind", kind) = static_cast<amplux_kind>(required("grid", grid).grid->recipe().form);
  });
}

amplux_status amplux_grid_property_shape(const amplux_grid* grid, amplux_grid_property property,
                                         int32_t* rank, int64_t shape[AMPLUX_MAX_RANK]) {
  return call([&] { amplux::capi::write_shape(property_of(grid, property).shape, rank, shape); });
}

amplux_status amplux_grid_fetch(const amplux_grid* grid, amplux_grid_property property,
                                const amplux_array* out) {
  return call([&] { amplux::capi::write_numbers(out, property_of(grid, property)); });
}
