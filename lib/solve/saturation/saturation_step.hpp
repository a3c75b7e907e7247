// Chooses the gain to try next.
//
// The law share = 1 / (1 + J / J_sat) is local and known, and is solved exactly. How J responds to
// the shares is unknown, and is learnt from the differences between the last few trials, as in a
// multisecant Broyden method. The flights W of a history grow as 1 / (1 - k), and so does J. So the
// secants are those of ln(J / W) and 1 / W, which stay nearly linear in the gain up to k = 1.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <memory>
#include <utility>
#include <vector>

#include "numerics/multisecant.hpp"
#include "solve/saturation/saturation_trial.hpp"

namespace amplux {

// The changes of the shares, of ln(J / W) and of 1 / W from one trial to the next. They are 0 in a
// cell that is dark in either.
struct Secant {
  std::vector<float> shares, light;
  double inverse_flights;
};

// The latest come first. Copies of an iteration share them.
using Secants = std::deque<std::shared_ptr<const Secant>>;

inline void add_secant(Secants& secants, const GainCells& cells, const GainTrial& from,
                       const GainTrial& to) {
  Secant secant{std::vector<float>(cells.size()), std::vector<float>(cells.size()),
                1 / to.flights - 1 / from.flights};
  const double log_growth = std::log(to.flights / from.flights);
  cells.for_each([&](std::int64_t i) {
    if (!from.is_lit(i) || !to.is_lit(i)) return;
    secant.shares[i] = static_cast<float>(to.shares[i] - from.shares[i]);
    secant.light[i] =
        static_cast<float>(to.log_saturation[i] - from.log_saturation[i] - log_growth);
  });
  if (secants.size() == SecantSubspace::kSize) secants.pop_back();
  secants.push_front(std::make_shared<const Secant>(std::move(secant)));
}

// The step from one trial. Its part within the span of the secants, whose effect on J is known, is
// solved together with the law. The rest is damped. `mix` is the coefficients of the secants.
class GainStep {
 public:
  // Collective, as is shares().
  GainStep(const GainCells& cells, const GainTrial& from, const Secants& secants)
      : cells_(cells), from_(from), secants_(secants), subspace_(gram_matrix()) {
    AMPLUX_EXPECT(count() <= kSize);
  }

  // The next shares. `step_length`, up to 1, scales the part outside the span of the secants.
  Shares shares(double step_length) const {
    Shares next(cells_.size());
    const Vector mix = subspace_.fixed_point([&](const Vector& at) { return predicted_step(at); });
    const double log_growth = log_growth_of(mix);
    cells_.for_each([&](std::int64_t i) {
      const double now = from_.shares[i];
      const auto [wanted, slope, saturated] = target(i, mix, log_growth);
      const double part = step_length / (1 + kUnknownFeedback * saturated);
      double known = now;
      for (int s = 0; s < count(); ++s) known += mix[s] * secants_[s]->shares[i];
      const double share =
          std::clamp(known + part * (wanted - known), std::min(wanted, now / kMostChange),
                     std::max(wanted, now * kMostChange));
      next[i] = in_single_precision(std::clamp(from_.is_lit(i) ? share : wanted, kLeastShare, 1.0));
    });
    hold_back(next);
    return next;
  }

 private:
  using Vector = SecantSubspace::Vector;
  using Products = SecantSubspace::Products;

  static constexpr int kSize = SecantSubspace::kSize;
  static constexpr double kMostChange = 4;      // the factor by which a step may change a gain
  static constexpr double kNegligible = 1e-3;   // of a weak share: below it, any step may be taken
  static constexpr double kMostApproach = 0.7;  // see approach_of()
  // A guess at d ln J / d ln(share) outside the span, for competing beams that outnumber the
  // secants.
  static constexpr double kUnknownFeedback = 3;

  // The share that a cell should have.
  struct Target {
    double share, slope;  // the second is d share / d ln J
    double saturated;     // J / (J + J_sat)
  };

