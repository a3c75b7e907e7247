// Sends a share of a packet to each camera, at the frequency that it would have there.
//
// In hydrogen nearly all such rays die, so they play roulette twice: on a guess at their depth,
// before any work is done, and then as they go, as stages/peel_off-inl.hpp describes.
#pragma once

#include "transport/history/core_skipping.hpp"

namespace amplux::history {

// Roulette starts at this depth.
inline constexpr double kSafeDepth = 3;

AMPLUX_INLINE void add_score(Worker& worker, HistoryState& own, std::int32_t bin, bool direct,
                             double score) {
  PixelScore& entry =
      worker.scores.entry(static_cast<std::uint32_t>(own.stream), bin, own.first_score);
  (direct ? entry.direct : entry.scattered) += score;
}

struct PeelOff {
  Ray ray;
  bool enters;  // false for light that passes the grid by
  PixelHit seen;
  Outgoing light;
  bool direct;
  double safe_depth;
};

AMPLUX_STAGE void send(const SceneView& scene, const CameraView& camera, const PeelOff& peel,
                       Worker& worker, HistoryState& own) {
  const Intervals& bins = scene.doppler->bins;
  const std::int32_t band = bins.find(peel.light.frequency, own.memory.band);
  double score = peel.seen.copies * peel.light.share;
  if (!bins.has(band) || score == 0) return;
  if (peel.enters) {
    const bool plays = peel.safe_depth < kInfinity;
    const double u = plays ? next_uniform(own.random) : 0;
    const double limit = u > kLeastPeelOffChance ? peel.safe_depth - std::log(u) : darkest(scene);
    const double depth =
        depth_along(scene, peel.ray, peel.light.frequency, limit, own.memory, worker.work);
    if (depth == kInfinity) return;
    score *= std::exp(-depth);
    if (plays) score /= clamp<double>(std::exp(peel.safe_depth - depth), kLeastPeelOffChance, 1);
  }
  const ImageLayout& images = scene.images;
  Stokes stokes{};
  if (images.stokes > 1) {
    stokes = peel.light.polarization.about(camera.direction, (1 / norm(camera.up)) * camera.up);
  }
  const double shares[] = {1, stokes.q, camera.handedness * stokes.u, camera.handedness * stokes.v};
  for (std::int32_t parameter = 0; parameter < images.stokes; ++parameter) {
    const double part = score * shares[parameter];
    if (part == 0) continue;
    add_score(worker, own, images.bin(parameter, band, camera.bin(peel.seen.pixel)), peel.direct,
              part);
    add_score(worker, own, images.bin(parameter, band, images.sum_slot(camera.index)), peel.direct,
              part);
  }
}

// The chance that an atom's light is peeled off at all. It takes the light to be three widths
// further out in the wing than it may well get, and the gas to be half as deep as it seems.
AMPLUX_INLINE double chance_in_hydrogen(const Collision& collision, const Packet& packet) {
  constexpr double kHopeless = 30;
  const double x = std::fabs(collision.frequency - kLymanAlphaFrequency) / collision.width + 3 +
                   (collision.least_across > 0 ? packet.skip : 0);
  const double depth = packet.depth / (2 * kRootPi * x * x);
  if (depth > kHopeless) return kLeastPeelOffChance * kHopeless / depth;
  return clamp<double>(wide_exp(static_cast<float>(kSafeDepth - depth)), kLeastPeelOffChance, 1);
}

AMPLUX_STAGE void peel_off(const KernelArgs& args, const Collision& collision, bool direct,
                           Worker& worker, HistoryState& own) {
  const SceneView& scene = args.scene;
  const Packet& packet = own.packet;
  double weight = packet.weight;
  double safe_depth = kInfinity;
  if (collision.width > 0 && args.plan.roulette_below > 0 && !scene.has_gain) {
    const double chance = chance_in_hydrogen(collision, packet);
    if (next_uniform(own.random) > chance) return;
    weight /= chance;
    safe_depth = kSafeDepth - fast_log(static_cast<float>(chance));
  }
  for (int view = 0; view < scene.camera_count; ++view) {
    const CameraView& camera = scene.cameras[view];
    worker.work.surcharge += kSegmentCost;
    const PixelHit seen =
        pixel_hit(camera, camera.place(packet.ray.position), camera.replicas, own.random);
    if (seen.copies == 0) continue;
    const Ray ray{packet.ray.position, to_direction(camera.direction), packet.ray.cell};
    Outgoing light = towards(scene, collision, packet, ray.direction, own.random);
    if (collision.width > 0 && packet.skip > 0) leave_core(args, collision, light, own);
    light.share *= weight;
    send(scene, camera, {ray, true, seen, light, direct, safe_depth}, worker, own);
  }
}

// The direct light of a star or of the background, which has this frequency in its own frame.
AMPLUX_STAGE void peel_off_extended(const SceneView& scene, const Emitter& emitter, double weight,
                                    double frequency, Worker& worker, HistoryState& own) {
  for (int view = 0; view < scene.camera_count; ++view) {
    const CameraView& camera = scene.cameras[view];
    DirectRay sent = direct_ray(scene, camera, emitter, own.random);
    const Direction out = to_direction(camera.direction);
    Vec3 direction = camera.direction;
    const bool enters = scene.boundaries.enter(scene.bounds, sent.start, direction);
    const Ray ray{sent.start, to_direction(direction),
                  enters ? scene.grid.locate(sent.start) : kNoCell};
    const Outgoing light{
        out, frequency / doppler_factor(emitter.velocity, out), weight * sent.share, {}};
    send(scene, camera, {ray, enters, sent.seen, light, true, kInfinity}, worker, own);
  }
}

}  // namespace amplux::history
