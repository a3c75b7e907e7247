// How a packet leaves a place: the same law turns it, and sends a share of it to each camera.
#pragma once

#include "transport/history/opacity.hpp"
#include "transport/physics/scattering_law.hpp"

namespace amplux::moving {

// An atom scatters as in the core of the line within this many Doppler widths of its own resonance,
// as in SKIRT. There the two upper levels act apart, and a third of the light scatters
// as by a dipole and the rest evenly. Further out they interfere, and all of it does.
inline constexpr double kAtomCore = 0.2;

struct Encounter {
  Vec3 velocity;     // of the emitter or of the matter
  double frequency;  // in that frame
  ScatteringLaw law{};
  bool with_electron = false;  // which has a law of its own

  // For an atom: the Doppler width as a frequency, its velocity along the light, and the least
  // square of that across it.
  double width = 0, along = 0, least_across = 0;
  Boost electron{};
};

struct Departure {
  Direction direction;
  double frequency;  // in the frame of the grid
  double share;      // of the packet's weight; per steradian, for a given direction
  Polarization polarization;
};

AMPLUX_INLINE Encounter emission_at(Vec3 velocity, double frequency) {
  return {velocity, frequency};
}

AMPLUX_INLINE void meet_atom(const HydrogenView& hydrogen, const Packet& packet, Encounter& met,
                             std::uint64_t& random) {
  const HydrogenCell gas = hydrogen.cells[packet.ray.cell];
  const double x = gas.offset(met.frequency);
  met.width = kLymanAlphaFrequency / gas.inverse_width;
  met.along = hydrogen.atoms.draw(gas.damping(), x, random);
  met.least_across = std::fabs(x) < packet.skip ? packet.skip * packet.skip : 0;
  const bool dipole = std::fabs(x - met.along) >= kAtomCore || 3 * next_uniform(random) <= 1;
  if (dipole) met.law.kind = ScatteringLaw::Kind::kMatrix;
}

// Draws one of the scatterers in the packet's cell, in proportion to its scattering.
AMPLUX_STAGE Encounter meet_scatterer(const Scene& whole, Traveller& own) {
  const MovingScene& scene = *whole.moving;
  const Packet& packet = own.packet;
  const std::int32_t cell = packet.ray.cell;
  Encounter met = emission_at(packet.velocity, packet.frequency * packet.doppler);
  const std::int32_t group = dust_group(scene, cell, met.frequency, own.memory);
  const double electrons = scene.electrons.scattering(cell, met.frequency);
  const double grains = uptake_at(whole.medium, scene.dust, cell, group).scattering;
  if (scene.hydrogen.is_in(cell)) {
    const double others = electrons + grains;
    if (others == 0 ||
        next_uniform(own.random) *
                (others + scene.hydrogen.scattering(cell, met.frequency, met.frequency)) >
            others) {
      meet_atom(scene.hydrogen, packet, met, own.random);
      return met;
    }
  }
  if (electrons > 0 && next_uniform(own.random) * (electrons + grains) <= electrons) {
    met.with_electron = true;
    met.electron =
        draw_electron(scene.electrons.cells[cell].theta, kEnergyByFrequency * met.frequency,
                      packet.ray.direction, own.random);
    return met;
  }
  met.law = ScatteringLaw::draw(whole.medium, scene.dust, cell, group, own.random);
  return met;
}

// Of light that leaves for `out` from anything but an electron.
AMPLUX_INLINE double frequency_towards(const MovingScene& scene, const Encounter& met, Direction in,
                                       Direction out, std::uint64_t& random) {
  double frequency = met.frequency;
  if (met.width > 0) {
    const double turn = turn_between(in, out);
    const double across = AtomSampler::across(met.least_across, 1, random);
    frequency += met.width * (across * std::sqrt(turn * (2 - turn)) - met.along * turn) -
                 frequency * scene.hydrogen.recoil * turn;
  }
  return frequency / doppler_factor(met.velocity, out);
}

// A packet as the electron sees it.
struct Arrival {
  Direction direction;
  double energy;
  Polarization polarization;

  AMPLUX_INLINE Arrival(const Encounter& met, const Packet& packet)
      : direction(met.electron.aberrated(packet.ray.direction)),
        energy(kEnergyByFrequency * met.frequency * met.electron.shift(packet.ray.direction)),
        polarization(carried(packet.polarization, packet.ray.direction, direction)) {}

  // `seen` is the direction `out` in the electron's frame.
  AMPLUX_INLINE Departure leaving(const Encounter& met, Direction seen, Direction out,
                                  const Polarization& light) const {
    const double after = energy / (1 + energy * turn_between(direction, seen));
    const double frequency = after / (kEnergyByFrequency * met.electron.shift(out));
    return {out, frequency / doppler_factor(met.velocity, out), frequency / met.frequency,
            carried(light, seen, out)};
  }
};

AMPLUX_STAGE Departure off_electron_towards(const Encounter& met, const Packet& packet,
                                            Direction out) {
  const Arrival in(met, packet);
  const Direction seen = met.electron.aberrated(out);
  const Scattered light = scatter_by(compton_matrix(in.energy, turn_between(in.direction, seen)),
                                     in.polarization, in.direction, seen);
  Departure departure = in.leaving(met, seen, out, light.polarization);
  // Solid angles go as the inverse square of the shift.
  const double shift = met.electron.shift(out);
  departure.share *= light.intensity / (klein_nishina(in.energy) * shift * shift);
  return departure;
}

AMPLUX_STAGE Departure off_electron(const Encounter& met, const Packet& packet, bool polarized,
                                    std::uint64_t& random) {
  const Arrival in(met, packet);
  const double turn = draw_compton_turn(in.energy, random);
  Polarization light = in.polarization;
  const Direction seen = turn_by(compton_matrix(in.energy, turn), static_cast<float>(turn),
                                 in.direction, polarized ? &light : nullptr, random);
  return in.leaving(met, seen, met.electron.back().aberrated(seen), light);
}

AMPLUX_INLINE Departure towards(const Scene& scene, const Encounter& met, const Packet& packet,
                                Direction out, std::uint64_t& random) {
  if (met.with_electron) return off_electron_towards(met, packet, out);
  const Direction in = packet.ray.direction;
  Scattered light{};
  if (met.law.kind == ScatteringLaw::Kind::kMatrix && scene.is_polarized()) {
    light = scatter_by(met.law.matrix.between(in, out), packet.polarization, in, out);
  } else {
    light.intensity = met.law.phase(in, out);
  }
  return {out, frequency_towards(*scene.moving, met, in, out, random), light.intensity,
          light.polarization};
}

AMPLUX_INLINE Departure at_random(const Scene& scene, const Encounter& met, const Packet& packet,
                                  std::uint64_t& random) {
  const bool polarized = scene.is_polarized();
  if (met.with_electron) return off_electron(met, packet, polarized, random);
  const Direction in = packet.ray.direction;
  Departure departure{in, 0, 1, {}};
  if (met.law.kind == ScatteringLaw::Kind::kMatrix) departure.polarization = packet.polarization;
  departure.direction = met.law.turn(in, polarized ? &departure.polarization : nullptr, random);
  departure.frequency = frequency_towards(*scene.moving, met, in, departure.direction, random);
  return departure;
}

}  // namespace amplux::moving
