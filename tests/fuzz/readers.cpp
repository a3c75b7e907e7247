// The target for libFuzzer; docs/testing.md has the commands.
#include <cstddef>
#include <cstdint>

#include "promises.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  amplux::test::read_every_way({reinterpret_cast<const char*>(data), size});
  return 0;
}
