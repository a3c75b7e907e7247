// Anderson's (1965) acceleration of a fixed-point iteration x -> g(x).
#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "base/assert.hpp"
#include "numerics/host_loops.hpp"

namespace amplux {

// In the form of Walker & Ni (2011). With the residual f = g(x) - x, and the changes df_k and dg_k
// of f and g over each of the last few steps, the next x is
//
//   g(x) - sum_k gamma_k dg_k,  where gamma minimises |f - sum_k gamma_k df_k|.
//
// An argument named `mapped` is g(x).
class Anderson {
 public:
  // The squared norm of a vector is the sum of the squares of its terms, and a term is a weighted
  // sum of two elements. The weights should make 1 a large change. Terms may differ from step to
  // step.
  struct Term {
    std::int64_t first, second;
    double first_weight, second_weight;

    template <class Vector>
    double of(const Vector& f) const {
      return first_weight * f[first] + second_weight * f[second];
    }
  };

  // It remembers up to `most_steps` steps, at 8 bytes for each unknown and step.
  Anderson(std::size_t most_steps, int threads) : most_steps_(most_steps), threads_(threads) {}

  // The largest |dx| / |df| of recent steps, and at least 1. The distance to the fixed point is
  // about this times |f|. Empty during the first few steps.
  std::optional<double> amplification() const {
    return calls_ > kWarmUpSteps ? std::optional(amplification_) : std::nullopt;
  }

  // Forgets all steps, for when g has changed.
  void restart() { *this = {most_steps_, threads_}; }

  // What to add to g(x) to get the next x.
  std::vector<double> correction(const std::vector<double>& mapped,
                                 const std::vector<double>& residual,
                                 const std::vector<Term>& terms) {
    AMPLUX_EXPECT(mapped.size() == residual.size());
    ++calls_;
    remember(mapped, residual);
    const std::vector<double> gamma = least_squares(products(terms));
    std::vector<double> sum(mapped.size());
    const auto subtract_steps = [&](std::int64_t begin, std::int64_t end) {
      for (std::size_t k = 0; k < steps_.size(); ++k) {
        for (std::int64_t i = begin; i < end; ++i) sum[i] -= gamma[k] * steps_[k].mapped[i];
      }
    };
    for_each_range("amplux::anderson", static_cast<std::int64_t>(sum.size()), threads_,
                   subtract_steps);
    guard(sum, terms);
    return sum;
  }

 private:
  static constexpr int kWarmUpSteps = 3;
  static constexpr int kMostParts = 64;
  static constexpr std::int64_t kChunk = 256;  // terms whose products are taken together
  // The factor by which a past amplification is discounted at each step.
  static constexpr double kDecay = 0.9;
  // g counts as linear over steps whose lengths add up to this. A length is the rms of the terms.
  static constexpr double kLinearRange = 1;

  // A step is left out if a smaller share of |df|^2 is independent of the later steps.
  static constexpr double kLeastPivot = 1e-10;

  struct Step {
    std::vector<float> mapped, residual;  // dg and df
    double length = 0;
  };

  // Where g is not linear, the least residual can lie behind x, at no fixed point. So a step
  // against the residual is replaced by the plain one, and steps beyond kLinearRange are forgotten.
  void guard(std::vector<double>& correction, const std::vector<Term>& terms) {
    double along = 0;
    double plain = 0;
    double square = 0;
    for (const Term& term : terms) {
      const double residual = term.of(residual_);
      const double step = residual + term.of(correction);
      along += residual * step;
      plain += residual * residual;
      square += step * step;
    }
    if (along < 0) {
      std::fill(correction.begin(), correction.end(), 0.0);
      steps_.clear();
      square = plain;
    }
    length_ = std::sqrt(square / static_cast<double>(std::max<std::size_t>(terms.size(), 1)));
    if (length_ > kLinearRange) residual_.clear();
    std::size_t near = 0;
    for (double distance = length_; near < steps_.size(); ++near) {
      distance += steps_[near].length;
      if (distance > kLinearRange) break;
    }
    steps_.resize(near);
  }

