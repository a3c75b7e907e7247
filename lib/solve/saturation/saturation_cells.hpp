// The cells of this rank that have gain, and sums over those of all ranks.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "exec/parallel.hpp"
#include "solve/saturation/saturation.hpp"

namespace amplux {

// ln(1 + e^x), for any x.
inline double log_one_plus_exp(double x) {
  return std::max(x, 0.0) + std::log1p(std::exp(-std::fabs(x)));
}

// Without the bits that depend on the order of a sum, and so on the threads and ranks.
inline double in_single_precision(double value) {
  int power = 0;
  const auto mantissa = static_cast<float>(std::frexp(value, &power));
  return std::ldexp(double{mantissa}, power);
}

// By cell with gain, the share of its unsaturated gain that it has.
using Shares = std::vector<double>;

// Any smaller share is no gain at all, in the single precision of a medium.
inline constexpr double kLeastShare = 1e-100;

class GainCells {
 public:
  struct Cell {
    std::int64_t number;
    double gain;      // unsaturated
    double log_unit;  // of J / J_sat, for a mean track of 1
    double weak;      // a share at which such cells amplify little, even all in a row
  };

  GainCells(const RunContext& context, const SaturationTask& task)
      : partition_(context.partition),
        unsaturated_(task.unsaturated),
        threads_(context.options.threads) {
    const NodeBuffer<double> limit =
        partition_.gather_amounts("the saturation intensity", task.intensity, threads_);
    const Vec3 box = context.grid.bounds().upper - context.grid.bounds().lower;
    // The way across the grid, in sizes of a cell.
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
                        kWeakDepth / (gain * across * std::cbrt(volume))});
    }
  }

  std::int64_t size() const { return static_cast<std::int64_t>(cells_.size()); }
  const Cell& operator[](std::int64_t i) const { return cells_[i]; }

  // Collective.
  Medium medium_with(const Shares& shares) const {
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
    for_each_range("amplux::saturation", size(), threads_, [&](std::int64_t from, std::int64_t to) {
      for (std::int64_t i = from; i < to; ++i) visit(i);
    });
  }

  // The `count` sums that add(i, sums) makes, the same on any number of threads. Collective.
  template <class Add>
  std::vector<double> sum(std::int64_t count, const Add& add) const {
    const auto parts = static_cast<int>(std::min(kMostParts, 1 + size() / kCellsPerPart));
    const int tasks = std::min(parts, host_threads(threads_));
    const std::int64_t stride = count + kCacheLine;
    std::vector<double> sums(parts * stride);
    run_on_host("amplux::saturation_sums", tasks, [&](int task) {
      for (int part = task; part < parts; part += tasks) {
        const std::int64_t end = share_begin(size(), part + 1, parts);
        for (std::int64_t i = share_begin(size(), part, parts); i < end; ++i)
          add(i, &sums[part * stride]);
      }
    });
    for (std::int64_t i = stride; i < parts * stride; ++i) sums[i % stride] += sums[i];
    sums.resize(count);
    if (partition_.is_distributed()) {
      partition_.ranks().allreduce(sums.data(), count,
                                   [](double& into, double other) { into += other; });
    }
    return sums;
  }

 private:
  static constexpr double kWeakDepth = 0.5;
  static constexpr std::int64_t kCellsPerPart = 2048;
  static constexpr std::int64_t kMostParts = 256;
  static constexpr std::int64_t kCacheLine = 8;

  Partition partition_;
  Medium unsaturated_;
  int threads_;
  std::vector<Cell> cells_;
};

}  // namespace amplux
