// The life cycle of a packet whose frequency changes:
//
//   launch -> fly -> peel off -> control weight -> scatter -> fly -> ... -> retire
//
// A worker follows one history at a time. In thick gas a flight ends in its own cell after a few
// random draws of unknown number, so neither the tracer nor lanes would help.
#pragma once

#include "transport/history/flight.hpp"
#include "transport/history/peel_off.hpp"

namespace amplux::history {

// The work of a scattering, in the units of WorkCounters::cost().
inline constexpr std::int64_t kScatteringCost = 200;

AMPLUX_INLINE void open_history(const KernelArgs& args, std::int64_t number, HistoryState& state) {
  state.stream = args.streams + static_cast<std::uint64_t>(number);
  const RandomBlock bits = random_block(args.seed, state.stream, 0);
  state.random = (std::uint64_t{bits.a} << 32U) | bits.b;
  state.min_target_weight = state.banked_weight = state.escaped = state.absorbed = 0;
  state.first_banked = state.first_score = kNoNode;
}

AMPLUX_STAGE void leave_collision(const KernelArgs& args, const Collision& collision,
                                  Worker& worker, HistoryState& state) {
  const Outgoing after = MatterKinds::with_scatterer(
      collision, [&](auto scatterer) { return scatterer.scatter(args, collision, worker, state); });
  Packet& packet = state.packet;
  packet.ray.direction = after.direction;
  packet.weight *= after.share;
  packet.frequency = after.frequency;
  packet.polarization = after.polarization;
  packet.doppler = doppler_factor(packet.velocity, after.direction);
}

AMPLUX_INLINE void escape(const SceneView& scene, double weight, double frequency, Worker& worker,
                          HistoryState& state) {
  state.escaped += weight;
  const std::int32_t band = scene.doppler->bins.find(frequency, state.memory.band);
  if (weight == 0 || worker.pixels.moments == nullptr || !scene.doppler->bins.has(band)) return;
  const ScoreList scores{worker.scores, state.stream, state.first_score};
  scores.add(scene.images.bin(0, band, scene.images.escaped_slot()), Component::kScattered, weight);
}

// In the frame of the emitter. Across a group, the power per unit wavelength is linear.
AMPLUX_INLINE double draw_frequency(const DopplerView& matter, const Emission& emission,
                                    std::uint64_t& random) {
  if (emission.emitter->is_gas()) return matter.molecules.draw_frequency(emission.cell, random);
  const WavelengthGroup& group = matter.groups[emission.group];
  return kLightSpeed / (group.lower + draw_tilted(emission.tilt, next_uniform(random)) *
                                          (group.upper - group.lower));
}

AMPLUX_STAGE void launch(const KernelArgs& args, std::int64_t number, Worker& worker,
                         HistoryState& state) {
  const SceneView& scene = args.scene;
  open_history(args, number, state);
  const Emission emission =
      emit(scene.sources, scene.bounds, scene.boundaries, random_block(args.seed, state.stream, 1),
           random_block(args.seed, state.stream, 2), state.random);
  const Emitter& emitter = *emission.emitter;
  const SourceSite site = site_of(emission, scene.grid);
  const double frequency = draw_frequency(*scene.doppler, emission, state.random);
  state.target_weight = site.weight;
  state.from_dust = emitter.is_dust();
  state.sensitivity = state.from_dust ? emitter.thermal->sensitivity(site.cell, site.group)
                                      : TemperatureSensitivity{};
  Packet& packet = state.packet;
  packet = {};
  packet.weight = site.weight;
  packet.frequency = frequency / doppler_factor(emitter.velocity, site.direction);
  place(scene, state, site.ray());
  worker.work.surcharge += 2 * kScatteringCost;

  const bool by_sight_lines =
      args.plan.sweeps_lines && (emitter.is_gas() || emitter.kind == EmitterKind::kSky);
  if (emitter.direct > 0 && !by_sight_lines)
    peel_off_extended(scene, emitter, site.weight, frequency, worker, state);
  if (!emission.enters) {
    escape(scene, site.weight, packet.frequency, worker, state);
    packet.weight = 0;
  } else if (emission.is_isotropic()) {
    // The direct light of a point source is worked out apart from the histories.
    const bool in_volume = emission.kind == EmitterKind::kVolume;
    const Collision collision{in_volume ? packet.velocity : emitter.velocity, frequency};
    if (in_volume && !by_sight_lines) peel_off(args, collision, Component::kDirect, worker, state);
    leave_collision(args, collision, worker, state);
  }
}

AMPLUX_INLINE bool leaves_for_good(const SceneView& scene, const Ray& ray) {
  const Boundaries& faces = scene.boundaries;
  if (faces.are_plain()) return true;
  const Exit exit = exit_from(scene.bounds, ray.position, to_vector(ray.direction));
  return faces.is_open(exit.axis, exit.side) && !faces.has_floor(exit);
}

// A collision's absorption, under the life cycles that have any.
AMPLUX_STAGE void absorb(const KernelArgs& args, HistoryState& state) {
  Packet& packet = state.packet;
  const double frequency = packet.frequency * packet.doppler;
  const Opacities kappa =
      coefficients(args.scene, packet.ray.cell, frequency, frequency, state.memory);
  double albedo =
      kappa.scattering > 0 ? kappa.scattering / (kappa.scattering + kappa.absorption) : 0;
  if (args.plan.life_cycle == LifeCycle::kAnalog)
    albedo = next_uniform(state.random) <= albedo ? 1 : 0;
  state.absorbed += packet.weight * (1 - albedo);
  packet.weight *= albedo;
}

// Returns how the packet goes on, if it has any weight left.
AMPLUX_INLINE PendingEvent fly(const KernelArgs& args, Worker& worker, HistoryState& state) {
  const SceneView& scene = args.scene;
  Packet& packet = state.packet;
  Flight flight(args, worker, state);
  ++worker.work.flights;
  const bool forced = args.plan.forced || (packet.order == 0 && args.plan.forces_first);
  if (forced && leaves_for_good(scene, packet.ray)) {
    escape(scene, flight.fly_forced(), packet.frequency, worker, state);
    return PendingEvent::kScatter;
  }
  if (flight.fly_freely()) {
    if (args.plan.life_cycle != LifeCycle::kExplicit) absorb(args, state);
    return PendingEvent::kScatter;
  }
  const Exit exit = exit_from(scene.bounds, packet.ray.position, to_vector(packet.ray.direction));
  const bool goes_on = scene.doppler->navigator.next_leg(packet.ray);
  const double kept =
      goes_on ? 1 : (scene.boundaries.has_floor(exit) ? scene.boundaries.floor_albedo : 0);
  if (!goes_on) escape(scene, packet.weight * (1 - kept), packet.frequency, worker, state);
  packet.weight = kept > 0 ? packet.weight * kept : 0;
  if (kept == 0) return PendingEvent::kKeep;
  place(scene, state,
        {packet.ray.position, packet.ray.direction, scene.grid.locate(packet.ray.position)});
  return goes_on ? PendingEvent::kKeep : PendingEvent::kFloor;
}

// Samples what scatters the packet, unless it is at the floor.
AMPLUX_STAGE Collision sample_collision(const SceneView& scene, PendingEvent pending,
                                        HistoryState& state) {
  AMPLUX_EXPECT(pending == PendingEvent::kScatter || pending == PendingEvent::kFloor);
  const Packet& packet = state.packet;
  if (pending == PendingEvent::kFloor) return {{}, packet.frequency, {ScatteringLaw::Kind::kFloor}};
  const MixtureView& dust = scene.doppler->dust;
  const std::int32_t cell = packet.ray.cell;
  const double frequency = packet.frequency * packet.doppler;
  const std::int32_t group = scene.doppler->dust_group(cell, frequency, state.memory);
  Collision collision{packet.velocity, frequency};
  MatterKinds::collide({scene, cell, frequency, frequency},
                       opacities_at(scene.medium, dust, cell, group), collision, state);
  if (collision.kind == 0)
    collision.law = sample_law(scene.medium, dust, cell, group, state.random);
  return collision;
}

AMPLUX_INLINE void control_weight(const TransportPolicy& policy, PendingEvent pending,
                                  Worker& worker, HistoryState& state) {
  Packet& packet = state.packet;
  if (!(packet.weight <= kLargestDouble)) state.absorbed = kInfinity;
  if (!(packet.weight <= kLargestDouble && packet.weight >= kLeastWeight)) {
    packet.weight = 0;
    return;
  }
  const double target = max(state.target_weight, state.min_target_weight);
  if (packet.weight < policy.roulette_below * target) {
    const double chance = survival_chance(packet.weight, policy.roulette_below * target);
    packet.weight = next_uniform(state.random) <= chance ? packet.weight / chance : 0;
  } else if (policy.population > 0 && pending != PendingEvent::kKeep) {
    const SplitBank bank{worker.split_bank, state.first_banked, state.banked_weight};
    const double copies = bank.copies_for(packet.weight, state.target_weight, policy.population,
                                          state.min_target_weight);
    if (copies > 1)
      packet.weight = bank.split({packet.site(pending), packet.order, packet.polarization}, copies);
  }
}

// Makes the history's last banked copy its packet, and scatters that.
AMPLUX_STAGE void take_banked_copy(const KernelArgs& args, Worker& worker, HistoryState& state) {
  const SplitPacket copy =
      SplitBank{worker.split_bank, state.first_banked, state.banked_weight}.pop();
  Packet& packet = state.packet;
  packet.weight = copy.site.weight;
  packet.frequency = copy.site.frequency;
  packet.polarization = copy.polarization;
  packet.order = copy.order;
  place(args.scene, state, copy.site.ray());
  leave_collision(args, sample_collision(args.scene, copy.site.pending, state), worker, state);
}

AMPLUX_INLINE void fly_and_scatter(const KernelArgs& args, Worker& worker, HistoryState& state) {
  Packet& packet = state.packet;
  const PendingEvent pending = fly(args, worker, state);
  if (pending == PendingEvent::kKeep || !(packet.weight > 0)) {
    control_weight(args.plan, pending, worker, state);
    return;
  }
  worker.work.surcharge += kScatteringCost;
  const Collision collision = sample_collision(args.scene, pending, state);
  if (args.scene.camera_count > 0) peel_off(args, collision, Component::kScattered, worker, state);
  if (packet.order == 0)
    state.target_weight =
        first_target_weight(packet.weight, state.target_weight, most_first_copies(args.plan));
  packet.order = 1;
  control_weight(args.plan, pending, worker, state);
  if (packet.weight > 0) leave_collision(args, collision, worker, state);
}

}  // namespace amplux::history
