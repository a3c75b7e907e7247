#include "solve/direct/cell_importance.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <queue>

#include "solve/direct/point_quadrature.hpp"

namespace amplux {
namespace {

// The most cells that stand out, and the least importance of one.
constexpr std::size_t kMostOutliers = 64;
constexpr double kLeastImportance = 1e-7;

using Optics = std::function<CellOptics(std::int32_t)>;
using Outlier = CellImportance::Outlier;

// Measures all cells, and keeps those that would make random lines of sight noisiest.
class Ranking {
 public:
  Ranking(const Grid& grid, const Optics& optics) : grid_(grid), optics_(optics) {}

  CellImportance of_all(const Partition& partition) {
    CellImportance all;
    std::vector<Vec3>& points = all.points;
    Measures totals{};
    partition.in_order([&](std::int64_t cell) {
      const Measures own = measures_of(cell);
      for (std::size_t i = 0; i < own.size(); ++i) totals[i] += own[i];
    });
    const auto sums = static_cast<double>(
        std::count_if(totals.begin(), totals.end(), [](double sum) { return sum > 0; }));
    all.gain_area = totals[2];
    for (double& total : totals) total = total > 0 ? 1 / (sums * total) : 0;
    double so_far = 0;
    partition.in_order([&](std::int64_t cell) {
      const Measures own = measures_of(cell);
      const Outlier found{static_cast<std::int32_t>(cell),
                          own[0] * totals[0] + own[1] * totals[1] + own[2] * totals[2]};
      if (!(found.importance > 0)) return;
      so_far += found.importance;
      while (static_cast<double>(points.size()) + 0.5 < so_far * kCommonPoints) {
        points.push_back(
            lattice_point_in(grid_, found.cell, static_cast<std::int64_t>(points.size())));
        if (points.size() % kPointsPerWitness == kPointsPerWitness / 2)
          all.witnesses.push_back({points.back(), found, own[0] * totals[0], own[2] * totals[2]});
      }
      rank(found);
    });
    std::size_t standing_out = 0;
    for (; !noisiest_.empty(); noisiest_.pop()) {
      const Ranked& next = noisiest_.top();
      other_noise_ += next.noise;
      if (standing_out == 0 && next.noise * kMostOutliers < other_noise_) continue;
      ++standing_out;
      all.outliers.push_back(next.outlier);
    }
    std::reverse(all.outliers.begin(), all.outliers.end());
    return all;
  }

 private:
  using Measures = std::array<double, 3>;
  struct Ranked {
    double noise;
    Outlier outlier;
    bool operator<(const Ranked& other) const { return noise > other.noise; }
  };

  Measures measures_of(std::int64_t cell) {
    const double volume = grid_.volume(cell);
    if (volume == 0) return {};
    if (volume != volume_) length_ = std::cbrt(volume_ = volume);
    const CellOptics by = optics_(static_cast<std::int32_t>(cell));
    const double gain = by.gain > 0 ? std::expm1(std::min(by.gain * length_, 100.0)) : 0;
    const double unhidden = volume / (1 + by.extinction * length_);
    return {unhidden * by.emissivity * (1 + gain), unhidden * by.extinction,
            length_ * length_ * gain};
  }

  // For the cell that was measured last.
  void rank(const Outlier& found) {
    const double noise = std::pow(found.importance / length_, 2);
    const bool is_full = noisiest_.size() == kMostOutliers;
    if (found.importance < kLeastImportance) return;
    if (is_full && noise <= noisiest_.top().noise) {
      other_noise_ += noise;
      return;
    }
    if (is_full) {
      other_noise_ += noisiest_.top().noise;
      noisiest_.pop();
    }
    noisiest_.push({noise, found});
  }

  const Grid& grid_;
  const Optics& optics_;
  double volume_ = 0, length_ = 0;        // of the last cell, and the cube root of that
  std::priority_queue<Ranked> noisiest_;  // with the least noisy of them on top
  double other_noise_ = 0;
};

}  // namespace

CellImportance importance_of_cells(const RunContext& context, const Optics& optics) {
  return Ranking(context.grid, optics).of_all(context.partition);
}

Vec3 lattice_point_in(const Grid& grid, std::int32_t cell, std::int64_t number) {
  return grid.view().point_in(cell, {lattice_point(number, 0, 0.5), lattice_point(number, 1, 0.5),
                                     lattice_point(number, 2, 0.5)});
}

}  // namespace amplux
