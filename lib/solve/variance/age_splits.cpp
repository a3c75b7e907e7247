#include "solve/variance/age_splits.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "context/cells/homogeneity.hpp"

namespace amplux {
namespace {

// Past the streams of the other pilot runs.
constexpr std::uint64_t kAgeStreams = kPilotStreams + (std::uint64_t{1} << 59U);

// A pilot run keeps about kPilotPackets in each class that is known, and follows them through
// kClassesPerPilot more. A class is known once kFewestArrivals have entered it.
constexpr double kPilotPackets = 48;
constexpr std::int32_t kClassesPerPilot = 3;
constexpr double kFewestArrivals = 4;

// The most histories of a pilot run, and the most work of all of them, as shares of the run's.
constexpr double kMostPilotHistories = 1024;
constexpr double kPilotShare = 1.0 / 16;
constexpr double kPilotWorkShare = 1.0 / 4;

// No class is filled beyond this many packets a history.
constexpr double kMostPackets = 1.0 / 16;
// Fewer copies of a packet in all do not make up for the uneven length of the histories.
constexpr double kFewestCopies = 8;

// The share of a run's flights that the copies may add. The product of work and variance in the
// interior is then twice its least. Images gain little from the copies, and pay less for them.
constexpr double kExtraFlights = 1;
constexpr double kExtraFlightsForImages = 0.25;

// The least work of a flight, in the units of WorkCounters::cost().
constexpr double kFlightCost = 50;

// What the pilot runs have found of the classes before `known`.
struct AgeClasses {
  std::int32_t known = 1;
  std::array<double, kAgeClasses> survival{1};  // the packets a history that enter, with no splits
  std::array<double, kAgeClasses> flights{};    // of each of those packets in the class

  // The splits that keep about so many packets a history in every class.
  AgeSplits splits_for(double packets) const {
    AgeSplits splits;
    double copies = 1;
    for (std::int32_t i = 1; i < known; ++i) {
      const double wanted = std::round(std::log2(packets / (copies * survival[i])));
      splits.set(i, static_cast<int>(std::clamp<double>(wanted, 0, AgeSplits::kMostDoublings)));
      copies *= splits.copies(i);
    }
    return splits;
  }

  // Those that a packet has become in the last class.
  double copies_with(AgeSplits splits) const {
    double copies = 1;
    for (std::int32_t i = 1; i < known; ++i) copies *= splits.copies(i);
    return copies;
  }

  // The flights of a history.
  double flights_with(AgeSplits splits) const {
    double sum = 0;
    double copies = 1;
    for (std::int32_t i = 0; i < known; ++i) {
      copies *= splits.copies(i);
      sum += copies * survival[i] * flights[i];
    }
    return sum;
  }

  // Takes in a pilot run of so many histories, which had that policy.
  void learn(const PilotTallies& seen, double histories, const TransportPolicy& policy) {
    flights[0] = seen.flights[0] / histories;
    double copies = 1;
    for (std::int32_t i = 1; i < policy.last_age_class && seen.arrivals[i] >= kFewestArrivals;
         ++i) {
      survival[i] = seen.arrivals[i] / (copies * histories);
      copies *= policy.age_splits.copies(i);
      flights[i] = seen.flights[i] / (seen.arrivals[i] * policy.age_splits.copies(i));
      known = std::max(known, i + 1);
    }
  }

  // A guess at the flights of a packet through the next classes. Those of a class are four times
  // those of the one before, until jumps take over.
  double flights_ahead() const {
    const double growth =
        known > 2 ? std::clamp(flights[known - 1] / flights[known - 2], 1.0, 4.0) : 2;
    return flights[known - 1] * std::pow(growth, kClassesPerPilot);
  }
};

AgeClasses measure_classes(const RunContext& context, double run_histories,
                           TransportPolicy policy) {
  const double most = std::min(kMostPilotHistories, kPilotShare * run_histories);
  AgeClasses classes;
  policy.is_pilot = true;
  double flights = 0;
  for (std::int64_t first = 0; most >= kPilotPackets;) {
    const std::int32_t known = classes.known;
    const double histories =
        std::ceil(known == 1 ? most : std::min(most, kPilotPackets / classes.survival[known - 1]));
    policy.age_splits = classes.splits_for(kPilotPackets / histories);
    policy.last_age_class = std::min(known + kClassesPerPilot, kAgeClasses - 1);
    flights += histories * classes.flights_with(policy.age_splits) +
               kPilotPackets * classes.flights_ahead();
    if (flights > kPilotWorkShare * run_histories * classes.flights_with({})) break;

    KernelArgs args = context.args(policy, kAgeStreams);
    args.scene.camera_count = 0;
    args.scene.peels_off_launches = false;
    const auto count = static_cast<std::int64_t>(histories);
    if (context.monitor.agree(0) || context.follow(args, first, count, 0).work.histories < count)
      return {};
    first += count;
    classes.learn(context.pilot_tallies(), histories, policy);
    if (classes.known == known) break;
  }
  return classes;
}

}  // namespace

void choose_age_splits(const RunContext& context, double histories, RunPlan& plan) {
  if (!context.method.importance_sampling || !can_jump(context.method, context.matter)) return;
  TransportPolicy policy = plan.policy;
  // Stretching would end most of the copies, and give their weight to the others.
  policy.later_stretch = 0;
  // Forced flights and the map serve images. In a thick scatterer they leave the weights uneven.
  const bool for_images = !context.cameras.all().empty();
  if (!for_images) {
    policy.forced = context.method.forced.value_or(context.matter.has(Trait::kNegativeExtinction));
    policy.typical_weight = nullptr;
    policy.roulette_below = std::min(policy.roulette_below, 0.5);
  }
  const AgeClasses classes = measure_classes(context, histories, policy);
  const double plain = classes.flights_with({});
  const double allowed = plain * (1 + (for_images ? kExtraFlightsForImages : kExtraFlights));
  double packets = kMostPackets;
  while (classes.flights_with(classes.splits_for(packets)) > allowed) packets /= std::sqrt(2.0);
  policy.age_splits = classes.splits_for(packets);
  const bool splits = classes.copies_with(policy.age_splits) >= kFewestCopies;
  // The other pilot runs end their packets long before they have left a thick scatterer.
  const double flights = splits ? classes.flights_with(policy.age_splits) : plain;
  plan.cost_per_history = std::max(plan.cost_per_history, kFlightCost * flights);
  if (!splits) return;

  context.log.debug("splitting by age keeps ", packets, " packets a history up to class ",
                    classes.known - 1, ", for ", flights / plain, " times the flights");
  plan.policy = policy;
  if (!for_images) plan.typical_weight = {};
}

}  // namespace amplux
