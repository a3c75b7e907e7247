// How long a packet has been scattered, which says how deep in a thick scatterer it may be.
#pragma once

#include <cstdint>

#include "base/portability.hpp"

namespace amplux {

// Ages are divided into classes. The first ends at kFirstAge scatterings, and each later one at
// four times the age at which it began.
inline constexpr double kFirstAge = 256;
inline constexpr std::int32_t kAgeClasses = 24;

struct Age {
  double scatterings = 0;    // a jump of the random walk counts as its mean number
  float share = 1;           // of its history's weight, after all the splits for its age
  std::int32_t reached = 0;  // its class

  // The scatterings that are left in its class.
  AMPLUX_INLINE double left() const {
    const auto start = static_cast<double>(std::int64_t{1} << (2 * reached));
    return kFirstAge * start - scatterings;
  }
};

// The number of copies into which a packet is split as it enters each class of ages: 1, 2, 4 or 8.
struct AgeSplits {
  static constexpr int kMostDoublings = 3;
  std::uint64_t bits = 0;  // two for each class

  AMPLUX_INLINE int copies(std::int32_t age_class) const {
    return 1 << ((bits >> (2 * age_class)) & 3U);
  }
  void set(std::int32_t age_class, int doublings) {
    bits |= static_cast<std::uint64_t>(doublings) << (2 * age_class);
  }
};

}  // namespace amplux
