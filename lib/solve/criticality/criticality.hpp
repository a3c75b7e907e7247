// Whether a medium with gain has a steady state.
#pragma once

#include <optional>
#include <string>

#include "solve/criticality/power_iteration.hpp"

namespace amplux {

// The test before a run. Refuses a medium unless k is clearly below 1. Empty if interrupted.
std::optional<Measurement> require_subcritical(const RunContext& context, const Matter& matter);

// Why the errors of a run with this plan, in a medium with gain and scattering, could not be
// trusted whatever its scores show. Empty if there is no such reason.
std::string error_warning_for(const RunContext& context, const TransportPolicy& plan,
                              const std::optional<Measurement>& k);

// k to about 1%, with a factor on all gain. Empty if interrupted.
std::optional<Measurement> rough_multiplication(const RunContext& context, double factor);

// k alone, and the factor on the gain at which it is 1. Both raise an error if cancelled.
Measurement estimate_multiplication(const RunContext& context);
Measurement estimate_critical_gain(const RunContext& context);

}  // namespace amplux
