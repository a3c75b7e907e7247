// The options of a run, and of an iteration towards a steady state.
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

/// The options of one call of Simulation::run().
struct RunOptions {
  double relative_error = 0;  ///< The run ends once it reaches this; 0 for no target.
  double max_seconds = 0;     ///< The limit on wall time; 0 for none.
  amplux_fields fields = AMPLUX_FIELDS_AUTO;
  Progress progress;
  std::optional<Result> resume;  ///< An earlier result, whose histories the new one includes.
  std::string checkpoint;        ///< A file that the run is saved to, and restarts from.
  double checkpoint_seconds = AMPLUX_DEFAULT_CHECKPOINT_SECONDS;  ///< Wall time between saves.
};

/// The options of one solution for dust temperatures, level populations or saturated gain.
struct SolveOptions {
  /// The solution has converged once its relative change, beyond the noise, is below this.
  double tolerance = AMPLUX_DEFAULT_TOLERANCE;
  std::int64_t max_iterations = AMPLUX_DEFAULT_MAX_ITERATIONS;
  double max_seconds = 0;  ///< The limit on wall time; 0 for none.
  Progress progress;
};

}  // namespace api
}  // namespace amplux
