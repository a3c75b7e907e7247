// The level populations of all molecules in statistical equilibrium.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "result/result.hpp"
#include "solve/nlte/line_radiation_field.hpp"

namespace amplux::molecular {

// The rays come in this many independent batches, whose own solutions give the errors.
inline constexpr std::int64_t kBatches = 16;

using Populations = std::vector<NodeBuffer<double>>;  // by kind

// Estimates k for light between two wavelengths, with these populations and a factor on all gain.
// Empty if it was stopped.
using MultiplicationEstimator = std::function<std::optional<Measurement>(
    const Populations&, std::vector<double> between, double factor)>;

// What the solver hands back to the model, besides its Result.
struct Solution {
  Populations populations;
  std::vector<NodeBuffer<float>> error_modes;  // by kind, as MolecularGas has them
  std::optional<Measurement> multiplication;   // if scattering feeds a maser back
};

// Fills in the tallies and the counts of `result`. Collective.
Solution solve_populations(Setting& setting, std::int64_t rays,
                           const MultiplicationEstimator& estimator, Result& result);

}  // namespace amplux::molecular
