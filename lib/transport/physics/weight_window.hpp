// The rules that keep weights in a window about a packet's level.
#pragma once

#include <cstdint>

#include "transport/state/worker.hpp"

namespace amplux {

// One roulette never multiplies a weight by more than the inverse of this. A faint packet may yet
// be amplified, or be the only one to reach a dark corner.
inline constexpr double kLeastSurvival = 0.25;

// Light that was amplified before it ever scattered is split into at most this many packets.
inline constexpr double kMostFirstCopies = 16;

// A packet is split above this many times its level.
inline constexpr double kSplitAbove = 2;

// Below this, a weight would stop falling.
inline constexpr double kLeastWeight = 0x1p-1022;

AMPLUX_INLINE double survival_chance(double weight, double threshold) {
  return max(min(weight / threshold, 1.0), kLeastSurvival);
}

AMPLUX_INLINE double most_first_copies(const TransportPolicy& plan) {
  return plan.population > 0 ? kMostFirstCopies : 1;
}

// The level of a history that was launched with the weight `launched`, at its first collision.
AMPLUX_INLINE double first_level(double weight, double launched, double most_copies) {
  return min(weight, max(launched, weight / most_copies));
}

// Takes one packet from a history's stack, which begins at `first` and has the weight `total`.
AMPLUX_INLINE SplitBankEntry take_copy(Worker& worker, std::int32_t& first, double& total) {
  const std::int32_t node = first;
  const SplitBankEntry waiting = worker.waiting.nodes[node];
  total -= waiting.weight;
  if (--worker.waiting.nodes[node].copies > 0) return waiting;
  first = waiting.next;
  if (first == kNoNode) total = 0;
  worker.waiting.give_back(node);
  return waiting;
}

}  // namespace amplux
