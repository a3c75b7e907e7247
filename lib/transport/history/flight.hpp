// Takes a packet to its next collision, or to a face of the grid's box.
#pragma once

#include "transport/history/opacity.hpp"

namespace amplux::history {

// A flight whose comoving frequency drifts by less than this share of smooth_step() keeps the
// opacities of its start. Its mean frequency is then about 0.001 Doppler widths off.
inline constexpr double kLeastDrift = 0.008;

// One flight of a history's packet.
struct Flight : HistoryView {
  bool is_explicit = args.policy.life_cycle == LifeCycle::kExplicit;
  double attenuation = 0;  // the weight has fallen by e^-attenuation since the start of the flight

  // Flies to an optical depth drawn from e^-tau. Returns false if the packet gets to a face first,
  // and then leaves its ray at the start of the flight.
  AMPLUX_INLINE bool fly_freely() {
    const double stretch = CoreSkipping{*this}.flight_stretch();
    const double target =
        max(-stretch * fast_log(static_cast<float>(next_uniform(state.random))), 0.0);
    return (packet.ray.cell != kNoCell && fly_within_cell(target)) || walk_to(target);
  }

  // A forced flight: all the weight that would scatter on the way to the open face does so at one
  // point, sampled in proportion to the light that scatters there. Returns the weight that reaches
  // the face.
  AMPLUX_STAGE double fly_forced() {
    Segment chosen{};
    double chosen_tau = 0;
    double scattered = 0;
    walk([&](const Segment& part, const Opacities& kappa) {
      const double extinction = kappa.absorption + kappa.scattering;
      const double light = cross(part, kappa, extinction);
      state.absorbed += light * kappa.absorption;
      if (kappa.scattering > 0 && light > 0) {
        scattered += light * kappa.scattering;
        if (is_chosen(light * kappa.scattering, scattered, state.random)) {
          chosen = part;
          chosen_tau = kappa.scattering * part.length * sample_fraction(part, extinction);
        }
      }
      return attenuation < opaque_tau(scene);
    });
    const double through = packet.weight * std::exp(-attenuation);
    packet.weight = scattered;
    if (chosen.length > 0) collide_in(chosen, length_to(chosen, chosen_tau, true));
    return through;
  }

 private:
  // The opacity that ends a flight: scattering, or else extinction.
  AMPLUX_INLINE static double opacity(const Opacities& kappa, bool only_scattering) {
    return only_scattering ? kappa.scattering : max(kappa.scattering + kappa.absorption, 0.0);
  }
  // The mean opacities over the first `length` of a segment.
  AMPLUX_INLINE Opacities mean_in(const Segment& segment, double length) const {
    return mean_opacities(scene, segment.cell, packet.frequency * segment.from,
                          packet.frequency * segment.factor_at(length), state.memory);
  }
  // Samples a fraction of a segment's length, in proportion to a weight that falls at `rate`.
  AMPLUX_INLINE double sample_fraction(const Segment& part, double rate) const {
    return fraction_by_weight(static_cast<float>(clamp(rate * part.length, -1e30, 1e30)),
                              static_cast<float>(1 - next_uniform(state.random)));
  }

  // Crosses a segment, along which the weight falls at `rate` per unit of length. Returns the
  // integral of the weight over its length, and adds that to the fields.
  AMPLUX_INLINE double cross(const Segment& part, const Opacities& kappa, double rate) {
    const double change = rate * part.length;
    const double light = packet.weight * attenuated_path(part.length, attenuation, change);
    attenuation += change;
    if (worker.fields.any()) add_track(part, kappa, rate, light);
    return light;
  }

  // The opacities where the light is, in a part across which the weight falls by e^-`change`: their
  // means over the stretch whose middle is the light's mean position.
  AMPLUX_INLINE Opacities mean_under_light(const Segment& part, double change) const {
    const double size = std::fabs(change);
    const double share = 2 * (1 / size - 1 / std::expm1(size));
    const double from = change > 0 ? 0 : (1 - share) * part.length;
    return mean_opacities(scene, part.cell, packet.frequency * part.factor_at(from),
                          packet.frequency * part.factor_at(from + share * part.length),
                          state.memory);
  }

