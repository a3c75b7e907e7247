// What differs between compilers, and between host and device code.
#pragma once

#include <Kokkos_Macros.hpp>

#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP) || defined(KOKKOS_ENABLE_SYCL)
#define AMPLUX_DEVICE_BUILD 1
#else
#define AMPLUX_DEVICE_BUILD 0
#endif

// A small function for host and device. It must be inlined, or the loop around it stays scalar.
#if AMPLUX_DEVICE_BUILD
#define AMPLUX_INLINE KOKKOS_FORCEINLINE_FUNCTION
#else
#define AMPLUX_INLINE inline __attribute__((always_inline))
#endif

// Promises that the iterations of the next loop are independent, so that it can be vectorised.
#if defined(__CUDACC__) || defined(__clang__)
#define AMPLUX_VECTOR_LOOP
#else
#define AMPLUX_VECTOR_LOOP _Pragma("GCC ivdep")
#endif

// Compiles a function outside the transport kernels once for each set of vector instructions.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !AMPLUX_DEVICE_BUILD
#define AMPLUX_FOR_EACH_ISA __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define AMPLUX_FOR_EACH_ISA KOKKOS_FUNCTION
#endif

namespace amplux {

inline constexpr bool kDeviceBuild = AMPLUX_DEVICE_BUILD != 0;

// Makes the compiler read an array back from memory. That is faster than taking its elements one by
// one out of a vector register.
template <class T>
AMPLUX_INLINE void keep_in_memory([[maybe_unused]] T& array) {
#if !AMPLUX_DEVICE_BUILD
  asm("" : "+m"(array));
#endif
}

// Asks for a cache line that is about to be used.
AMPLUX_INLINE void prefetch([[maybe_unused]] const void* address) {
#if !AMPLUX_DEVICE_BUILD
  __builtin_prefetch(address);
#endif
}

}  // namespace amplux
