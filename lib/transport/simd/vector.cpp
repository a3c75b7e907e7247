// Compiles the kernels for each vector instruction set. Highway includes this file once for each.
#include "transport/physics/kernel_support.hpp"
#include "transport/physics/random_walk.hpp"
#include "transport/simd/dispatch.hpp"
#include "transport/simd/line_walk.hpp"

#if AMPLUX_DEVICE_BUILD

amplux::TaskFunction amplux::vector_kernels(Lanes /*lanes*/) { return nullptr; }

#else

// Highway serves as headers only: with these three targets there is little to detect, and the
// library then has no dependency at run time.
#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (~(HWY_AVX3 | HWY_AVX2 | HWY_NEON | HWY_EMU128 | HWY_SCALAR))
#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_TARGET_INCLUDE "transport/simd/vector.cpp"
#endif
#include <hwy/foreach_target.h>
// After foreach_target.h, as Highway requires.
#include <hwy/highway.h>

#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2 || (HWY_TARGET == HWY_NEON && HWY_ARCH_ARM_A64)
HWY_BEFORE_NAMESPACE();
namespace amplux::HWY_NAMESPACE {
#include "transport/simd/highway-inl.hpp"
// After the lane types.
#include "transport/simd/kernels-inl.hpp"
}  // namespace amplux::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
amplux::TaskFunction amplux::vector_kernels([[maybe_unused]] Lanes lanes) {
#if HWY_TARGETS & (HWY_AVX2 | HWY_AVX3)
  __builtin_cpu_init();
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
#endif
#if HWY_TARGETS & HWY_AVX2
  if (lanes == Lanes::kAvx2 && avx2) return N_AVX2::run_task;
#endif
#if HWY_TARGETS & HWY_AVX3
  const bool avx512 = __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512bw");
  if (lanes == Lanes::kAvx512 && avx2 && avx512) return N_AVX3::run_task;
#endif
#if (HWY_TARGETS & HWY_NEON) && HWY_ARCH_ARM_A64
  if (lanes == Lanes::kNeon) return N_NEON::run_task;
#endif
  return nullptr;
}
#endif

#endif
