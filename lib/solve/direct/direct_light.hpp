// The light that point sources and stars send straight to the cameras. A point takes one ray, and
// has no noise. With wavelengths, a star takes sweeps of points over its disk.
#pragma once

#include <cstdint>
#include <unordered_map>

#include "solve/direct/point_quadrature.hpp"

namespace amplux {

// Power per steradian, by bin of the cameras.
using ExactImage = std::unordered_map<std::int32_t, double>;

ExactImage direct_light(const Call& call);

// For a run of about `histories`.
PointSweepPlan plan_star_sweeps(const Call& call, double histories, double cost_per_history);

// As SweptLight::catch_up().
Work sweep_stars(const Call& call, const PointSweepPlan& plan, SweptLight& light,
                 std::int64_t histories, std::int64_t done);

}  // namespace amplux
