// A packet outside a kernel, or between two of its steps.
#pragma once

#include "grid/grid.hpp"
#include "source/aiming.hpp"
#include "source/wall_biasing.hpp"
#include "transport/state/rays.hpp"

namespace amplux {

// How a packet gets the direction of its next flight: by scattering, by isotropic emission, by
// keeping the one that it has, or by reflection from the floor.
enum class PendingEvent : std::int32_t { kScatter, kIsotropic, kKeep, kFloor };

// A packet about to fly: a new one, a split copy, a member of a power iteration, or a ray whose
// optical depth is to be measured.
struct SourceSite {
  Vec3 position;
  Direction direction;
  std::int32_t cell;
  PendingEvent pending;
  double weight;
  std::int32_t group = 0;  // its wavelength group
  double frequency = 0;    // in Hz, where frequencies change; 0 before its first flight

  AMPLUX_INLINE Ray ray() const { return {position, direction, cell}; }
};

AMPLUX_INLINE SourceSite site_of(const Emission& emission, const GridView& grid,
                                 const Box& bounds) {
  const PendingEvent pending =
      emission.is_isotropic() ? PendingEvent::kIsotropic : PendingEvent::kKeep;
  const bool in_volume = emission.kind == EmitterKind::kVolume;
  const auto [position, weight] =
      in_volume
          ? point_of_emission(grid, bounds, emission.cell, emission.position, emission.cell_tau)
          : WeightedPoint{emission.position, 1};
  const std::int32_t cell = in_volume ? emission.cell : grid.locate(position);
  return {position, emission.direction, cell, pending, emission.weight * weight, emission.group};
}

}  // namespace amplux
