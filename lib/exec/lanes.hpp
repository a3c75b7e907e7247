// The sets of vector (SIMD) instructions that the kernels are compiled for.
#pragma once

namespace amplux {

enum class Lanes { kScalar, kAvx2, kAvx512, kNeon };

inline const char* name_of(Lanes lanes) {
  if (lanes == Lanes::kAvx512) return "AVX-512";
  if (lanes == Lanes::kAvx2) return "AVX2";
  return lanes == Lanes::kNeon ? "NEON" : "scalar";
}

}  // namespace amplux
