// Chooses how a run samples its histories and its direct light.
#pragma once

#include "context/run_context.hpp"
#include "context/run_plan.hpp"

namespace amplux {

// For a run of at most `histories`, in a medium of multiplication `k` if that is known.
RunPlan choose_run_plan(const RunContext& context, std::int64_t histories,
                        const std::optional<Measurement>& k);

}  // namespace amplux
