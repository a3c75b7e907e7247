// Anderson's (1965) acceleration of an iteration x -> g(x), in the form of Walker & Ni (2011). Of
// the last few iterations it takes the combination whose residual g(x) - x is the least.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <deque>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "exec/parallel.hpp"

namespace amplux {

class Anderson {
 public:
  // Residuals are compared by a sum of squares, each of a weighted sum of two elements. The terms
  // may change from one step to the next.
  struct Term {
    std::int64_t first, second;
    double first_weight, second_weight;

    template <class Vector>
    double of(const Vector& f) const {
      return first_weight * f[first] + second_weight * f[second];
    }
  };

  Anderson(std::size_t depth, int threads) : depth_(depth), threads_(threads) {}

  // The most by which a recent step of x exceeded the change of the residual that it made: the
  // distance to the fixed point is about this times the residual. Nothing until a few steps tell.
  std::optional<double> amplification() const {
    return calls_ > kTellingSteps ? std::optional(amplification_) : std::nullopt;
  }

  // For when g has changed.
  void restart() { *this = {depth_, threads_}; }

  // What to add to g(x), given that and the residual.
  std::vector<double> correction(const std::vector<double>& image,
                                 const std::vector<double>& residual,
                                 const std::vector<Term>& terms) {
    ++calls_;
    remember(image, residual);
    const std::vector<double> shares = least_squares(products(terms));
    std::vector<double> sum(image.size());
    for_each_range("amplux::anderson", static_cast<std::int64_t>(sum.size()), threads_,
                   [&](std::int64_t begin, std::int64_t end) {
                     for (std::size_t k = 0; k < steps_.size(); ++k) {
                       const std::vector<float>& step = steps_[k].image;
                       for (std::int64_t i = begin; i < end; ++i) sum[i] -= shares[k] * step[i];
                     }
                   });
    guard(sum, terms);
    return sum;
  }

 private:
  static constexpr int kTellingSteps = 3;
  static constexpr int kMostParts = 64;
  static constexpr std::int64_t kChunk = 256;
  // What is left of an amplification after each step.
  static constexpr double kFading = 0.9;
  // g counts as linear over steps whose terms add up to this, in the root of their mean square.
  static constexpr double kLinearRange = 1;

  // A step is left out if less than this of its square is new beside the later ones.
  static constexpr double kLeastNews = 1e-10;

  struct Step {
    std::vector<float> image, residual;
    double length = 0;
  };
  using Matrix = std::vector<std::vector<double>>;

  // Where g is not linear, the least residual can lie behind, at no fixed point. So no step may go
  // against the residual, and those from far away are forgotten.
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
    for (double way = length_; near < steps_.size(); ++near) {
      way += steps_[near].length;
      if (way > kLinearRange) break;
    }
    steps_.resize(near);
  }

  void remember(const std::vector<double>& image, const std::vector<double>& residual) {
    if (!residual_.empty()) {
      if (steps_.size() == depth_) steps_.pop_back();
      Step step{std::vector<float>(image.size()), std::vector<float>(image.size()), length_};
      for (std::size_t i = 0; i < image.size(); ++i) {
        step.image[i] = static_cast<float>(image[i] - image_[i]);
        step.residual[i] = static_cast<float>(residual[i] - residual_[i]);
      }
      steps_.push_front(std::move(step));
    }
    image_ = image;
    residual_ = residual;
  }

  // Row k has the products of step k with the steps up to it, then with the residual, and last the
  // square of its change of x. No sum depends on the number of threads, so all ranks agree.
  Matrix products(const std::vector<Term>& terms) const {
    const auto size = static_cast<std::int64_t>(terms.size());
    const std::size_t count = steps_.size();
    const int parts = tasks_for(size, kMostParts);
    const int tasks = std::min(parts, host_threads(threads_));
    std::vector<Matrix> sums(parts, Matrix(count, std::vector<double>(count + 2)));
    std::vector<Matrix> values(tasks, Matrix(count + 1, std::vector<double>(kChunk)));
    run_on_host("amplux::anderson", tasks, [&](int task) {
      for (int part = task; part < parts; part += tasks) {
        const std::int64_t end = share_begin(size, part + 1, parts);
        for (std::int64_t first = share_begin(size, part, parts); first < end; first += kChunk) {
          add_products(&terms[first], std::min(kChunk, end - first), values[task], sums[part]);
        }
      }
    });
    for (int part = 1; part < parts; ++part) {
      for (std::size_t k = 0; k < count; ++k) {
        for (std::size_t j = 0; j < count + 2; ++j) sums[0][k][j] += sums[part][k][j];
      }
    }
    return sums[0];
  }

  void add_products(const Term* terms, std::size_t size, Matrix& values, Matrix& rows) const {
    const std::size_t count = steps_.size();
    for (std::size_t i = 0; i < size; ++i) values[count][i] = terms[i].of(residual_);
    for (std::size_t k = 0; k < count; ++k) {
      for (std::size_t i = 0; i < size; ++i) {
        values[k][i] = terms[i].of(steps_[k].residual);
        const double moved = terms[i].of(steps_[k].image) - values[k][i];
        rows[k][count + 1] += moved * moved;
      }
      for (std::size_t j = 0; j <= k; ++j) rows[k][j] += product(values[k], values[j], size);
      rows[k][count] += product(values[k], values[count], size);
    }
  }

  static double product(const std::vector<double>& a, const std::vector<double>& b,
                        std::size_t size) {
    return std::inner_product(a.data(), a.data() + size, b.data(), 0.0);
  }

  // The normal equations, by Cholesky's method.
  std::vector<double> least_squares(Matrix rows) {
    const std::size_t count = rows.size();
    std::vector<double> shares(count);
    amplification_ = std::max(kFading * amplification_, 1.0);
    for (std::size_t k = 0; k < count; ++k) {
      std::vector<double>& row = rows[k];
      const double square = row[k];
      if (square > 0) amplification_ = std::max(amplification_, std::sqrt(row[count + 1] / square));
      for (std::size_t j = 0; j < k; ++j) {
        row[j] = rows[j][j] > 0 ? (row[j] - product(row, rows[j], j)) / rows[j][j] : 0;
      }
      const double status = square - product(row, row, k);
      row[k] = status > kLeastNews * square ? std::sqrt(status) : 0;
      shares[k] = row[k] > 0 ? (row[count] - product(row, shares, k)) / row[k] : 0;
    }
    for (std::size_t k = count; k-- > 0;) {
      for (std::size_t j = k + 1; j < count; ++j) shares[k] -= rows[j][k] * shares[j];
      shares[k] = rows[k][k] > 0 ? shares[k] / rows[k][k] : 0;
    }
    return shares;
  }

  std::size_t depth_;
  int threads_;
  std::deque<Step> steps_;  // the latest first
  std::vector<double> image_, residual_;
  double length_ = 0;  // of the step under way
  double amplification_ = 1;
  int calls_ = 0;
};

}  // namespace amplux
