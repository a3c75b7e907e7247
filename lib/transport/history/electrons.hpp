// Free electrons as a kind of matter: Compton scattering, with thermal motion and recoil.
#pragma once

#include "transport/history/collision.hpp"

namespace amplux::history {

// A packet's photon in the rest frame of the electron that scatters it.
struct RestFramePhoton {
  Direction direction;
  double energy;  // over m_e c^2
  Polarization polarization;

  AMPLUX_INLINE RestFramePhoton(const Collision& collision, const Packet& packet)
      : direction(collision.electron.aberrated(packet.ray.direction)),
        energy(kEnergyByFrequency * collision.frequency *
               collision.electron.shift(packet.ray.direction)),
        polarization(aberrated_polarization(packet.polarization, packet.ray.direction, direction)) {
  }

  // Applies Compton's shift and transforms back. `seen` is `out` in the electron's frame.
  AMPLUX_INLINE Outgoing leaving(const Collision& collision, Direction seen, Direction out,
                                 const Polarization& light) const {
    const double after = energy / (1 + energy * versine_between(direction, seen));
    const double frequency = after / (kEnergyByFrequency * collision.electron.shift(out));
    return {out, frequency / doppler_factor(collision.velocity, out),
            frequency / collision.frequency, aberrated_polarization(light, seen, out)};
  }
};

// An entry of MatterKinds, which describes the members. medium/gas/electrons.hpp has the formulae.
struct FreeElectrons : HistoryView {
  static constexpr bool kScatters = true, kHasLines = false;

  // Collisions are rare where the electrons are thin, so there tracks score the momentum that the
  // light brings to them, and score_recoil() only what it takes away. Elsewhere that scores both,
  // and with g = 1 they add nothing to the pressure.
  AMPLUX_INLINE static bool is_thin(const ElectronView& electrons, std::int32_t cell) {
    return electrons.scattering(cell, 0) < 1;  // per local unit, which is near the size of the grid
  }

  AMPLUX_INLINE static void add_opacities(const LocalLight& at, Opacities& sum) {
    const ElectronView& electrons = at.scene.doppler->electrons;
    if (electrons.cells == nullptr) return;
    sum.add(0, electrons.scattering(at.cell, 0.5 * (at.from + at.to)),
            is_thin(electrons, at.cell) ? 0 : 1);
  }

  AMPLUX_INLINE bool is_here() const { return matter.electrons.cells != nullptr; }

  AMPLUX_INLINE bool collide(double others, Collision& collision) const {
    const double own = matter.electrons.scattering(packet.ray.cell, collision.frequency);
    if (!(own > 0 && is_chosen(own, own + others, state.random))) return false;
    const double theta = matter.electrons.cells[packet.ray.cell].theta;
    const double energy = kEnergyByFrequency * collision.frequency;
    collision.electron = draw_electron(theta, energy, packet.ray.direction, state.random);
    return true;
  }

  AMPLUX_STAGE Outgoing scatter(const Collision& collision) const {
    const RestFramePhoton in(collision, packet);
    const double versine = draw_compton_versine(in.energy, state.random);
    Polarization light = in.polarization;
    const Direction seen =
        deflect_by(compton_matrix(in.energy, versine), static_cast<float>(versine), in.direction,
                   scene.is_polarized() ? &light : nullptr, state.random);
    const Outgoing after =
        in.leaving(collision, seen, collision.electron.back().aberrated(seen), light);
    score_recoil(after);
    return after;
  }

  AMPLUX_STAGE Outgoing towards(const Collision& collision, Direction out) const {
    const RestFramePhoton in(collision, packet);
    const Direction seen = collision.electron.aberrated(out);
    const Scattered light =
        scatter_by(compton_matrix(in.energy, versine_between(in.direction, seen)), in.polarization,
                   in.direction, seen);
    Outgoing outgoing = in.leaving(collision, seen, out, light.polarization);
    // Solid angles go as the inverse square of the Doppler factor.
    const double shift = collision.electron.shift(out);
    outgoing.share *= light.intensity / (klein_nishina(in.energy) * shift * shift);
    return outgoing;
  }

  // Scores the energy and the momentum that the electron takes from the packet.
  AMPLUX_INLINE void score_recoil(const Outgoing& after) const {
    const double left = packet.weight * after.share;
    const double taken = packet.weight - left;
    state.absorbed += taken;
    if (!worker.fields.any()) return;
    const double brought = is_thin(matter.electrons, packet.ray.cell) ? 0 : packet.weight;
    Vec3 push = brought * to_vector(packet.ray.direction) - left * to_vector(after.direction);
    if (worker.fields.curved_basis)
      push = local_basis_at(axes_of(scene.grid), packet.ray.position).components(push);
    const double bound = packet.weight + left;
    add_to_entry(worker.fields.exchange, packet.ray.cell, {bound, taken, push.x, push.y, push.z});
    const std::int64_t entry = matter.field_entry(packet.ray.cell, packet.frequency, state.memory);
    if (entry >= 0) add_to_entry(worker.fields.absorbed, entry, {bound, taken});
  }
};

}  // namespace amplux::history
