#include "solve/criticality/site_population.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace amplux {
namespace {

constexpr double kCombCost = 30;    // the work of resampling one site
constexpr double kEvenShare = 0.2;  // of the resampled sites, which ignores the weights

// Each rank flies all of a generation with less work than this, rather than wait for the others.
constexpr double kWorthSharing = 4e5;

}  // namespace

Generation SitePopulation::fly() {
  last_cost_ =
      last_cost_ < kWorthSharing
          ? context_.engine.run_sites(Task::kFlySites, args_, sites_.data(), sites_.size()).cost()
          : context_.fly_sites(args_, sites_).cost();
  work_ += last_cost_ + kCombCost * static_cast<double>(sites_.size());
  args_.streams += static_cast<std::uint64_t>(sites_.size());
  double largest = 0;
  for (std::int64_t i = 0; i < sites_.size(); ++i) {
    double& weight = sites_[i].weight;
    weight *= power_ == 2 ? before_[i] * weight : before_[i];
    if (!is_finite(weight)) return {kInfinity, 0};
    largest = std::max(largest, weight);
  }
  if (largest < 1e-300) return {-kInfinity, 0};

  double total = 0;
  for (const SourceSite& site : sites_) total += site.weight * (1 / largest);
  const double scale = 1 / total / largest;
  const double total_before = std::accumulate(before_.begin(), before_.end(), 0.0);
  double variance = 0;
  for (std::int64_t i = 0; i < sites_.size(); ++i) {
    sites_[i].weight *= scale;
    const double change = sites_[i].weight - before_[i] * (1 / total_before);
    variance += change * change;
  }
  return {std::log(largest) + std::log(total / total_before), variance};
}

void SitePopulation::comb(std::int64_t size) {
  if (spare_.size() != size) spare_ = Buffer<SourceSite>(kLabel, size);
  before_.resize(static_cast<std::size_t>(size));
  const auto alive =
      std::count_if(sites_.begin(), sites_.end(), [](const SourceSite& s) { return s.weight > 0; });
  const double even = kEvenShare / static_cast<double>(alive);
  const auto share_of = [&](std::int64_t i) {
    return sites_[i].weight > 0 ? (1 - kEvenShare) * sites_[i].weight + even : 0;
  };
  const double offset = uniform(random_block(args_.seed, kCombStreams, combs_++).a);
  std::int64_t from = 0;
  double reach = share_of(0);
  for (std::int64_t tooth = 0; tooth < size; ++tooth) {
    const double place = (static_cast<double>(tooth) + offset) * (1 / static_cast<double>(size));
    while (reach < place && from + 1 < sites_.size()) reach += share_of(++from);
    spare_[tooth] = sites_[from];
    before_[tooth] = sites_[from].weight / std::max(share_of(from), even);
  }
  std::swap(sites_, spare_);
}

}  // namespace amplux
