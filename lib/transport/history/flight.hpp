// Takes a packet to its next collision, or to a face of the grid's box.
#pragma once

#include "transport/history/opacity.hpp"

namespace amplux::history {

// A flight whose frequency drifts by less than this share of a smooth step keeps its first
// opacities. That is as if it were 0.001 Doppler widths off.
inline constexpr double kLeastDrift = 0.008;

// Puts a packet whose frequency is set on a ray, and finds the flow and the surroundings there.
AMPLUX_INLINE void place(const SceneView& scene, HistoryState& state, const Ray& ray) {
  Packet& packet = state.packet;
  packet.ray = ray;
  packet.velocity = scene.doppler->navigator.flow.at(ray.cell, ray.position);
  packet.doppler = doppler_factor(packet.velocity, ray.direction);
  update_surroundings(scene, state);
}

// The state of one flight, along which the weight falls as e^-`tau`.
class Flight {
 public:
  AMPLUX_INLINE Flight(const KernelArgs& args, Worker& worker, HistoryState& state)
      : scene_(args.scene),
        matter_(*args.scene.doppler),
        worker_(worker),
        state_(state),
        packet_(state.packet),
        is_explicit_(args.plan.life_cycle == LifeCycle::kExplicit) {}

  AMPLUX_INLINE bool fly_freely() {
    const double stretch = flight_stretch(matter_.hydrogen, packet_);
    const double target =
        max(-stretch * fast_log(static_cast<float>(next_uniform(state_.random))), 0.0);
    return (packet_.ray.cell != kNoCell && fly_within_cell(target)) || walk_to(target);
  }

  // All that would scatter on the way to the open face does so at one place, drawn in proportion
  // to the light that scatters there. `through` is the weight that reaches the face.
  AMPLUX_STAGE double fly_forced() {
    Segment chosen{};
    double chosen_tau = 0;
    double scattered = 0;
    walk([&](const Segment& part, const Opacities& kappa) {
      const double extinction = kappa.absorption + kappa.scattering;
      const double light = cross(part, kappa, extinction);
      state_.absorbed += light * kappa.absorption;
      if (kappa.scattering > 0 && light > 0) {
        scattered += light * kappa.scattering;
        if (next_uniform(state_.random) * scattered <= light * kappa.scattering) {
          chosen = part;
          chosen_tau = kappa.scattering * part.length * sample_fraction(part, extinction);
        }
      }
      return tau_ < darkest(scene_);
    });
    const double through = packet_.weight * std::exp(-tau_);
    packet_.weight = scattered;
    if (chosen.length > 0) collide_in(chosen, length_to(chosen, chosen_tau, true));
    return through;
  }

 private:
  // Of what ends a flight.
  AMPLUX_INLINE static double opacity(const Opacities& kappa, bool is_explicit) {
    return is_explicit ? kappa.scattering : max(kappa.scattering + kappa.absorption, 0.0);
  }
  AMPLUX_INLINE Opacities mean_in(const Segment& segment, double length) const {
    return coefficients(scene_, segment.cell, packet_.frequency * segment.from,
                        packet_.frequency * segment.factor_at(length), state_.memory);
  }
  AMPLUX_INLINE double sample_fraction(const Segment& part, double rate) const {
    return fraction_by_weight(static_cast<float>(clamp(rate * part.length, -1e30, 1e30)),
                              static_cast<float>(1 - next_uniform(state_.random)));
  }

  // Returns weight times length, and adds it to the fields. The weight falls at `rate`.
  AMPLUX_INLINE double cross(const Segment& part, const Opacities& kappa, double rate) {
    const double change = rate * part.length;
    const double light = packet_.weight * dimmed_length(part.length, tau_, change);
    tau_ += change;
    if (worker_.fields.any()) add_track(part, kappa, rate, light);
    return light;
  }

  // A curved basis turns along the segment, and is taken at a point sampled by the weight.
  AMPLUX_STAGE void add_track(const Segment& part, const Opacities& kappa, double rate,
                              double light) {
    const FieldSinks& fields = worker_.fields;
    Vec3 along = to_vector(packet_.ray.direction);
    if (fields.curved_basis) {
      const Vec3 point = packet_.ray.at(part.start + sample_fraction(part, rate) * part.length);
      along = triad_at(axes_of(scene_.grid), point).components(along);
    }
    const bool by_bin = fields.light.components > 0;
    const std::int64_t entry =
        by_bin ? matter_.field_entry(part.cell, packet_.frequency, state_.memory) : -1;
    add_spectral_track(fields, part.cell, entry, light, light * along, kappa);
  }

