// The CRC-32 of zlib and PNG, eight bytes a step. HDF5's Fletcher sum would pass a block of zeros,
// and zlib itself would be one more library for every host to link.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace amplux::io {

inline std::uint32_t crc32_of(const void* data, std::size_t size) {
  // [k][b] is the remainder of the byte b with k bytes of zeros after it.
  static constexpr auto kRemainders = [] {
    std::array<std::array<std::uint32_t, 256>, 8> table{};
    for (std::uint32_t byte = 0; byte < 256; ++byte) {
      std::uint32_t rest = byte;
      for (auto& row : table) {
        for (int bit = 0; bit < 8; ++bit) rest = (rest >> 1U) ^ ((rest & 1U) * 0xEDB88320U);
        row[byte] = rest;
      }
    }
    return table;
  }();
  const auto* bytes = static_cast<const unsigned char*>(data);
  std::uint32_t crc = ~0U;
  for (; size >= 8; size -= 8, bytes += 8) {
    std::uint32_t next = 0;
    for (unsigned i = 0; i < 4; ++i) {
      next ^= kRemainders[7 - i][bytes[i] ^ ((crc >> (8 * i)) & 0xFFU)];
      next ^= kRemainders[3 - i][bytes[4 + i]];
    }
    crc = next;
  }
  for (; size > 0; --size, ++bytes) crc = (crc >> 8U) ^ kRemainders[0][*bytes ^ (crc & 0xFFU)];
  return ~crc;
}

}  // namespace amplux::io