  // In the wing of a line, the opacity changes several times over across a part. If that is thick,
  // the track that absorbs the light is not the one of the mean opacity. A curved basis turns along
  // the segment, and is taken at a point sampled by the weight.
  AMPLUX_STAGE void add_track(const Segment& part, Opacities kappa, double rate, double light) {
    constexpr double kThin = 0.01;
    if (part.from != part.to && std::fabs(rate * part.length) > kThin) {
      const Opacities lit = mean_under_light(part, rate * part.length);
      const double ratio =
          (lit.absorption + (rate == kappa.absorption ? 0 : lit.scattering)) / rate;
      // A lower ratio comes only from gain and absorption that nearly cancel, and says nothing.
      if (ratio > 1.0 / 16) {
        light /= ratio;
        // The matter takes from the light what it took before.
        kappa = {ratio * kappa.absorption, ratio * kappa.scattering, ratio * kappa.pressure,
                 ratio * kappa.bound, kappa.emission};
      }
    }
    const FieldSinks& fields = worker.fields;
    Vec3 along = to_vector(packet.ray.direction);
    if (fields.curved_basis) {
      const Vec3 point = packet.ray.at(part.start + sample_fraction(part, rate) * part.length);
      along = local_basis_at(axes_of(scene.grid), point).components(along);
    }
    const bool by_bin = fields.light.components > 0;
    const std::int64_t entry =
        by_bin ? matter.field_entry(part.cell, packet.frequency, state.memory) : -1;
    add_spectral_track(fields, part.cell, entry, light, light * along, kappa);
  }

  AMPLUX_INLINE void apply_absorption() {
    if (attenuation == 0) return;
    const double left = packet.weight * std::exp(-attenuation);
    state.absorbed += packet.weight - left;
    packet.weight = left;
  }

  // Most flights in thick gas end well within their cell, and need no walk through the grid.
  // Returns false, with the packet unmoved, for any other flight.
  AMPLUX_INLINE bool fly_within_cell(double target) {
    const std::int32_t cell = packet.ray.cell;
    const double frequency = packet.frequency * packet.doppler;
    const Opacities kappa = mean_opacities(scene, cell, frequency, frequency, state.memory);
    const double rate = opacity(kappa, is_explicit);
    if (!(target < rate * packet.clearance)) CoreSkipping{*this}.update_surroundings();
    if (!(target < rate * packet.clearance)) return false;
    const Segment segment{cell, 0, target / rate, packet.doppler, packet.doppler};
    const Vec3 end = packet.ray.at(segment.length);
    if (matter.navigator.flow.varies_in_cells()) {
      const Vec3 velocity = matter.navigator.flow.at(cell, end);
      const double doppler = doppler_factor(velocity, packet.ray.direction);
      const double drift = std::fabs(doppler - packet.doppler) * frequency;
      if (drift > kLeastDrift * smooth_step(matter, cell, frequency, doppler > packet.doppler))
        return false;
      packet.velocity = velocity;
      packet.doppler = doppler;
    }
    cross(segment, kappa, is_explicit ? kappa.absorption : 0);
    apply_absorption();
    packet.ray.position = end;
    packet.clearance -= segment.length;
    return true;
  }

  // Calls visit(part, opacities) for the smooth parts of the packet's ray, up to the face of the
  // box.
  template <class Visit>
  AMPLUX_INLINE bool walk(const Visit& visit) {
    ++worker.work.rays;
    return matter.navigator.walk_leg(packet.ray, state.memory.path, [&](const Segment& segment) {
      ++worker.work.crossings;
      return in_smooth_parts(matter, segment, packet.frequency, [&](const Segment& part) {
        worker.work.surcharge += kSegmentCost;
        return visit(part, mean_in(part, part.length));
      });
    });
  }

  // Flies to the optical depth `target`. Returns false if the face comes first.
  AMPLUX_STAGE bool walk_to(double target) {
    Segment last{};
    const bool through = walk([&](const Segment& part, const Opacities& kappa) {
      const double tau = opacity(kappa, is_explicit) * part.length;
      if (tau > target) {
        last = part;
        return false;
      }
      target -= tau;
      cross(part, kappa, is_explicit ? kappa.absorption : 0);
      return true;
    });
    if (!through) {
      const double length = length_to(last, target, is_explicit);
      const Opacities kappa = mean_in(last, length);
      cross({last.cell, last.start, length, last.from, last.factor_at(length)}, kappa,
            is_explicit ? kappa.absorption : 0);
      collide_in(last, length);
    }
    apply_absorption();
    return !through;
  }

  // The length within a smooth part at which an optical depth is reached. The opacity changes
  // slowly, so each fixed-point iteration gains a digit or more.
  AMPLUX_STAGE double length_to(const Segment& part, double tau, bool only_scattering) const {
    constexpr int kMostIterations = 16;
    double length = part.length;
    for (int iteration = 0; iteration < kMostIterations; ++iteration) {
      const double rate = opacity(mean_in(part, length), only_scattering);
      const double before = length;
      if (rate > 0) length = min(tau / rate, part.length);
      if (part.from == part.to || std::fabs(length - before) <= 1e-5 * length) break;
    }
    return length;
  }

  // Moves the packet to its collision point, `length` into a segment.
  AMPLUX_INLINE void collide_in(const Segment& part, double length) {
    packet.ray.position = matter.navigator.bounds.nearest(packet.ray.at(part.start + length));
    packet.ray.cell = part.cell;
    packet.velocity = matter.navigator.flow.at(part.cell, packet.ray.position);
    packet.doppler = part.factor_at(length);
    CoreSkipping{*this}.update_surroundings();
  }
};

}  // namespace amplux::history
