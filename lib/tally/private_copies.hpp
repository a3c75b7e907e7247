// How many private copies of a tally the workers get.
#pragma once

#include <algorithm>

#include "base/portability.hpp"

namespace amplux {

// A worker with a copy of its own needs no atomic updates. Copies may fill 64 MiB, since workers
// would contend for a small tally. A larger tally gets `least` copies: workers that share one of
// those seldom update the same bin at once.
inline int private_copies(double bytes_each, int least, int workers) {
  if (kDeviceBuild) return 1;
  const double affordable = std::max<double>(least, 0x1p26 / std::max(bytes_each, 1.0));
  return static_cast<int>(std::min<double>(workers, affordable));
}

}  // namespace amplux
