// The test of convergence: the relative error R and the variance of the variance VOV, averaged over
// the lit bins of the escaped power, of each image, and of the mean intensity (Camps & Baes 2018).
// R is also averaged with weights: the power in a pixel, and a cell's energy and absorbed power.
#pragma once

#include <cstdint>
#include <vector>

#include "result/result.hpp"

namespace amplux {

// What the test found of a result's tallies.
struct Quality {
  bool finite = true;        // no tally has overflowed
  bool meets_target = true;  // each mean of R is within the target, and each of VOV within 0.1
  std::vector<std::int32_t> dark_cameras;  // those that have seen no light
};

// Collective.
Quality quality_of(const Result& result, double target_error);

}  // namespace amplux
