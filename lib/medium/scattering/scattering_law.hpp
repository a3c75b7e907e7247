// The angular distribution with which light leaves a collision, in the scatterer's rest frame.
#pragma once

#include "medium/scattering/matrix_law.hpp"

namespace amplux {

struct ScatteringLaw {
  enum class Kind : std::uint8_t {
    kHenyeyGreenstein,  // Henyey & Greenstein's phase function, which leaves the light unpolarised
    kMatrix,            // a Mueller matrix
    kFloor,             // Lambert's law about +z
    kReemission,        // isotropic thermal emission, by dust that has absorbed the packet
  };

  Kind kind = Kind::kHenyeyGreenstein;
  float asymmetry = 0;  // g, the mean cosine of the scattering angle
  MatrixLaw matrix{};   // for kMatrix; the default is Rayleigh's

  AMPLUX_INLINE bool is_floor() const { return kind == Kind::kFloor; }

  // The phase function of unpolarised light, per steradian.
  AMPLUX_INLINE double phase(Direction in, Direction out) const {
    if (is_floor()) return max(out.z, 0.0F) / kPi;
    return kind == Kind::kMatrix ? matrix.between(in, out).s11
                                 : henyey_greenstein(asymmetry, in, out);
  }

  // The light that leaves along `out`. `polarization` is null in a run without polarisation.
  AMPLUX_INLINE Scattered towards(Direction in, Direction out,
                                  const Polarization* polarization) const {
    if (kind != Kind::kMatrix || polarization == nullptr) return {phase(in, out), {}};
    return scatter_by(matrix.between(in, out), *polarization, in, out);
  }

  // Samples the new direction. Only a matrix updates `polarization`, which may be null.
  AMPLUX_INLINE Direction sample(Direction in, Polarization* polarization,
                                 std::uint64_t& random) const {
    if (kind == Kind::kMatrix) return matrix.scatter(in, polarization, random);
    const auto u = static_cast<float>(next_uniform(random));
    const auto azimuth = static_cast<float>(next_uniform(random));
    return is_floor() ? sample_lambert({0, 0, 1}, u, azimuth)
                      : sample_henyey_greenstein(asymmetry, in, u, azimuth);
  }
};

}  // namespace amplux