  void remember(const std::vector<double>& mapped, const std::vector<double>& residual) {
    if (!residual_.empty()) {
      AMPLUX_EXPECT(residual.size() == residual_.size());
      if (steps_.size() == most_steps_) steps_.pop_back();
      Step step{std::vector<float>(mapped.size()), std::vector<float>(mapped.size()), length_};
      for (std::size_t i = 0; i < mapped.size(); ++i) {
        step.mapped[i] = static_cast<float>(mapped[i] - mapped_[i]);
        step.residual[i] = static_cast<float>(residual[i] - residual_[i]);
      }
      steps_.push_front(std::move(step));
    }
    mapped_ = mapped;
    residual_ = residual;
  }

  // The normal equations, in rows of n + 2 for n steps. Row k has df_k . df_j for j <= k, then df_k
  // . f at place n, and |dx_k|^2 at n + 1. No sum depends on the number of threads, so all ranks
  // agree.
  std::vector<double> products(const std::vector<Term>& terms) const {
    const auto size = static_cast<std::int64_t>(terms.size());
    const auto count = static_cast<std::int64_t>(steps_.size());
    const auto add = [&](std::int64_t begin, std::int64_t end, double* rows) {
      std::vector<double> values((count + 1) * kChunk);
      for (std::int64_t first = begin; first < end; first += kChunk)
        add_products(&terms[first], std::min(kChunk, end - first), values.data(), rows);
    };
    return sum_in_parts("amplux::anderson", size, tasks_for(size, kMostParts), count * (count + 2),
                        threads_, add);
  }

  // For one chunk of terms. `values` is scratch, by [step or residual, term].
  void add_products(const Term* terms, std::size_t size, double* values, double* row) const {
    const std::size_t count = steps_.size();
    double* const residual = values + count * kChunk;
    for (std::size_t i = 0; i < size; ++i) residual[i] = terms[i].of(residual_);
    for (std::size_t k = 0; k < count; ++k, row += count + 2) {
      double* const own = values + k * kChunk;
      for (std::size_t i = 0; i < size; ++i) {
        own[i] = terms[i].of(steps_[k].residual);
        const double moved = terms[i].of(steps_[k].mapped) - own[i];
        row[count + 1] += moved * moved;
      }
      for (std::size_t j = 0; j <= k; ++j) row[j] += product(own, values + j * kChunk, size);
      row[count] += product(own, residual, size);
    }
  }

  static double product(const double* a, const double* b, std::size_t size) {
    return std::inner_product(a, a + size, b, 0.0);
  }

  // Solves them for gamma by Cholesky's method, and updates the amplification.
  std::vector<double> least_squares(std::vector<double> sums) {
    const std::size_t count = steps_.size();
    const auto rows = [&](std::size_t k) { return &sums[k * (count + 2)]; };
    std::vector<double> gamma(count);
    amplification_ = std::max(kDecay * amplification_, 1.0);
    for (std::size_t k = 0; k < count; ++k) {
      double* const row = rows(k);
      const double square = row[k];
      if (square > 0) amplification_ = std::max(amplification_, std::sqrt(row[count + 1] / square));
      for (std::size_t j = 0; j < k; ++j)
        row[j] = rows(j)[j] > 0 ? (row[j] - product(row, rows(j), j)) / rows(j)[j] : 0;
      const double pivot = square - product(row, row, k);
      row[k] = pivot > kLeastPivot * square ? std::sqrt(pivot) : 0;
      gamma[k] = row[k] > 0 ? (row[count] - product(row, gamma.data(), k)) / row[k] : 0;
    }
    for (std::size_t k = count; k-- > 0;) {
      for (std::size_t j = k + 1; j < count; ++j) gamma[k] -= rows(j)[k] * gamma[j];
      gamma[k] = rows(k)[k] > 0 ? gamma[k] / rows(k)[k] : 0;
    }
    return gamma;
  }

  std::size_t most_steps_;
  int threads_;
  std::deque<Step> steps_;                 // the latest first
  std::vector<double> mapped_, residual_;  // of the last call
  double length_ = 0;                      // of the step under way
  double amplification_ = 1;
  int calls_ = 0;
};

}  // namespace amplux
