// Scattering by a Mueller matrix: Rayleigh's (a dipole's), or a row of a table. An angle is given
// by its versine, 1 - cos(angle), which a float resolves inside a forward peak.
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

AMPLUX_INLINE double versine_between(Direction in, Direction out) {
  const Vec3 step = to_vector(out) - to_vector(in);
  return min(0.5 * dot(step, step), 2.0);
}

// Deflects a packet through an angle at which the matrix is `m`. If `light` is not null, the
// azimuth is sampled for its polarisation, by rejection, and `light` is updated.
AMPLUX_INLINE Direction deflect_by(const Mueller& m, float versine, Direction in,
                                   Polarization* light, std::uint64_t& random) {
  const float sine = std::sqrt(max(versine * (2 - versine), 0.0F));
  while (true) {
    const Direction out =
        deflected(in, 1 - versine, sine, static_cast<float>(next_uniform(random)));
    if (light == nullptr) return out;
    const Scattered result = scatter_by(m, *light, in, out);
    const double most =
        m.s11 + std::fabs(m.s12) * std::sqrt(light->q * light->q + light->u * light->u);
    if (result.intensity < most * next_uniform(random)) continue;
    *light = result.polarization;
    return out;
  }
}

// A Mueller matrix as a function of the scattering angle, per steradian. A table is linear in the
// versine between its angles.
struct MatrixLaw {
  const MatrixView* table;  // null for the dipole
  std::int32_t row;         // the table's wavelength

  AMPLUX_INLINE Mueller at(float versine) const {
    if (table == nullptr) {
      constexpr auto kScale = static_cast<float>(3 / (16 * kPi));
      const float sine_squared = versine * (2 - versine);
      const float even = kScale * (2 - sine_squared);
      const float odd = 2 * kScale * (1 - versine);
      return {even, -kScale * sine_squared, even, odd, 0, odd};
    }
    const std::int32_t i = interval_of(table->versines, table->angles, versine);
    const float width = table->versines[i + 1] - table->versines[i];
    const float far = width > 0 ? min((versine - table->versines[i]) / width, 1.0F) : 0.0F;
    const float near = 1 - far;
    const Mueller a = elements()[i];
    const Mueller b = elements()[i + 1];
    return {near * a.s11 + far * b.s11, near * a.s12 + far * b.s12, near * a.s22 + far * b.s22,
            near * a.s33 + far * b.s33, near * a.s34 + far * b.s34, near * a.s44 + far * b.s44};
  }

  AMPLUX_INLINE Mueller between(Direction in, Direction out) const {
    return at(static_cast<float>(versine_between(in, out)));
  }

  // Samples the scattering angle from s11, which is its distribution for any polarisation.
  AMPLUX_INLINE float draw_versine(std::uint64_t& random) const {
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
        draw_linear(own ? column.own_slope : column.alias_slope, next_uniform(random));
    return table->versines[i] +
           static_cast<float>(part) * (table->versines[i + 1] - table->versines[i]);
  }

  AMPLUX_INLINE Direction scatter(Direction in, Polarization* light, std::uint64_t& random) const {
    const float versine = draw_versine(random);
    return deflect_by(light == nullptr ? Mueller{} : at(versine), versine, in, light, random);
  }

 private:
  AMPLUX_INLINE const Mueller* elements() const {
    return table->elements + std::int64_t{row} * table->angles;
  }
};

}  // namespace amplux
