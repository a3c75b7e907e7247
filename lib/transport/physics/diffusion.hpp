// The diffusion of light: its coefficients in a cell, and its paths in a sphere.
#pragma once

#include "transport/physics/kernel_support.hpp"

namespace amplux {

// Light diffuses if it forgets its direction this many times before it is absorbed or shifted.
inline constexpr double kLeastMixings = 100;

// The coefficients of one cell for one packet's light, per local unit of length. By default light
// cannot jump there.
struct Diffuser {
  double absorption = 0;  // negative for gain
  double scattering = 0;
  double transport = 0;  // the sum of (1 - g) scattering
  double mixing = 0;     // the sum of (1 - |g|) scattering, at which light forgets its direction
  double reemitted = 0;  // the part of the absorption that dust emits again at other wavelengths
  double drift = 0;      // a jump's mean path must stay below 1 / (6 drift)
  double reach = kInfinity;  // and its radius below this

  AMPLUX_INLINE void add(double more_absorption, double more_scattering, double asymmetry) {
    absorption += more_absorption;
    scattering += more_scattering;
    transport += (1 - asymmetry) * more_scattering;
    mixing += (1 - std::fabs(asymmetry)) * more_scattering;
  }

  // The rate at which a quadrupole of the intensity decays, with g^2 for the second Legendre moment
  // of the phase function.
  AMPLUX_INLINE double damping() const { return transport * (2 - transport / scattering); }

  // k^2 / absorption, the inverse of the diffusion coefficient. It is that of transport theory to
  // first order in the absorption, which the quadrupole gives.
  AMPLUX_INLINE double resistance() const {
    return 3 * (absorption + transport) / (1 + 4 * absorption / (5 * damping()));
  }

  // Whether the albedo is so near 1 that light diffuses.
  AMPLUX_INLINE bool diffuses() const { return mixing > 0 && kLeastMixings * change() <= mixing; }

  // The largest radius at which |x| is at most `most`.
  AMPLUX_INLINE double radius_for(double most) const {
    return change() > 0 ? min(most / std::sqrt(change() * resistance()), reach) : reach;
  }

 private:
  AMPLUX_INLINE double change() const {
    return std::fabs(absorption - reemitted) + reemitted + drift;
  }
};

// The grey medium and the dust in one wavelength group. In radiative `equilibrium` the dust emits
// again what it absorbs.
AMPLUX_INLINE Diffuser diffuser_at(const MediumView& medium, const MixtureView& dust,
                                   std::int32_t cell, std::int32_t group, bool equilibrium) {
  Diffuser sum;
  sum.add(medium.opacity[cell].absorption, medium.opacity[cell].scattering,
          medium.asymmetry_at(cell));
  for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
    const double column = dust.column_at(kind, cell);
    const GroupOptics& optics = dust.optics_of(kind, group);
    sum.add(column * optics.absorption, column * optics.scattering, optics.asymmetry);
    if (equilibrium) sum.reemitted += column * max(optics.absorption, 0.0F);
  }
  return sum;
}

// (sinh x / x - 1) / x^2, for x^2 = `square` from -9 to 9.
AMPLUX_INLINE double sinh_excess(double square) {
  double sum = 1;
  for (int n = 24; n > 2; n -= 2) sum = 1 + sum * square * (1.0 / (n * (n + 1)));
  return sum / 6;
}
AMPLUX_INLINE double sinh_ratio(double square) { return 1 + square * sinh_excess(square); }
// (cosh x - 1) / x^2.
AMPLUX_INLINE double cosh_excess(double square) {
  return 0.5 * sinh_ratio(square / 4) * sinh_ratio(square / 4);
}

// The distribution of the path that light has behind it at the distance r from the centre of a
// sphere of radius R. It is a sum of terms n = 1, 2, ..., each of which is 0 with the chance
// (1 - r / R)^2, and otherwise exponential with the mean resistance R^2 / (n^2 pi^2 + x^2).
struct DiffusionPath {
  double scale;   // resistance R^2
  double square;  // x^2
  double part;    // r / R

