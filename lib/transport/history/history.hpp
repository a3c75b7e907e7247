// The life cycle of a packet whose frequency changes:
//
//   launch -> fly -> peel off -> control weight -> scatter -> fly -> ... -> retire
//
// A worker follows one history at a time. In thick gas a flight ends in its own cell after a few
// random draws of unknown number, so neither the tracer nor lanes would help.
#pragma once

#include "transport/history/core_skipping.hpp"
#include "transport/history/peel_off.hpp"

namespace amplux::history {

// The work of a scattering, in the units of WorkCounters::cost().
inline constexpr std::int64_t kScatteringCost = 200;

AMPLUX_INLINE void open_history(const KernelArgs& args, std::int64_t number, HistoryState& own) {
  own.stream = args.streams + static_cast<std::uint64_t>(number);
  const RandomBlock bits = random_block(args.seed, own.stream, 0);
  own.random = (std::uint64_t{bits.a} << 32U) | bits.b;
  own.floor = own.waiting_weight = own.escaped = own.absorbed = 0;
  own.first_waiting = own.first_score = kNoNode;
}

// Energy and momentum that an electron takes.
AMPLUX_STAGE void add_recoil(const SceneView& scene, Worker& worker, HistoryState& own,
                             const Outgoing& after) {
  const Packet& packet = own.packet;
  const double left = packet.weight * after.share;
  const double taken = packet.weight - left;
  own.absorbed += taken;
  const FieldSinks& fields = worker.fields;
  if (!fields.any()) return;
  Vec3 push = packet.weight * to_vector(packet.ray.direction) - left * to_vector(after.direction);
  if (fields.curved_basis)
    push = triad_at(axes_of(scene.grid), packet.ray.position).components(push);
  const double bound = packet.weight + left;
  add_to_entry(fields.exchange, packet.ray.cell, {bound, taken, push.x, push.y, push.z});
  const std::int64_t entry = field_entry(*scene.doppler, packet.ray.cell, packet.frequency, own);
  if (entry >= 0) add_to_entry(fields.absorbed, entry, {bound, taken});
}

AMPLUX_STAGE void depart(const KernelArgs& args, const Collision& collision, Worker& worker,
                         HistoryState& own) {
  const SceneView& scene = args.scene;
  Packet& packet = own.packet;
  Outgoing after = at_random(scene, collision, packet, own.random);
  if (collision.width > 0 && packet.skip > 0) skip_core(args, collision, after, worker, own);
  if (collision.with_electron) add_recoil(scene, worker, own, after);
  packet.ray.direction = after.direction;
  packet.weight *= after.share;
  packet.frequency = after.frequency;
  packet.polarization = after.polarization;
  packet.doppler = doppler_factor(packet.velocity, after.direction);
}

AMPLUX_INLINE void escape(const SceneView& scene, double weight, double frequency, Worker& worker,
                          HistoryState& own) {
  own.escaped += weight;
  const std::int32_t band = scene.doppler->bins.find(frequency, own.memory.band);
  if (weight == 0 || worker.pixels.moments == nullptr || !scene.doppler->bins.has(band)) return;
  add_score(worker, own, scene.images.bin(0, band, scene.images.escaped_slot()), false, weight);
}

// In the frame of the emitter. Across a group, the power per unit wavelength is linear.
AMPLUX_INLINE double draw_frequency(const DopplerView& scene, const Emission& emission,
                                    std::uint64_t& random) {
  if (emission.emitter->is_gas()) return scene.molecules.draw_frequency(emission.cell, random);
  const WavelengthGroup& group = scene.groups[emission.group];
  return kLightSpeed / (group.lower + draw_tilted(emission.tilt, next_uniform(random)) *
                                          (group.upper - group.lower));
}

AMPLUX_STAGE void launch(const KernelArgs& args, std::int64_t number, Worker& worker,
                         HistoryState& own) {
  const SceneView& scene = args.scene;
  open_history(args, number, own);
  const Emission emission =
      emit(scene.sources, scene.bounds, scene.boundaries, random_block(args.seed, own.stream, 1),
           random_block(args.seed, own.stream, 2), own.random);
  const Emitter& emitter = *emission.emitter;
  const SourceSite site = site_of(emission, scene.grid);
  const double frequency = draw_frequency(*scene.doppler, emission, own.random);
  own.reference = site.weight;
  own.from_dust = emitter.is_dust();
  own.sensitivity = own.from_dust ? emitter.thermal->sensitivity(site.cell, site.group)
                                  : TemperatureSensitivity{};
  Packet& packet = own.packet;
  packet = {};
  packet.weight = site.weight;
  packet.frequency = frequency / doppler_factor(emitter.velocity, site.direction);
  place(scene, own, {site.position, site.direction, site.cell});
  worker.work.surcharge += 2 * kScatteringCost;

  const bool swept =
      args.plan.sweeps_lines && (emitter.is_gas() || emitter.kind == EmitterKind::kSky);
  if (emitter.direct > 0 && !swept)
    peel_off_extended(scene, emitter, site.weight, frequency, worker, own);
  if (!emission.enters) {
    escape(scene, site.weight, packet.frequency, worker, own);
    packet.weight = 0;
  } else if (emission.is_isotropic()) {
    // The direct light of a point source is worked out apart from the histories.
    const bool in_volume = emission.kind == EmitterKind::kVolume;
    const Collision collision =
        emission_at(in_volume ? packet.velocity : emitter.velocity, frequency);
    if (in_volume && !swept) peel_off(args, collision, true, worker, own);
    depart(args, collision, worker, own);
  }
}

AMPLUX_INLINE bool leaves_for_good(const SceneView& scene, const Ray& ray) {
  const Boundaries& faces = scene.boundaries;
  if (faces.are_plain()) return true;
  const Exit exit = exit_from(scene.bounds, ray.position, to_vector(ray.direction));
  return faces.is_open(exit.axis, exit.side) && !faces.has_floor(exit);
}

// A collision's absorption, under the life cycles that have any.
AMPLUX_STAGE void absorb(const KernelArgs& args, HistoryState& own) {
  Packet& packet = own.packet;
  const double frequency = packet.frequency * packet.doppler;
  const Coefficients by =
      coefficients(args.scene, packet.ray.cell, frequency, frequency, own.memory);
  double albedo = by.scattering > 0 ? by.scattering / (by.scattering + by.absorption) : 0;
  if (args.plan.life_cycle == LifeCycle::kAnalog)
    albedo = next_uniform(own.random) <= albedo ? 1 : 0;
  own.absorbed += packet.weight * (1 - albedo);
  packet.weight *= albedo;
}

// Returns how the packet goes on, if it has any weight left.
AMPLUX_INLINE PendingEvent fly(const KernelArgs& args, Worker& worker, HistoryState& own) {
  const SceneView& scene = args.scene;
  Packet& packet = own.packet;
  Flight flight(args, worker, own);
  ++worker.work.flights;
  const bool forced = args.plan.forced || (packet.order == 0 && args.plan.forces_first);
  if (forced && leaves_for_good(scene, packet.ray)) {
    double through = 0;
    flight.fly_forced(through);
    escape(scene, through, packet.frequency, worker, own);
    return PendingEvent::kScatter;
  }
  if (flight.fly_freely() == Ending::kCollision) {
    if (args.plan.life_cycle != LifeCycle::kExplicit) absorb(args, own);
    return PendingEvent::kScatter;
  }
  const Exit exit = exit_from(scene.bounds, packet.ray.position, to_vector(packet.ray.direction));
  const bool goes_on = scene.doppler->navigator.next_leg(packet.ray);
  const double kept =
      goes_on ? 1 : (scene.boundaries.has_floor(exit) ? scene.boundaries.floor_albedo : 0);
  if (!goes_on) escape(scene, packet.weight * (1 - kept), packet.frequency, worker, own);
  packet.weight = kept > 0 ? packet.weight * kept : 0;
  if (kept == 0) return PendingEvent::kKeep;
  place(scene, own,
        {packet.ray.position, packet.ray.direction, scene.grid.locate(packet.ray.position)});
  return goes_on ? PendingEvent::kKeep : PendingEvent::kFloor;
}

AMPLUX_INLINE Collision sample_collision(const SceneView& scene, PendingEvent pending,
                                         HistoryState& own) {
  if (pending == PendingEvent::kScatter) return meet_scatterer(scene, own);
  return {{}, own.packet.frequency, {ScatteringLaw::Kind::kFloor}};
}

// Equal copies wait at the collision, as in stages/control_weight-inl.hpp.
AMPLUX_STAGE void split(const TransportPolicy& plan, PendingEvent pending, Worker& worker,
                        HistoryState& own) {
  Packet& packet = own.packet;
  own.floor = max(own.floor, (packet.weight + max(own.waiting_weight, 0.0)) / plan.population);
  const auto copies =
      static_cast<std::int32_t>(std::rint(packet.weight / max(own.reference, own.floor)));
  if (copies < 2) return;
  const double each = packet.weight / copies;
  const std::int32_t node = worker.waiting.take();
  worker.waiting.nodes[node] = {own.first_waiting,
                                copies - 1,
                                packet.ray.cell,
                                packet.order,
                                packet.ray.position,
                                packet.ray.direction,
                                each,
                                pending,
                                0,
                                packet.polarization,
                                packet.frequency};
  own.first_waiting = node;
  own.waiting_weight += packet.weight - each;
  packet.weight = each;
}

AMPLUX_INLINE void control_weight(const TransportPolicy& plan, PendingEvent pending, Worker& worker,
                                  HistoryState& own) {
  Packet& packet = own.packet;
  if (!(packet.weight <= kLargestDouble)) own.absorbed = kInfinity;
  if (!(packet.weight <= kLargestDouble && packet.weight >= kLeastWeight)) {
    packet.weight = 0;
    return;
  }
  const double level = max(own.reference, own.floor);
  if (packet.weight < plan.roulette_below * level) {
    const double chance = survival_chance(packet.weight, plan.roulette_below * level);
    packet.weight = next_uniform(own.random) <= chance ? packet.weight / chance : 0;
  } else if (plan.population > 0 && pending != PendingEvent::kKeep &&
             packet.weight > kSplitAbove * level) {
    split(plan, pending, worker, own);
  }
}

AMPLUX_STAGE void take_waiting_copy(const KernelArgs& args, Worker& worker, HistoryState& own) {
  const SceneView& scene = args.scene;
  const SplitBankEntry waiting = take_copy(worker, own.first_waiting, own.waiting_weight);
  Packet& packet = own.packet;
  packet.weight = waiting.weight;
  packet.frequency = waiting.frequency;
  packet.polarization = waiting.polarization;
  packet.order = waiting.order;
  place(scene, own, {waiting.position, waiting.direction, waiting.cell});
  depart(args, sample_collision(scene, waiting.pending, own), worker, own);
}

AMPLUX_STAGE void retire(const KernelArgs& args, Worker& worker, HistoryState& own) {
  const ImageLayout& images = args.scene.images;
  while (own.first_score != kNoNode) {
    const PixelScore score = worker.scores.pop(own.first_score);
    const bool in_camera = score.bin % images.slots() != images.escaped_slot();
    add_to_image(worker.pixels, score.bin, score.direct, score.scattered,
                 own.from_dust && in_camera, own.sensitivity);
  }
  worker.totals.left_the_tables = worker.totals.left_the_tables || own.memory.left_the_tables;
  add_to_budget(args, worker, own.escaped, own.absorbed);
}

AMPLUX_INLINE void fly_and_scatter(const KernelArgs& args, Worker& worker, HistoryState& own) {
  Packet& packet = own.packet;
  const PendingEvent pending = fly(args, worker, own);
  if (pending == PendingEvent::kKeep || !(packet.weight > 0)) {
    control_weight(args.plan, pending, worker, own);
    return;
  }
  worker.work.surcharge += kScatteringCost;
  const Collision collision = sample_collision(args.scene, pending, own);
  if (args.scene.camera_count > 0) peel_off(args, collision, false, worker, own);
  if (packet.order == 0)
    own.reference = first_level(packet.weight, own.reference, most_first_copies(args.plan));
  packet.order = 1;
  control_weight(args.plan, pending, worker, own);
  if (packet.weight > 0) depart(args, collision, worker, own);
}

}  // namespace amplux::history
