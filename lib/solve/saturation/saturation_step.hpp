// Chooses the gain to try next.
//
// The law is local and known, and it is solved exactly. What is unknown is how the light answers
// the gain, and that is learnt from the differences between the last few trials, as in a
// multisecant Broyden method. The answer is put in a form that is nearly linear in the gain, so
// that distant trials still tell: with W the flights of a history, which grow as 1 / (1 - k), those
// are ln(J / W) and 1 / W.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "solve/saturation/saturation_trial.hpp"

namespace amplux {

// A change of the shares, and the changes of ln(J / W) and of 1 / W that it made.
struct Secant {
  std::vector<float> shares, light;
  double inverse_flights;
};

// The latest come first.
class Secants {
 public:
  static constexpr int kMost = 8;

  const std::deque<std::shared_ptr<const Secant>>& all() const { return all_; }

  void add(const GainCells& cells, const GainTrial& from, const GainTrial& to) {
    Secant secant{std::vector<float>(cells.size()), std::vector<float>(cells.size()),
                  1 / to.flights - 1 / from.flights};
    const double longer = std::log(to.flights / from.flights);
    cells.for_each([&](std::int64_t i) {
      if (!from.is_lit(i) || !to.is_lit(i)) return;
      secant.shares[i] = static_cast<float>(to.shares[i] - from.shares[i]);
      secant.light[i] = static_cast<float>(to.log_saturation[i] - from.log_saturation[i] - longer);
    });
    if (all_.size() == kMost) all_.pop_back();
    all_.push_front(std::make_shared<const Secant>(std::move(secant)));
  }

 private:
  std::deque<std::shared_ptr<const Secant>> all_;
};

// A step is a sum of orthonormal directions, whose effect on the light is known, and a rest.
class GainStep {
 public:
  // Collective, as is shares().
  GainStep(const GainCells& cells, const GainTrial& from, const Secants& secants)
      : cells_(cells), from_(from), secants_(secants.all()) {
    orthonormalise();
    Balance balance = balance_at(amounts_);
    for (int step = 0; step < kMostNewtonSteps; ++step) {
      if (!(balance.size > kPrecision * length(amounts_)) || !improve(balance)) break;
    }
  }

  // With the part `boldness` of the rest.
  Shares shares(double boldness) const {
    Shares next(cells_.size());
    const Vector mix = mixture(amounts_);
    const double longer = log_longer(mix);
    cells_.for_each([&](std::int64_t i) {
      const double now = from_.shares[i];
      const auto [wanted, slope, saturated] = target(i, mix, longer);
      const double part = boldness / (1 + kUnknownFeedback * saturated);
      double known = now;
      for (int s = 0; s < count(); ++s) known += mix[s] * secants_[s]->shares[i];
      const double share =
          std::clamp(known + part * (wanted - known), std::min(wanted, now / kReach),
                     std::max(wanted, now * kReach));
      next[i] = in_single_precision(std::clamp(from_.is_lit(i) ? share : wanted, kLeastShare, 1.0));
    });
    hold_back(next);
    return next;
  }

 private:
  static constexpr int kSize = Secants::kMost;
  static constexpr int kMostNewtonSteps = 15;
  static constexpr double kPrecision = 1e-3;
  static constexpr double kReach = 4;          // the factor by which a step may change a gain
  static constexpr double kNegligible = 1e-3;  // of a weak gain: below it, any step may be taken
  static constexpr double kMostWay = 0.7;
  static constexpr double kLeastNovelty = 0.2;  // an older secant with less is left out
  // A guess at how ln J answers the rest. Beams that compete are too many for the secants.
  static constexpr double kUnknownFeedback = 3;

  using Vector = std::array<double, kSize>;
  using Matrix = std::array<Vector, kSize>;

  struct Target {
    double share, slope;  // the second by ln J
    double saturated;     // J / (J + J_sat)
  };
  // Amounts less the projections of the step that they lead to, and the derivatives of that.
  struct Balance {
    Vector excess{};
    Matrix slopes{};
    double size = kInfinity;
  };

  static double dot(const Vector& a, const Vector& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  }
  static double length(const Vector& a) { return std::sqrt(dot(a, a)); }
  static Vector times(const Matrix& matrix, const Vector& vector) {
    Vector product{};
    for (int row = 0; row < kSize; ++row) product[row] = dot(matrix[row], vector);
    return product;
  }
  static void add(Vector& into, double factor, const Vector& other) {
    for (int i = 0; i < kSize; ++i) into[i] += factor * other[i];
  }

  int count() const { return static_cast<int>(secants_.size()); }
  // Of the scalar product: midway between absolute and relative changes of the shares.
  double weight(std::int64_t i) const { return from_.is_lit(i) ? 1 / from_.shares[i] : 0; }

  // The scalar products of the secants with `columns` vectors, which fill(i, values) gives.
  template <class Fill>
  std::vector<double> products(int columns, const Fill& fill) const {
    return cells_.sum(std::int64_t{kSize} * columns, [&](std::int64_t i, double* sums) {
      std::array<double, kSize + 1> values{};
      fill(i, values);
      for (int s = 0; s < count(); ++s) {
        const double factor = weight(i) * secants_[s]->shares[i];
        for (int column = 0; column < columns; ++column)
          sums[column * kSize + s] += factor * values[column];
      }
    });
  }
  static Vector column_of(const std::vector<double>& sums, int column) {
    Vector vector{};
    std::copy_n(sums.begin() + std::int64_t{column} * kSize, kSize, vector.begin());
    return vector;
  }

