// A packet outside the pool: a new one, a member of a power iteration, or one exact ray.
#pragma once

#include <cstdint>

#include "grid/grid.hpp"
#include "source/emission.hpp"

namespace amplux {

// How a packet gets the direction of its next flight.
enum class PendingEvent : std::int32_t { kScatter, kIsotropic, kKeep, kFloor };

struct SourceSite {
  Vec3 position;
  Direction direction;
  std::int32_t cell;
  PendingEvent pending;
  double weight;
  std::int32_t group = 0;
  double frequency = 0;  // once it has flown through a scene in which that changes
};

AMPLUX_INLINE SourceSite site_of(const Emission& emission, const GridView& grid) {
  const PendingEvent pending =
      emission.is_isotropic() ? PendingEvent::kIsotropic : PendingEvent::kKeep;
  if (emission.kind == EmitterKind::kVolume) {
    return {grid.point_in(emission.cell, emission.position),
            emission.direction,
            emission.cell,
            pending,
            emission.weight,
            emission.group};
  }
  return {emission.position, emission.direction, grid.locate(emission.position),
          pending,           emission.weight,    emission.group};
}

}  // namespace amplux
