// The direct light of extended sources through moving matter and gas.
#pragma once

#include <cstdint>

#include "solve/direct/point_quadrature.hpp"

namespace amplux {

// The light of molecules and of the background, integrated along lines of sight through each pixel,
// at one wavelength in each bin. `points` counts the lines through a pixel.
QuadraturePlan plan_line_sweeps(const RunContext& context, double histories,
                                double cost_per_history);

// As PointQuadrature::catch_up().
WorkCounters sweep_lines(const RunContext& context, const QuadraturePlan& plan,
                         PointQuadrature& light, std::int64_t histories, std::int64_t done);

}  // namespace amplux
