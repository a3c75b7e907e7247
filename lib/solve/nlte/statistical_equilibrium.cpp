#include "solve/nlte/statistical_equilibrium.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numerics/dense_system.hpp"

namespace amplux::molecular {
namespace {

// A maser with a smaller d ln J / d ln G converges without saturate().
constexpr double kHarmlessGain = 0.1;

// Masers that share a level are solved in turn, so many times over.
constexpr int kMaserPasses = 3;

// The largest factor by which one iteration's correct_for_overlaps() changes a line's external
// light.
constexpr double kMostOverlapCorrection = 4;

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

void StatisticalEquilibrium::fill_rates() {
  rates_ = collisional_;
  for (std::size_t line = 0; line < lines_; ++line) {
    const MolecularLine& is = molecule_.lines[line];
    rates_[is.upper * levels_ + is.lower] += is.einstein_a * (escape_[line] + external_[line]);
    rates_[is.lower * levels_ + is.upper] +=
        is.einstein_a * ratio_of_weights(molecule_, line) * external_[line];
  }
}

// By the elimination of Grassmann, Taksar & Heyman (1985). It has no subtraction, so the smallest
// population is as exact as the largest.
std::int32_t StatisticalEquilibrium::steady_state(double* populations) {
  const std::size_t n = levels_;
  fill_rates();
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

// Thick lines that overlap pass their photons to and fro within a cell, and would do so only once
// in an iteration. So the external light of each is changed to what the others will give it:
// Newton's step for the rate equations with dJ = share (dn_u + J dD) / -D, where n_u and D are
// those of the other line. `balanced` are the populations without that. Nothing changes once they
// equal those `before`. False if there is no such step.
bool StatisticalEquilibrium::correct_for_overlaps(const std::vector<LocalOverlap>& overlaps,
                                                  const double* before, const double* balanced) {
  // dJ of `line` is by_upper dn_u + by_lower dn_l, for the levels of `other`.
  struct Response {
    std::size_t line;
    const MolecularLine* other;
    double by_upper, by_lower;
  };
  std::vector<Response> responses;
  for (const auto& [line, other, share] : overlaps) {
    const double excess = inversion(molecule_, other, before);
    if (!(excess < 0 && inversion(molecule_, line, before) < 0)) continue;
    const double light = intensity(line, before);
    responses.push_back({static_cast<std::size_t>(line), &molecule_.lines[other],
                         -share * (1 + light) / excess,
                         share * light * ratio_of_weights(molecule_, other) / excess});
  }
  if (responses.empty()) return false;

  // The unknowns are the populations less the balanced ones, in units of scale().
  const std::size_t n = levels_;
  const auto scale = [&](std::size_t level) {
    return std::max({before[level], balanced[level], 1e-200});
  };
  std::vector<double> rows(n * (n + 1));
  const auto add_flow = [&](std::size_t from, std::size_t to, std::size_t column, double rate) {
    rows[to * (n + 1) + column] += rate;
    rows[from * (n + 1) + column] -= rate;
  };
  fill_rates();
  for (std::size_t from = 0; from < n; ++from) {
    for (std::size_t to = 0; to < n; ++to) {
      if (to != from) add_flow(from, to, from, rates_[from * n + to] * scale(from));
    }
  }
  for (const auto& [line, other, by_upper, by_lower] : responses) {
    const MolecularLine& is = molecule_.lines[line];
    const double rate = -is.einstein_a * inversion(molecule_, line, before);
    for (const auto& [level, slope] :
         {std::pair{other->upper, by_upper}, {other->lower, by_lower}}) {
      add_flow(is.lower, is.upper, level, rate * slope * scale(level));
      add_flow(is.lower, is.upper, n, rate * slope * (before[level] - balanced[level]));
    }
  }
  // The sum of the populations stays 1, which replaces the equation of the fullest level.
  double* const sum = &rows[(std::max_element(balanced, balanced + n) - balanced) * (n + 1)];
  for (std::size_t level = 0; level <= n; ++level) sum[level] = level < n ? scale(level) : 0;
  solve_linear(rows, n);

  const auto step = [&](std::size_t level) {
    return balanced[level] - before[level] + rows[level * (n + 1) + n] * scale(level);
  };
  std::vector<double> changes(lines_);
  for (const auto& [line, other, by_upper, by_lower] : responses) {
    changes[line] += by_upper * step(other->upper) + by_lower * step(other->lower);
    if (!is_finite(changes[line])) return false;
  }
  for (std::size_t line = 0; line < lines_; ++line) {
    double& light = external_[line];
    light = clamp(light + changes[line], light / kMostOverlapCorrection,
                  light * kMostOverlapCorrection);
  }
  return true;
}

std::int32_t StatisticalEquilibrium::solve(std::int64_t cell, const Intensity* light,
                                           const std::vector<LocalOverlap>& overlaps,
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
  const std::int32_t stuck = steady_state(after);
  return stuck < 0 && correct_for_overlaps(overlaps, before, after) ? steady_state(after) : stuck;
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
