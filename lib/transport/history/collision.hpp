// What the steps of the history-based kernel share: the view of a history, and a collision.
#pragma once

#include "transport/history/doppler_view.hpp"
#include "transport/physics/kernel_support.hpp"

namespace amplux::history {

// The history that one worker has under way, with all that it reads and writes. Each step of the
// life cycle is such a view with that step's methods: `Flight{history}.fly_freely()`.
struct HistoryView {
  const KernelArgs& args;
  Worker& worker;
  HistoryState& state;
  const SceneView& scene = args.scene;
  const DopplerView& matter = *scene.doppler;
  Packet& packet = state.packet;

  AMPLUX_INLINE ScoreList scores() const {
    return {worker.scores, state.stream, state.first_score};
  }
};

// Light in one cell. Its comoving frequency runs from `from` to `to`, in Hz; they may be equal.
struct LocalLight {
  const SceneView& scene;
  std::int32_t cell;
  double from, to;
};

// The light that fast atoms scatter into the wings of a line is found by a second peel-off, from
// atoms this many times as fast.
inline constexpr double kWidening = 2.5;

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
  // 0, or the factor on the width of the distribution from which that velocity is sampled, in one
  // of a pair of peel-offs: 1 or kWidening.
  double widening = 0;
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
struct CoherentScattering : HistoryView {
  AMPLUX_INLINE Outgoing scatter(const Collision& collision) const {
    const ScatteringLaw& law = collision.law;
    Polarization light =
        law.kind == ScatteringLaw::Kind::kMatrix ? packet.polarization : Polarization{};
    const Direction out =
        law.sample(packet.ray.direction, scene.is_polarized() ? &light : nullptr, state.random);
    return {out, collision.frequency / doppler_factor(collision.velocity, out), 1, light};
  }

  AMPLUX_INLINE Outgoing towards(const Collision& collision, Direction out) const {
    const Polarization* const in = scene.is_polarized() ? &packet.polarization : nullptr;
    const auto [share, light] = collision.law.towards(packet.ray.direction, out, in);
    return {out, collision.frequency / doppler_factor(collision.velocity, out), share, light};
  }
};

// The integral of e^-tau over `length`, along which tau rises evenly from `start` by `change`. It
// is attenuated_length() in double precision.
AMPLUX_INLINE double attenuated_path(double length, double start, double change) {
  if (start == 0 && change == 0) return length;
  const double size = max(std::fabs(change), 1e-300);
  return std::exp(-start - min(change, 0.0)) * (-std::expm1(-size) / size * length);
}

}  // namespace amplux::history
