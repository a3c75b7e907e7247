// Neutral hydrogen as a kind of matter: resonant scattering of Lyman-alpha, with partial
// redistribution in frequency. x is the offset from the centre of the line, in Doppler widths.
#pragma once

#include "transport/history/core_skipping.hpp"

namespace amplux::history {

// An entry of MatterKinds, which describes the members.
struct LymanAlphaAtoms : HistoryView {
  static constexpr bool kScatters = true, kHasLines = true;

  AMPLUX_INLINE static void add_opacities(const LocalLight& at, Opacities& sum) {
    if (!at.scene.doppler->hydrogen.is_in(at.cell)) return;
    sum.add(0, at.scene.doppler->hydrogen.scattering(at.cell, at.from, at.to), 0);
  }

  // A quarter of a Doppler width in the core, and about a tenth of x in the wings.
  AMPLUX_INLINE static double smooth_step(const DopplerView& matter, std::int32_t cell,
                                          double frequency, bool /*rising*/) {
    if (!matter.hydrogen.is_in(cell)) return kInfinity;
    const HydrogenCell gas = matter.hydrogen.cells[cell];
    const double widths = max(0.25, 0.1 * std::fabs(gas.offset(frequency)) - 0.25);
    return widths * kLymanAlphaFrequency / gas.inverse_width;
  }

  AMPLUX_INLINE bool is_here() const { return matter.hydrogen.is_in(packet.ray.cell); }

  // In pure hydrogen the choice needs neither the Voigt profile nor a random number.
  AMPLUX_INLINE bool collide(double others, Collision& collision) const {
    const double frequency = collision.frequency;
    if (others != 0) {
      const double own = matter.hydrogen.scattering(packet.ray.cell, frequency, frequency);
      if (is_chosen(others, others + own, state.random)) return false;
    }
    const HydrogenCell gas = matter.hydrogen.cells[packet.ray.cell];
    const double x = gas.offset(frequency);
    collision.width = kLymanAlphaFrequency / gas.inverse_width;
    collision.along = matter.hydrogen.atoms.draw(gas.damping(), x, state.random);
    collision.least_across = std::fabs(x) < packet.x_crit ? packet.x_crit * packet.x_crit : 0;
    if (std::fabs(x - collision.along) >= kAtomCore || 3 * next_uniform(state.random) <= 1)
      collision.law.kind = ScatteringLaw::Kind::kMatrix;
    return true;
  }

  AMPLUX_INLINE Outgoing scatter(const Collision& collision) const {
    const double core = packet.x_crit * collision.width;
    const double distance = std::fabs(collision.frequency - kLymanAlphaFrequency);
    const bool in_rim = distance >= core && distance < (1 + kRim) * core;
    if (in_rim) CoreSkipping{*this}.add_path_in_core(collision);
    return redistributed(collision, CoherentScattering{*this}.scatter(collision));
  }

  AMPLUX_INLINE Outgoing towards(const Collision& collision, Direction out) const {
    return redistributed(collision, CoherentScattering{*this}.towards(collision, out));
  }

  // Shifts the frequency by the atom's velocity, whose part across the light is sampled here, and
  // by its recoil. A peel-off ray must leave the skipped core as the packet does, since in an
  // outflow a scattering in the rim can be the last.
  AMPLUX_INLINE Outgoing redistributed(const Collision& collision, Outgoing light) const {
    const double versine = versine_between(packet.ray.direction, light.direction);
    double across = AtomSampler::across(collision.least_across, 1, state.random);
    if (collision.widening > 0) {
      // The weight is the Maxwellian density over the sum of the pair's two densities.
      across *= collision.widening;
      light.share /= 1 + std::exp(across * across * (1 - 1 / (kWidening * kWidening))) / kWidening;
    }
    const double shift = across * std::sqrt(versine * (2 - versine)) - collision.along * versine;
    const double recoil = collision.frequency * matter.hydrogen.recoil * versine;
    const double comoving = collision.frequency + (collision.width * shift - recoil);
    light.frequency = comoving / doppler_factor(collision.velocity, light.direction);
    if (packet.x_crit > 0) CoreSkipping{*this}.leave_core(collision, light);
    return light;
  }
};

}  // namespace amplux::history