  // The later terms are replaced by their mean.
  AMPLUX_INLINE double draw(std::uint64_t& random) const {
    constexpr int kTerms = 8;
    const double chance = part * (2 - part);
    double sum = chance / (kPi * kPi * (kTerms + 0.5));
    for (int n = 1; n <= kTerms; ++n) {
      const auto u = static_cast<float>(min(next_uniform(random) / chance, 1.0));
      sum -= fast_log(u) / (n * n * kPi * kPi + square);
    }
    return scale * sum;
  }
};

// A sphere that a plane wall cuts in half, with a source on its axis and no absorption. Mirrored
// into the source's half, the light is that of a uniform sphere, so each mean below is a series in
// Legendre polynomials.
struct HalvedSphere {
  double radius;
  double offset;      // s, the distance of the source from the wall over the radius; at most 0.8
  double own, other;  // the diffusion coefficients D of the source's half and of the other

  // The chance that light which has touched the wall leaves by the other half.
  AMPLUX_INLINE double crossing() const { return other / (own + other); }

  // The mean paths in the other half and in the source's.
  AMPLUX_INLINE double far_track() const {
    return radius * radius * ((1 - offset * offset) / 6 - untouched()) / (own + other);
  }
  AMPLUX_INLINE double near_track() const {
    return radius * radius * untouched() / own + far_track();
  }

  // Samples the path per unit of distance from the wall, at the wall, of light that has touched it
  // and leaves at `height` times R from it. The mean is exact. For a source at the centre, so are
  // the covariance with the height, by kSlope, and the variance, by a chance to end that rises
  // along the track.
  AMPLUX_INLINE double draw_track_at_wall(double height, std::uint64_t& random) const {
    constexpr double kSlope = 0.523;
    constexpr double kFirstRate = 0.76548, kRise = 0.27709;
    const double root = std::sqrt(1 + offset * offset);
    const double touched = 2 * (1 - offset) / (root * (1 + offset + root));
    const double mean_height = gained_distance() / touched;
    const double deviate = -fast_log(static_cast<float>(next_uniform(random)));
    const double spread =
        (std::sqrt(kFirstRate * kFirstRate + 2 * kRise * deviate) - kFirstRate) / kRise;
    return spread * (1 - kSlope * height) / (1 - kSlope * mean_height) * radius * mean_height /
           (own + other);
  }

  // The factor on a displacement along the wall. Within a mean free path l = 3 D of the wall, the
  // flux along it is less than diffusion's, in all by (l1 - l2)^2 / 16 times the gradient.
  AMPLUX_INLINE double along_wall() const {
    const double deficit = 9.0 / 8 * (own - other) * (own - other) / (own + other);
    return std::sqrt(1 - 3 * deficit * gained_distance() / (radius * (1 - offset * offset)));
  }

 private:
  // The mean path before the light first touches the wall, in units of R^2 / D.
  AMPLUX_INLINE double untouched() const {
    constexpr double kTerms[] = {-81.0 / 32768, 23.0 / 6144, -19.0 / 3072, 3.0 / 256,
                                 -11.0 / 384,   7.0 / 48,    3.0 / 8};
    double sum = 0;
    for (const double term : kTerms) sum = term + offset * offset * sum;
    return offset * (sum - offset / 2);
  }

  // The mean distance from the wall at the exit less that at the start, over the radius.
  AMPLUX_INLINE double gained_distance() const {
    const double root = std::sqrt(1 + offset * offset);
    return (offset * offset + 1 / (1 + root)) / root - offset;
  }
};

// A point, and the cell that holds it.
struct CellPoint {
  std::int32_t cell;
  Vec3 position;
};

// One side of a wall between two cells. `normal` points from the first cell to the second, and is
// mirrored on the far side of a mirror face.
struct WallSide : CellPoint {
  Vec3 normal;
  double resistance;  // as in Diffuser
};

}  // namespace amplux
