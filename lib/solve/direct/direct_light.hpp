// The light that point sources and stars send straight to the cameras. A point takes one ray, and
// has no noise. With wavelengths, a star takes sweeps of points over its disk.
#pragma once

#include <cstdint>
#include <unordered_map>

#include "solve/direct/point_quadrature.hpp"

namespace amplux {

// Power per steradian, by bin of the cameras.
using ExactImage = std::unordered_map<std::int32_t, double>;

ExactImage direct_light(const RunContext& context);

// For a run of about `histories`.
QuadraturePlan plan_star_sweeps(const RunContext& context, double histories,
                                double cost_per_history);

// As PointQuadrature::catch_up().
WorkCounters sweep_stars(const RunContext& context, const QuadraturePlan& plan,
                         PointQuadrature& light, std::int64_t histories, std::int64_t done);

}  // namespace amplux
