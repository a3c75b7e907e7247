// A spin lock for memory that several workers share.
#pragma once

#include <Kokkos_Core.hpp>
#include <cstdint>

#include "base/portability.hpp"

namespace amplux {

// A lock is 0 when free. On a device this needs threads that are scheduled independently, as from
// NVIDIA's Volta on.
AMPLUX_INLINE void acquire(std::int32_t& lock) {
  while (Kokkos::atomic_exchange(&lock, 1) != 0) {
  }
  Kokkos::memory_fence();
}

AMPLUX_INLINE void release(std::int32_t& lock) {
  Kokkos::memory_fence();
  Kokkos::atomic_exchange(&lock, 0);
}

}  // namespace amplux
