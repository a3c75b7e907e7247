// Elementary functions without branches or calls, so that loops around them run on vector lanes
// and give the same bits on every processor. Each is good to about 2e-7.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

#include "base/portability.hpp"

namespace amplux {

inline constexpr double kPi = 3.14159265358979323846;
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kLargestDouble = std::numeric_limits<double>::max();

template <class T>
AMPLUX_INLINE T min(T a, T b) {
  return a < b ? a : b;
}
template <class T>
AMPLUX_INLINE T max(T a, T b) {
  return a > b ? a : b;
}
template <class T>
AMPLUX_INLINE T clamp(T value, T lower, T upper) {
  return min(max(value, lower), upper);
}

// False for NaN too.
AMPLUX_INLINE bool is_finite(double x) { return std::fabs(x) <= kLargestDouble; }

template <class To, class From>
AMPLUX_INLINE To bit_cast(From from) {
  static_assert(sizeof(To) == sizeof(From));
  To to;
  std::memcpy(&to, &from, sizeof(To));
  return to;
}

// 2^n, for n from -1022 to 1023.
AMPLUX_INLINE double power_of_two(std::int32_t n) {
  return bit_cast<double>(static_cast<std::uint64_t>(static_cast<std::uint32_t>(n + 1023)) << 52U);
}

// The range in which exp_series is exact to single precision: just over ln(2) / 2.
inline constexpr float kSeriesRange = 0.35F;

// (e^x - 1) / x, for |x| <= kSeriesRange.
AMPLUX_INLINE float exp_series(float x) {
  const float x2 = x * x;
  const float high = (1.0F / 120 + x * (1.0F / 720)) + x2 * (1.0F / 5040);
  return (1.0F + x * 0.5F) + x2 * ((1.0F / 6 + x * (1.0F / 24)) + x2 * high);
}

// e^x = 2^power (1 + excess).
struct ReducedExp {
  std::int32_t power;
  float excess;
};

// The range reduction of e^x, for |x| <= 1400. ln(2) is split in two parts, the first with so few
// digits that its multiples are exact.
AMPLUX_INLINE ReducedExp reduce_exp(float x) {
  constexpr float kRoundingShift = 12582912.0F;  // 1.5 * 2^23: adding it drops the fraction
  const float power = (x * 1.44269504F + kRoundingShift) - kRoundingShift;
  const float rest = (x - power * 0.693359375F) + power * 2.12194440e-4F;
  return {static_cast<std::int32_t>(power), rest * exp_series(rest)};
}

// e^x over the whole range of a double; beyond it, 0 or infinity.
AMPLUX_INLINE double wide_exp(float x) {
  const ReducedExp e = reduce_exp(clamp(x, -1400.0F, 1400.0F));
  const std::int32_t half = e.power / 2;
  return (1.0 + e.excess) * power_of_two(half) * power_of_two(e.power - half);
}

// 1 - e^-x for x >= 0, with full relative precision near 0.
AMPLUX_INLINE float one_minus_exp(float x) {
  const ReducedExp e = reduce_exp(-min(x, 30.0F));
  const auto scale = bit_cast<float>(static_cast<std::uint32_t>(e.power + 127) << 23U);
  return (1.0F - scale) - scale * e.excess;
}

// ln((1 + s) / (1 - s)), for |s| < 0.18.
AMPLUX_INLINE float log_series(float s) {
  const float s2 = s * s;
  return s * (2.0F + s2 * (2.0F / 3 + s2 * (2.0F / 5 + s2 * (2.0F / 7 + s2 * (2.0F / 9)))));
}

// ln(x) for a positive, normal x.
AMPLUX_INLINE float fast_log(float x) {
  constexpr std::uint32_t kRootHalf = 0x3F3504F3U;
  const std::uint32_t shifted = bit_cast<std::uint32_t>(x) + (0x3F800000U - kRootHalf);
  const auto power = static_cast<float>(static_cast<std::int32_t>(shifted >> 23U) - 127);
  const auto mantissa = bit_cast<float>((shifted & 0x007FFFFFU) + kRootHalf);
  return power * 0.693147181F + log_series((mantissa - 1.0F) / (mantissa + 1.0F));
}

// -ln(1 - x) for 0 <= x <= 1, with full relative precision near 0: the inverse of one_minus_exp.
AMPLUX_INLINE float minus_log_of_one_minus(float x) {
  const float near_zero = log_series(x / (2.0F - x));
  const float elsewhere = -fast_log(max(1.0F - x, 3e-8F));
  return x < 0.25F ? near_zero : elsewhere;
}

// The cosine and the sine of an angle.
struct UnitCircle {
  float cos, sin;
};

// The cosine and the sine of 2 pi (turn - 1/2), for `turn` in [0, 1], from Taylor's series for the
// half angle.
AMPLUX_INLINE UnitCircle on_unit_circle(float turn) {
  const float a = static_cast<float>(kPi) * (turn - 0.5F);
  const float q = a * a;
  const float sin_tail = 1.0F / 5040 - q * (1.0F / 362880 - q * (1.0F / 39916800.0F));
  const float cos_tail = 1.0F / 40320 - q * (1.0F / 3628800 - q * (1.0F / 479001600.0F));
  const float s = a * (1.0F - q * (1.0F / 6 - q * (1.0F / 120 - q * sin_tail)));
  const float c = 1.0F - q * (0.5F - q * (1.0F / 24 - q * (1.0F / 720 - q * cos_tail)));
  return {c * c - s * s, 2.0F * s * c};
}

}  // namespace amplux
