// The life cycle of a packet whose frequency changes:
//
//   launch -> fly -> peel off -> control weight -> scatter -> fly -> ... -> finish
//
// A worker follows one history at a time. In thick gas a flight ends in its own cell after a
// varying number of random draws, so neither the tracer nor vector lanes would help.
#pragma once

#include "transport/history/flight.hpp"
#include "transport/history/jump.hpp"
#include "transport/history/peel_off.hpp"

namespace amplux::history {

// The work of a scattering, in the units of WorkCounters::cost().
inline constexpr std::int64_t kScatteringCost = 200;

// The steps of that life cycle.
struct History : HistoryView {
  // Starts history `number`, with a random stream of its own and an empty packet.
  AMPLUX_INLINE void open(std::int64_t number) const {
    state.stream = args.streams + static_cast<std::uint64_t>(number);
    const RandomBlock bits = random_block(args.seed, state.stream, 0);
    state.random = join_words(bits.a, bits.b);
    state.min_target_weight = state.banked_weight = state.escaped = state.absorbed = 0;
    state.first_banked = state.first_score = kNoNode;
    packet = {};
  }

  // Puts the packet on a ray, and finds the flow and the surroundings there.
  AMPLUX_INLINE void place(const Ray& ray, double weight, double frequency) const {
    packet.ray = ray;
    packet.weight = weight;
    packet.frequency = frequency;
    packet.velocity = matter.navigator.flow.at(ray.cell, ray.position);
    packet.doppler = doppler_factor(packet.velocity, ray.direction);
    CoreSkipping{*this}.update_surroundings();
  }

  // Starts history `number` with a packet from the sources, and peels off its direct light.
  AMPLUX_STAGE void launch(std::int64_t number) const {
    open(number);
    const Emission emission = emit_aimed(scene.sources, scene.grid, scene.bounds, scene.boundaries,
                                         random_block(args.seed, state.stream, 1),
                                         random_block(args.seed, state.stream, 2), state.random);
    const Emitter& emitter = *emission.emitter;
    SourceSite site = site_of(emission, scene.grid, scene.bounds);
    const double frequency = draw_frequency(emission, site.weight);
    state.target_weight = site.weight;
    state.from_dust = emitter.is_dust();
    state.sensitivity = state.from_dust ? emitter.thermal->sensitivity(site.cell, site.group)
                                        : TemperatureSensitivity{};
    place(site.ray(), site.weight, frequency / doppler_factor(emitter.velocity, site.direction));
    worker.work.surcharge += 2 * kScatteringCost;

    PeelOff direct{{*this}, Component::kDirect};
    const bool by_sight_lines =
        args.policy.lines_by_quadrature && (emitter.is_gas() || emitter.kind == EmitterKind::kSky);
    if (emitter.direct > 0 && !by_sight_lines) direct.from_extended_source(emitter, frequency);
    if (!emission.enters) {
      escape(site.weight);
      packet.weight = 0;
    } else if (emission.is_from_inside()) {
      // The direct light of a point source is worked out apart from the histories.
      const bool in_volume = emission.kind == EmitterKind::kVolume;
      const Collision collision{in_volume ? packet.velocity : emitter.velocity, frequency};
      if (in_volume && !by_sight_lines) direct.from_collision(collision);
      if (emission.is_directed) {
        packet.frequency = frequency / doppler_factor(collision.velocity, site.direction);
      } else {
        scatter(collision);
      }
    }
  }

