// Counter-based random streams: Philox 4x32-10 (Salmon et al. 2011), from Random123.
#pragma once

#include <cstdint>

#include "base/math.hpp"

#ifdef __CUDACC__
#define R123_CUDA_DEVICE __host__ __device__
#endif
#define R123_USE_SSE 0
#define R123_USE_AES_NI 0
#include <Random123/philox.h>

namespace amplux {

// The number of a stream is that of a history or ray plus one of these offsets, so that no two uses
// share a stream.
inline constexpr std::uint64_t kRunStreams = 0;
inline constexpr std::uint64_t kPilotStreams = std::uint64_t{1} << 61U;
inline constexpr std::uint64_t kSightLineStreams = std::uint64_t{2} << 61U;
inline constexpr std::uint64_t kCriticalityStreams = std::uint64_t{3} << 61U;
inline constexpr std::uint64_t kCombStreams = std::uint64_t{4} << 61U;
inline constexpr std::uint64_t kDustStreams = std::uint64_t{5} << 61U;
inline constexpr std::uint64_t kStarStreams = kDustStreams + (std::uint64_t{1} << 60U);
inline constexpr std::uint64_t kLineStreams = std::uint64_t{6} << 61U;
inline constexpr std::uint64_t kResponseStreams = kLineStreams + (std::uint64_t{1} << 60U);
inline constexpr std::uint64_t kPopulationStreams = std::uint64_t{7} << 61U;

// 128 random bits.
struct RandomBlock {
  std::uint32_t a, b, c, d;
};

// Block `counter` of stream `stream`.
AMPLUX_INLINE RandomBlock random_block(std::uint64_t seed, std::uint64_t stream,
                                       std::uint64_t counter) {
  const philox4x32_ctr_t place = {
      {static_cast<std::uint32_t>(stream), static_cast<std::uint32_t>(stream >> 32U),
       static_cast<std::uint32_t>(counter), static_cast<std::uint32_t>(counter >> 32U)}};
  const philox4x32_key_t key = {
      {static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32U)}};
  const philox4x32_ctr_t bits = philox4x32_R(10, place, key);
  return {bits.v[0], bits.v[1], bits.v[2], bits.v[3]};
}

// 64 random bits from two words, as a seed or as the state of next_uniform().
AMPLUX_INLINE std::uint64_t join_words(std::uint32_t high, std::uint32_t low) {
  return (std::uint64_t{high} << 32U) | low;
}

// Uniform in (0, 1), in steps of 2^-23.
AMPLUX_INLINE float uniform(std::uint32_t bits) {
  return (static_cast<float>(static_cast<std::int32_t>(bits >> 9U)) + 0.5F) * 0x1p-23F;
}

// Uniform in (0, 1], in steps of 2^-31 near 0.
AMPLUX_INLINE float fine_uniform(std::uint32_t bits) {
  return (static_cast<float>(static_cast<std::int32_t>(bits >> 1U)) + 0.5F) * 0x1p-31F;
}

// Uniform in [0, 1), in steps of 2^-52.
AMPLUX_INLINE double wide_uniform(std::uint32_t high, std::uint32_t low) {
  const std::uint64_t fraction = (std::uint64_t{high} << 20U) | (low >> 12U);
  return bit_cast<double>(fraction | (std::uint64_t{1023} << 52U)) - 1.0;
}

// Uniform in (0, 1], where the number of draws is not known beforehand: SplitMix64 (Steele, Lea &
// Flood 2014). In transport, `state` is seeded with 64 bits of a RandomBlock.
AMPLUX_INLINE double next_uniform(std::uint64_t& state) {
  std::uint64_t z = state += 0x9E3779B97F4A7C15U;
  z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9U;
  z = (z ^ (z >> 27U)) * 0x94D049BB133111EBU;
  return static_cast<double>(static_cast<std::int64_t>((z ^ (z >> 31U)) >> 11U) + 1) * 0x1p-53;
}

// Draws x in (0, 1] from the linear density 1 + tilt (2 x - 1), by inversion of a uniform u.
AMPLUX_INLINE double draw_linear(double tilt, double u) {
  return 2 * u / (1 - tilt + std::sqrt((1 - tilt) * (1 - tilt) + 4 * tilt * u));
}

// A random word plus n times 2^32 over the golden ratio. Each result is uniform, and the first few
// are spread evenly. They are not independent, so they serve only trials whose outcomes are summed.
AMPLUX_INLINE std::uint32_t golden_shift(std::uint32_t bits, std::uint32_t n) {
  return bits + n * 0x9E3779B9U;
}

}  // namespace amplux