  void orthonormalise() {
    const std::vector<double> sums = products(kSize, [&](std::int64_t i, auto& values) {
      for (int s = 0; s < count(); ++s) values[s] = secants_[s]->shares[i];
    });
    Matrix gram{};
    for (int s = 0; s < kSize; ++s) gram[s] = column_of(sums, s);
    for (int s = 0; s < count(); ++s) {
      Vector rest{};
      rest[s] = 1;
      for (int earlier = 0; earlier < s; ++earlier)
        add(rest, -dot(directions_[earlier], gram[s]), directions_[earlier]);
      const double square = dot(rest, times(gram, rest));
      if (square > kLeastNovelty * kLeastNovelty * gram[s][s])
        add(directions_[s], 1 / std::sqrt(square), rest);
    }
  }

  // Of the secants, for amounts of the directions.
  Vector mixture(const Vector& amounts) const {
    Vector mix{};
    for (int d = 0; d < kSize; ++d) add(mix, amounts[d], directions_[d]);
    return mix;
  }

  // The share of the way to criticality that a step goes.
  double way_of(const Vector& mix) const {
    double change = 0;
    for (int s = 0; s < count(); ++s) change += mix[s] * secants_[s]->inverse_flights;
    return -change * from_.flights;
  }
  // The growth of ln W. It is not finite for a step past criticality.
  double log_longer(const Vector& mix) const { return -std::log1p(-way_of(mix)); }

  void hold_back(Shares& next) const {
    const std::vector<double> sums =
        products(1, [&](std::int64_t i, auto& values) { values[0] = next[i] - from_.shares[i]; });
    const double way = way_of(mixture(times(directions_, column_of(sums, 0))));
    if (way <= kMostWay) return;
    cells_.for_each([&](std::int64_t i) {
      next[i] = in_single_precision(from_.shares[i] + kMostWay / way * (next[i] - from_.shares[i]));
    });
  }

  // What the law gives for the light that is foreseen, drawn smoothly to within reach.
  Target target(std::int64_t i, const Vector& mix, double longer) const {
    double log_saturation = from_.log_saturation[i] + longer;
    for (int s = 0; s < count(); ++s) log_saturation += mix[s] * secants_[s]->light[i];
    const double depth = log_one_plus_exp(log_saturation);
    const double negligible = kNegligible * cells_[i].weak;
    const double law = std::exp(-depth);
    if (std::max(law, from_.shares[i]) < negligible) return {law, -law * (1 - law), 0};
    const double start = std::max(from_.shares[i], std::min(negligible, law));
    const double distance = -depth - std::log(start);
    const double part = 1 / std::sqrt(1 + std::pow(distance / std::log(kReach), 2));
    const double share = start * std::exp(part * distance);
    return {share, -share * (1 - law) * part * part * part, 1 - law};
  }

  Balance balance_at(const Vector& amounts) const {
    const Vector mix = mixture(amounts);
    const double longer = log_longer(mix);
    if (!is_finite(longer)) return {};
    const double flights = from_.flights * std::exp(longer);
    const std::vector<double> sums = products(kSize + 1, [&](std::int64_t i, auto& values) {
      const Target wanted = target(i, mix, longer);
      for (int s = 0; s < count(); ++s)
        values[s] = wanted.slope * (secants_[s]->light[i] - flights * secants_[s]->inverse_flights);
      values[kSize] = wanted.share - from_.shares[i];
    });
    Balance balance{amounts};
    add(balance.excess, -1, times(directions_, column_of(sums, kSize)));
    balance.size = length(balance.excess);
    Matrix by_secant{};
    for (int s = 0; s < kSize; ++s) {
      const Vector column = times(directions_, column_of(sums, s));
      for (int row = 0; row < kSize; ++row) by_secant[row][s] = column[row];
    }
    for (int row = 0; row < kSize; ++row) {
      add(balance.slopes[row], -1, times(directions_, by_secant[row]));
      balance.slopes[row][row] += 1;
    }
    return balance;
  }

  // By Gauss-Jordan elimination. It is not finite for a singular matrix.
  static Vector solved(Matrix matrix, Vector right) {
    for (int column = 0; column < kSize; ++column) {
      int pivot = column;
      for (int row = column; row < kSize; ++row) {
        if (std::fabs(matrix[row][column]) > std::fabs(matrix[pivot][column])) pivot = row;
      }
      std::swap(matrix[column], matrix[pivot]);
      std::swap(right[column], right[pivot]);
      for (int row = 0; row < kSize; ++row) {
        if (row == column) continue;
        const double factor = matrix[row][column] / matrix[column][column];
        add(matrix[row], -factor, matrix[column]);
        right[row] -= factor * right[column];
      }
    }
    for (int row = 0; row < kSize; ++row) right[row] /= matrix[row][row];
    return right;
  }

  // One step of Newton's method, shortened until it helps. False if none does.
  bool improve(Balance& balance) {
    const Vector step = solved(balance.slopes, balance.excess);
    for (int shortenings = 0; shortenings < 5; ++shortenings) {
      Vector amounts = amounts_;
      add(amounts, -std::pow(0.25, shortenings), step);
      const Balance next = balance_at(amounts);
      if (!(next.size < balance.size)) continue;
      amounts_ = amounts;
      balance = next;
      return true;
    }
    return false;
  }

  const GainCells& cells_;
  const GainTrial& from_;
  std::deque<std::shared_ptr<const Secant>> secants_;
  Matrix directions_{};  // each as a mixture of the secants; 0 for one that is left out
  Vector amounts_{};
};

}  // namespace amplux
