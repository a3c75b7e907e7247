// The multiplication factor k by power iteration, as in reactor codes. A population of source sites
// makes one flight a generation, and is then resampled. ln k is the mean logarithm of the growth of
// its total weight.
#pragma once

#include <vector>

#include "context/run_context.hpp"

namespace amplux {

// What is estimated, and when the iteration ends.
struct IterationGoal {
  double relative_error;  // of k, or of 1/2 if k is less
  double most_work;       // in the units of WorkCounters::cost()
  // 1 for the growth of the light, 2 for that of the squared weights.
  int power = 1;
  // Whether a generation may include a random walk. Its growth is then not k, but lies on the same
  // side of 1, and further from it.
  bool jumps = false;
  // Whether to end, undecided, once the part of k's range that lies below 1 is within the error.
  bool ends_near_one = false;
  // If k is known to be below 1: the most that one flight can multiply a weight by. The population
  // is then no larger than it must be to meet the flights that matter.
  double largest_growth = kInfinity;
};

// The number of sites that a power iteration starts from.
inline constexpr std::int64_t kFirstPopulation = 4096;

// `policy` says how a site flies, and `first` is from first_sites(). Collective.
Multiplication iterate_power(const RunContext& context, const Matter& matter,
                             const TransportPolicy& policy, const IterationGoal& goal,
                             std::vector<SourceSite> first);

}  // namespace amplux
