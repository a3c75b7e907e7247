// The light that dust sends straight to the cameras, from sweeps of points over the emitting cells.
#pragma once

#include <cstdint>
#include <vector>

#include "solve/direct/point_quadrature.hpp"

namespace amplux {

// Gives the points a fixed share of the work of a run of about `histories`.
QuadraturePlan plan_dust_sweeps(const RunContext& context, double histories,
                                double cost_per_history);

// Where the points of one kind of dust fall.
struct DustSpread {
  std::int32_t kind;
  NodeBuffer<double> below;  // by cell, the chance of that cell and of all before it
};

// For each kind that emits. Collective.
std::vector<DustSpread> spread_dust(const RunContext& context, const QuadraturePlan& plan);

// As PointQuadrature::catch_up().
WorkCounters sweep_dust(const RunContext& context, const QuadraturePlan& plan,
                        const std::vector<DustSpread>& spreads, PointQuadrature& light,
                        std::int64_t histories, std::int64_t done);

}  // namespace amplux
