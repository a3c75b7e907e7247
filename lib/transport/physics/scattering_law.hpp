// The law by which a grain, the grey medium or the floor turns light, in its own frame.
#pragma once

#include <cstdint>

#include "transport/physics/opacities.hpp"

namespace amplux {

struct ScatteringLaw {
  enum class Kind : std::uint8_t { kSmooth, kMatrix, kFloor };

  Kind kind = Kind::kSmooth;
  float asymmetry = 0;
  MatrixLaw matrix{};  // a dipole's, without a table

  // That of the grey medium or of one kind of dust, in proportion to their scattering.
  AMPLUX_INLINE static ScatteringLaw draw(const MediumView& grey, const MixtureView& dust,
                                          std::int32_t cell, std::int32_t group,
                                          std::uint64_t& random) {
    const std::int32_t which = dust.kind_count > 0 ? draw_kind(dust, cell, group, random) : -1;
    MatrixLaw law{};
    const bool by_matrix = which < 0 ? grey.rayleigh : has_matrix(dust, which, group, random, law);
    return {by_matrix ? Kind::kMatrix : Kind::kSmooth,
            which < 0 ? grey.asymmetry_at(cell) : dust.optics_of(which, group).asymmetry, law};
  }

  AMPLUX_INLINE bool is_floor() const { return kind == Kind::kFloor; }

  // Per steradian, of unpolarised light.
  AMPLUX_INLINE double phase(Direction in, Direction out) const {
    if (is_floor()) return max(out.z, 0.0F) / kPi;
    return kind == Kind::kMatrix ? matrix.between(in, out).s11
                                 : henyey_greenstein(asymmetry, in, out);
  }

  // Only a matrix changes `polarization`, which may be null.
  AMPLUX_INLINE Direction turn(Direction in, Polarization* polarization,
                               std::uint64_t& random) const {
    if (kind == Kind::kMatrix) return matrix.scatter(in, polarization, random);
    const auto u = static_cast<float>(next_uniform(random));
    const auto around = static_cast<float>(next_uniform(random));
    return is_floor() ? sample_lambert({0, 0, 1}, u, around)
                      : sample_henyey_greenstein(asymmetry, in, u, around);
  }
};

}  // namespace amplux
