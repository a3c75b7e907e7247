// The checks of the power that a run gets out of optically thick dust, which emits far more than
// escapes.
#pragma once

#include "context/run_context.hpp"
#include "result/result.hpp"

namespace amplux {

// Fails the audit if there are too few histories for the dust's light to have got out. Warns if, at
// temperatures that the user gave, more power escapes than the sources and the host supply, and
// cells that do not resolve the photosphere emit much of it. Collective.
void audit_dust_power(const RunContext& context, const Result& result);

}  // namespace amplux
