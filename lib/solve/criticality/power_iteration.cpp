#include "solve/criticality/power_iteration.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "solve/criticality/first_sites.hpp"

namespace amplux {
namespace {

using Verdict = Multiplication::Verdict;

// A population of P sites whose weights have the relative variance v biases ln k by about -v / 2P.
// The population is sized to keep P / v at kEffectiveSites, and above it as the iteration goes on
// and its error falls. It starts large, to find every mode.
constexpr std::int64_t kFirstPopulation = 4096;
constexpr std::int64_t kLeastPopulation = 1024;
constexpr std::int64_t kMostPopulation = 1 << 17;
constexpr double kEffectiveSites = 512;
constexpr std::size_t kGenerationsOfSearch = 64;
constexpr double kCombCost = 30;
constexpr double kEvenShare = 0.2;

// Each rank flies all of a generation with less work than this, rather than wait for the others.
constexpr double kWorthSharing = 4e5;
constexpr double kWorkBetweenPolls = 4e6;

// k differs from 1 when ln k is this many errors from 0.
constexpr double kSignificance = 4;

// In t generations, a mode with k = 1 gains e^(t |ln k|) on the one that is seen. Past the first
// figure it would have taken over from a single site. The second must do at the end of the work,
// and is enough to tell lasting growth from light that has yet to reach the boundary.
constexpr double kSettled = 10;
constexpr double kBarelySettled = 3;

struct Generation {
  double log_growth;
  double variance;  // of log_growth, from the spread of the weights
};

struct LogEstimate {
  double log_k, error;
};

// From the later half of the generations. Blocks of them carry their correlation, and a drift.
LogEstimate estimate(const std::vector<Generation>& generations) {
  constexpr std::size_t kBlocks = 8;
  const std::size_t length = generations.size() / 2 / kBlocks;
  const std::size_t first = generations.size() - kBlocks * length;
  const auto used = static_cast<double>(kBlocks * length);
  std::vector<double> blocks(kBlocks);
  double variance = 0;
  for (std::size_t i = first; i < generations.size(); ++i) {
    blocks[(i - first) / length] += generations[i].log_growth / static_cast<double>(length);
    variance += generations[i].variance / used;
  }
  const double mean = std::accumulate(blocks.begin(), blocks.end(), 0.0) / kBlocks;
  double between = 0;
  for (const double block : blocks) between += (block - mean) * (block - mean);
  const double noise = std::max(between / (kBlocks * (kBlocks - 1)), variance / used);
  // The lanes' rounding, and the bias, count as error too.
  return {mean, std::sqrt(noise + 0.25 * variance * variance + 1e-14)};
}

SourceSite middle_of(const Buffer<SourceSite>& sites) {
  Vec3 median;
  std::vector<double> values(static_cast<std::size_t>(sites.size()));
  for (int axis = 0; axis < 3; ++axis) {
    std::transform(sites.begin(), sites.end(), values.begin(),
                   [axis](const SourceSite& site) { return site.position[axis]; });
    std::nth_element(values.begin(), values.begin() + sites.size() / 2, values.end());
    median[axis] = values[values.size() / 2];
  }
  return *std::min_element(sites.begin(), sites.end(),
                           [&](const SourceSite& a, const SourceSite& b) {
                             return norm(a.position - median) < norm(b.position - median);
                           });
}

class Population {
 public:
  Population(const RunContext& context, const KernelArgs& args,
             const std::vector<SourceSite>& first, int power)
      : context_(context),
        args_(args),
        power_(power),
        sites_(kLabel, first),
        before_(first.size(), 1.0) {}

  const Buffer<SourceSite>& sites() const { return sites_; }
  double work() const { return work_; }

  // Growth of 0 or infinity ends the iteration.
  Generation fly() {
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

  // Systematic resampling: `size` evenly spaced teeth over the sites' shares. A site's share is
  // mostly its weight and partly even, since a faint site may be amplified next.
  void comb(std::int64_t size) {
    if (spare_.size() != size) spare_ = Buffer<SourceSite>(kLabel, size);
    before_.resize(static_cast<std::size_t>(size));
    const auto lit = std::count_if(sites_.begin(), sites_.end(),
                                   [](const SourceSite& s) { return s.weight > 0; });
    const double even = kEvenShare / static_cast<double>(lit);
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

 private:
  static constexpr const char* kLabel = "the sites of a power iteration";

  const RunContext& context_;
  KernelArgs args_;
  int power_;
  Buffer<SourceSite> sites_, spare_;
  std::vector<double> before_;  // the weights that the sites set out with
  double work_ = 0, last_cost_ = 0;
  std::uint64_t combs_ = 0;
};

// Follows the spread of recent generations, in powers of two.
std::int64_t next_size(double relative_variance, std::size_t generations) {
  std::int64_t size = generations < kGenerationsOfSearch ? kFirstPopulation : kLeastPopulation;
  const double effective =
      kEffectiveSites * std::clamp(static_cast<double>(generations) / 256, 1.0, 8.0);
  while (size < kMostPopulation && static_cast<double>(size) < effective * relative_variance) {
    size *= 2;
  }
  return size;
}

}  // namespace

Multiplication iterate_power(const RunContext& context, const Matter& matter,
                             const TransportPolicy& plan, const IterationGoal& goal) {
  const std::vector<SourceSite> first = first_sites(context, matter, kFirstPopulation);
  if (first.empty()) return {};
  KernelArgs args = context.args(plan, kCriticalityStreams, matter);
  args.scene.camera_count = 0;
  Population population(context, args, first, goal.power);

  std::vector<Generation> generations;
  std::size_t next_look = 16;
  double relative_variance = 0;
  double next_poll = 0;
  while (true) {
    if (population.work() >= next_poll) {
      if (context.monitor.agree(0)) return {0, 0, Verdict::kInterrupted, {}};
      next_poll = population.work() + kWorkBetweenPolls;
    }
    const Generation generation = population.fly();
    if (generation.log_growth == -kInfinity) return {};
    if (generation.log_growth == kInfinity) {
      const SourceSite* site =
          std::find_if(population.sites().begin(), population.sites().end(),
                       [](const SourceSite& s) { return !is_finite(s.weight); });
      return {kInfinity, 0, Verdict::kSupercritical, *site};
    }
    generations.push_back(generation);
    const double latest = generation.variance * static_cast<double>(population.sites().size());
    if (generations.size() > 2) relative_variance += 0.25 * (latest - relative_variance);
    population.comb(next_size(relative_variance, generations.size()));

    const bool spent = population.work() > goal.most_work && generations.size() >= 16;
    if (generations.size() < next_look && !spent) continue;
    next_look += std::max<std::size_t>(16, next_look / 64 * 16);
    const auto [log_k, error] = estimate(generations);
    const double k = std::exp(log_k);
    const double distance = std::fabs(log_k);
    // Far above 1, the answer is no: its third digit is not worth the wait.
    const double tolerance = goal.relative_error * std::max({1.0, 0.5 / k, 20 * (log_k - 0.4)});
    const bool decided =
        distance > kSignificance * error && static_cast<double>(generations.size()) * distance >
                                                (spent || log_k > 0 ? kBarelySettled : kSettled);
    if (!spent && !(decided && error <= tolerance)) continue;
    const Verdict side = log_k < 0 ? Verdict::kSubcritical : Verdict::kSupercritical;
    return {k, k * error, decided ? side : Verdict::kUndecided, middle_of(population.sites())};
  }
}

}  // namespace amplux
