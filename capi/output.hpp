// Writes numbers into a caller's array, all of them or none.
#pragma once

#include <atomic>
#include <limits>

#include "boundary.hpp"

namespace amplux::capi {

// The grid of a handle, for a call that needs all of its cells on this rank.
inline const Grid& whole(const char* name, const amplux_grid* handle) {
  if (required(name, handle).partition.is_distributed()) {
    refuse(name, " is distributed among ranks; expected a grid that each rank holds whole");
  }
  return *handle->grid;
}

// Refuses finite values that a float array would turn into infinity.
template <class ValueAt>
void require_float_range(const Shape& shape, int threads, const ValueAt& value_at) {
  std::atomic<bool> fits{true};
  for_each_tile("amplux::check_range", shape, threads, [&](const Tile& tile) {
    for (std::int64_t row = 0; row < tile.rows; ++row) {
      for (std::int64_t i = 0; i < tile.columns; ++i) {
        const double size = std::fabs(value_at(tile.flat(row) + i));
        if (size > std::numeric_limits<float>::max() && is_finite(size)) fits = false;
      }
    }
  });
  if (!fits) {
    throw Error(ErrorCode::kRange,
                "out holds floats, and a value is beyond their range; pass doubles");
  }
}

// Element [bin..., component] is value_at(bin, component). With no `components`, there is no last
// axis for them.
template <class ValueAt>
void write_output(const amplux_array* descriptor, const Shape& bins, int components, int threads,
                  const ValueAt& value_at) {
  Shape shape = bins;
  if (components > 0) shape.push_back(components);
  HostMirror out = output_of(descriptor, shape);
  const int parts = std::max(components, 1);
  for (int c = 0; c < parts && out.array().single; ++c) {
    require_float_range(bins, threads, [&](std::int64_t bin) { return value_at(bin, c); });
  }
  write_array(out.array(), components, threads, value_at);
  out.copy_back();
}

inline void write_numbers(const amplux_array* descriptor, const GridInput::Numbers& numbers) {
  write_output(descriptor, numbers.shape, 0, 0,
               [&](std::int64_t i, int /*component*/) { return numbers.values[i]; });
}

// A cell array, of this rank's cells. value_at takes their numbers in the whole grid.
template <class ValueAt>
void write_cells(const amplux_array* descriptor, const Partition& partition, int components,
                 int threads, const ValueAt& value_at) {
  write_output(
      descriptor, partition.shape(), components, threads,
      [&, first = partition.own().begin](std::int64_t i, int c) { return value_at(first + i, c); });
}

}  // namespace amplux::capi
