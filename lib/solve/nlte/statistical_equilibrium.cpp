#include "solve/nlte/statistical_equilibrium.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace amplux::molecular {
namespace {

// A maser with a smaller d ln J / d ln G converges without saturate().
constexpr double kHarmlessGain = 0.1;

// Masers that share a level are solved in turn, so many times over.
constexpr int kMaserPasses = 3;

}  // namespace

StatisticalEquilibrium::StatisticalEquilibrium(const MolecularGas& gas,
                                               const Collisions& collisions)
    : molecule_(*gas.molecule),
      collisions_(collisions),
      escape_(lines_),
      external_(lines_),
      stiffness_(lines_),
      collisional_(levels_ * levels_),
      leaving_(levels_),
      trial_(levels_) {
  for (std::size_t level = 0; level < levels_; ++level) {
    if (molecule_.levels[level].energy < molecule_.levels[ground_].energy) ground_ = level;
  }
}

// By the elimination of Grassmann, Taksar & Heyman (1985). It has no subtraction, so the smallest
// population is as exact as the largest.
std::int32_t StatisticalEquilibrium::steady_state(double* populations) {
  const std::size_t n = levels_;
  rates_ = collisional_;
  for (std::size_t line = 0; line < lines_; ++line) {
    const MolecularLine& is = molecule_.lines[line];
    rates_[is.upper * n + is.lower] += is.einstein_a * (escape_[line] + external_[line]);
    rates_[is.lower * n + is.upper] +=
        is.einstein_a * ratio_of_weights(molecule_, line) * external_[line];
  }
  // The ground level takes the first place, and is the one that is left.
  for (std::size_t i = 0; i < n; ++i) std::swap(rates_[i], rates_[ground_ * n + i]);
  for (std::size_t i = 0; i < n; ++i) std::swap(rates_[i * n], rates_[i * n + ground_]);
  for (std::size_t k = n - 1; k > 0; --k) {
    double* const eliminated = &rates_[k * n];
    const double sum = leaving_[k] = std::accumulate(eliminated, eliminated + k, 0.0);
    if (!(sum > 0)) return static_cast<std::int32_t>(k == ground_ ? 0 : k);
    for (std::size_t to = 0; to < k; ++to) eliminated[to] /= sum;
    for (std::size_t from = 0; from < k; ++from) {
      double* const row = &rates_[from * n];
      const double into = row[k];
      for (std::size_t to = 0; to < k; ++to) row[to] += into * eliminated[to];
    }
  }
  double total = populations[0] = 1;
  for (std::size_t k = 1; k < n; ++k) {
    double arriving = 0;
    for (std::size_t from = 0; from < k; ++from)
      arriving += populations[from] * rates_[from * n + k];
    total += populations[k] = arriving / leaving_[k];
  }
  for (std::size_t level = 0; level < n; ++level) populations[level] /= total;
  std::swap(populations[0], populations[ground_]);
  return -1;
}

// Replaces a maser's J by that which is consistent with its saturation. A line's own light lowers
// its inversion to D = D0 / (1 + J / Js), exactly, whatever the other levels do. J in turn is taken
// to respond as if all the gain G along its rays changed as this cell's does: ln J = ln J' + G (D /
// D' - 1), where primes mark the values before. That keeps the iteration from swinging between no
// gain and too much, and changes nothing once D = D'.
void StatisticalEquilibrium::saturate(std::size_t line, double intensity_before,
                                      double inversion_before) {
  const MolecularLine& is = molecule_.lines[line];
  double& intensity = external_[line];
  const auto inversion_at = [&](double light) {
    intensity = light;
    const bool solved = steady_state(trial_.data()) < 0;
    intensity = intensity_before;
    return solved ? inversion(molecule_, line, trial_.data()) : 0;
  };
  const double unsaturated = inversion_at(0);
  if (!(unsaturated > 0)) return;
  // Js follows from D at any one J. It is taken where stimulated emission rivals the other rates.
  const double* const collisions = &collisional_[is.upper * levels_];
  double rate = std::accumulate(collisions, collisions + levels_, 0.0);
  for (const MolecularLine& other : molecule_.lines) {
    if (other.upper == is.upper || other.upper == is.lower) rate += other.einstein_a;
  }
  const double probe = rate / is.einstein_a;
  const double saturating = probe / (unsaturated / inversion_at(probe) - 1);
  if (!(saturating > 0 && is_finite(saturating))) return;

  // With y = J / Js, bisect ln y = log_least + log_gain / (1 + y).
  const double gain = stiffness_[line];
  const double log_least = std::log(intensity_before / saturating) - gain;
  const double log_gain = gain * unsaturated / inversion_before;
  double lower = log_least;
  double upper = std::min(log_least + log_gain, std::max(std::log(log_gain), log_least + 1));
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = 0.5 * (lower + upper);
    (middle > log_least + log_gain / (1 + std::exp(middle)) ? upper : lower) = middle;
  }
  intensity = std::min(saturating * std::exp(upper), kBrightest);
}

std::int32_t StatisticalEquilibrium::solve(std::int64_t cell, const Intensity* light,
                                           const double* before, double* after) {
  collisions_.fill(cell, collisional_.data(), trial_.data());
  int masers = 0;
  for (std::size_t line = 0; line < lines_; ++line) {
    const double excess = inversion(molecule_, line, before);
    // Gain from other matter in the cell can make `escape` negative, which no rate may be. Its sign
    // is turned, and `external` makes up for that with the old source function.
    escape_[line] = std::fabs(light[line].escape);
    external_[line] = light[line].external;
    if (light[line].escape < 0 && excess < 0) {
      external_[line] -= 2 * escape_[line] * before[molecule_.lines[line].upper] / excess;
    }
    stiffness_[line] = 0;
    if (!(excess > 0 && external_[line] > 0)) continue;
    // Light that overflowed has had a gain G of at least its logarithm.
    const double gain = external_[line] > kTooBright ? std::log(external_[line])
                                                     : light[line].slope / external_[line];
    stiffness_[line] = std::max(gain - kHarmlessGain, 0.0);
    masers += stiffness_[line] > 0 ? 1 : 0;
  }
  for (int pass = 0; pass < (masers > 1 ? kMaserPasses : masers); ++pass) {
    for (std::size_t line = 0; line < lines_; ++line) {
      if (stiffness_[line] > 0)
        saturate(line, light[line].external, inversion(molecule_, line, before));
    }
  }
  return steady_state(after);
}

double StatisticalEquilibrium::intensity(std::size_t line, const double* populations) const {
  const double excess = inversion(molecule_, line, populations);
  if (!(excess < 0)) return external_[line];
  return external_[line] - (1 - escape_[line]) * populations[molecule_.lines[line].upper] / excess;
}

void StatisticalEquilibrium::saturations(const double* populations, double* by_line) {
  for (std::size_t line = 0; line < lines_; ++line) {
    external_[line] = intensity(line, populations);
    escape_[line] = 1;
  }
  for (std::size_t line = 0; line < lines_; ++line) {
    const double excess = inversion(molecule_, line, populations);
    by_line[line] = 0;
    if (!(excess > 0)) continue;
    const double own = std::exchange(external_[line], 0.0);
    if (steady_state(trial_.data()) < 0) {
      by_line[line] = std::max(inversion(molecule_, line, trial_.data()) / excess - 1, 0.0);
    }
    external_[line] = own;
  }
}

}  // namespace amplux::molecular
