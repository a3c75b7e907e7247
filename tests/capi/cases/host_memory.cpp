#include <cstdint>
#include <vector>

#include "catch.hpp"
#include "model.hpp"

// Only glibc counts the live bytes of the heap, and AddressSanitizer has a heap of its own.
#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33) && !defined(__SANITIZE_ADDRESS__)
#include <malloc.h>

using namespace capi_test;

namespace {

constexpr int cycles = 1000;
// The smallest block takes 32 bytes, so a leak in each cycle would be twice this.
constexpr std::int64_t allowance = std::int64_t{16} * cycles;

// glibc keeps up to seven freed blocks of each small size for their thread, and counts them as
// live.
void fill_caches() {
  for (std::size_t size = 8; size <= 1032; size += 16) {
    const std::vector<std::vector<char>> blocks(8, std::vector<char>(size));
  }
}

template <class Cycle>
std::int64_t growth(const Cycle& cycle) {
  const auto live_bytes = [] {
    fill_caches();
    const auto heap = mallinfo2();
    return static_cast<std::int64_t>(heap.uordblks + heap.hblkhd);
  };
  // What is kept from call to call is made first.
  for (int i = 0; i < cycles / 10; ++i) cycle(i);
  const std::int64_t before = live_bytes();
  for (int i = 0; i < cycles; ++i) cycle(i);
  return live_bytes() - before;
}

}  // namespace

TEST_CASE("the measure of the heap sees a leak of one byte in each cycle") {
  std::vector<std::vector<char>> kept;
  kept.reserve(std::size_t{2} * cycles);
  CHECK(growth([&](int) { kept.emplace_back(1); }) > allowance);
}

TEST_CASE("1000 cycles of set medium and run and fetch do not grow the heap") {
  Model model;
  CHECK(growth([&](int step) {
          // Every tenth step has gain, and so a test of criticality.
          model.absorption = cells(step % 10 == 0 ? -0.1 : 0.001 * step);
          must(model.set_medium());
          must(amplux_clear_sources(model.get()));
          must(amplux_add_volume_source(model.get(), model.scattering.get(), nullptr));
          model.answer(20);
        }) < allowance);
}

TEST_CASE("1000 cycles of create and destroy do not grow the heap") {
  CHECK(growth([](int step) {
          const Model model;
          if (step % 10 == 0) model.run(20);
        }) < allowance);
}

TEST_CASE("1000 refused calls do not grow the heap") {
  Model model;
  model.asymmetry.cell(2, 3, 4) = 2;
  int accepted = 0;
  CHECK(growth([&](int) { accepted += model.set_medium() == AMPLUX_OK ? 1 : 0; }) < allowance);
  CHECK(accepted == 0);
}
#endif
