// Sends a share of a packet to each camera, at the frequency that it would have there.
//
// In hydrogen nearly all such rays die, so they play roulette twice: on a guess at their depth,
// before any work is done, and then as they go, as stages/peel_off-inl.hpp describes.
#pragma once

#include "transport/history/opacity.hpp"

namespace amplux::history {

// Roulette starts at this depth.
inline constexpr double kSafeTau = 3;

struct PeelOff {
  Ray ray;
  bool enters;  // false for light that passes the grid by
  PixelHit seen;
  Outgoing light;
  Component component;
  double safe_tau;
};

AMPLUX_STAGE void trace_peel_off(const SceneView& scene, const CameraView& camera,
                                 const PeelOff& peel, Worker& worker, HistoryState& state) {
  const Intervals& bins = scene.doppler->bins;
  const std::int32_t band = bins.find(peel.light.frequency, state.memory.band);
  double score = peel.seen.copies * peel.light.share;
  if (!bins.has(band) || score == 0) return;
  if (peel.enters) {
    const bool plays = peel.safe_tau < kInfinity;
    const double u = plays ? next_uniform(state.random) : 0;
    const double limit = u > kLeastPeelOffChance ? peel.safe_tau - std::log(u) : darkest(scene);
    const double tau = optical_depth_along(scene, peel.ray, peel.light.frequency, limit,
                                           state.memory, worker.work);
    if (tau == kInfinity) return;
    score *= std::exp(-tau);
    if (plays) score /= clamp<double>(std::exp(peel.safe_tau - tau), kLeastPeelOffChance, 1);
  }
  const Stokes stokes = scene.images.stokes > 1
                            ? stokes_in(camera, peel.light.polarization, camera.direction,
                                        (1 / norm(camera.up)) * camera.up)
                            : Stokes{};
  const ScoreList scores{worker.scores, state.stream, state.first_score};
  scores.add_stokes(scene.images, band, camera.bin(peel.seen.pixel), camera.index, peel.component,
                    score, stokes);
}

// The chance that an atom's light is peeled off at all. It takes the light to be three widths
// further out in the wing than it may well get, and the gas to be half as deep as it seems.
AMPLUX_INLINE double chance_in_hydrogen(const Collision& collision, const Packet& packet) {
  constexpr double kHopeless = 30;
  const double x = std::fabs(collision.frequency - kLymanAlphaFrequency) / collision.width + 3 +
                   (collision.least_across > 0 ? packet.x_crit : 0);
  const double tau = packet.a_tau0 / (2 * kRootPi * x * x);
  if (tau > kHopeless) return kLeastPeelOffChance * kHopeless / tau;
  return clamp<double>(wide_exp(static_cast<float>(kSafeTau - tau)), kLeastPeelOffChance, 1);
}

AMPLUX_STAGE void peel_off(const KernelArgs& args, const Collision& collision, Component component,
                           Worker& worker, HistoryState& state) {
  const SceneView& scene = args.scene;
  const Packet& packet = state.packet;
  double weight = packet.weight;
  double safe_tau = kInfinity;
  if (collision.width > 0 && args.plan.roulette_below > 0 && !scene.has_gain) {
    const double chance = chance_in_hydrogen(collision, packet);
    if (next_uniform(state.random) > chance) return;
    weight /= chance;
    safe_tau = kSafeTau - fast_log(static_cast<float>(chance));
  }
  for (int view = 0; view < scene.camera_count; ++view) {
    const CameraView& camera = scene.cameras[view];
    worker.work.surcharge += kSegmentCost;
    const PixelHit seen =
        pixel_hit(camera, camera.place(packet.ray.position), camera.replicas, state.random);
    if (seen.copies == 0) continue;
    const Ray ray{packet.ray.position, to_direction(camera.direction), packet.ray.cell};
    Outgoing light = MatterKinds::with_scatterer(collision, [&](auto scatterer) {
      return scatterer.towards(scene, collision, ray.direction, state);
    });
    light.share *= weight;
    trace_peel_off(scene, camera, {ray, true, seen, light, component, safe_tau}, worker, state);
  }
}

// The direct light of a star or of the background, which has this frequency in its own frame.
AMPLUX_STAGE void peel_off_extended(const SceneView& scene, const Emitter& emitter, double weight,
                                    double frequency, Worker& worker, HistoryState& state) {
  for (int view = 0; view < scene.camera_count; ++view) {
    const CameraView& camera = scene.cameras[view];
    DirectRay sent = direct_ray(scene, camera, emitter, state.random);
    const Direction out = to_direction(camera.direction);
    Vec3 direction = camera.direction;
    const bool enters = scene.boundaries.enter(scene.bounds, sent.start, direction);
    const Ray ray{sent.start, to_direction(direction),
                  enters ? scene.grid.locate(sent.start) : kNoCell};
    const Outgoing light{
        out, frequency / doppler_factor(emitter.velocity, out), weight * sent.share, {}};
    trace_peel_off(scene, camera, {ray, enters, sent.seen, light, Component::kDirect, kInfinity},
                   worker, state);
  }
}

}  // namespace amplux::history
