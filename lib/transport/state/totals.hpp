// What the finished histories add up to, besides pixels and cells.
#pragma once

#include "tally/moments.hpp"
#include "tally/top_scores.hpp"
#include "transport/state/policy.hpp"

namespace amplux {

// The number of collisions in one region, and the sums of their weights w and of w^2.
struct WeightSums {
  double count, first, second;

  AMPLUX_INLINE void add(const WeightSums& other) {
    count += other.count;
    first += other.first;
    second += other.second;
  }
};

// The sums of the second and fourth powers of some scores.
struct EvenPowers {
  double second, fourth;

  AMPLUX_INLINE void add(double score) {
    second += score * score;
    fourth += (score * score) * (score * score);
  }
};

// The energy budget of a batch of histories, and its warnings.
struct BatchTotals {
  Moments escaped{}, absorbed{};
  EvenPowers imbalance{};  // of escaped + absorbed - 1 of a history, whose mean is 0
  TopScores top{};         // with gain, the largest values of escaped + |absorbed| of a history
  bool overflow = false;
  bool left_the_tables = false;  // light met dust at a wavelength beyond its table

  void add(const BatchTotals& other) {
    escaped.add(other.escaped);
    absorbed.add(other.absorbed);
    imbalance = {imbalance.second + other.imbalance.second,
                 imbalance.fourth + other.imbalance.fourth};
    top.add(other.top);
    overflow = overflow || other.overflow;
    left_the_tables = left_the_tables || other.left_the_tables;
  }
};

// What a pilot run measures.
struct PilotTallies {
  WeightSums regions[Regions::kCount];
  double first_collisions, later_collisions;  // their weights
  double scattering_chance;                   // summed over forced flights
  // By class of age: the packets that entered it, before they were split, and the flights in it.
  double arrivals[kAgeClasses], flights[kAgeClasses];
};

}  // namespace amplux
