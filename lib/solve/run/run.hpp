// A run: what comes before its first history, and the loop over its batches.
#pragma once

#include <cstdint>

#include "context/run_context.hpp"
#include "result/result.hpp"

namespace amplux {

class Checkpoint;

// Tests criticality, traces the point sources' direct light and chooses the plan, into `setup`.
void prepare_run(const RunContext& context, std::int64_t histories, RunSetup& setup);

// Adds histories to a result until `last_call` counts `histories`, and concludes it. Only a
// result that serves to estimate errors need not be `audited`. Collective.
void add_histories(const RunContext& context, std::int64_t histories, Result& result,
                   Checkpoint* checkpoint = nullptr, bool audited = true);

}  // namespace amplux
