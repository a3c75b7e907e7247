// The arguments of a simulation that have several parts.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "amplux.h"
#include "amplux/array.hpp"
#include "amplux/callbacks.hpp"
#include "amplux/result.hpp"

namespace amplux {
inline namespace api {

/// What holds for one run alone.
struct RunOptions {
  double relative_error = 0;  ///< The target that ends the run early; 0 for none.
  double max_seconds = 0;     ///< The limit on wall time; 0 for none.
  amplux_fields fields = AMPLUX_FIELDS_AUTO;
  Progress progress;
  std::optional<Result> resume;  ///< An earlier result, whose histories the new one includes.
  std::string
      checkpoint;  ///< A file that the run saves itself to, and goes on from if it is there.
  double checkpoint_seconds = AMPLUX_DEFAULT_CHECKPOINT_SECONDS;  ///< From one save to the next.
};

/// What holds for one search for a steady state.
struct SolveOptions {
  /// The relative change, beyond its noise, that counts as settled.
  double tolerance = AMPLUX_DEFAULT_TOLERANCE;
  std::int64_t max_iterations = AMPLUX_DEFAULT_MAX_ITERATIONS;
  double max_seconds = 0;  ///< The limit on wall time; 0 for none.
  Progress progress;
};

}  // namespace api
}  // namespace amplux
