#include "allocations.hpp"

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdlib>
#include <new>

namespace {

std::atomic<std::int64_t> blocks_alive{0}, allocations_to_pass{-1};
std::atomic<bool> an_allocation_failed{false};

void* take_block(std::size_t bytes, std::size_t alignment) {
  if (allocations_to_pass >= 0 && allocations_to_pass-- == 0) {
    an_allocation_failed = true;
    throw std::bad_alloc();
  }
  void* block = nullptr;
  if (posix_memalign(&block, std::max(alignment, sizeof(void*)), bytes) != 0) {
    throw std::bad_alloc();
  }
  return block;
}

void* take_counted_block(std::size_t bytes, std::size_t alignment) {
  void* const block = take_block(bytes, alignment);
  ++blocks_alive;
  return block;
}

void release_counted_block(void* block) {
  if (block != nullptr) --blocks_alive;
  std::free(block);
}

}  // namespace

void capi_test::fail_allocation_after(std::int64_t count) { allocations_to_pass = count; }

bool capi_test::stop_failing_allocations() {
  allocations_to_pass = -1;
  return an_allocation_failed.exchange(false);
}

std::int64_t capi_test::live_blocks() { return blocks_alive; }

void* operator new(std::size_t bytes) {
  return take_counted_block(bytes, alignof(std::max_align_t));
}
void* operator new(std::size_t bytes, std::align_val_t alignment) {
  return take_counted_block(bytes, static_cast<std::size_t>(alignment));
}
void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  try {
    return operator new(bytes);
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}
void* operator new[](std::size_t bytes) { return take_block(bytes, alignof(std::max_align_t)); }

void operator delete(void* block) noexcept { release_counted_block(block); }
void operator delete(void* block, std::size_t /*bytes*/) noexcept { release_counted_block(block); }
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept {
  release_counted_block(block);
}
void operator delete(void* block, std::size_t /*bytes*/, std::align_val_t /*alignment*/) noexcept {
  release_counted_block(block);
}
void operator delete[](void* block) noexcept { std::free(block); }
void operator delete[](void* block, std::size_t /*bytes*/) noexcept { std::free(block); }

// LeakSanitizer asks for this.
extern "C" const char* __lsan_default_suppressions() { return "leak:voro::"; }
