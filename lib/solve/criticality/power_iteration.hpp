// The multiplication factor k by power iteration, as in reactor codes. A population of source sites
// makes one flight a generation, and is then resampled. ln k is the mean logarithm of the growth of
// its total weight.
#pragma once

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
};

// `policy` says how a site flies. Collective.
Multiplication iterate_power(const RunContext& context, const Matter& matter,
                             const TransportPolicy& policy, const IterationGoal& goal);

}  // namespace amplux
