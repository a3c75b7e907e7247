// Peel-off: sends a share of a packet to each camera, at the frequency that it would have there.
//
// In hydrogen nearly all such rays are extinguished, so they play roulette twice: on a guess at
// their optical depth, before any work is done, and then as they go, as
// simd/stages/peel_off-inl.hpp describes.
#pragma once

#include "transport/history/opacity.hpp"

namespace amplux::history {

// The peel-off of one collision or launch.
struct PeelOff : HistoryView {
  // Roulette starts at this optical depth.
  static constexpr double kSafeTau = 3;

  Component component;          // kDirect or kScattered
  double safe_tau = kInfinity;  // where these rays start to play roulette

  AMPLUX_STAGE void from_collision(const Collision& collision) {
    double weight = packet.weight;
    if (collision.width > 0 && args.policy.roulette_below > 0 && !scene.has_gain) {
      const double chance = chance_in_hydrogen(collision);
      if (next_uniform(state.random) > chance) return;
      weight /= chance;
      safe_tau = kSafeTau - fast_log(static_cast<float>(chance));
    }
    // In thin hydrogen nearly all the scattered light comes from first collisions.
    if (collision.width > 0 && packet.order == 0 && packet.x_crit == 0) {
      Collision paired = collision;
      for (int ray = 0; ray < 2; ++ray) {
        paired.widening = ray == 0 ? 1 : kWidening;
        to_cameras(paired, weight);
      }
    } else {
      to_cameras(collision, weight);
    }
  }

  // The direct light of a star or of the background, which has `frequency` in its own frame.
  AMPLUX_STAGE void from_extended_source(const Emitter& emitter, double frequency) const {
    for (int view = 0; view < scene.camera_count; ++view) {
      const CameraView& camera = scene.cameras[view];
      auto [start, seen, share] = direct_ray(scene, camera, emitter, state.random);
      const Direction out = to_direction(camera.direction);
      Vec3 direction = camera.direction;
      const bool enters = scene.boundaries.enter(scene.bounds, start, direction);
      const Ray ray{start, to_direction(direction), enters ? scene.grid.locate(start) : kNoCell};
      const double shifted = frequency / doppler_factor(emitter.velocity, out);
      trace_and_score(camera, ray, enters, seen, {out, shifted, packet.weight * share, {}});
    }
  }

 private:
  AMPLUX_STAGE void to_cameras(const Collision& collision, double weight) const {
    for (int view = 0; view < scene.camera_count; ++view) {
      const CameraView& camera = scene.cameras[view];
      worker.work.surcharge += kSegmentCost;
      const PixelHit seen =
          pixel_hit(camera, camera.place(packet.ray.position), camera.replicas, state.random);
      if (seen.copies == 0) continue;
      const Direction out = to_direction(camera.direction);
      Outgoing light = MatterKinds::with_scatterer(
          *this, collision.kind, [&](auto scatterer) { return scatterer.towards(collision, out); });
      light.share *= weight;
      trace_and_score(camera, {packet.ray.position, out, packet.ray.cell}, true, seen, light);
    }
  }

  // The chance that an atom's light is peeled off at all. The guess at its optical depth is
  // generous: it puts the light three Doppler widths further into the wing, and halves a tau0.
  AMPLUX_INLINE double chance_in_hydrogen(const Collision& collision) const {
    constexpr double kHopeless = 30;
    const double x = std::fabs(collision.frequency - kLymanAlphaFrequency) / collision.width + 3 +
                     (collision.least_across > 0 ? packet.x_crit : 0);
    const double tau = packet.a_tau0 / (2 * kRootPi * x * x);
    if (tau > kHopeless) return kLeastPeelOffChance * kHopeless / tau;
    return clamp<double>(wide_exp(static_cast<float>(kSafeTau - tau)), kLeastPeelOffChance, 1);
  }

  // The optical depth to infinity at a frequency in the frame of the grid; infinite past `limit`.
  AMPLUX_STAGE double optical_depth_along(Ray ray, double frequency, double limit) const {
    double tau = 0;
    ++worker.work.rays;
    const bool through = matter.navigator.walk(ray, state.memory.path, [&](const Segment& segment) {
      const Opacities kappa = mean_opacities(scene, segment.cell, frequency * segment.from,
                                             frequency * segment.to, state.memory);
      tau += (kappa.absorption + kappa.scattering) * segment.length;
      ++worker.work.crossings;
      worker.work.surcharge += kSegmentCost;
      return tau <= limit;
    });
    return through ? tau : double{kInfinity};
  }

  // `enters` is false for light that passes the grid by.
  AMPLUX_STAGE void trace_and_score(const CameraView& camera, const Ray& ray, bool enters,
                                    const PixelHit& seen, const Outgoing& light) const {
    const std::int32_t band = matter.bins.find(light.frequency, state.memory.band);
    double score = seen.copies * light.share;
    if (!matter.bins.has(band) || score == 0) return;
    if (enters) {
      const bool plays = safe_tau < kInfinity;
      const double u = plays ? next_uniform(state.random) : 0;
      const double limit = u > kLeastPeelOffChance ? safe_tau - std::log(u) : opaque_tau(scene);
      const double tau = optical_depth_along(ray, light.frequency, limit);
      if (tau == kInfinity) return;
      score *= std::exp(-tau);
      if (plays) score /= clamp<double>(std::exp(safe_tau - tau), kLeastPeelOffChance, 1);
    }
    Stokes stokes{};
    if (scene.images.stokes > 1)
      stokes = stokes_in(camera, light.polarization, camera.direction,
                         (1 / norm(camera.up)) * camera.up);
    scores().add_stokes(scene.images, band, camera.bin(seen.pixel), camera.index, component, score,
                        stokes);
  }
};

}  // namespace amplux::history
