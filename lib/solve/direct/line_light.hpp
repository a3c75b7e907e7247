// The direct light of extended sources through moving matter and gas.
#pragma once

#include <cstdint>

#include "solve/direct/point_quadrature.hpp"

namespace amplux {

// The light of molecules and of the background, integrated along lines of sight through each pixel,
// at one wavelength in each bin. `points` counts the lines through a pixel.
PointSweepPlan plan_line_sweeps(const Call& call, double histories, double cost_per_history);

// As SweptLight::catch_up().
Work sweep_lines(const Call& call, const PointSweepPlan& plan, SweptLight& light,
                 std::int64_t histories, std::int64_t done);

}  // namespace amplux