  AMPLUX_INLINE void apply_absorption() {
    if (tau_ == 0) return;
    const double left = packet_.weight * std::exp(-tau_);
    state_.absorbed += packet_.weight - left;
    packet_.weight = left;
  }

  // Most flights in thick gas end well within their cell, and need no walk.
  AMPLUX_INLINE bool fly_within_cell(double target) {
    const std::int32_t cell = packet_.ray.cell;
    const double frequency = packet_.frequency * packet_.doppler;
    const Opacities kappa = coefficients(scene_, cell, frequency, frequency, state_.memory);
    const double rate = opacity(kappa, is_explicit_);
    if (!(target < rate * packet_.clearance)) update_surroundings(scene_, state_);
    if (!(target < rate * packet_.clearance)) return false;
    const Segment segment{cell, 0, target / rate, packet_.doppler, packet_.doppler};
    const Vec3 end = packet_.ray.at(segment.length);
    if (matter_.navigator.flow.varies_in_cells()) {
      const Vec3 velocity = matter_.navigator.flow.at(cell, end);
      const double doppler = doppler_factor(velocity, packet_.ray.direction);
      const double drift = std::fabs(doppler - packet_.doppler) * frequency;
      if (drift > kLeastDrift * smooth_step(matter_, cell, frequency, doppler > packet_.doppler))
        return false;
      packet_.velocity = velocity;
      packet_.doppler = doppler;
    }
    cross(segment, kappa, is_explicit_ ? kappa.absorption : 0);
    apply_absorption();
    packet_.ray.position = end;
    packet_.clearance -= segment.length;
    return true;
  }

  template <class Visit>
  AMPLUX_INLINE bool walk(const Visit& visit) {
    ++worker_.work.rays;
    return matter_.navigator.walk_leg(packet_.ray, state_.memory.path, [&](const Segment& segment) {
      ++worker_.work.crossings;
      return in_smooth_parts(matter_, segment, packet_.frequency, [&](const Segment& part) {
        worker_.work.surcharge += kSegmentCost;
        return visit(part, mean_in(part, part.length));
      });
    });
  }

  AMPLUX_STAGE bool walk_to(double target) {
    Segment last{};
    const bool through = walk([&](const Segment& part, const Opacities& kappa) {
      const double tau = opacity(kappa, is_explicit_) * part.length;
      if (tau > target) {
        last = part;
        return false;
      }
      target -= tau;
      cross(part, kappa, is_explicit_ ? kappa.absorption : 0);
      return true;
    });
    if (!through) {
      const double length = length_to(last, target, is_explicit_);
      const Opacities kappa = mean_in(last, length);
      cross({last.cell, last.start, length, 1, 1}, kappa, is_explicit_ ? kappa.absorption : 0);
      collide_in(last, length);
    }
    apply_absorption();
    return !through;
  }

  // Where a depth is reached in a part. Its opacity changes slowly, so each round gains a digit or
  // more.
  AMPLUX_STAGE double length_to(const Segment& part, double tau, bool is_explicit) const {
    constexpr int kMostRounds = 16;
    double length = part.length;
    for (int round = 0; round < kMostRounds; ++round) {
      const double rate = opacity(mean_in(part, length), is_explicit);
      const double before = length;
      if (rate > 0) length = min(tau / rate, part.length);
      if (part.from == part.to || std::fabs(length - before) <= 1e-5 * length) break;
    }
    return length;
  }

  AMPLUX_INLINE void collide_in(const Segment& part, double length) {
    packet_.ray.position = matter_.navigator.bounds.nearest(packet_.ray.at(part.start + length));
    packet_.ray.cell = part.cell;
    packet_.velocity = matter_.navigator.flow.at(part.cell, packet_.ray.position);
    packet_.doppler = part.factor_at(length);
    update_surroundings(scene_, state_);
  }

  const SceneView& scene_;
  const DopplerView& matter_;
  Worker& worker_;
  HistoryState& state_;
  Packet& packet_;
  bool is_explicit_;
  double tau_ = 0;
};

}  // namespace amplux::history
