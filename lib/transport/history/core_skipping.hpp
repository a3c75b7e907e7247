// Deep in hydrogen, light in the core of Lyman-alpha scatters very often and gets nowhere. So it is
// kept out of the offsets below Packet::skip.
//
// A scattering that would take it there sends it out again at once, on either side, as such
// scatterings bring light in. That keeps detailed balance, so the light outside the core is as it
// would have been. The core has the intensity of its rim, so the path that is left out can be made
// up for, and with it what dust absorbs there. Light that starts in the core meets a fast atom
// (Ahn, Lee & Lee 2002).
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

// Sets the packet's clearance, a_tau0 and x_crit for its present position.
AMPLUX_STAGE void update_surroundings(const SceneView& scene, HistoryState& state) {
  const DopplerView& matter = *scene.doppler;
  Packet& packet = state.packet;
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

// The factor on the length of a free flight, which is above 1 only in the rim. It makes up for the
// diffusion through space that light would have had in the skipped core. That goes as the integral
// of 1 / profile over x: of x^2 in the wing, and of next to nothing at x < 3.
AMPLUX_INLINE double flight_stretch(const HydrogenView& hydrogen, const Packet& packet) {
  constexpr double kWing = 3;
  if (packet.x_crit <= kWing || packet.ray.cell == kNoCell) return 1;
  const double x =
      std::fabs(hydrogen.cells[packet.ray.cell].offset(packet.frequency * packet.doppler));
  if (x < packet.x_crit || x >= (1 + kRim) * packet.x_crit) return 1;
  const double within = kWing / packet.x_crit;
  return std::sqrt(1 + (1 - within * within * within) / ((1 + kRim) * (1 + kRim) * (1 + kRim) - 1));
}

// Scores the absorption and the track of the skipped path that goes with one scattering in the rim.
// That path is 1 / kRim mean free paths, less what flight_stretch() has added to the flight.
AMPLUX_STAGE void add_path_in_core(const KernelArgs& args, const Collision& collision,
                                   Worker& worker, HistoryState& state) {
  const SceneView& scene = args.scene;
  const DopplerView& matter = *scene.doppler;
  Packet& packet = state.packet;
  const std::int32_t cell = packet.ray.cell;
  const std::int32_t group = matter.dust_group(cell, collision.frequency, state.memory);
  const Opacities kappa = opacities_at(scene.medium, matter.dust, cell, group, scene.gain_factor);
  if (kappa.absorption == 0 && !worker.fields.any()) return;
  const double stretch = args.plan.forced ? 1 : flight_stretch(matter.hydrogen, packet);
  const double path = (1 / kRim + 1 - stretch) /
                      matter.hydrogen.scattering(cell, collision.frequency, collision.frequency);
  const double light = packet.weight * dimmed_length(path, 0, kappa.absorption * path);
  state.absorbed += light * kappa.absorption;
  packet.weight *= std::exp(-kappa.absorption * path);
  if (!worker.fields.any()) return;
  // The track's frequency maps the rim linearly onto the core.
  const double offset = collision.frequency - kLymanAlphaFrequency;
  const double inside = (offset - std::copysign(packet.x_crit * collision.width, offset)) / kRim;
  const double frequency = (kLymanAlphaFrequency + inside) / packet.doppler;
  add_spectral_track(worker.fields, cell, matter.field_entry(cell, frequency, state.memory), light,
                     {}, kappa);
}

// Atoms at resonance take light into the core, and out of it, at offsets x beyond it that follow
// erfc(x). That is even up to a speed u which follows (u - core) e^(-u^2).
AMPLUX_INLINE double draw_resonant_exit(double core, std::uint64_t& random) {
  while (true) {
    const double beyond = -std::log(next_uniform(random) * next_uniform(random)) / (2 * core);
    if (next_uniform(random) <= std::exp(-beyond * beyond))
      return core + beyond * next_uniform(random);
  }
}

// For light that an atom sends on its way `after`. A ray to a camera must leave the core as the
// packet does, since in an outflow the rim can be the last stop.
AMPLUX_INLINE void leave_core(const HydrogenView& hydrogen, const Collision& collision,
                              Outgoing& after, HistoryState& state) {
  const double core = state.packet.x_crit * collision.width;
  double distance = std::fabs(collision.frequency - kLymanAlphaFrequency);
  if (distance < core) return;
  const double doppler = doppler_factor(collision.velocity, after.direction);
  if (std::fabs(after.frequency * doppler - kLymanAlphaFrequency) >= core) return;
  const double x = (collision.frequency - kLymanAlphaFrequency) / collision.width;
  // In the wing the steps are short, and the light comes out where it went in.
  if (std::fabs(x - collision.along) < kAtomCore)
    distance = collision.width * draw_resonant_exit(state.packet.x_crit, state.random);
  // Recoil makes the blue side the fainter, by Boltzmann's factor.
  const double energy =
      4 * hydrogen.recoil * kLymanAlphaFrequency * distance / (collision.width * collision.width);
  const bool blue = next_uniform(state.random) * (1 + wide_exp(static_cast<float>(energy))) <= 1;
  after.frequency = (kLymanAlphaFrequency + (blue ? distance : -distance)) / doppler;
}

}  // namespace amplux::history
