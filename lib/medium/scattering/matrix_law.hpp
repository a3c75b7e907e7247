// Scattering by a Mueller matrix: the dipole's, or a row of a table. An angle is given by its
// turn, 1 - cos(angle), which a float resolves inside a forward peak.
#pragma once

#include <cstdint>

#include "base/random.hpp"
#include "medium/dust/mixture_view.hpp"
#include "medium/scattering/phase_function.hpp"
#include "medium/scattering/polarization.hpp"

namespace amplux {

// The last i below count - 1 with rising[i] <= value; or 0.
template <class T>
AMPLUX_INLINE std::int32_t interval_of(const T* rising, std::int32_t count, T value) {
  std::int32_t first = 0;
  for (std::int32_t span = count - 1; span > 1; span -= span / 2) {
    first += value >= rising[first + span / 2] ? span / 2 : 0;
  }
  return first;
}

AMPLUX_INLINE double turn_between(Direction in, Direction out) {
  const Vec3 step = to_vector(out) - to_vector(in);
  return min(0.5 * dot(step, step), 2.0);
}

// Turns a packet through an angle at which the matrix is `m`. If `light` is not null, the azimuth
// follows its polarisation, by rejection.
AMPLUX_INLINE Direction turn_by(const Mueller& m, float turn, Direction in, Polarization* light,
                                std::uint64_t& random) {
  const float sine = std::sqrt(max(turn * (2 - turn), 0.0F));
  while (true) {
    const Direction out = deflected(in, 1 - turn, sine, static_cast<float>(next_uniform(random)));
    if (light == nullptr) return out;
    const Scattered result = scatter_by(m, *light, in, out);
    const double most =
        m.s11 + std::fabs(m.s12) * std::sqrt(light->q * light->q + light->u * light->u);
    if (result.intensity < most * next_uniform(random)) continue;
    *light = result.polarization;
    return out;
  }
}

struct MatrixLaw {
  const MatrixView* table;  // null for the dipole
  std::int32_t row;

  AMPLUX_INLINE Mueller at(float turn) const {
    if (table == nullptr) {
      constexpr auto kScale = static_cast<float>(3 / (16 * kPi));
      const float sine_squared = turn * (2 - turn);
      const float even = kScale * (2 - sine_squared);
      const float odd = 2 * kScale * (1 - turn);
      return {even, -kScale * sine_squared, even, odd, 0, odd};
    }
    const std::int32_t i = interval_of(table->turns, table->angles, turn);
    const float width = table->turns[i + 1] - table->turns[i];
    const float far = width > 0 ? min((turn - table->turns[i]) / width, 1.0F) : 0.0F;
    const float near = 1 - far;
    const Mueller a = elements()[i];
    const Mueller b = elements()[i + 1];
    return {near * a.s11 + far * b.s11, near * a.s12 + far * b.s12, near * a.s22 + far * b.s22,
            near * a.s33 + far * b.s33, near * a.s34 + far * b.s34, near * a.s44 + far * b.s44};
  }

  AMPLUX_INLINE Mueller between(Direction in, Direction out) const {
    return at(static_cast<float>(turn_between(in, out)));
  }

  // From s11, which is the law of the angle for any polarisation.
  AMPLUX_INLINE float draw_turn(std::uint64_t& random) const {
    while (table == nullptr) {
      const double mu = 2 * next_uniform(random) - 1;
      if (2 * next_uniform(random) <= 1 + mu * mu) return static_cast<float>(1 - mu);
    }
    const std::int32_t intervals = table->angles - 1;
    const double place = (1 - next_uniform(random)) * intervals;
    const auto first = static_cast<std::int32_t>(place);
    const AngleColumn column = table->columns[std::int64_t{row} * intervals + first];
    const bool own = place - first < column.entry.keep;
    const std::int32_t i = own ? first : column.entry.alias;
    const double part =
        draw_tilted(own ? column.own_slope : column.alias_slope, next_uniform(random));
    return table->turns[i] + static_cast<float>(part) * (table->turns[i + 1] - table->turns[i]);
  }

  AMPLUX_INLINE Direction scatter(Direction in, Polarization* light, std::uint64_t& random) const {
    const float turn = draw_turn(random);
    return turn_by(light == nullptr ? Mueller{} : at(turn), turn, in, light, random);
  }

 private:
  AMPLUX_INLINE const Mueller* elements() const {
    return table->elements + std::int64_t{row} * table->angles;
  }
};

}  // namespace amplux
