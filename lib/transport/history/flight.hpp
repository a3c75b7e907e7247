// Takes a packet to its next collision, or to a face of the grid's box.
#pragma once

#include "transport/history/surroundings.hpp"

namespace amplux::history {

// A flight whose frequency drifts by less than this share of a smooth step keeps its first
// opacities. That is as if it were 0.001 Doppler widths off.
inline constexpr double kLeastDrift = 0.008;

enum class Ending { kCollision, kFace };

// As add_spectral_track() takes it.
AMPLUX_INLINE std::int64_t field_entry(const DopplerView& scene, std::int32_t cell,
                                       double frequency, HistoryState& own) {
  const std::int32_t band = scene.bins.find(frequency, own.memory.band);
  return scene.bins.has(band) ? std::int64_t{cell} * scene.bins.count + band : -1;
}

// `light` is weight times length, centred `distance` along the ray.
AMPLUX_STAGE void add_track(const SceneView& scene, Worker& worker, HistoryState& own,
                            std::int32_t cell, double light, const Coefficients& by,
                            double distance) {
  const Ray& ray = own.packet.ray;
  const FieldSinks& fields = worker.fields;
  Vec3 along = to_vector(ray.direction);
  if (fields.curved_basis)
    along = triad_at(axes_of(scene.grid), ray.at(distance)).components(along);
  const bool by_bin = fields.light.components > 0;
  add_spectral_track(fields, cell,
                     by_bin ? field_entry(*scene.doppler, cell, own.packet.frequency, own) : -1,
                     light, light * along, by);
}

// The state of one flight, along which the weight falls as e^-`tau`.
class Flight {
 public:
  AMPLUX_INLINE Flight(const KernelArgs& args, Worker& worker, HistoryState& own)
      : scene_(args.scene),
        worker_(worker),
        own_(own),
        packet_(own.packet),
        is_explicit_(args.plan.life_cycle == LifeCycle::kExplicit) {}

  AMPLUX_INLINE Ending fly_freely() {
    const double stride = stride_of(scene_.doppler->hydrogen, packet_);
    const double target = -stride * fast_log(static_cast<float>(next_uniform(own_.random)));
    if (packet_.ray.cell != kNoCell && hop(max(target, 0.0))) return Ending::kCollision;
    return walk_to(max(target, 0.0));
  }

  // All that would scatter on the way to the open face does so at one place, drawn in proportion
  // to the light that scatters there. `through` is the weight that reaches the face.
  AMPLUX_STAGE void fly_forced(double& through) {
    Segment chosen{};
    double chosen_depth = 0;
    double scattered = 0;
    walk([&](const Segment& part, const Coefficients& by) {
      const double extinction = by.absorption + by.scattering;
      const double light = cross(part, by, extinction);
      own_.absorbed += light * by.absorption;
      if (by.scattering > 0 && light > 0) {
        scattered += light * by.scattering;
        if (next_uniform(own_.random) * scattered <= light * by.scattering) {
          chosen = part;
          chosen_depth = by.scattering * part.length * part_in(part, extinction);
        }
      }
      return tau_ < darkest(scene_);
    });
    through = packet_.weight * std::exp(-tau_);
    packet_.weight = scattered;
    if (chosen.length > 0) stop_in(chosen, length_to(chosen, chosen_depth, true));
  }

 private:
  // Of what ends a flight.
  AMPLUX_INLINE static double opacity(const Coefficients& by, bool is_explicit) {
    return is_explicit ? by.scattering : max(by.scattering + by.absorption, 0.0);
  }
  AMPLUX_INLINE Coefficients mean_in(const Segment& segment, double length) const {
    return coefficients(scene_, segment.cell, packet_.frequency * segment.from,
                        packet_.frequency * segment.factor_at(length), own_.memory);
  }
  AMPLUX_INLINE double part_in(const Segment& part, double rate) const {
    return part_by_weight(static_cast<float>(clamp(rate * part.length, -1e30, 1e30)),
                          static_cast<float>(1 - next_uniform(own_.random)));
  }

  // Returns weight times length, and adds it to the fields. The weight falls at `rate`.
  AMPLUX_INLINE double cross(const Segment& part, const Coefficients& by, double rate) {
    const double change = rate * part.length;
    const double light = packet_.weight * dimmed_length(part.length, tau_, change);
    tau_ += change;
    if (worker_.fields.any()) {
      const double into = worker_.fields.curved_basis ? part_in(part, rate) * part.length : 0;
      add_track(scene_, worker_, own_, part.cell, light, by, part.start + into);
    }
    return light;
  }