  int count() const { return static_cast<int>(secants_.size()); }
  // A cell's weight in the scalar product: midway between absolute and relative changes.
  double weight(std::int64_t i) const { return from_.is_lit(i) ? 1 / from_.shares[i] : 0; }

  // The scalar products of the secants with `rows` vectors, whose elements fill(i, values) gives.
  template <class Fill>
  Products products(int rows, const Fill& fill) const {
    const auto sums = cells_.sum(std::int64_t{kSize} * rows, [&](std::int64_t i, double* own) {
      std::array<double, kSize + 1> values{};
      fill(i, values);
      for (int s = 0; s < count(); ++s) {
        const double factor = weight(i) * secants_[s]->shares[i];
        for (int row = 0; row < rows; ++row) own[row * kSize + s] += factor * values[row];
      }
    });
    Products found(rows);
    for (std::size_t i = 0; i < sums.size(); ++i) found[i / kSize][i % kSize] = sums[i];
    return found;
  }

  Products gram_matrix() const {
    return products(kSize, [&](std::int64_t i, auto& values) {
      for (int s = 0; s < count(); ++s) values[s] = secants_[s]->shares[i];
    });
  }

  // The fraction of the way to k = 1, where 1 / W = 0, that a step goes.
  double approach_of(const Vector& mix) const {
    double change = 0;
    for (int s = 0; s < count(); ++s) change += mix[s] * secants_[s]->inverse_flights;
    return -change * from_.flights;
  }
  // The change of ln W. It is not finite for a step past k = 1.
  double log_growth_of(const Vector& mix) const { return -std::log1p(-approach_of(mix)); }

  // Shortens a step that goes more than kMostApproach of the way to k = 1.
  void hold_back(Shares& next) const {
    const Products step =
        products(1, [&](std::int64_t i, auto& values) { values[0] = next[i] - from_.shares[i]; });
    const double approach = approach_of(subspace_.project(step[0]));
    if (approach <= kMostApproach) return;
    cells_.for_each([&](std::int64_t i) {
      next[i] = in_single_precision(from_.shares[i] +
                                    kMostApproach / approach * (next[i] - from_.shares[i]));
    });
  }

  // What the law gives for the predicted J, limited smoothly to a factor of kMostChange.
  Target target(std::int64_t i, const Vector& mix, double log_growth) const {
    double log_saturation = from_.log_saturation[i] + log_growth;
    for (int s = 0; s < count(); ++s) log_saturation += mix[s] * secants_[s]->light[i];
    const double log_reduction = log_one_plus_exp(log_saturation);
    const double negligible = kNegligible * cells_[i].weak;
    const double law = std::exp(-log_reduction);
    if (std::max(law, from_.shares[i]) < negligible) return {law, -law * (1 - law), 0};
    const double start = std::max(from_.shares[i], std::min(negligible, law));
    const double distance = -log_reduction - std::log(start);
    const double part = 1 / std::sqrt(1 + std::pow(distance / std::log(kMostChange), 2));
    const double share = start * std::exp(part * distance);
    return {share, -share * (1 - law) * part * part * part, 1 - law};
  }

  // The step to the targets and its derivatives, as SecantSubspace::fixed_point() takes them.
  Products predicted_step(const Vector& mix) const {
    const double log_growth = log_growth_of(mix);
    if (!is_finite(log_growth)) return {};
    const double flights = from_.flights * std::exp(log_growth);
    return products(kSize + 1, [&](std::int64_t i, auto& values) {
      const Target wanted = target(i, mix, log_growth);
      for (int s = 0; s < count(); ++s)
        values[s] = wanted.slope * (secants_[s]->light[i] - flights * secants_[s]->inverse_flights);
      values[kSize] = wanted.share - from_.shares[i];
    });
  }

  const GainCells& cells_;
  const GainTrial& from_;
  const Secants& secants_;
  SecantSubspace subspace_;
};

}  // namespace amplux
