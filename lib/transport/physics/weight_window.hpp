// The weight window: Russian roulette below a packet's target weight, and splitting above it. Both
// keep the expected weight.
#pragma once

#include "transport/state/worker.hpp"

namespace amplux {

// One roulette never multiplies a weight by more than the inverse of this. A faint packet may yet
// be amplified, or be the only one to reach a dark corner.
inline constexpr double kLeastSurvival = 0.25;

// Light that was amplified before it ever scattered is split into at most this many packets.
inline constexpr double kMostFirstCopies = 16;

// A packet is split above this many times its target weight.
inline constexpr double kSplitAbove = 2;

// The least normal double. A packet ends below it, since rounding would keep its weight from
// falling.
inline constexpr double kLeastWeight = 0x1p-1022;

// The chance that a packet survives roulette, which then divides its weight by that chance.
AMPLUX_INLINE double survival_chance(double weight, double threshold) {
  return max(min(weight / threshold, 1.0), kLeastSurvival);
}

// The target weight that a history takes at its first collision: the packet's weight there, but
// after gain a smaller one, though not below the launch weight, so that the packet is split.
AMPLUX_INLINE double first_target_weight(double weight, double launch_weight, double most_copies) {
  return min(weight, max(launch_weight, weight / most_copies));
}
AMPLUX_INLINE double most_first_copies(const TransportPolicy& policy) {
  return policy.population > 0 ? kMostFirstCopies : 1;
}

// Counts a collision towards a packet's age, and returns the number of copies into which the packet
// is to be split; 0 if a pilot run ends it. `pilot` is null in any other run.
AMPLUX_INLINE int grow_older(const TransportPolicy& policy, PilotTallies* pilot, Age& age) {
  ++age.scatterings;
  if (pilot != nullptr) ++pilot->flights[age.reached];
  if (age.left() > 0 || age.reached + 1 == kAgeClasses) return 1;
  ++age.reached;
  if (pilot != nullptr) ++pilot->arrivals[age.reached];
  if (age.reached == policy.last_age_class) return 0;
  const int copies = policy.age_splits.copies(age.reached);
  age.share /= static_cast<float>(copies);
  return copies;
}

// The scatterings after which a random walk must pause, so that its packet can be split.
AMPLUX_INLINE double scatterings_until_split(const TransportPolicy& policy, const Age& age) {
  const bool may_split =
      policy.last_age_class > 0 || (policy.age_splits.bits >> (2 * age.reached)) > 3;
  return may_split ? age.left() : double{kInfinity};
}

// One history's stack of the copies that splitting has made and that have yet to be followed.
struct SplitBank {
  Arena<SplitBankEntry>& entries;
  std::int32_t& first;
  double& weight;  // of all the copies on the stack

  // The number of copies, not yet rounded, that bring an amplified packet to its target weight.
  // A history's packets together never weigh more than `population` times that target: `min_target`
  // rises instead. So the work stays bounded even where one flight gains a factor of e^50.
  AMPLUX_INLINE double copies_for(double packet_weight, double target, double population,
                                  double& min_target) const {
    if (packet_weight <= kSplitAbove * max(target, min_target)) return 1;
    min_target = max(min_target, (packet_weight + max(weight, 0.0)) / population);
    return packet_weight / max(target, min_target);
  }

  // Splits a packet into rint(`ratio`) equal copies and banks all but one. Returns the weight of
  // each.
  AMPLUX_INLINE double split(SplitPacket packet, double ratio) const {
    AMPLUX_EXPECT(ratio < 0x1p31);
    const auto copies = static_cast<std::int32_t>(std::rint(ratio));
    const double total = packet.site.weight;
    if (copies < 2) return total;
    packet.site.weight = total / copies;
    const std::int32_t node = entries.take();
    entries.nodes[node] = {first, copies - 1, packet};
    first = node;
    weight = max(weight, 0.0) + (total - packet.site.weight);
    return packet.site.weight;
  }

  // Removes the copy that was banked last.
  AMPLUX_INLINE SplitPacket pop() const {
    AMPLUX_EXPECT(first != kNoNode && entries.nodes[first].copies > 0);
    const SplitBankEntry top = entries.nodes[first];
    weight -= top.packet.site.weight;
    if (--entries.nodes[first].copies > 0) return top.packet;
    entries.give_back(first);
    first = top.next;
    if (first == kNoNode) weight = 0;
    return top.packet;
  }
};

}  // namespace amplux
