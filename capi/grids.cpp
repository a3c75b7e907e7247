#include "grid/amr/octree.hpp"
#include "grid/cartesian_grid.hpp"
#include "output.hpp"

using amplux::Grid;
using amplux::capi::array_of;
using amplux::capi::call;
using amplux::capi::required;
using amplux::capi::write_cells;
using amplux::capi::write_output;

namespace {

using Numbers = amplux::GridInput::Numbers;

Numbers widths_of_leaves(const amplux_grid& octree) {
  const amplux::Range own = octree.partition.own();
  Numbers widths{{own.size(), 3}, {}};
  for (std::int64_t leaf = own.begin; leaf < own.end; ++leaf) {
    const amplux::Vec3 size = octree.grid->frame().unit * cell_widths(*octree.grid, leaf);
    widths.values.insert(widths.values.end(), {size.x, size.y, size.z});
  }
  return widths;
}

// Of an array with a row for each block or patch.
Numbers own_rows(const amplux_grid& mesh, const Numbers& all) {
  const std::vector<double>& counts = mesh.grid->input().parts.at(amplux::GridPart::kCells).values;
  const amplux::Range own = mesh.partition.own();
  Numbers rows{{0, 3}, {}};
  std::int64_t cell = 0;
  for (std::size_t i = 0; cell < own.end; i += 3) {
    if (cell >= own.begin) {
      rows.values.insert(rows.values.end(), &all.values[i], &all.values[i] + 3);
      ++rows.shape[0];
    }
    const double* const count = &counts[i % counts.size()];
    cell += static_cast<std::int64_t>(count[0] * count[1] * count[2]);
  }
  return rows;
}

Numbers property_of(const amplux_grid* handle, const amplux_grid_property& property) {
  using amplux::GridPart;
  const amplux_grid& grid = required("grid", handle);
  const int which = amplux::capi::checked("property", property, AMPLUX_GRID_SITES);
  const auto& parts = grid.grid->input().parts;
  // A grid's input has an octree's centres before its widths.
  const auto found = parts.find(GridPart{which < AMPLUX_GRID_WIDTHS ? which : which + 1});
  if (found == parts.end()) return {{0}, {}};
  if (which == AMPLUX_GRID_WIDTHS) return widths_of_leaves(grid);
  const bool has_rows = grid.partition.is_distributed() && found->second.shape.size() == 2;
  return has_rows ? own_rows(grid, found->second) : found->second;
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
  return call(
      [&] { amplux::capi::write_shape(required("grid", grid).partition.shape(), rank, shape); });
}

amplux_status amplux_grid_volumes(const amplux_grid* grid, const amplux_array* out) {
  return call([&] {
    const Grid& cells = *required("grid", grid).grid;
    const double unit = cells.frame().unit;
    write_cells(out, grid->partition, 0, 0, [&](std::int64_t cell, int /*component*/) {
      return cells.volume(cell) * unit * unit * unit;
    });
  });
}

amplux_status amplux_grid_centers(const amplux_grid* grid, const amplux_array* out) {
  return call([&] {
    const Grid& cells = *required("grid", grid).grid;
    write_cells(out, grid->partition, 3, 0, [&](std::int64_t cell, int axis) {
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
    required("kind", kind) = static_cast<amplux_kind>(required("grid", grid).grid->input().form);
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
