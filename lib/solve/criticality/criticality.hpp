// Whether a medium with gain has a steady state. Its light grows by the multiplication factor k
// with each order of scattering, so there is one only for k < 1.
#pragma once

#include <optional>
#include <string>

#include "solve/criticality/power_iteration.hpp"

namespace amplux {

// The test before a run. Refuses a medium unless k is clearly below 1. Empty if interrupted.
std::optional<Measurement> require_subcritical(const RunContext& context, const Matter& matter);

// Why the errors of a run with this policy, in a medium with gain and scattering, cannot be trusted
// whatever its scores show. Empty if there is no such reason.
std::string error_warning_for(const RunContext& context, const TransportPolicy& policy,
                              const std::optional<Measurement>& k);

// k to about 1%, with a factor on all gain. Empty if interrupted.
std::optional<Measurement> rough_multiplication(const RunContext& context, double factor);

// k to about 0.2%, and the factor on the gain at which k = 1. Both raise an error if cancelled.
Measurement estimate_multiplication(const RunContext& context);
Measurement estimate_critical_gain(const RunContext& context);

}  // namespace amplux
