// The unknowns of the saturation: the cells of this rank that have gain, and sums over all ranks.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "numerics/host_loops.hpp"
#include "solve/saturation/saturation.hpp"

namespace amplux {

// ln(1 + e^x), for any x.
inline double log_one_plus_exp(double x) {
  return std::max(x, 0.0) + std::log1p(std::exp(-std::fabs(x)));
}

// Rounded to 24 bits, at any exponent. The last bits of a sum depend on the threads and ranks, and
// must not reach the histories.
inline double in_single_precision(double value) {
  int power = 0;
  const auto mantissa = static_cast<float>(std::frexp(value, &power));
  return std::ldexp(double{mantissa}, power);
}

// By cell with gain, its gain over its unsaturated gain. The law is share = 1 / (1 + J / J_sat).
using Shares = std::vector<double>;

// Any smaller share is no gain at all, in the single precision of a medium.
inline constexpr double kLeastShare = 1e-100;

// The cells with gain, numbered from 0. Refuses one whose J_sat is 0.
class GainCells {
 public:
  struct Cell {
    std::int64_t number;
    double gain;      // unsaturated, per local unit of length
    double log_unit;  // ln(J / J_sat) for a weighted track length of 1 per history
    double weak;      // the share at which a row of such cells across the grid gains e^kWeakTau
  };

  GainCells(const RunContext& context, const SaturationTask& task)
      : partition_(context.partition),
        unsaturated_(task.unsaturated),
        threads_(context.options.threads) {
    const NodeBuffer<double> limit =
        partition_.gather_amounts("the saturation intensity", task.intensity, threads_);
    const Vec3 box = context.grid.bounds().upper - context.grid.bounds().lower;
    // The diagonal of the grid, in mean sizes of a cell.
    const double across =
        norm(box) * std::cbrt(static_cast<double>(partition_.cells()) / (box.x * box.y * box.z));
    const double log_power = std::log(context.emitters.launched_power() / (4 * kPi)) -
                             2 * std::log(context.model.metres());
    for (std::int64_t cell = partition_.own().begin; cell < partition_.own().end; ++cell) {
      const double gain = -unsaturated_.opacity(cell).absorption;
      const double volume = context.grid.volume(cell);
      if (gain <= 0 || volume == 0) continue;
      if (limit[cell] == 0) {
        task.intensity.refuse_element(
            cell - partition_.own().begin,
            text("a positive number, since cell ", partition_.name_of(cell), " has gain"));
      }
      cells_.push_back({cell, gain, log_power - std::log(volume) - std::log(limit[cell]),
                        kWeakTau / (gain * across * std::cbrt(volume))});
    }
  }

  std::int64_t size() const { return static_cast<std::int64_t>(cells_.size()); }
  const Cell& operator[](std::int64_t i) const { return cells_[i]; }

  // The medium with these shares of its gain. Collective.
  Medium medium_with(const Shares& shares) const {
    AMPLUX_EXPECT(shares.size() == cells_.size());
    std::vector<double> factors(partition_.own().size(), 1.0);
    for_each(
        [&](std::int64_t i) { factors[cells_[i].number - partition_.own().begin] = shares[i]; });
    return unsaturated_.with_gain_times(factors);
  }
  double share_in(const Medium& medium, std::int64_t i) const {
    const std::int64_t cell = cells_[i].number;
    return double{medium.opacity(cell).absorption} / unsaturated_.opacity(cell).absorption;
  }

  template <class Visit>
  void for_each(const Visit& visit) const {
    for_each_index("amplux::saturation", size(), threads_, visit);
  }

  // The `count` sums that add(i, sums) makes, the same on any number of threads. Collective.
  template <class Add>
  std::vector<double> sum(std::int64_t count, const Add& add) const {
    const auto parts = static_cast<int>(std::min(kMostParts, 1 + size() / kCellsPerPart));
    const auto add_range = [&](std::int64_t begin, std::int64_t end, double* own) {
      for (std::int64_t i = begin; i < end; ++i) add(i, own);
    };
    auto sums = sum_in_parts("amplux::saturation_sums", size(), parts, count, threads_, add_range);
    if (partition_.is_distributed()) partition_.ranks().allreduce_sum(sums.data(), count);
    return sums;
  }

 private:
  static constexpr double kWeakTau = 0.5;
  static constexpr std::int64_t kCellsPerPart = 2048;
  static constexpr std::int64_t kMostParts = 256;

  Partition partition_;
  Medium unsaturated_;
  int threads_;
  std::vector<Cell> cells_;
};

}  // namespace amplux