  // One flight, to a collision or to a face of the box. Returns what happens there to the weight
  // that is left.
  AMPLUX_INLINE PendingEvent fly() const {
    ++worker.work.flights;
    const bool forced = args.policy.forced || (packet.order == 0 && args.policy.forces_first);
    if (forced && heads_for_open_face()) {
      escape(Flight{*this}.fly_forced());
      return PendingEvent::kScatter;
    }
    if (Flight{*this}.fly_freely()) {
      if (args.policy.life_cycle != LifeCycle::kExplicit) absorb_at_collision();
      return PendingEvent::kScatter;
    }
    const Exit exit = exit_from(scene.bounds, packet.ray.position, to_vector(packet.ray.direction));
    const bool goes_on = matter.navigator.next_leg(packet.ray);
    const double kept =
        goes_on ? 1 : (scene.boundaries.has_floor(exit) ? scene.boundaries.floor_albedo : 0);
    if (!goes_on) escape(packet.weight * (1 - kept));
    if (kept == 0) {
      packet.weight = 0;
      return PendingEvent::kKeep;
    }
    packet.ray.cell = scene.grid.locate(packet.ray.position);
    place(packet.ray, packet.weight * kept, packet.frequency);
    return goes_on ? PendingEvent::kKeep : PendingEvent::kFloor;
  }

  // Samples what scatters the packet, unless it is at the floor.
  AMPLUX_STAGE Collision sample_collision(PendingEvent pending) const {
    AMPLUX_EXPECT(pending == PendingEvent::kScatter || pending == PendingEvent::kFloor);
    if (pending == PendingEvent::kFloor)
      return {{}, packet.frequency, {ScatteringLaw::Kind::kFloor}};
    const std::int32_t cell = packet.ray.cell;
    const double frequency = packet.frequency * packet.doppler;
    const std::int32_t group = matter.dust_group(cell, frequency, state.memory);
    const Opacities continuum = opacities_at(scene.medium, matter.dust, cell, group);
    Collision found{packet.velocity, frequency};
    found.kind = MatterKinds::collide(*this, {scene, cell, frequency, frequency}, continuum, found);
    if (found.kind == 0)
      found.law = sample_law(scene.medium, matter.dust, cell, group, state.random);
    return found;
  }

  // Gives the packet the direction, frequency and polarisation with which it leaves a collision.
  AMPLUX_STAGE void scatter(const Collision& collision) const {
    const Outgoing after = MatterKinds::with_scatterer(
        *this, collision.kind, [&](auto scatterer) { return scatterer.scatter(collision); });
    packet.ray.direction = after.direction;
    packet.weight *= after.share;
    packet.frequency = after.frequency;
    packet.polarization = after.polarization;
    packet.doppler = doppler_factor(packet.velocity, after.direction);
  }

  // One turn of the life cycle.
  AMPLUX_INLINE void fly_and_scatter() const {
    const PendingEvent pending = fly();
    if (pending == PendingEvent::kKeep || !(packet.weight > 0)) {
      control_weight(pending);
      return;
    }
    worker.work.surcharge += kScatteringCost;
    const Collision collision = sample_collision(pending);
    if (scene.camera_count > 0) PeelOff{{*this}, Component::kScattered}.from_collision(collision);
    if (packet.order == 0)
      state.target_weight =
          first_target_weight(packet.weight, state.target_weight, most_first_copies(args.policy));
    packet.order = 1;
    if (args.policy.follows_ages()) split_by_age(pending);
    control_weight(pending);
    if (!(packet.weight > 0)) return;
    const Direction incoming = packet.ray.direction;
    scatter(collision);
    if (scene.jumps && pending == PendingEvent::kScatter) jump(incoming);
  }

  // May replace the scattering that has just turned the packet from `incoming` by a random walk.
  AMPLUX_INLINE void jump(Direction incoming) const {
    const std::int32_t cell = packet.ray.cell;
    if (matter.hydrogen.is_in(cell) || next_uniform(state.random) * kCollisionsPerWalk > 1) return;
    GasDiffusion light{{*this}, packet.frequency * packet.doppler};
    RandomWalk<GasDiffusion> walk{
        args, worker, light, state.random, {packet.ray.position, incoming, cell}, packet.weight};
    walk.most_scatterings = scatterings_until_split(args.policy, packet.age);
    if (!walk.run()) return;
    packet.age.scatterings += walk.scatterings;
    state.absorbed += packet.weight - walk.weight;
    place(walk.ray, walk.weight, light.frequency);
    scatter({packet.velocity, light.frequency});
  }

