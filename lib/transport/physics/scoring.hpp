// Where light appears in an image, and how a finished history reaches the tallies.
#pragma once

#include "exec/atomic.hpp"
#include "transport/state/worker.hpp"

namespace amplux {

// However faint, a peel-off ray survives its roulette with at least this chance, which bounds the
// harm of a poor guess at what is faint.
inline constexpr float kLeastPeelOffChance = 1.0F / 32;

// Where a camera sees a point.
struct PixelHit {
  CameraView::Pixel pixel;
  double copies;  // the number of its periodic images in the field of view; 0 if there is none
};

// In a periodic or mirrored model, one of a point's images in the field of view is sampled, and
// stands for them all.
AMPLUX_INLINE PixelHit pixel_hit(const CameraView& camera, ImagePoint at, const Replicas& replicas,
                                 std::uint64_t& random) {
  double count = 1;
  if (replicas.axes > 0) {
    const IntegerRange rows = replicas.rows(at, camera.size());
    at = Replicas::step(at, rows.draw(next_uniform(random)), replicas.outer);
    const IntegerRange copies = replicas.in_row(at, camera.size());
    at = Replicas::step(at, copies.draw(next_uniform(random)), replicas.inner);
    count = rows.count * copies.count;
  }
  const CameraView::Pixel pixel = camera.pixel_at(at);
  return {pixel, pixel.miss == 0 ? count : 0};
}

// A ray to a camera, from a random point of the part of a star or of the background that the camera
// sees.
struct DirectRay {
  Vec3 start;
  PixelHit seen;
  double share;  // of a launch's weight, per steradian
};

// The share of those rays that is sent through small amplifiers, if the camera sees any against the
// source.
inline constexpr double kDirectRaysAimed = 0.25;

// The distance between the projections of two points in a camera's image, in local units.
AMPLUX_INLINE double projected_distance(const CameraView& camera, Vec3 a, Vec3 b) {
  return norm(cross(a - b, camera.direction));
}

// A star or the background, as a camera sees it.
struct SourceOutline {
  const CameraView& camera;
  Sphere star;  // of no radius for the background, which fills the field of view

  AMPLUX_INLINE double area() const {
    return star.radius > 0 ? kPi * star.radius * star.radius
                           : camera.local_pixel_area() * camera.columns * camera.rows;
  }

  // Whether direct rays are aimed at a sphere: one with gain, that covers a small part of the
  // source in a model that does not repeat.
  AMPLUX_INLINE bool takes(const Aim& aim) const {
    constexpr double kMostCovered = 1.0 / 16;
    const double radius = aim.sphere.radius;
    if (!aim.amplifies || camera.replicas.axes > 0 || kPi * radius * radius > kMostCovered * area())
      return false;
    if (star.radius > 0)
      return projected_distance(camera, aim.sphere.center, star.center) < star.radius + radius;
    const Vec3 offset = aim.sphere.center - camera.center;
    return std::fabs(dot(offset, camera.right)) <
               0.5 * camera.columns + radius * norm(camera.right) &&
           std::fabs(dot(offset, camera.up)) < 0.5 * camera.rows + radius * norm(camera.up);
  }

  AMPLUX_INLINE int aim_count(const EmittersView& sources) const {
    int count = 0;
    for (int i = 0; i < sources.aim_count; ++i) count += takes(sources.aims[i]) ? 1 : 0;
    return count;
  }

  // The density of the rays through a point, over that of rays which are not aimed.
  AMPLUX_INLINE double density_at(const EmittersView& sources, Vec3 point) const {
    const int count = aim_count(sources);
    double density = count > 0 ? 1 - kDirectRaysAimed : 1;
    for (int i = 0; count > 0 && i < sources.aim_count; ++i) {
      const Sphere& sphere = sources.aims[i].sphere;
      if (takes(sources.aims[i]) &&
          projected_distance(camera, point, sphere.center) <= sphere.radius)
        density += kDirectRaysAimed / count * area() / (kPi * sphere.radius * sphere.radius);
    }
    return density;
  }

