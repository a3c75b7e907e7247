// Arrays that the caller owns: float or double, with any strides.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace amplux {

using Shape = std::vector<std::int64_t>;

std::int64_t element_count(const Shape& shape);
std::string shape_text(const Shape& shape);

// "[i, j, k]", with marked indices, for element `flat` in C order. Empty for a scalar.
std::string index_text(const Shape& shape, std::int64_t flat);

// A view of a user's array. A scalar has an empty shape.
struct Array {
  std::string name;  // the argument's, for messages
  char* data = nullptr;
  bool single = false;  // float, not double
  Shape shape;
  Shape strides;  // in bytes

  // Refuses any other shape.
  void require_shape(const Shape& expected) const;
  // This array if it has the shape `cells`, or a scalar broadcast to that shape. Refuses all else.
  Array filling(const Shape& cells) const;
  // The array without its last axis, at index `index` of it.
  Array component(std::int64_t index) const;
  // Element `flat` in C order.
  double at(std::int64_t flat) const;
  // Refuses the first negative or non-finite number in `values`, a copy of this array in C order.
  void require_amounts(const double* values, std::int64_t count) const;
  // Refuses element `flat` of this array, saying what was `expected`.
  [[noreturn]] void refuse_element(std::int64_t flat, const std::string& expected) const;
};

// A small part of an array: a few indices of the first axis (rows), a range of the last (columns),
// and one index of each axis between. Both C and Fortran order can be copied through it in whole
// cache lines.
struct Tile {
  static constexpr std::int64_t kRows = 8;
  static constexpr std::int64_t kColumns = 256;
  using Values = std::array<std::array<double, kColumns>, kRows>;

  std::int64_t first;     // the C-order index of its first element
  std::int64_t row_step;  // the step of that index from one row to the next
  std::int64_t rows, columns;

  std::int64_t flat(std::int64_t row) const { return first + row * row_step; }
  void load(const Array& array, Values& values) const;
  void store(const Values& values, const Array& array) const;
};

// Visits tiles that cover `shape`, in parallel.
void for_each_tile(const char* label, const Shape& shape, int threads,
                   const std::function<void(const Tile&)>& visit);

// Sets each element of `out` to value_at(its C-order index, 0), in parallel. If `components` is
// positive, `out` has one more, last axis of that length, and the call is value_at(index without
// that axis, component). It is one loop, so a failure to start it writes nothing.
template <class ValueAt>
void write_array(const Array& out, int components, int threads, const ValueAt& value_at) {
  std::vector<Array> parts(components > 0 ? 0 : 1, out);
  for (int c = 0; c < components; ++c) parts.push_back(out.component(c));
  for_each_tile("amplux::write_array", parts[0].shape, threads, [&](const Tile& tile) {
    Tile::Values values;
    for (int c = 0; c < static_cast<int>(parts.size()); ++c) {
      for (std::int64_t row = 0; row < tile.rows; ++row) {
        for (std::int64_t i = 0; i < tile.columns; ++i) {
          values[row][i] = value_at(tile.flat(row) + i, c);
        }
      }
      tile.store(values, parts[c]);
    }
  });
}

// The elements in C order.
void read_array(const Array& array, int threads, double* out);
std::vector<double> read_array(const Array& array, int threads);

}  // namespace amplux
