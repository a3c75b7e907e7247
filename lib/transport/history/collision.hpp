// What the history-based kernel exchanges with a kind of matter, and scattering by a ScatteringLaw.
#pragma once

#include "transport/history/doppler_view.hpp"
#include "transport/physics/kernel_support.hpp"

namespace amplux::history {

// Light in one cell. Its comoving frequency runs from `from` to `to`, in Hz; they may be equal.
struct LocalLight {
  const SceneView& scene;
  std::int32_t cell;
  double from, to;
};

// A place where a packet is scattered, reflected or emitted. It is sampled once, and then gives
// both the packet's new direction and the light that is peeled off to each camera.
struct Collision {
  Vec3 velocity;     // of the matter or the emitter, over c
  double frequency;  // of the light in that frame, in Hz
  ScatteringLaw law{};
  int kind = 0;  // the gas, as MatterKinds numbers it; 0 if `law` alone describes the collision

  // For a hydrogen atom, and otherwise 0: the Doppler width in Hz; in units of the thermal speed,
  // the atom's velocity along the light, and the least square of its velocity across the light.
  double width = 0, along = 0, least_across = 0;
  Boost electron{};  // for an electron: its rest frame
};

// The light that leaves a collision.
struct Outgoing {
  Direction direction;
  double frequency;  // in the frame of the grid, in Hz
  double share;      // of the packet's weight; per steradian, if the direction was prescribed
  Polarization polarization;
};

// Scattering by Collision::law, with no change of the comoving frequency. It serves the grey
// medium, the dust, the floor and isotropic emission.
struct CoherentScattering {
  AMPLUX_INLINE static Outgoing scatter(const KernelArgs& args, const Collision& collision,
                                        Worker& /*worker*/, HistoryState& state) {
    const Packet& packet = state.packet;
    Polarization light =
        collision.law.kind == ScatteringLaw::Kind::kMatrix ? packet.polarization : Polarization{};
    const Direction out = collision.law.turn(
        packet.ray.direction, args.scene.is_polarized() ? &light : nullptr, state.random);
    return {out, collision.frequency / doppler_factor(collision.velocity, out), 1, light};
  }

  AMPLUX_INLINE static Outgoing towards(const SceneView& scene, const Collision& collision,
                                        Direction out, HistoryState& state) {
    const Polarization* const in = scene.is_polarized() ? &state.packet.polarization : nullptr;
    const Scattered light = collision.law.towards(state.packet.ray.direction, out, in);
    return {out, collision.frequency / doppler_factor(collision.velocity, out), light.intensity,
            light.polarization};
  }
};

// The integral of e^-tau over `length`, along which tau rises evenly from `start` by `change`. It
// is attenuated_length() in double precision.
AMPLUX_INLINE double dimmed_length(double length, double start, double change) {
  if (start == 0 && change == 0) return length;
  const double size = max(std::fabs(change), 1e-300);
  return std::exp(-start - min(change, 0.0)) * (-std::expm1(-size) / size * length);
}

}  // namespace amplux::history