  // With the chance kDirectRaysAimed, replaces a point by one that is seen within a sphere that
  // rays are aimed at. Returns whether it did.
  AMPLUX_INLINE bool aim(const EmittersView& sources, Vec3& point, std::uint64_t& random) const {
    const int count = aim_count(sources);
    if (count == 0) return false;
    double choice = next_uniform(random) * count / kDirectRaysAimed;
    for (int i = 0; i < sources.aim_count; ++i) {
      if (!takes(sources.aims[i]) || --choice > 0) continue;
      const Sphere& sphere = sources.aims[i].sphere;
      const double offset = (1 - 1e-6) * sphere.radius * std::sqrt(next_uniform(random));
      point = sphere.center + offset * tilted(camera.direction, 1, random);
      return true;
    }
    return false;
  }
};

AMPLUX_INLINE DirectRay direct_ray(const SceneView& scene, const CameraView& camera,
                                   const Emitter& emitter, std::uint64_t& random) {
  const SourceOutline outline{camera, {emitter.position, emitter.radius}};
  if (emitter.kind == EmitterKind::kCone) {
    Vec3 start = point_on_star(emitter, camera.direction, random);
    if (outline.aim(scene.sources, start, random)) {
      const Vec3 from_center = start - emitter.position;
      const Vec3 across = from_center - dot(from_center, camera.direction) * camera.direction;
      const double height_squared = emitter.radius * emitter.radius - dot(across, across);
      if (height_squared < 0) return {emitter.position, {}, 0};
      start = emitter.position + across + std::sqrt(height_squared) * camera.direction;
    }
    return {start, pixel_hit(camera, camera.place(start), camera.replicas, random),
            emitter.direct / outline.density_at(scene.sources, start)};
  }
  const ImagePoint size = camera.size();
  ImagePoint at{(1 - next_uniform(random)) * size.u, (1 - next_uniform(random)) * size.v};
  Vec3 point = camera.point_at(at);
  if (outline.aim(scene.sources, point, random)) at = camera.place(point);
  const double area =
      camera.is_mirrored ? 0 : outline.area() / outline.density_at(scene.sources, point);

  const Box& box = scene.bounds;
  double slope = 0;
  for (int axis = 0; axis < 3; ++axis) {
    if (!scene.boundaries.repeats(axis)) slope = max(slope, std::fabs(camera.direction[axis]));
  }
  const double reach = norm(point - box.lower) + 3 * norm(box.upper - box.lower);
  return {point - (reach / slope) * camera.direction, pixel_hit(camera, at, {}, random),
          emitter.direct * area};
}

// Q, U and V in the frame of a camera that receives the light along `k`, with `north` up.
AMPLUX_INLINE Stokes stokes_in(const CameraView& camera, const Polarization& light, Vec3 k,
                               Vec3 north) {
  const Stokes stokes = light.about(k, north);
  return {stokes.q, camera.handedness * stokes.u, camera.handedness * stokes.v};
}

// The scores of one unfinished history, by bin of the ImageLayout. They reach the images only when
// the history ends, since a whole history is one statistical sample.
struct ScoreList {
  HistoryScores& table;
  std::uint64_t stream;  // the history's random stream, which identifies it
  std::int32_t& first;

  AMPLUX_INLINE void add(std::int32_t bin, Component light, double score) const {
    AMPLUX_EXPECT(bin >= 0 && (light == Component::kDirect || light == Component::kScattered));
    PixelScore& entry = table.entry(static_cast<std::uint32_t>(stream), bin, first);
    (light == Component::kDirect ? entry.direct : entry.scattered) += score;
  }

  // Scores a peel-off ray's I, Q, U and V in its pixel and, with wavelengths, in its camera's SED.
  AMPLUX_INLINE void add_stokes(const ImageLayout& images, std::int32_t band, std::int32_t pixel,
                                std::int32_t camera, Component light, double intensity,
                                Stokes stokes) const {
    AMPLUX_EXPECT(band >= 0 && band < images.bands);
    const double shares[] = {1, stokes.q, stokes.u, stokes.v};
    for (std::int32_t parameter = 0; parameter < images.stokes; ++parameter) {
      const double score = intensity * shares[parameter];
      if (score == 0) continue;
      if (images.pixels > 0) add(images.bin(parameter, band, pixel), light, score);
      if (images.spectral) add(images.bin(parameter, band, images.sum_slot(camera)), light, score);
    }
  }
};

// Adds a finished history's total in one bin to the images, as one sample.
AMPLUX_INLINE void add_to_image(const PixelSink& pixels, std::int32_t bin, double direct,
                                double scattered, bool from_dust,
                                TemperatureSensitivity sensitivity) {
  const bool shared = pixels.locks != nullptr;
  if (shared) acquire(pixels.locks[bin]);
  pixels.add(bin, direct, scattered, from_dust);
  if (sensitivity.error_modes != nullptr && pixels.error_modes != nullptr) {
    add_thermal_response(pixels.error_modes[bin], *sensitivity.error_modes, direct + scattered,
                         sensitivity.slope);
  }
  if (shared) release(pixels.locks[bin]);
}

// Ends a history: empties its list of scores into the images, and adds the weight that escaped and
// that was absorbed to the energy budget. `from_dust` says whether dust emitted its packet.
AMPLUX_INLINE void finish_history(const SceneView& scene, Worker& worker, std::int32_t& first_score,
                                  bool from_dust, TemperatureSensitivity sensitivity,
                                  double escaped, double absorbed) {
  while (first_score != kNoNode) {
    const PixelScore score = worker.scores.pop(first_score);
    // Only the cameras keep the dust's emission apart.
    const bool as_dust =
        from_dust && score.bin % scene.images.slots() != scene.images.escaped_slot();
    add_to_image(worker.pixels, score.bin, score.direct, score.scattered, as_dust, sensitivity);
  }
  BatchTotals& totals = worker.totals;
  ++worker.work.histories;
  totals.escaped.add(escaped);
  totals.absorbed.add(absorbed);
  totals.imbalance.add(escaped + absorbed - 1);
  if (!is_finite(escaped) || !is_finite(absorbed)) totals.overflow = true;
  if (scene.has_gain) totals.top.add(escaped + std::fabs(absorbed));
}

}  // namespace amplux
