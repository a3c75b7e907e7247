#include "solve/nlte/statistical_equilibrium.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace amplux::molecular {
namespace {

// So much gain needs no help to converge.
constexpr double kHarmlessGain = 0.1;

// Masers that share a level are solved in turn, so many times over.
constexpr int kMaserSweeps = 3;

}  // namespace

StatisticalEquilibrium::StatisticalEquilibrium(const MolecularGas& gas,
                                               const Collisions& collisions)
    : molecule_(*gas.molecule),
      collisions_(collisions),
      levels_(molecule_.levels.size()),
      escape_(molecule_.lines.size()),
      outside_(escape_.size()),
      stiffness_(escape_.size()),
      collisional_(levels_ * levels_),
      rates_(collisional_.size()),
      leaving_(levels_),
      trial_(levels_) {
  const std::vector<Level>& levels = molecule_.levels;
  for (std::size_t line = 0; line < escape_.size(); ++line) {
    ratios_.push_back(ratio_of_weights(molecule_, line));
  }
  for (std::size_t level = 0; level < levels_; ++level) {
    if (levels[level].energy < levels[ground_].energy) ground_ = level;
  }
}

// By the elimination of Grassmann, Taksar & Heyman (1985). It has no subtraction, so the smallest
// population is as exact as the largest.
std::int32_t StatisticalEquilibrium::steady_state(double* populations) {
  const std::size_t n = levels_;
  rates_ = collisional_;
  for (std::size_t line = 0; line < ratios_.size(); ++line) {
    const MolecularLine& is = molecule_.lines[line];
    rates_[is.upper * n + is.lower] += is.einstein_a * (escape_[line] + outside_[line]);
    rates_[is.lower * n + is.upper] += is.einstein_a * ratios_[line] * outside_[line];
  }
  // The ground level takes the first place, and is the one that is left.
  for (std::size_t i = 0; i < n; ++i) std::swap(rates_[i], rates_[ground_ * n + i]);
  for (std::size_t i = 0; i < n; ++i) std::swap(rates_[i * n], rates_[i * n + ground_]);
  for (std::size_t k = n - 1; k > 0; --k) {
    double* const gone = &rates_[k * n];
    double sum = 0;
    for (std::size_t to = 0; to < k; ++to) sum += gone[to];
    if (!(sum > 0)) return static_cast<std::int32_t>(k == ground_ ? 0 : k);
    leaving_[k] = sum;
    for (std::size_t to = 0; to < k; ++to) gone[to] /= sum;
    for (std::size_t from = 0; from < k; ++from) {
      double* const row = &rates_[from * n];
      const double into = row[k];
      for (std::size_t to = 0; to < k; ++to) row[to] += into * gone[to];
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

// A line's own light lowers its inversion to D0 / (1 + J / Js), exactly, whatever the other levels
// do. The light in turn is taken to answer as if all the gain G along its rays changed as this
// cell's does: ln J = ln J' + G (D / D' - 1). That keeps the iteration from swinging between no
// gain and too much, and changes nothing once D is D'.
void StatisticalEquilibrium::saturate(std::size_t line, double intensity_before,
                                      double inversion_before) {
  const MolecularLine& is = molecule_.lines[line];
  double& intensity = outside_[line];
  const auto inversion_at = [&](double light) {
    intensity = light;
    const bool solved = steady_state(trial_.data()) < 0;
    intensity = intensity_before;
    return solved ? inversion(molecule_, line, trial_.data()) : 0;
  };
  const double unsaturated = inversion_at(0);
  if (!(unsaturated > 0)) return;
  // Light that competes with the collisions and with the other lines.
  double rate = 0;
  for (std::size_t to = 0; to < levels_; ++to) rate += collisional_[is.upper * levels_ + to];
  for (std::size_t other = 0; other < ratios_.size(); ++other) {
    const MolecularLine& beside = molecule_.lines[other];
    if (beside.upper == is.upper || beside.upper == is.lower) rate += beside.einstein_a;
  }
  const double probe = rate / is.einstein_a;
  const double saturating = probe / (unsaturated / inversion_at(probe) - 1);
  if (!(saturating > 0 && is_finite(saturating))) return;

  // With y = J / Js: ln y = floor + lift / (1 + y).
  const double gain = stiffness_[line];
  const double floor = std::log(intensity_before / saturating) - gain;
  const double lift = gain * unsaturated / inversion_before;
  double lower = floor;
  double upper = std::min(floor + lift, std::max(std::log(lift), floor + 1));
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = 0.5 * (lower + upper);
    (middle > floor + lift / (1 + std::exp(middle)) ? upper : lower) = middle;
  }
  intensity = std::min(saturating * std::exp(upper), kBrightest);
}

std::int32_t StatisticalEquilibrium::solve(std::int64_t cell, const Intensity* light,
                                           const double* before, double* after) {
  collisions_.fill(cell, collisional_.data(), trial_.data());
  int masers = 0;
  for (std::size_t line = 0; line < ratios_.size(); ++line) {
    const double excess = inversion(molecule_, line, before);
    // Gain of another kind in the cell can make the escape negative, and no rate may be.
    escape_[line] = std::fabs(light[line].escape);
    outside_[line] = light[line].outside;
    if (light[line].escape < 0 && excess < 0) {
      outside_[line] -= 2 * escape_[line] * before[molecule_.lines[line].upper] / excess;
    }
    stiffness_[line] = 0;
    if (!(excess > 0 && outside_[line] > 0)) continue;
    // Light that the rays could not hold has had at least the gain of its logarithm.
    const double gain = outside_[line] > kTooBright ? std::log(outside_[line])
                                                    : light[line].growth / outside_[line];
    stiffness_[line] = std::max(gain - kHarmlessGain, 0.0);
    masers += stiffness_[line] > 0 ? 1 : 0;
  }
  for (int sweep = 0; sweep < (masers > 1 ? kMaserSweeps : masers); ++sweep) {
    for (std::size_t line = 0; line < ratios_.size(); ++line) {
      if (stiffness_[line] > 0)
        saturate(line, light[line].outside, inversion(molecule_, line, before));
    }
  }
  return steady_state(after);
}

double StatisticalEquilibrium::intensity(std::size_t line, const double* populations) const {
  const double excess = inversion(molecule_, line, populations);
  if (!(excess < 0)) return outside_[line];
  return outside_[line] - (1 - escape_[line]) * populations[molecule_.lines[line].upper] / excess;
}

void StatisticalEquilibrium::saturations(const double* populations, double* by_line) {
  for (std::size_t line = 0; line < ratios_.size(); ++line) {
    outside_[line] = intensity(line, populations);
    escape_[line] = 1;
  }
  for (std::size_t line = 0; line < ratios_.size(); ++line) {
    const double excess = inversion(molecule_, line, populations);
    by_line[line] = 0;
    if (!(excess > 0)) continue;
    const double own = std::exchange(outside_[line], 0.0);
    if (steady_state(trial_.data()) < 0) {
      by_line[line] = std::max(inversion(molecule_, line, trial_.data()) / excess - 1, 0.0);
    }
    outside_[line] = own;
  }
}

}  // namespace amplux::molecular
