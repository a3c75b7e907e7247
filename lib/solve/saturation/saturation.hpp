// The steady state of the simple law of saturation, gain = unsaturated gain / (1 + J / J_sat).
//
// The iteration follows the same histories through every gain that it tries, and the result is a
// run of those histories. So the light in the result is that which saturates the gain in it, and
// the maser gives no more than its pump supplies, however noisy it is.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "context/run_context.hpp"
#include "result/result.hpp"

namespace amplux {

// What a solution for the saturation is asked for. `fields` are those that its result keeps.
struct SaturationTask {
  Medium unsaturated;
  Array intensity;  // J_sat
  std::int64_t histories;
  FieldChoice fields;
  // Sets up a run of so many histories, as Simulation does.
  std::function<std::shared_ptr<RunSetup>(const RunContext&, std::int64_t)> prepare;
};

// The medium with its saturated gain, and the run through it.
struct Saturated {
  Medium medium;
  Result result;
};

// Starts from the gain of the context's medium if that `is_saturated` already. Collective.
Saturated solve_saturation(const RunContext& context, const SaturationTask& task,
                           bool is_saturated);

}  // namespace amplux
