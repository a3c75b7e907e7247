#include "solve/criticality/power_iteration.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "solve/criticality/distinct_groups.hpp"
#include "solve/criticality/group_race.hpp"
#include "solve/criticality/site_population.hpp"

namespace amplux {
namespace {

using Verdict = Multiplication::Verdict;

// A population of P sites whose weights have the relative variance v biases ln k by about -v / 2P.
// P is chosen to keep P / v at kEffectiveSites, and above that as the error falls. It is large in
// the early generations, so as to find every mode.
constexpr std::int64_t kLeastPopulation = 1024;
constexpr std::int64_t kLeastIfSubcritical = 256;
constexpr std::int64_t kMostPopulation = 1 << 17;
constexpr double kEffectiveSites = 512;
constexpr std::size_t kEarlyGenerations = 64;

constexpr double kWorkBetweenPolls = 4e6;

// k differs from 1 when ln k is this many errors from 0.
constexpr double kSignificance = 4;

// In t generations, a hidden mode with k = 1 gains e^(t |ln k|) on the one that is seen. Past t |ln
// k| = kSettled it would have taken over from a single site. kBarelySettled must do when the work
// is spent, and is enough to tell lasting growth from light that has yet to reach a face.
constexpr double kSettled = 10;
constexpr double kBarelySettled = 3;

// ln k from the later half of the generations. The scatter between blocks of them includes their
// correlation and any drift.
Estimate estimate_log_k(const std::vector<Generation>& generations) {
  constexpr std::size_t kBlocks = 8;
  AMPLUX_EXPECT(generations.size() >= 2 * kBlocks);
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
  // The bias, and the rounding of single precision, count as error too.
  return {mean, std::sqrt(noise + 0.25 * variance * variance + 1e-14)};
}

// The site nearest to the median of each coordinate.
SourceSite middle_of(const Buffer<SourceSite>& sites) {
  Vec3 median;
  std::vector<double> values(static_cast<std::size_t>(sites.size()));
  for (int axis = 0; axis < 3; ++axis) {
    std::transform(sites.begin(), sites.end(), values.begin(),
                   [axis](const SourceSite& site) { return site.position[axis]; });
    std::nth_element(values.begin(), values.begin() + sites.size() / 2, values.end());
    median[axis] = values[values.size() / 2];
  }
  return *std::min_element(sites.begin(), sites.end(), [&](const auto& a, const auto& b) {
    return norm(a.position - median) < norm(b.position - median);
  });
}

// The size of the next generation, a power of two, from the recent relative variance of the
// weights.
std::int64_t next_size(double relative_variance, std::size_t generations,
                       const IterationGoal& goal) {
  constexpr std::size_t kEarlyIfSubcritical = 4;
  const bool is_subcritical = goal.largest_growth < kInfinity;
  std::int64_t size = is_subcritical ? kLeastIfSubcritical : kLeastPopulation;
  if (generations < (is_subcritical ? kEarlyIfSubcritical : kEarlyGenerations))
    size = kFirstPopulation;
  const double effective =
      kEffectiveSites * std::clamp(static_cast<double>(generations) / 256, 1.0, 8.0);
  // A flight too rare to turn up adds at most largest_growth / P to k.
  const double wanted =
      std::min(effective * relative_variance,
               std::max(1.0 * kFirstPopulation, goal.largest_growth / goal.relative_error));
  while (size < kMostPopulation && static_cast<double>(size) < wanted) size *= 2;
  return size;
}

constexpr Multiplication kInterrupted{0, 0, Verdict::kInterrupted, {}};

// Flies generations until the goal is met.
Multiplication iterate(const RunContext& context, SitePopulation& population,
                       const IterationGoal& goal) {
  const Buffer<SourceSite>& sites = population.sites();
  std::vector<Generation> generations;
  std::size_t next_test = 16;
  double relative_variance = 0;
  double next_poll = 0;
  while (true) {
    if (population.work() >= next_poll) {
      if (context.monitor.agree(0)) return kInterrupted;
      next_poll = population.work() + kWorkBetweenPolls;
    }
    const Generation generation = population.fly();
    if (generation.log_growth == -kInfinity) return {};
    if (generation.log_growth == kInfinity) {
      const auto overflows = [](const SourceSite& site) { return !is_finite(site.weight); };
      return {kInfinity, 0, Verdict::kSupercritical,
              *std::find_if(sites.begin(), sites.end(), overflows)};
    }
    generations.push_back(generation);
    const double latest = generation.variance * static_cast<double>(sites.size());
    if (generations.size() > 2) relative_variance += 0.25 * (latest - relative_variance);
    population.comb(next_size(relative_variance, generations.size(), goal));

    const bool spent = population.work() > goal.most_work && generations.size() >= 16;
    if (generations.size() < next_test && !spent) continue;
    next_test += std::max<std::size_t>(16, next_test / 64 * 16);
    const auto [log_k, error, vov] = estimate_log_k(generations);
    const double k = std::exp(log_k);
    const double distance = std::fabs(log_k);
    // Far above k = 1 the verdict is clear, and a precise k is not worth the work.
    const double tolerance = goal.relative_error * std::max({1.0, 0.5 / k, 20 * (log_k - 0.4)});
    const bool decided =
        distance > kSignificance * error && static_cast<double>(generations.size()) * distance >
                                                (spent || log_k > 0 ? kBarelySettled : kSettled);
    // Light that has diffused for t generations may yet come to fade faster, by less than 1 / t.
    const double range = 2 * error + 1 / static_cast<double>(generations.size());
    if (goal.ends_near_one && !decided && (spent || distance + range <= 2 * goal.relative_error))
      return {k, k * range, Verdict::kUndecided, middle_of(sites)};
    if (!spent && !(decided && error <= tolerance)) continue;
    const Verdict side = log_k < 0 ? Verdict::kSubcritical : Verdict::kSupercritical;
    return {k, k * error, decided ? side : Verdict::kUndecided, middle_of(sites)};
  }
}

}  // namespace

// In matter at rest and without electrons, light keeps its wavelength group, so k is the largest of
// the groups' own. In a population of all groups the fastest takes over too slowly, and may die out
// by chance. That population gives the sites for a race between the groups, whose winner then gets
// an iteration of its own. Motion and electrons shift light from group to group: a group is then
// only where a population starts, and the race finds the start that leads to the fastest mode.
Multiplication iterate_power(const RunContext& context, const Matter& matter,
                             const TransportPolicy& policy, const IterationGoal& goal,
                             std::vector<SourceSite> first) {
  constexpr double kRoughError = 0.01;
  if (first.empty()) return {};
  KernelArgs args = context.args(policy, kCriticalityStreams, matter);
  args.scene.camera_count = 0;
  args.scene.jumps = args.scene.jumps && goal.jumps;
  SitePopulation all(context, args, first, goal.power);
  const DistinctGroups distinct(context, matter);
  if (!distinct.differ()) return iterate(context, all, goal);

  IterationGoal rough = goal;
  rough.relative_error = std::max(goal.relative_error, kRoughError);
  const Multiplication mixed = iterate(context, all, rough);
  if (mixed.verdict == Verdict::kInterrupted || !is_finite(mixed.k) || mixed.k == 0) return mixed;
  std::vector<SourceSite> sites = first;
  sites.insert(sites.end(), all.sites().begin(), all.sites().end());
  args.streams += kStreamsOfPopulation;
  KernelArgs racing = args;
  racing.streams += kStreamsOfPopulation;
  GroupRace race(context, racing, std::move(sites), goal.power,
                 std::min(0.5 / std::pow(goal.relative_error, 2), 0x1p17));
  std::optional<GroupRace::Winner> winner = race.run(distinct.coarse(mixed.center.group));
  if (!winner) return kInterrupted;
  const double coarse_error = winner->error;
  winner = race.run(distinct.around(winner->group));
  if (!winner) return kInterrupted;

  for (SourceSite& site : first) site = in_group(site, winner->group);
  SitePopulation alone(context, args, first, goal.power);
  Multiplication found = iterate(context, alone, goal);
  if (found.verdict == Verdict::kInterrupted) return found;
  // The race is short, and may overlook a mode that is slow to emerge.
  const bool is_subcritical =
      mixed.verdict == Verdict::kSubcritical || goal.largest_growth < kInfinity;
  const double slack = is_subcritical ? 3 * std::hypot(mixed.error, found.error) : 0;
  if (mixed.k > found.k + slack) return mixed;
  if (!is_finite(found.k)) return found;
  // A group that lost the race by chance may grow faster than its winner.
  const double doubt = found.k * std::max(coarse_error, winner->error);
  if (found.verdict == Verdict::kSubcritical && found.k + 2 * doubt >= 1)
    found.verdict = Verdict::kUndecided;
  found.error = std::hypot(found.error, doubt);
  return found;
}

}  // namespace amplux
