// Neutral hydrogen as a kind of matter: resonant scattering of Lyman-alpha, with partial
// redistribution in frequency. x is the offset from the centre of the line, in Doppler widths.
#pragma once

#include "transport/history/core_skipping.hpp"

namespace amplux::history {

// An entry of MatterKinds, which describes the members.
struct LymanAlphaAtoms {
  static constexpr bool kScatters = true;
  static constexpr bool kHasLines = true;

  AMPLUX_INLINE static bool is_in(const DopplerView& matter, std::int32_t cell) {
    return matter.hydrogen.is_in(cell);
  }

  AMPLUX_INLINE static void add_opacities(const LocalLight& at, Opacities& sum) {
    sum.add(0, at.scene.doppler->hydrogen.scattering(at.cell, at.from, at.to), 0);
  }

  // A quarter of a Doppler width in the core, and about a tenth of x in the wings.
  AMPLUX_INLINE static double smooth_step(const DopplerView& matter, std::int32_t cell,
                                          double frequency, bool /*rising*/) {
    const HydrogenCell gas = matter.hydrogen.cells[cell];
    const double widths = max(0.25, 0.1 * std::fabs(gas.offset(frequency)) - 0.25);
    return widths * kLymanAlphaFrequency / gas.inverse_width;
  }

  // In pure hydrogen the choice needs neither the Voigt profile nor a random number.
  AMPLUX_INLINE static bool collide(const DopplerView& matter, double others, Collision& collision,
                                    HistoryState& state) {
    const HydrogenView& hydrogen = matter.hydrogen;
    const Packet& packet = state.packet;
    if (others != 0) {
      const double own =
          hydrogen.scattering(packet.ray.cell, collision.frequency, collision.frequency);
      if (is_chosen(others, others + own, state.random)) return false;
    }
    const HydrogenCell gas = hydrogen.cells[packet.ray.cell];
    const double x = gas.offset(collision.frequency);
    collision.width = kLymanAlphaFrequency / gas.inverse_width;
    collision.along = hydrogen.atoms.draw(gas.damping(), x, state.random);
    collision.least_across = std::fabs(x) < packet.x_crit ? packet.x_crit * packet.x_crit : 0;
    const bool dipole =
        std::fabs(x - collision.along) >= kAtomCore || 3 * next_uniform(state.random) <= 1;
    if (dipole) collision.law.kind = ScatteringLaw::Kind::kMatrix;
    return true;
  }

  AMPLUX_INLINE static Outgoing scatter(const KernelArgs& args, const Collision& collision,
                                        Worker& worker, HistoryState& state) {
    const Outgoing after = CoherentScattering::scatter(args, collision, worker, state);
    const double core = state.packet.x_crit * collision.width;
    const double distance = std::fabs(collision.frequency - kLymanAlphaFrequency);
    if (distance >= core && distance < (1 + kRim) * core)
      add_path_in_core(args, collision, worker, state);
    return redistributed(args.scene.doppler->hydrogen, collision, after, state);
  }

  AMPLUX_INLINE static Outgoing towards(const SceneView& scene, const Collision& collision,
                                        Direction out, HistoryState& state) {
    const Outgoing after = CoherentScattering::towards(scene, collision, out, state);
    return redistributed(scene.doppler->hydrogen, collision, after, state);
  }

 private:
  // Shifts the frequency by the atom's velocity, whose part across the light is sampled here, and
  // by its recoil. A peel-off ray must leave the skipped core as the packet does, since in an
  // outflow a scattering in the rim can be the last.
  AMPLUX_INLINE static Outgoing redistributed(const HydrogenView& hydrogen,
                                              const Collision& collision, Outgoing light,
                                              HistoryState& state) {
    const double turn = turn_between(state.packet.ray.direction, light.direction);
    const double across = AtomSampler::across(collision.least_across, 1, state.random);
    const double shift =
        collision.width * (across * std::sqrt(turn * (2 - turn)) - collision.along * turn) -
        collision.frequency * hydrogen.recoil * turn;
    light.frequency =
        (collision.frequency + shift) / doppler_factor(collision.velocity, light.direction);
    if (state.packet.x_crit > 0) leave_core(hydrogen, collision, light, state);
    return light;
  }
};

}  // namespace amplux::history
