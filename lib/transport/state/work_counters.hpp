// Counted work. Every automatic choice rests on it and never on the clock, so that a seed gives the
// same histories on any machine.
#pragma once

#include <cstdint>

#include "base/portability.hpp"

namespace amplux {

// The counted work after which a kernel returns, so that the host can report and cancel.
inline constexpr double kWorkPerSlice = 2e7;

// The operations that a worker or a batch has carried out.
struct WorkCounters {
  std::int64_t histories = 0;  // finished
  std::int64_t flights = 0;
  std::int64_t rays = 0;
  std::int64_t crossings = 0;  // of cells, by rays
  std::int64_t sightings = 0;  // tests of whether a camera sees a packet
  std::int64_t surcharge = 0;  // the cost of slower grids and laws, beyond that of the fastest

  // Roughly in nanoseconds of one core. Only ratios of it matter to a choice.
  AMPLUX_INLINE double cost() const {
    return static_cast<double>(40 * histories + 20 * flights + 25 * rays + 2 * crossings +
                               3 * sightings + surcharge);
  }

  void add(const WorkCounters& other) {
    histories += other.histories;
    flights += other.flights;
    rays += other.rays;
    crossings += other.crossings;
    sightings += other.sightings;
    surcharge += other.surcharge;
  }
};

}  // namespace amplux
