// Core skipping. Deep in hydrogen, light in the core of Lyman-alpha scatters very often and hardly
// moves. So it is kept out of the offsets |x| < x_crit, where x is in Doppler widths.
//
// A scattering that would take it into the core sends it out again at once, on either side, with
// the distribution with which such scatterings bring light in. That keeps detailed balance, so the
// light outside the core is unchanged. The core has the mean intensity of its rim, the offsets just
// beyond x_crit. So scatterings in the rim can make up for the path that is left out, and for what
// dust absorbs along it. Light that starts in the core scatters on a fast atom (Ahn, Lee & Lee
// 2002).
#pragma once

#include "transport/history/collision.hpp"

namespace amplux::history {

// The width of the rim, as a share of x_crit.
inline constexpr double kRim = 0.25;

// Within this many Doppler widths of its own resonance an atom scatters as in the core of the line,
// as in SKIRT. There the two upper levels act apart: a third of the light follows the dipole law
// and the rest is isotropic. Further out the levels interfere, and all of it follows the dipole
// law.
inline constexpr double kAtomCore = 0.2;

// x_crit, from the damping parameter a, and the optical depths to the outside at the centre of the
// line (tau0) and of absorption. It must be a small part of the offset (a tau0)^(1/3) at which
// light escapes (Smith et al. 2015). Dust lets only the quickest light out, so it narrows the core.
// In thinner gas the core ends where the Gaussian part of the profile alone is still opaque.
AMPLUX_INLINE double critical_offset(double damping, double tau0, double tau_absorption) {
  constexpr double kClear = 0.4;
  constexpr double kDusty = 0.2;
  constexpr double kHalfway = 0.1;  // the absorption along the whole path that is halfway to dusty
  constexpr double kOpaque = 1000;
  const double escape = damping * tau0 > 1 ? std::cbrt(damping * tau0) : 0;
  const double wing =
      escape * (kDusty + (kClear - kDusty) / (1 + escape * tau_absorption / kHalfway));
  return tau0 > kOpaque && wing < 4 ? max(wing, std::sqrt(std::log(tau0 / kOpaque))) : wing;
}

// Samples the offset x > x_crit at which atoms in resonance take light into or out of the core. Its
// density is erfc(x): uniform up to an atom's speed u, whose density is (u - x_crit) e^(-u^2).
AMPLUX_INLINE double draw_resonant_exit(double x_crit, std::uint64_t& random) {
  while (true) {
    const double beyond = -std::log(next_uniform(random) * next_uniform(random)) / (2 * x_crit);
    if (next_uniform(random) <= std::exp(-beyond * beyond))
      return x_crit + beyond * next_uniform(random);
  }
}

// The steps of core skipping for one history.
struct CoreSkipping : HistoryView {
  // Sets the packet's clearance, a_tau0 and x_crit for its present position.
  AMPLUX_STAGE void update_surroundings() const {
    const std::int32_t cell = packet.ray.cell;
    packet.clearance = packet.a_tau0 = packet.x_crit = 0;
    if (cell == kNoCell) return;
    packet.clearance = max(matter.navigator.grid.clearance(cell, packet.ray.position), 0.0);
    if (!matter.hydrogen.is_in(cell)) return;
    const HydrogenCell gas = matter.hydrogen.cells[cell];
    const EscapeColumn column = matter.escape_columns[cell];
    const double length =
        min<double>(packet.clearance + column.beyond / gas.density, column.most / gas.density);
    const double tau0 = matter.hydrogen.strength(cell) * length;
    packet.a_tau0 = gas.damping() * tau0;
    if (!matter.skips_core) return;
    const std::int32_t group =
        matter.dust_group(cell, packet.frequency * packet.doppler, state.memory);
    const double absorption = opacities_at(scene.medium, matter.dust, cell, group).absorption;
    packet.x_crit = critical_offset(gas.damping(), tau0, std::fabs(absorption) * length);
  }

  // The factor on the length of a free flight, which is above 1 only in the rim. It makes up for
  // the diffusion through space that light would have had in the skipped core. That goes as the
  // integral of 1 / profile over x: of x^2 in the wing, and of next to nothing at x < 3.
  AMPLUX_INLINE double flight_stretch() const {
    constexpr double kWing = 3;
    if (packet.x_crit <= kWing || packet.ray.cell == kNoCell) return 1;
    const HydrogenCell gas = matter.hydrogen.cells[packet.ray.cell];
    const double x = std::fabs(gas.offset(packet.frequency * packet.doppler));
    if (x < packet.x_crit || x >= (1 + kRim) * packet.x_crit) return 1;
    const double within = kWing / packet.x_crit;
    return std::sqrt(1 +
                     (1 - within * within * within) / ((1 + kRim) * (1 + kRim) * (1 + kRim) - 1));
  }

  // Scores the absorption and the track of the skipped path that goes with one scattering in the
  // rim. That path is 1 / kRim mean free paths, less what flight_stretch() has added to the flight.
  AMPLUX_STAGE void add_path_in_core(const Collision& collision) const {
    const std::int32_t cell = packet.ray.cell;
    const std::int32_t group = matter.dust_group(cell, collision.frequency, state.memory);
    const Opacities kappa = opacities_at(scene.medium, matter.dust, cell, group, scene.gain_factor);
    if (kappa.absorption == 0 && !worker.fields.any()) return;
    const double stretch = args.policy.forced ? 1 : flight_stretch();
    const double path = (1 / kRim + 1 - stretch) /
                        matter.hydrogen.scattering(cell, collision.frequency, collision.frequency);
    const double light = packet.weight * attenuated_path(path, 0, kappa.absorption * path);
    state.absorbed += light * kappa.absorption;
    packet.weight *= std::exp(-kappa.absorption * path);
    if (!worker.fields.any()) return;
    // The track's frequency maps the rim linearly onto the core.
    const double offset = collision.frequency - kLymanAlphaFrequency;
    const double inside = (offset - std::copysign(packet.x_crit * collision.width, offset)) / kRim;
    const double frequency = (kLymanAlphaFrequency + inside) / packet.doppler;
    add_spectral_track(worker.fields, cell, matter.field_entry(cell, frequency, state.memory),
                       light, {}, kappa);
  }

  // If an atom has sent light from outside the core into it, gives `after` a frequency outside
  // again.
  AMPLUX_INLINE void leave_core(const Collision& collision, Outgoing& after) const {
    const double core = packet.x_crit * collision.width;
    double distance = std::fabs(collision.frequency - kLymanAlphaFrequency);
    if (distance < core) return;
    const double doppler = doppler_factor(collision.velocity, after.direction);
    if (std::fabs(after.frequency * doppler - kLymanAlphaFrequency) >= core) return;
    const double x = (collision.frequency - kLymanAlphaFrequency) / collision.width;
    // In the wing the steps in frequency are short, and the light comes out at the |x| at which it
    // went in.
    if (std::fabs(x - collision.along) < kAtomCore)
      distance = collision.width * draw_resonant_exit(packet.x_crit, state.random);
    // Recoil makes the blue side the fainter, by Boltzmann's factor.
    const double energy = 4 * matter.hydrogen.recoil * kLymanAlphaFrequency * distance /
                          (collision.width * collision.width);
    const bool blue = next_uniform(state.random) * (1 + wide_exp(static_cast<float>(energy))) <= 1;
    after.frequency = (kLymanAlphaFrequency + (blue ? distance : -distance)) / doppler;
  }
};

}  // namespace amplux::history
