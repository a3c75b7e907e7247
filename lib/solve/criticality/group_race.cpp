#include "solve/criticality/group_race.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "solve/criticality/site_population.hpp"

namespace amplux {
namespace {

constexpr int kGenerations = 8;  // in a round
constexpr double kLeastSites = 64;

// One wavelength group in the race, with its estimate of ln k.
struct Runner {
  std::int32_t group = 0;
  std::unique_ptr<SitePopulation> population;
  double log_k = 0, variance = 0;
  int rounds = 0;

  // The first round only lets the sites settle. Each later one has twice the sites of the one
  // before, and so as much weight as all before it.
  void fly(std::int64_t size) {
    double mean = 0;
    double noise = 0;
    for (int i = 0; i < kGenerations && is_finite(log_k); ++i) {
      const Generation generation = population->fly();
      if (!is_finite(generation.log_growth)) {
        log_k = generation.log_growth;
        return;
      }
      // Half the variance makes up for the bias of a small population.
      mean += (generation.log_growth + 0.5 * generation.variance) / kGenerations;
      noise += generation.variance / (kGenerations * kGenerations);
      population->comb(size);
    }
    if (!is_finite(log_k)) return;
    const double kept = ++rounds > 2 ? 0.5 : 0;
    log_k = kept * log_k + (1 - kept) * mean;
    variance = kept * kept * variance + (1 - kept) * (1 - kept) * noise;
  }
};

}  // namespace

std::optional<GroupRace::Winner> GroupRace::run(const std::vector<std::int32_t>& groups) {
  std::vector<Runner> runners;
  for (const std::int32_t group : groups) {
    const std::int64_t size = size_for(groups.size());
    std::vector<SourceSite> own;
    for (std::int64_t i = 0; i < size; ++i)
      own.push_back(in_group(sites_[i * sites_.size() / size], group));
    args_.streams += kStreamsOfPopulation;
    runners.push_back({group, std::make_unique<SitePopulation>(context_, args_, own, power_)});
  }
  for (bool is_first = true; runners.size() > 1; is_first = false) {
    for (Runner& runner : runners) {
      if (context_.monitor.agree(0)) return std::nullopt;
      if (is_first) runner.fly(size_for(runners.size()));
      runner.fly(size_for(runners.size()));
    }
    std::stable_sort(runners.begin(), runners.end(),
                     [](const Runner& a, const Runner& b) { return a.log_k > b.log_k; });
    runners.resize((runners.size() + 1) / 2);
  }
  return Winner{runners.front().group, std::sqrt(runners.front().variance)};
}

std::int64_t GroupRace::size_for(std::size_t runners) const {
  return static_cast<std::int64_t>(
      std::max(kLeastSites, flights_ / (kGenerations * static_cast<double>(runners))));
}

}  // namespace amplux
