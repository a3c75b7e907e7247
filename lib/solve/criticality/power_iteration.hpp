// The growth of light from one order of scattering to the next, found as reactor codes find it: a
// population flies once a generation, and is combed back to its size.
#pragma once

#include <cstdint>

#include "context/run_context.hpp"

namespace amplux {

struct IterationGoal {
  double relative_error;  // of k; for k < 1/2, of 1/2
  double most_work;       // in the units of WorkCounters::cost()
  // 1 for the growth of the light, 2 for that of the squared weights.
  int power = 1;
};

// `plan` says how a site flies.
Multiplication iterate_power(const RunContext& context, const Matter& matter,
                             const TransportPolicy& plan, const IterationGoal& goal);

}  // namespace amplux