  // Makes the copy that was banked last the history's packet, and scatters it.
  AMPLUX_STAGE void take_banked_copy() const {
    const SplitPacket copy = bank().pop();
    packet.polarization = copy.polarization;
    packet.order = copy.order;
    packet.age = copy.age;
    place(copy.site.ray(), copy.site.weight, copy.site.frequency);
    scatter(sample_collision(copy.site.pending));
  }

 private:
  AMPLUX_INLINE SplitBank bank() const {
    return {worker.split_bank, state.first_banked, state.banked_weight};
  }

  // Samples a new packet's frequency in the frame of its emitter. Across a wavelength group, the
  // power per unit wavelength is linear.
  AMPLUX_INLINE double draw_frequency(const Emission& emission, double& weight) const {
    if (emission.emitter->is_gas())
      return matter.molecules.draw_frequency(emission.cell, matter.wing_share, weight,
                                             state.random);
    const WavelengthGroup& group = matter.groups[emission.group];
    const double fraction = draw_linear(emission.tilt, next_uniform(state.random));
    return kLightSpeed / (group.lower + fraction * (group.upper - group.lower));
  }

  // Scores weight that leaves the model at the packet's frequency.
  AMPLUX_INLINE void escape(double weight) const {
    state.escaped += weight;
    const std::int32_t band = matter.bins.find(packet.frequency, state.memory.band);
    if (weight == 0 || worker.pixels.moments == nullptr || !matter.bins.has(band)) return;
    scores().add(scene.images.bin(0, band, scene.images.escaped_slot()), Component::kScattered,
                 weight);
  }

  AMPLUX_INLINE bool heads_for_open_face() const {
    if (scene.boundaries.are_plain()) return true;
    const Exit exit = exit_from(scene.bounds, packet.ray.position, to_vector(packet.ray.direction));
    return scene.boundaries.is_open(exit.axis, exit.side) && !scene.boundaries.has_floor(exit);
  }

  // The split life cycle absorbs a share of the weight, and the analog one all or nothing.
  AMPLUX_STAGE void absorb_at_collision() const {
    const double frequency = packet.frequency * packet.doppler;
    const Opacities kappa =
        mean_opacities(scene, packet.ray.cell, frequency, frequency, state.memory);
    const double extinction = kappa.scattering + kappa.absorption;
    double albedo = kappa.scattering > 0 ? kappa.scattering / extinction : 0;
    if (args.policy.life_cycle == LifeCycle::kAnalog)
      albedo = next_uniform(state.random) <= albedo ? 1 : 0;
    state.absorbed += packet.weight * (1 - albedo);
    packet.weight *= albedo;
  }

  AMPLUX_INLINE void split(PendingEvent pending, double copies) const {
    packet.weight = bank().split(
        {packet.site(pending), packet.order, packet.polarization, kNoCell, packet.age}, copies);
  }

  AMPLUX_STAGE void split_by_age(PendingEvent pending) const {
    const int copies = grow_older(args.policy, worker.pilot_tallies, packet.age);
    if (copies == 0) packet.weight = 0;
    if (copies > 1) split(pending, copies);
  }

  // Applies the weight window. An overflow ends the packet, and shows in the energy budget.
  AMPLUX_INLINE void control_weight(PendingEvent pending) const {
    if (!(packet.weight <= kLargestDouble)) state.absorbed = kInfinity;
    const double own_target = state.target_weight * packet.age.share;
    const double target = max(own_target, state.min_target_weight);
    if (!(packet.weight <= kLargestDouble && packet.weight >= kLeastWeight)) {
      packet.weight = 0;
    } else if (packet.weight < args.policy.roulette_below * target) {
      const double chance = survival_chance(packet.weight, args.policy.roulette_below * target);
      packet.weight = next_uniform(state.random) <= chance ? packet.weight / chance : 0;
    } else if (args.policy.population > 0 && pending != PendingEvent::kKeep) {
      const double copies = bank().copies_for(packet.weight, own_target, args.policy.population,
                                              state.min_target_weight);
      if (copies > 1) split(pending, copies);
    }
  }
};

}  // namespace amplux::history
