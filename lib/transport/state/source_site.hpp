// A packet outside the pool: a new one, a member of a power iteration, or one exact ray.
#pragma once

#include <cstdint>

#include "grid/grid.hpp"
#include "source/emission.hpp"

namespace amplux {

// How a packet gets the direction of its next flight.
enum class Heading : std::int32_t { kScatter, kIsotropic, kKeep, kFloor };

struct Site {
  Vec3 position;
  Direction direction;
  std::int32_t cell;
  Heading heading;
  double weight;
  std::int32_t group = 0;
  double frequency = 0;  // once it has flown through a scene in which that changes
};

AMPLUX_INLINE Site site_of(const Emission& emission, const GridView& grid) {
  const Heading heading = emission.is_isotropic() ? Heading::kIsotropic : Heading::kKeep;
  if (emission.kind == EmitterKind::kVolume) {
    return {grid.point_in(emission.cell, emission.position),
            emission.direction,
            emission.cell,
            heading,
            emission.weight,
            emission.group};
  }
  return {emission.position, emission.direction, grid.locate(emission.position),
          heading,           emission.weight,    emission.group};
}

}  // namespace amplux
