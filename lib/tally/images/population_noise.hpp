// The noise that a run's tallies inherit from level populations that were solved for. All are
// relative standard errors; see solve/direct/population_response.hpp.
#pragma once

#include "exec/buffer.hpp"

namespace amplux {

struct PopulationNoise {
  // By bin of Stokes I; empty without such populations. The first is of the light that lines of
  // sight find, if there are any. The second is of all other direct light, and of the escaped
  // spectrum.
  Buffer<double> of_sight_lines, of_others;
  double escaped = 0, absorbed = 0;  // of the budget
};

}  // namespace amplux