  AMPLUX_INLINE void dim() {
    if (tau_ == 0) return;
    const double left = packet_.weight * std::exp(-tau_);
    own_.absorbed += packet_.weight - left;
    packet_.weight = left;
  }

  // Most flights in thick gas end well within their cell, and need no walk.
  AMPLUX_INLINE bool hop(double target) {
    const DopplerView& scene = *scene_.doppler;
    const std::int32_t cell = packet_.ray.cell;
    const double frequency = packet_.frequency * packet_.doppler;
    const Coefficients by = coefficients(scene_, cell, frequency, frequency, own_.memory);
    const double rate = opacity(by, is_explicit_);
    if (!(target < rate * packet_.room)) look_around(scene_, own_);
    if (!(target < rate * packet_.room)) return false;
    const Segment segment{cell, 0, target / rate, packet_.doppler, packet_.doppler};
    const Vec3 end = packet_.ray.at(segment.length);
    if (scene.navigator.flow.varies_in_cells()) {
      const Vec3 velocity = scene.navigator.flow.at(cell, end);
      const double doppler = doppler_factor(velocity, packet_.ray.direction);
      const double drift = std::fabs(doppler - packet_.doppler) * frequency;
      if (drift > kLeastDrift * smooth_step(scene, cell, frequency, doppler > packet_.doppler))
        return false;
      packet_.velocity = velocity;
      packet_.doppler = doppler;
    }
    cross(segment, by, is_explicit_ ? by.absorption : 0);
    dim();
    packet_.ray.position = end;
    packet_.room -= segment.length;
    return true;
  }

  template <class Visit>
  AMPLUX_INLINE bool walk(const Visit& visit) {
    const DopplerView& scene = *scene_.doppler;
    ++worker_.work.rays;
    return scene.navigator.walk_leg(packet_.ray, own_.memory.path, [&](const Segment& segment) {
      ++worker_.work.crossings;
      return in_smooth_parts(scene, segment, packet_.frequency, [&](const Segment& part) {
        worker_.work.surcharge += kSegmentCost;
        return visit(part, mean_in(part, part.length));
      });
    });
  }

  AMPLUX_STAGE Ending walk_to(double target) {
    Segment last{};
    const bool through = walk([&](const Segment& part, const Coefficients& by) {
      const double depth = opacity(by, is_explicit_) * part.length;
      if (depth > target) {
        last = part;
        return false;
      }
      target -= depth;
      cross(part, by, is_explicit_ ? by.absorption : 0);
      return true;
    });
    if (!through) {
      const double length = length_to(last, target, is_explicit_);
      const Coefficients by = mean_in(last, length);
      cross({last.cell, last.start, length, 1, 1}, by, is_explicit_ ? by.absorption : 0);
      stop_in(last, length);
    }
    dim();
    return through ? Ending::kFace : Ending::kCollision;
  }

  // Where a depth is reached in a part. Its opacity changes slowly, so each round gains a digit or
  // more.
  AMPLUX_STAGE double length_to(const Segment& part, double depth, bool is_explicit) const {
    constexpr int kMostRounds = 16;
    double length = part.length;
    for (int round = 0; round < kMostRounds; ++round) {
      const double rate = opacity(mean_in(part, length), is_explicit);
      const double before = length;
      if (rate > 0) length = min(depth / rate, part.length);
      if (part.from == part.to || std::fabs(length - before) <= 1e-5 * length) break;
    }
    return length;
  }

  AMPLUX_INLINE void stop_in(const Segment& part, double length) {
    const DopplerView& scene = *scene_.doppler;
    packet_.ray.position = scene.navigator.bounds.nearest(packet_.ray.at(part.start + length));
    packet_.ray.cell = part.cell;
    packet_.velocity = scene.navigator.flow.at(part.cell, packet_.ray.position);
    packet_.doppler = part.factor_at(length);
    look_around(scene_, own_);
  }

  const SceneView& scene_;
  Worker& worker_;
  HistoryState& own_;
  Packet& packet_;
  bool is_explicit_;
  double tau_ = 0;
};

}  // namespace amplux::history
