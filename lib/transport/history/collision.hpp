// How a packet leaves a place: the same law turns it, and sends a share of it to each camera.
#pragma once

#include "transport/history/opacity.hpp"
#include "transport/physics/scattering_law.hpp"

namespace amplux::history {

// An atom scatters as in the core of the line within this many Doppler widths of its own resonance,
// as in SKIRT. There the two upper levels act apart, and a third of the light scatters
// as by a dipole and the rest evenly. Further out they interfere, and all of it does.
inline constexpr double kAtomCore = 0.2;

struct Collision {
  Vec3 velocity;     // of the emitter or of the matter
  double frequency;  // in that frame
  ScatteringLaw law{};
  bool with_electron = false;  // which has a law of its own

  // For an atom: the Doppler width as a frequency, its velocity along the light, and the least
  // square of that across it.
  double width = 0, along = 0, least_across = 0;
  Boost electron{};
};

struct Outgoing {
  Direction direction;
  double frequency;  // in the frame of the grid
  double share;      // of the packet's weight; per steradian, for a given direction
  Polarization polarization;
};

AMPLUX_INLINE Collision emission_at(Vec3 velocity, double frequency) {
  return {velocity, frequency};
}

AMPLUX_INLINE void meet_atom(const HydrogenView& hydrogen, const Packet& packet,
                             Collision& collision, std::uint64_t& random) {
  const HydrogenCell gas = hydrogen.cells[packet.ray.cell];
  const double x = gas.offset(collision.frequency);
  collision.width = kLymanAlphaFrequency / gas.inverse_width;
  collision.along = hydrogen.atoms.draw(gas.damping(), x, random);
  collision.least_across = std::fabs(x) < packet.skip ? packet.skip * packet.skip : 0;
  const bool dipole = std::fabs(x - collision.along) >= kAtomCore || 3 * next_uniform(random) <= 1;
  if (dipole) collision.law.kind = ScatteringLaw::Kind::kMatrix;
}

// Draws one of the scatterers in the packet's cell, in proportion to its scattering.
AMPLUX_STAGE Collision meet_scatterer(const SceneView& whole, HistoryState& own) {
  const DopplerView& scene = *whole.doppler;
  const Packet& packet = own.packet;
  const std::int32_t cell = packet.ray.cell;
  Collision collision = emission_at(packet.velocity, packet.frequency * packet.doppler);
  const std::int32_t group = dust_group(scene, cell, collision.frequency, own.memory);
  const double electrons = scene.electrons.scattering(cell, collision.frequency);
  const double grains = opacities_at(whole.medium, scene.dust, cell, group).scattering;
  if (scene.hydrogen.is_in(cell)) {
    const double others = electrons + grains;
    if (others == 0 ||
        next_uniform(own.random) * (others + scene.hydrogen.scattering(cell, collision.frequency,
                                                                       collision.frequency)) >
            others) {
      meet_atom(scene.hydrogen, packet, collision, own.random);
      return collision;
    }
  }
  if (electrons > 0 && next_uniform(own.random) * (electrons + grains) <= electrons) {
    collision.with_electron = true;
    collision.electron =
        draw_electron(scene.electrons.cells[cell].theta, kEnergyByFrequency * collision.frequency,
                      packet.ray.direction, own.random);
    return collision;
  }
  collision.law = ScatteringLaw::draw(whole.medium, scene.dust, cell, group, own.random);
  return collision;
}

// Of light that leaves for `out` from anything but an electron.
AMPLUX_INLINE double frequency_towards(const DopplerView& scene, const Collision& collision,
                                       Direction in, Direction out, std::uint64_t& random) {
  double frequency = collision.frequency;
  if (collision.width > 0) {
    const double turn = turn_between(in, out);
    const double across = AtomSampler::across(collision.least_across, 1, random);
    frequency +=
        collision.width * (across * std::sqrt(turn * (2 - turn)) - collision.along * turn) -
        frequency * scene.hydrogen.recoil * turn;
  }
  return frequency / doppler_factor(collision.velocity, out);
}

// A packet as the electron sees it.
struct RestFramePhoton {
  Direction direction;
  double energy;
  Polarization polarization;

  AMPLUX_INLINE RestFramePhoton(const Collision& collision, const Packet& packet)
      : direction(collision.electron.aberrated(packet.ray.direction)),
        energy(kEnergyByFrequency * collision.frequency *
               collision.electron.shift(packet.ray.direction)),
        polarization(carried(packet.polarization, packet.ray.direction, direction)) {}

  // `seen` is the direction `out` in the electron's frame.
  AMPLUX_INLINE Outgoing leaving(const Collision& collision, Direction seen, Direction out,
                                 const Polarization& light) const {
    const double after = energy / (1 + energy * turn_between(direction, seen));
    const double frequency = after / (kEnergyByFrequency * collision.electron.shift(out));
    return {out, frequency / doppler_factor(collision.velocity, out),
            frequency / collision.frequency, carried(light, seen, out)};
  }
};

AMPLUX_STAGE Outgoing off_electron_towards(const Collision& collision, const Packet& packet,
                                           Direction out) {
  const RestFramePhoton in(collision, packet);
  const Direction seen = collision.electron.aberrated(out);
  const Scattered light = scatter_by(compton_matrix(in.energy, turn_between(in.direction, seen)),
                                     in.polarization, in.direction, seen);
  Outgoing outgoing = in.leaving(collision, seen, out, light.polarization);
  // Solid angles go as the inverse square of the shift.
  const double shift = collision.electron.shift(out);
  outgoing.share *= light.intensity / (klein_nishina(in.energy) * shift * shift);
  return outgoing;
}

AMPLUX_STAGE Outgoing off_electron(const Collision& collision, const Packet& packet, bool polarized,
                                   std::uint64_t& random) {
  const RestFramePhoton in(collision, packet);
  const double turn = draw_compton_turn(in.energy, random);
  Polarization light = in.polarization;
  const Direction seen = turn_by(compton_matrix(in.energy, turn), static_cast<float>(turn),
                                 in.direction, polarized ? &light : nullptr, random);
  return in.leaving(collision, seen, collision.electron.back().aberrated(seen), light);
}

AMPLUX_INLINE Outgoing towards(const SceneView& scene, const Collision& collision,
                               const Packet& packet, Direction out, std::uint64_t& random) {
  if (collision.with_electron) return off_electron_towards(collision, packet, out);
  const Direction in = packet.ray.direction;
  Scattered light{};
  if (collision.law.kind == ScatteringLaw::Kind::kMatrix && scene.is_polarized()) {
    light = scatter_by(collision.law.matrix.between(in, out), packet.polarization, in, out);
  } else {
    light.intensity = collision.law.phase(in, out);
  }
  return {out, frequency_towards(*scene.doppler, collision, in, out, random), light.intensity,
          light.polarization};
}

AMPLUX_INLINE Outgoing at_random(const SceneView& scene, const Collision& collision,
                                 const Packet& packet, std::uint64_t& random) {
  const bool polarized = scene.is_polarized();
  if (collision.with_electron) return off_electron(collision, packet, polarized, random);
  const Direction in = packet.ray.direction;
  Outgoing outgoing{in, 0, 1, {}};
  if (collision.law.kind == ScatteringLaw::Kind::kMatrix)
    outgoing.polarization = packet.polarization;
  outgoing.direction = collision.law.turn(in, polarized ? &outgoing.polarization : nullptr, random);
  outgoing.frequency = frequency_towards(*scene.doppler, collision, in, outgoing.direction, random);
  return outgoing;
}

}  // namespace amplux::history
