// Where light appears in an image, and how a finished history reaches the tallies.
#pragma once

#include <cstdint>

#include "exec/atomic.hpp"
#include "source/emission.hpp"
#include "transport/state/worker.hpp"

namespace amplux {

// However faint, a peel-off ray that plays roulette arrives with this chance, which bounds the harm
// of a poor guess at what is faint.
inline constexpr float kLeastPeelOffChance = 1.0F / 32;

struct PixelHit {
  CameraView::Pixel pixel;
  double copies;  // that it stands for; 0 outside the field of view
};

// In a model that repeats, one of a point's copies in the field of view stands for them all.
AMPLUX_INLINE PixelHit pixel_hit(const CameraView& camera, ImagePoint at, const Replicas& replicas,
                                 std::uint64_t& random) {
  double count = 1;
  if (replicas.axes > 0) {
    const WholeRange rows = replicas.rows(at, camera.size());
    at = Replicas::step(at, rows.draw(next_uniform(random)), replicas.outer);
    const WholeRange copies = replicas.in_row(at, camera.size());
    at = Replicas::step(at, copies.draw(next_uniform(random)), replicas.inner);
    count = rows.count * copies.count;
  }
  const CameraView::Pixel pixel = camera.pixel_at(at);
  return {pixel, pixel.miss == 0 ? count : 0};
}

// A ray from a fresh point of what a camera sees of a star or of the background.
struct DirectRay {
  Vec3 start;
  PixelHit seen;
  double share;  // of a launch's weight, per steradian
};

AMPLUX_INLINE DirectRay direct_ray(const SceneView& scene, const CameraView& camera,
                                   const Emitter& emitter, std::uint64_t& random) {
  if (emitter.kind == EmitterKind::kCone) {
    const Vec3 start = point_on_star(emitter, camera.direction, random);
    return {start, pixel_hit(camera, camera.place(start), camera.replicas, random), emitter.direct};
  }
  const ImagePoint size = camera.size();
  const ImagePoint at{(1 - next_uniform(random)) * size.u, (1 - next_uniform(random)) * size.v};
  const double area = camera.is_mirrored ? 0 : size.u * size.v * camera.local_pixel_area();

  const Box& box = scene.bounds;
  const Vec3 point = camera.point_at(at);
  double slope = 0;
  for (int axis = 0; axis < 3; ++axis) {
    if (!scene.boundaries.repeats(axis)) slope = max(slope, std::fabs(camera.direction[axis]));
  }
  const double reach = norm(point - box.lower) + 3 * norm(box.upper - box.lower);
  return {point - (reach / slope) * camera.direction, pixel_hit(camera, at, {}, random),
          emitter.direct * area};
}

AMPLUX_INLINE void add_to_image(const PixelSink& pixels, std::int32_t bin, double direct,
                                double scattered, bool from_dust,
                                TemperatureSensitivity sensitivity) {
  const bool shared = pixels.locks != nullptr;
  if (shared) acquire(pixels.locks[bin]);
  pixels.add(bin, direct, scattered, from_dust);
  if (sensitivity.error_modes != nullptr && pixels.error_modes != nullptr) {
    pixels.error_modes[bin].add(*sensitivity.error_modes, (direct + scattered) * sensitivity.slope);
  }
  if (shared) release(pixels.locks[bin]);
}

AMPLUX_INLINE void add_to_budget(const KernelArgs& args, Worker& worker, double escaped,
                                 double absorbed) {
  BatchTotals& totals = worker.totals;
  ++worker.work.histories;
  totals.escaped.add(escaped);
  totals.absorbed.add(absorbed);
  const double handled = escaped + std::fabs(absorbed);
  if (!is_finite(escaped) || !is_finite(absorbed)) totals.overflow = true;
  if (args.scene.has_gain) totals.top.add(handled);
}

}  // namespace amplux
