// Converts between Data and HDF5's datatypes, dataspaces and attributes. Only hdf5_file.cpp
// includes this, and calls it inside with_hdf5().
#pragma once

#include <array>
#include <string>

#include "base/error.hpp"
#include "exec/buffer.hpp"
#include "io/hdf5/checksum.hpp"
#include "io/hdf5/hdf5_file.hpp"
#include "io/hdf5/hdf5_session.hpp"

namespace amplux::io {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "a checksum is of little-endian bytes");

// Damage to an object of a file. The message follows the object's name: "is missing".
struct Flaw : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The raw bytes of a Data, which it borrows.
struct Bytes {
  char* data = nullptr;
  std::size_t size = 0;

  explicit Bytes(const Data& of) {
    std::visit(
        [&](const auto& items) {
          data = const_cast<char*>(reinterpret_cast<const char*>(items.data()));
          size = items.size() * sizeof(items[0]);
        },
        of.items);
    // HDF5 has no strings of length 0, so an empty one is stored as its terminating null.
    if (std::holds_alternative<std::string>(of.items)) size = std::max<std::size_t>(size, 1);
  }
  bool are_zero() const {
    return std::all_of(data, data + size, [](char byte) { return byte == 0; });
  }
  std::int64_t checksum() const { return crc32_of(data, size); }
};

// The HDF5 datatype of a Data. Strings have a fixed length, since HDF5 keeps those of variable
// length where no checksum guards them.
inline Id type_of(const Data& data) {
  if (std::holds_alternative<std::string>(data.items)) {
    const Id type(H5Tcopy(H5T_C_S1));
    succeeded(H5Tset_size(type, Bytes(data).size));
    succeeded(H5Tset_strpad(type, H5T_STR_NULLPAD));
    succeeded(H5Tset_cset(type, H5T_CSET_UTF8));
    return Id(H5Tcopy(type));
  }
  const std::array types{H5T_NATIVE_DOUBLE, H5T_NATIVE_FLOAT, H5T_NATIVE_INT64, H5T_NATIVE_UINT64};
  return Id(H5Tcopy(types[data.items.index()]));
}

inline Id dataspace_of(const Data& data) {
  const std::vector<hsize_t> lengths(data.shape.begin(), data.shape.end());
  if (lengths.empty()) return Id(H5Screate(H5S_SCALAR));
  return Id(H5Screate_simple(static_cast<int>(lengths.size()), lengths.data(), nullptr));
}

// The type, shape and size that a file declares for a dataset or an attribute, before any of its
// values is read.
struct Declared {
  Data data;
  double bytes;

  Declared(hid_t type, hid_t space) : bytes(static_cast<double>(H5Tget_size(type))) {
    const H5T_class_t kind = H5Tget_class(type);
    const bool is_text = kind == H5T_STRING && H5Tis_variable_str(type) == 0;
    if (is_text) {
      data.items = std::string();
    } else if (kind == H5T_FLOAT && bytes == sizeof(float)) {
      data.items = std::vector<float>();
    } else if (kind == H5T_INTEGER && H5Tget_sign(type) == H5T_SGN_NONE) {
      data.items = std::vector<std::uint64_t>();
    } else if (kind == H5T_INTEGER) {
      data.items = std::vector<std::int64_t>();
    } else if (kind != H5T_FLOAT) {
      throw Flaw("has a type that Amplux never writes");
    }
    std::vector<hsize_t> lengths(succeeded(H5Sget_simple_extent_ndims(space)));
    succeeded(H5Sget_simple_extent_dims(space, lengths.data(), nullptr));
    if (H5Sget_simple_extent_type(space) == H5S_NULL || (is_text && !lengths.empty())) {
      throw Flaw("has a shape that Amplux never writes");
    }
    double extent = 1;
    for (const hsize_t length : lengths) {
      bytes *= static_cast<double>(length);
      extent *= static_cast<double>(std::max<hsize_t>(length, 1));
    }
    if (extent > 0x1p56) throw Flaw(text("claims ", extent, " numbers"));
    data.shape.assign(lengths.begin(), lengths.end());
  }

  // Allocates the values and calls read(type, to), unless they need more than `most_bytes`.
  template <class Read>
  Data filled(hid_t type, double most_bytes, const Read& read) && {
    if (bytes > most_bytes) throw Flaw(text("claims ", bytes, " bytes, more than the file holds"));
    require_memory("an array of the file", bytes);
    const bool is_text = std::holds_alternative<std::string>(data.items);
    const std::size_t count = is_text ? H5Tget_size(type) : element_count(data.shape);
    std::visit([&](auto& items) { items.resize(count); }, data.items);
    if (count > 0) succeeded(read(is_text ? Id(H5Tcopy(type)) : type_of(data), Bytes(data).data));
    if (auto* words = std::get_if<std::string>(&data.items)) {
      words->resize(std::strlen(words->c_str()));
    }
    return std::move(data);
  }
};

inline void write_attribute(hid_t object, const char* name, const Data& data) {
  const Id type = type_of(data);
  const Id attribute(H5Acreate2(object, name, type, dataspace_of(data), H5P_DEFAULT, H5P_DEFAULT));
  succeeded(H5Awrite(attribute, type, Bytes(data).data));
}

inline Data read_attribute(hid_t object, const char* name) {
  constexpr double kMostBytes = 1 << 16;
  if (succeeded(H5Aexists(object, name)) == 0) throw Flaw(text("lacks the attribute ", name));
  const Id attribute(H5Aopen(object, name, H5P_DEFAULT));
  const Id type(H5Aget_type(attribute));
  return Declared(type, Id(H5Aget_space(attribute)))
      .filled(type, kMostBytes, [&](hid_t as, void* to) { return H5Aread(attribute, as, to); });
}

}  // namespace amplux::io
