// The energy of a photon that diffuses among thermal electrons, by the Fokker-Planck equation of
// Kompaneets (1957), without stimulated scattering. e and theta are as in electrons.hpp.
//
// In N scatterings the electrons' motion changes ln e by 3 theta N with the variance 2 theta N, and
// recoil adds N to 1 / e. The two act in turn, over short steps, and lead to Wien's spectrum.
#pragma once

#include <cmath>
#include <cstdint>

#include "base/math.hpp"
#include "base/random.hpp"

namespace amplux {

// The largest 4 theta + e for which that equation is used.
inline constexpr double kMostComptonStep = 0.03;

// The cross-section times 1 - g, over Thomson's. It is right to first order in e and theta.
AMPLUX_INLINE double compton_transport(double theta, double e) {
  return (1 + 0.4 * theta) / (1 + 2.8 * e);
}

// Samples a standard normal deviate.
AMPLUX_INLINE double draw_normal(std::uint64_t& random) {
  const double squared = -2.0 * fast_log(static_cast<float>(next_uniform(random)));
  return std::sqrt(max(squared, 0.0)) *
         on_unit_circle(static_cast<float>(next_uniform(random))).cos;
}

// A photon on its way out of a region. Whatever its energy does, its path has the same integral of
// the diffusion coefficient. So the path is drawn as if the energy were to stay, and is stretched
// step by step as the transport coefficient changes.
struct ComptonDiffusion {
  double theta;
  double share;  // of the electrons in the transport coefficient, at the start
  double energy;
  double stretch = 1;       // the true path over the one that was drawn
  double last_stretch = 1;  // the same for its last step

  // The temperature and the factor on the recoil with which soft light gains energy at the
  // relativistic rate, and Wien's spectrum stays as it is.
  AMPLUX_INLINE double heat() const { return theta * (1 + 2.1 * theta); }
  AMPLUX_INLINE double recoil() const { return (1 + 2.1 * theta) * (1 + 2.8 * theta); }
  // The share of its energy that the photon loses per unit of transport optical depth.
  AMPLUX_INLINE double loss() const { return recoil() * energy - 4 * heat(); }

  // Takes the photon along a drawn path of this transport optical depth in electrons.
  AMPLUX_INLINE void follow(double tau, std::uint64_t& random) {
    constexpr double kThermalStep = 0.04;  // theta N
    constexpr double kRecoilStep = 0.25;   // e N
    constexpr double kRelaxed = 5;         // theta N; a spectrum relaxes as e^(-2 theta N)
    const double start = compton_transport(theta, energy);
    stretch = 0;
    for (double left = 1; left > 0;) {
      double part = left;
      if (theta * tau * left > kRelaxed && energy > theta && energy < 10 * theta) {
        // Quicker diffusion favours high energies at the end of the path.
        const double product = next_uniform(random) * next_uniform(random) * next_uniform(random);
        energy = -theta * (1 + 2.8 * share * theta) * std::log(product) + 1e-100;
        stretch += part * (1 + share * (compton_transport(theta, 3 * theta) / start - 1));
      } else {
        part = min(left, 1 / (tau * max(theta / kThermalStep, energy / kRecoilStep)));
        const double middle = energy / (1 + 0.5 * loss() * tau * part);
        const double ratio = compton_transport(theta, middle) / start;
        const double longer = part * (1 + share * (ratio - 1));
        const double steps = tau * ratio * longer;
        energy /= 1 + 0.5 * recoil() * energy * steps;
        if (theta > 0)
          energy *=
              std::exp(3 * heat() * steps + std::sqrt(2 * heat() * steps) * draw_normal(random));
        energy /= 1 + 0.5 * recoil() * energy * steps;
        stretch += longer;
      }
      left -= part;
    }
    last_stretch = 1 + share * (compton_transport(theta, energy) / start - 1);
  }
};

}  // namespace amplux
