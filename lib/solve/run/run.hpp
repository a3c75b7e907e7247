// A run: what comes before its first history, and the loop over its batches.
#pragma once

#include <cstdint>

#include "result/result.hpp"

namespace amplux {

class Checkpoint;

[[noreturn]] void refuse_overflow();

// Fills in the direct light, the multiplication and the strategy.
void prepare_run(const RunContext& context, std::int64_t histories, RunSetup& setup);

// Adds histories to a result, until those of its last call number `histories`.
void add_histories(const RunContext& context, std::int64_t histories, Result& result,
                   Checkpoint* checkpoint = nullptr);

}  // namespace amplux
