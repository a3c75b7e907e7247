#include "exec/array.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <numeric>

#include "base/math.hpp"
#include "exec/buffer.hpp"
#include "exec/parallel.hpp"

namespace amplux {
namespace {

char* address_of(const Array& array, std::int64_t flat) {
  char* address = array.data;
  for (std::size_t axis = array.shape.size(); axis-- > 0;) {
    address += flat % array.shape[axis] * array.strides[axis];
    flat /= array.shape[axis];
  }
  return address;
}

// Through memcpy, since a member of a packed record need not be aligned.
template <class T>
double read(const char* address) {
  T value;
  std::memcpy(&value, address, sizeof(T));
  return value;
}

// Copies between a tile of an array of T and `values`: into the array if they are const, else out
// of it. The inner loop runs along the shorter stride.
template <class T, class Values>
void copy_tile(const Tile& tile, const Array& array, Values& values) {
  AMPLUX_EXPECT(tile.rows <= Tile::kRows && tile.columns <= Tile::kColumns);
  const auto copy_element = [&](std::int64_t row, std::int64_t column, char* address) {
    if constexpr (std::is_const_v<Values>) {
      const auto converted = static_cast<T>(values[row][column]);
      std::memcpy(address, &converted, sizeof(T));
    } else {
      values[row][column] = read<T>(address);
    }
  };
  char* const corner = address_of(array, tile.first);
  const std::int64_t across = array.shape.size() > 1 ? array.strides.front() : 0;
  const std::int64_t along = array.shape.empty() ? 0 : array.strides.back();
  const std::int64_t rows = tile.rows;
  const std::int64_t columns = tile.columns;
  constexpr auto kSize = static_cast<std::int64_t>(sizeof(T));
  if (along == kSize) {
    for (std::int64_t row = 0; row < rows; ++row) {
      for (std::int64_t i = 0; i < columns; ++i)
        copy_element(row, i, corner + row * across + i * kSize);
    }
  } else if (std::abs(along) <= std::abs(across)) {
    for (std::int64_t row = 0; row < rows; ++row) {
      for (std::int64_t i = 0; i < columns; ++i)
        copy_element(row, i, corner + row * across + i * along);
    }
  } else {
    for (std::int64_t i = 0; i < columns; ++i) {
      for (std::int64_t row = 0; row < rows; ++row)
        copy_element(row, i, corner + row * across + i * along);
    }
  }
}

}  // namespace

std::int64_t element_count(const Shape& shape) {
  return std::accumulate(shape.begin(), shape.end(), std::int64_t{1}, std::multiplies<>());
}

std::string shape_text(const Shape& shape) {
  std::string result;
  for (const std::int64_t length : shape) result += text(result.empty() ? "" : ", ", length);
  return '(' + result + ')';
}

std::string index_text(const Shape& shape, std::int64_t flat) {
  std::string result;
  for (std::size_t axis = shape.size(); axis-- > 0;) {
    result.insert(0, (axis > 0 ? ", " : "[") + marked_index(flat % shape[axis]));
    flat /= shape[axis];
  }
  return shape.empty() ? result : result + ']';
}

void Array::require_shape(const Shape& expected) const {
  if (shape != expected) {
    refuse(name, " has shape ", shape_text(shape), "; expected ", shape_text(expected));
  }
}

Array Array::filling(const Shape& cells) const {
  if (shape.empty()) return {name, data, single, cells, Shape(cells.size(), 0)};
  if (shape != cells) {
    refuse(name, " has shape ", shape_text(shape), "; expected a scalar or the grid's shape ",
           shape_text(cells));
  }
  return *this;
}

Array Array::component(std::int64_t index) const {
  AMPLUX_EXPECT(!shape.empty() && index < shape.back());
  return {name, data + index * strides.back(), single, Shape(shape.begin(), shape.end() - 1),
          Shape(strides.begin(), strides.end() - 1)};
}

double Array::at(std::int64_t flat) const {
  return single ? read<float>(address_of(*this, flat)) : read<double>(address_of(*this, flat));
}

void Array::require_amounts(const double* values, std::int64_t count) const {
  for (std::int64_t i = 0; i < count; ++i) {
    if (!is_finite(values[i]) || values[i] < 0)
      refuse_element(i, "a finite number that is not negative");
  }
}

void Array::refuse_element(std::int64_t flat, const std::string& expected) const {
  refuse(name, index_text(shape, flat), " is ", at(flat), "; expected ", expected);
}

void Tile::load(const Array& array, Values& values) const {
  array.single ? copy_tile<float>(*this, array, values) : copy_tile<double>(*this, array, values);
}

void Tile::store(const Values& values, const Array& array) const {
  array.single ? copy_tile<float>(*this, array, values) : copy_tile<double>(*this, array, values);
}

void for_each_tile(const char* label, const Shape& shape, int threads,
                   const std::function<void(const Tile&)>& visit) {
  const std::int64_t count = element_count(shape);
  if (count == 0) return;
  const std::int64_t rows = shape.size() > 1 ? shape.front() : 1;
  const std::int64_t columns = shape.empty() ? 1 : shape.back();
  const std::int64_t row_step = count / rows;
  const std::int64_t runs = (columns + Tile::kColumns - 1) / Tile::kColumns;
  const std::int64_t tiles_per_band = row_step / columns * runs;
  const std::int64_t tiles = (rows + Tile::kRows - 1) / Tile::kRows * tiles_per_band;
  const int tasks = tasks_for(count, host_threads(threads));
  run_on_host(label, tasks, [&](int task) {
    const std::int64_t end = share_begin(tiles, task + 1, tasks);
    for (std::int64_t tile = share_begin(tiles, task, tasks); tile < end; ++tile) {
      const std::int64_t row = tile / tiles_per_band * Tile::kRows;
      const std::int64_t between = tile % tiles_per_band / runs;
      const std::int64_t column = tile % runs * Tile::kColumns;
      visit({row * row_step + between * columns + column, row_step,
             std::min(rows - row, Tile::kRows), std::min(columns - column, Tile::kColumns)});
    }
  });
}

void read_array(const Array& array, int threads, double* out) {
  for_each_tile("amplux::read_array", array.shape, threads, [&](const Tile& tile) {
    Tile::Values values;
    tile.load(array, values);
    for (std::int64_t row = 0; row < tile.rows; ++row) {
      std::copy_n(values[row].begin(), tile.columns, out + tile.flat(row));
    }
  });
}

std::vector<double> read_array(const Array& array, int threads) {
  const std::int64_t count = element_count(array.shape);
  require_memory(array.name, static_cast<double>(count) * sizeof(double));
  std::vector<double> result(static_cast<std::size_t>(count));
  read_array(array, threads, result.data());
  return result;
}

}  // namespace amplux
