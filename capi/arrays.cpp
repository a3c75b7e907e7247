#include <algorithm>
#include <utility>

#include "boundary.hpp"

namespace amplux::capi {
namespace {

// Far above any memory, and far enough below 2^63 that no product of lengths overflows.
constexpr double kMostBytes = 0x1p56;

Shape checked_shape(const std::string& name, const amplux_array& descriptor) {
  if (descriptor.rank < 0 || descriptor.rank > AMPLUX_MAX_RANK) {
    refuse(name, " has rank ", descriptor.rank, "; expected from 0 to ", AMPLUX_MAX_RANK);
  }
  Shape shape(descriptor.shape, descriptor.shape + descriptor.rank);
  double bytes = sizeof(double);
  for (const std::int64_t length : shape) {
    if (length < 0) refuse(name, " has shape ", shape_text(shape), "; expected no negative length");
    bytes *= static_cast<double>(std::max<std::int64_t>(length, 1));
  }
  if (bytes > kMostBytes) {
    refuse(name, " has shape ", shape_text(shape), ", which is too large: ", bytes, " bytes");
  }
  return shape;
}

Shape strides_of(const Array& array, const amplux_array& descriptor) {
  const int layout =
      checked((array.name + ".layout").c_str(), descriptor.layout, AMPLUX_LAYOUT_STRIDED);
  const std::size_t rank = array.shape.size();
  Shape strides(descriptor.strides, descriptor.strides + rank);
  std::int64_t step = array.single ? sizeof(float) : sizeof(double);
  for (std::size_t i = 0; i < rank; ++i) {
    const std::size_t axis = layout == AMPLUX_LAYOUT_C ? rank - 1 - i : i;
    if (layout != AMPLUX_LAYOUT_STRIDED) strides[axis] = step;
    step *= array.shape[axis];
    // An axis of one element never steps, and some libraries leave its stride undefined.
    if (array.shape[axis] <= 1) strides[axis] = 0;
    if (std::fabs(static_cast<double>(strides[axis])) * static_cast<double>(array.shape[axis]) >
        kMostBytes) {
      refuse(array.name, " has the stride ", strides[axis], ", which reaches beyond any memory");
    }
  }
  return strides;
}

}  // namespace

HostMirror array_of(const char* name, const amplux_array* descriptor) {
  const amplux_array& given = required(name, descriptor);
  Array array;
  array.name = name;
  array.data = static_cast<char*>(given.data);
  array.single =
      checked((array.name + ".type").c_str(), given.type, AMPLUX_FLOAT32) == AMPLUX_FLOAT32;
  array.shape = checked_shape(array.name, given);
  array.strides = strides_of(array, given);
  if (element_count(array.shape) > 0) required((array.name + ".data").c_str(), array.data);
  const int memory = checked((array.name + ".memory").c_str(), given.memory, AMPLUX_MEMORY_DEVICE);
  return {std::move(array), memory == AMPLUX_MEMORY_DEVICE};
}

HostMirror output_of(const amplux_array* descriptor, const Shape& shape) {
  HostMirror out = array_of("out", descriptor);
  out.array().require_shape(shape);
  for (std::size_t axis = 0; axis < shape.size() && element_count(shape) > 0; ++axis) {
    if (shape[axis] > 1 && out.array().strides[axis] == 0) {
      refuse("out has a stride of 0; expected a place of its own for each element");
    }
  }
  return out;
}

void write_shape(const Shape& shape, std::int32_t* rank, std::int64_t* lengths) {
  required("shape", lengths);
  required("rank", rank) = static_cast<std::int32_t>(shape.size());
  std::fill_n(lengths, AMPLUX_MAX_RANK, 0);
  std::copy(shape.begin(), shape.end(), lengths);
}

}  // namespace amplux::capi
