// A packet outside the pool: a new one, a member of a power iteration, or one exact ray.
#pragma once

#include "grid/grid.hpp"
#include "source/emission.hpp"
#include "transport/state/rays.hpp"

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

  AMPLUX_INLINE Ray ray() const { return {position, direction, cell}; }
};

AMPLUX_INLINE SourceSite site_of(const Emission& emission, const GridView& grid) {
  const PendingEvent pending =
      emission.is_isotropic() ? PendingEvent::kIsotropic : PendingEvent::kKeep;
  const bool in_volume = emission.kind == EmitterKind::kVolume;
  const Vec3 position =
      in_volume ? grid.point_in(emission.cell, emission.position) : emission.position;
  const std::int32_t cell = in_volume ? emission.cell : grid.locate(position);
  return {position, emission.direction, cell, pending, emission.weight, emission.group};
}

}  // namespace amplux
