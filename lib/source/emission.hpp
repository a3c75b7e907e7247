// Draws the position, direction, wavelength group and weight of a new packet.
#pragma once

#include <cmath>
#include <cstdint>

#include "base/directions.hpp"
#include "base/random.hpp"
#include "source/emitters.hpp"

namespace amplux {

// A packet as a source launches it, in local coordinates.
struct Emission {
  EmitterKind kind;
  // From a volume, `position` is a point of the unit cube, to be mapped onto `cell`.
  std::int32_t cell;
  Vec3 position;
  Direction direction;  // a placeholder if is_isotropic(): the kernel then draws it
  double weight;
  bool enters;  // false if it misses the grid
  std::int32_t group;
  const Emitter* emitter;
  float tilt = 0;            // as in GroupDraw
  float cell_tau = 0;        // for point_of_emission()
  bool is_directed = false;  // aim() has drawn its direction

  AMPLUX_INLINE bool is_from_inside() const {
    return kind == EmitterKind::kInnerPoint || kind == EmitterKind::kVolume;
  }
  AMPLUX_INLINE bool is_isotropic() const { return is_from_inside() && !is_directed; }
};

// The emitter that a block of random numbers selects.
AMPLUX_INLINE const Emitter& emitter_for(const EmittersView& sources, RandomBlock which) {
  return sources.emitters[sources.choice.draw(wide_uniform(which.a, which.b))];
}

// Prefetches the entries of a volume source's tables that emit() is likely to read.
AMPLUX_INLINE void prefetch_emission(const EmittersView& sources, RandomBlock which) {
  const Emitter& emitter = emitter_for(sources, which);
  if (emitter.kind != EmitterKind::kVolume) return;
  const auto column =
      static_cast<std::int32_t>(wide_uniform(which.c, which.d) * emitter.cells.size);
  prefetch(emitter.cells.entries + column);
  prefetch(emitter.cell_shares + column);
}

// `along`, turned towards a random azimuth by the angle whose cosine is 1 - `versine`. It is in
// double precision, so that it hits a grid from a million grid sizes away.
AMPLUX_INLINE Vec3 tilted(Vec3 along, double versine, std::uint64_t& random) {
  Vec3 across = cross(along, std::fabs(along.z) < 0.5 ? Vec3{0, 0, 1} : Vec3{1, 0, 0});
  across = (1 / norm(across)) * across;
  const UnitCircle azimuth = on_unit_circle(static_cast<float>(next_uniform(random)));
  const Vec3 side = azimuth.cos * across + azimuth.sin * cross(along, across);
  return (1 - versine) * along +
         std::sqrt(max(versine * (2 - versine), 0.0) / dot(side, side)) * side;
}

// A random point of the hemisphere of a star that faces the direction `seen_from`, uniform over the
// star's projected disk, since there is no limb darkening.
AMPLUX_INLINE Vec3 point_on_star(const Emitter& star, Vec3 seen_from, std::uint64_t& random) {
  if (star.radius == 0) return star.position;
  const double versine = 1 - std::sqrt(next_uniform(random));
  return star.position + star.radius * tilted(seen_from, versine, random);
}

// A packet with the weight of its emitter, and a wavelength group from its spectrum if it has one.
AMPLUX_INLINE Emission emission_of(const Emitter& emitter, std::uint64_t& random) {
  Emission emission{emitter.kind, 0, emitter.position, {0, 0, 1}, emitter.weight,
                    true,         0, &emitter};
  if (emitter.spectrum.draws != nullptr) {
    const GroupDraw drawn =
        emitter.spectrum.draws[emitter.spectrum.choice.draw(1 - next_uniform(random))];
    emission.group = drawn.group;
    emission.weight *= drawn.weight;
    emission.tilt = drawn.tilt;
  }
  return emission;
}

// Puts a packet of a volume emitter in a cell, and for dust draws its wavelength group.
AMPLUX_INLINE void emit_from_cell(std::int32_t cell, std::uint64_t& random, Emission& emission) {
  const Emitter& emitter = *emission.emitter;
  emission.cell = cell;
  if (emitter.cell_taus != nullptr) emission.cell_tau = emitter.cell_taus[cell];
  const double share = emitter.cell_shares[cell];
  const double chance = launch_share(share, emitter.emitting_cells);
  if (emitter.cell_masses != nullptr) {
    const GroupDraw drawn = emitter.thermal->draw_weighted(cell, random);

    emission.group = drawn.group;
    emission.weight *= emitter.cell_masses[cell] * drawn.weight / chance;
    return;
  }
  emission.weight *= share / chance;
  if (!emitter.is_dust()) return;
  emission.group =
      emitter.thermal->draw_group(emitter.thermal->draw_temperature_index(cell, random), random);
}

// Launches one packet. `which` selects the emitter, and its cell or direction; `where` selects the
// point. `random` is a state for next_uniform(), and is used only to draw wavelengths.
AMPLUX_INLINE Emission emit(const EmittersView& sources, const Box& bounds,
                            const Boundaries& boundaries, RandomBlock which, RandomBlock where,
                            std::uint64_t& random) {
  const Emitter& emitter = emitter_for(sources, which);
  Emission emission = emission_of(emitter, random);
  const Vec3 part{uniform(where.a), uniform(where.b), uniform(where.c)};
  if (emitter.kind == EmitterKind::kVolume) {
    emission.position = part;
    emit_from_cell(emitter.cells.draw(wide_uniform(which.c, which.d)), random, emission);
  } else if (emitter.kind == EmitterKind::kCone) {
    std::uint64_t own = join_words(where.a, where.b);
    Vec3 direction = tilted(emitter.along, emitter.cap * wide_uniform(which.c, which.d), own);
    emission.position = point_on_star(emitter, direction, own);
    emission.enters = boundaries.enter(bounds, emission.position, direction);
    emission.direction = to_direction(direction);
    if (!emission.enters) emission.position = bounds.lower;
  } else if (emitter.kind != EmitterKind::kInnerPoint) {
    const Vec3 span = emitter.span;
    emission.position = emitter.corner + Vec3{part.x * span.x, part.y * span.y, part.z * span.z};
    emission.direction = to_direction(emitter.along);
  }
  if (emitter.kind == EmitterKind::kPatch) {
    const Vec3 line = emission.position - emitter.position;
    const double inverse = 1 / norm(line);
    emission.direction = to_direction(inverse * line);
    emission.weight *= inverse * inverse * inverse;
  } else if (emitter.kind == EmitterKind::kSky) {
    emission.direction = sample_lambert(emission.direction, uniform(which.c), uniform(which.d));
  }
  return emission;
}

}  // namespace amplux
