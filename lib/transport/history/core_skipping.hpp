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
#include "transport/history/flight.hpp"

namespace amplux::history {

// Adds the path in the core that goes with one scattering in the rim, which stands for a mean free
// path there. A long stride has covered some of it.
AMPLUX_STAGE void linger_in_core(const KernelArgs& args, const Collision& collision, Worker& worker,
                                 HistoryState& own) {
  const SceneView& whole = args.scene;
  const DopplerView& scene = *whole.doppler;
  Packet& packet = own.packet;
  const std::int32_t cell = packet.ray.cell;
  const std::int32_t group = dust_group(scene, cell, collision.frequency, own.memory);
  const Opacities by = opacities_at(whole.medium, scene.dust, cell, group, whole.gain_factor);
  if (by.absorption == 0 && !worker.fields.any()) return;
  const double stride = args.plan.forced ? 1 : stride_of(scene.hydrogen, packet);
  const double path = (1 / kRim + 1 - stride) /
                      scene.hydrogen.scattering(cell, collision.frequency, collision.frequency);
  const double light = packet.weight * dimmed_length(path, 0, by.absorption * path);
  own.absorbed += light * by.absorption;
  packet.weight *= std::exp(-by.absorption * path);
  if (!worker.fields.any()) return;
  // The rim is stretched over the core.
  const double offset = collision.frequency - kLymanAlphaFrequency;
  const double inside = (offset - std::copysign(packet.skip * collision.width, offset)) / kRim;
  const double frequency = (kLymanAlphaFrequency + inside) / packet.doppler;
  add_spectral_track(worker.fields, cell, field_entry(scene, cell, frequency, own), light, {}, by);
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
AMPLUX_INLINE void leave_core(const KernelArgs& args, const Collision& collision, Outgoing& after,
                              HistoryState& own) {
  const double core = own.packet.skip * collision.width;
  double distance = std::fabs(collision.frequency - kLymanAlphaFrequency);
  if (distance < core) return;
  const double doppler = doppler_factor(collision.velocity, after.direction);
  if (std::fabs(after.frequency * doppler - kLymanAlphaFrequency) >= core) return;
  const double x = (collision.frequency - kLymanAlphaFrequency) / collision.width;
  // In the wing the steps are short, and the light comes out where it went in.
  if (std::fabs(x - collision.along) < kAtomCore)
    distance = collision.width * draw_resonant_exit(own.packet.skip, own.random);
  // Recoil makes the blue side the fainter, by Boltzmann's factor.
  const double energy = 4 * args.scene.doppler->hydrogen.recoil * kLymanAlphaFrequency * distance /
                        (collision.width * collision.width);
  const bool blue = next_uniform(own.random) * (1 + wide_exp(static_cast<float>(energy))) <= 1;
  after.frequency = (kLymanAlphaFrequency + (blue ? distance : -distance)) / doppler;
}

// The same for the packet itself, with the path that it is spared.
AMPLUX_INLINE void skip_core(const KernelArgs& args, const Collision& collision, Outgoing& after,
                             Worker& worker, HistoryState& own) {
  const double core = own.packet.skip * collision.width;
  const double distance = std::fabs(collision.frequency - kLymanAlphaFrequency);
  if (distance >= core && distance < (1 + kRim) * core)
    linger_in_core(args, collision, worker, own);
  leave_core(args, collision, after, own);
}

}  // namespace amplux::history
