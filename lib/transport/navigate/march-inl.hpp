// The march: the tracer's inner loop. It walks a bundle of rays, one on each vector lane, and sums
// their optical depths. `Geometry` steps the lanes from cell to cell, and `Read` loads the
// opacities. Part of kernels-inl.hpp.

// New rays are put on the lanes once this many are idle.
inline constexpr int kIdleLanesToRefill = (kLanes + 3) / 4;

// A compensated sum on each lane (Kahan 1965). It takes the terms of a whole Block as one.
struct LaneSum {
  Floats sum;
  Floats excess;

  AMPLUX_LANES void add(Floats term) {
    const Floats corrected = term - excess;
    const Floats total = sum + corrected;
    excess = (total - sum) - corrected;
    sum = total;
  }
  AMPLUX_LANES Floats value() const { return sum - excess; }
  AMPLUX_LANES void clear(Mask lanes) {
    sum = choose(lanes, splat(0.0F), sum);
    excess = choose(lanes, splat(0.0F), excess);
  }
};

// Whether the march logs its segments for a deposit.
enum class Logging { kNever, kAlways, kIfWanted };

// The state of the march on all lanes. It is an aggregate that starts as zeros, since an implicit
// constructor would be compiled without the instruction set.
template <class Geometry, class Read>
struct Marcher {
  Geometry geometry;
  LaneSum tau, absorption;
  Floats target;
  Floats tau_left;  // the optical depth still to go to the target
  Ints ray;
  Ints group;
  Ints end_cell;
  Mask occupied;  // has a ray whose outputs are not yet stored
  Mask live;      // has a ray that is still under way
  int taken;      // rays put on lanes
  int finished;
  int logged;  // segments waiting in scratch.segments
  std::int64_t crossings;

  // Stores the outputs of the rays that have ended. One that reached its target gives tau_left as
  // its tau.
  AMPLUX_LANES void retire(FinishedRays& out) {
    const Mask done = except(occupied, live);
    store_packed(ray, done, out.ray + finished);
    store_packed(end_cell, done, out.end_cell + finished);
    store_packed(choose(is_negative(end_cell), tau.value(), tau_left), done, out.tau + finished);
    store_packed(absorption.value(), done, out.absorption + finished);
    finished += count_of(done);
    occupied = live;
  }

  AMPLUX_LANES void refill(const SceneView& scene, const RayBundle& rays, TracerScratch& scratch) {
    const Refill fresh(live, taken, rays.count);
    geometry.take(scene, rays, scratch, fresh);
    if constexpr (Read::kByGroup) group = fresh.merge(group, rays.group);
    target = fresh.merge(target, rays.target);
    ray = choose(fresh.lanes, fresh.rays(), ray);
    end_cell = choose(fresh.lanes, splat(kLeftGrid), end_cell);
    tau.clear(fresh.lanes);
    absorption.clear(fresh.lanes);
    taken += count_of(fresh.lanes);
    occupied = either(live, fresh.lanes);
    live = except(occupied, splat(0.0F) > target);
  }

  // Notes where rays entered the cells of their targets. `end_step` is negative on the lanes that
  // did not reach one in this block.
  AMPLUX_LANES void note_entries(Ints end_step, TracerScratch& scratch) const {
    const Mask at_target = except(occupied, is_negative(end_step));
    if (count_of(at_target) == 0) return;
    std::int32_t steps[kLanes];
    std::int32_t rays[kLanes];
    store(end_step, steps);
    store(ray, rays);
    for (int lane = 0; lane < kLanes; ++lane) {
      if (steps[lane] >= 0) scratch.entry[rays[lane]] = scratch.steps.entry[steps[lane]][lane];
    }
  }

  // Logs one step's segments: with `packs` those of the live lanes, and otherwise one for every
  // lane.
  AMPLUX_LANES void log(TracerScratch& scratch, int step, Ints cell, Floats length, Floats start,
                        Floats change, bool packs) {
    Segments& segments = scratch.segments;
    if (packs) {
      store_packed(cell, live, segments.cell + logged);
      store_packed(ray, live, segments.ray + logged);
      store_packed(length, live, segments.length + logged);
      store_packed(start, live, segments.start + logged);
      store_packed(change, live, segments.change + logged);
      logged += count_of(live);
      return;
    }
    const Floats zero = splat(0.0F);
    store(cell, segments.cell + logged);
    store(ray, segments.ray + logged);
    store(choose(live, length, zero), segments.length + logged);
    store(choose(live, start, zero), segments.start + logged);
    store(choose(live, change, zero), segments.change + logged);
    for (int lane = 0; Geometry::kNotesEntries && lane < kLanes; ++lane) {
      segments.entry[logged + lane] = scratch.steps.entry[step][lane];
    }
    logged += kLanes;
  }

  AMPLUX_LANES void march_block(const SceneView& scene, const TraceMode& mode, bool logs,
                                TracerScratch& scratch) {
    // The segments of dust are added one by one, so the empty ones are worth leaving out.
    const bool packs =
        Read::kByGroup && mode.deposit.picks == nullptr && !mode.deposit.fields.curved_basis;
    const Floats zero = splat(0.0F);
    Floats more_tau = zero;
    Floats more_absorption = zero;
    Ints end_step = splat(-1);
    Block block;
    block.inside[0] = live;
    geometry.advance(scene, scratch, block);
    alignas(sizeof(Floats)) Read read;
    keep_in_memory(block.cells);
    read.fetch(scene, block, group);

    tau_left = choose(live, greatest(target - tau.value(), zero), tau_left);
    for (int step = 0; step < kStepsInBlock; ++step) {
      const Floats length = block.lengths[step];
      const Ints cell = load(block.cells[step]);
      const auto [absorbing, measured] = read.at(step, mode.absorption_share);
      const Floats gained = measured * length;
      const Floats absorbed = absorbing * length;
      crossings += count_of(Geometry::kWaits ? both(live, block.moving[step]) : live);
      const Mask hits_target = both(live, gained > tau_left);
      end_cell = choose(hits_target, cell, end_cell);
      live = except(live, hits_target);
      if constexpr (Geometry::kNotesEntries) end_step = choose(hits_target, splat(step), end_step);
      if (logs) {
        const Floats by_tau = splat(mode.deposit.by_tau);
        const Floats by_absorption = splat(mode.deposit.by_absorption);
        const Floats start =
            by_tau * (tau.sum + more_tau) + by_absorption * (absorption.sum + more_absorption);
        log(scratch, step, cell, length, start, by_tau * gained + by_absorption * absorbed, packs);
      }
      tau_left = choose(live, tau_left - gained, tau_left);
      more_tau = choose(live, more_tau + gained, more_tau);
      more_absorption = choose(live, more_absorption + absorbed, more_absorption);
      live = both(live, block.inside[step + 1]);
    }
    tau.add(more_tau);
    absorption.add(more_absorption);
    if constexpr (Geometry::kNotesEntries) note_entries(end_step, scratch);
  }
};

// Fills scratch.finished, and returns the number of cells crossed.
template <class Geometry, class Read, Logging kLogging>
AMPLUX_STAGE std::int64_t march(const SceneView& scene, const TraceMode& given,
                                const RayBundle& rays, TracerScratch& scratch) {
  const TraceMode mode = given;
  const bool logs =
      kLogging == Logging::kIfWanted ? mode.deposit.is_wanted() : kLogging == Logging::kAlways;
  Marcher<Geometry, Read> lanes{};
  while (true) {
    const int idle = kLanes - count_of(lanes.live);
    const bool more = lanes.taken < rays.count;
    if (idle >= (more ? kIdleLanesToRefill : kLanes)) {
      lanes.retire(scratch.finished);
      if (!more) break;
      lanes.refill(scene, rays, scratch);
    }
    lanes.march_block(scene, mode, logs, scratch);
    if (logs && lanes.logged > Segments::kCapacity - kStepsInBlock * kLanes) {
      flush_segments(scene, given.deposit, rays, scratch, lanes.logged);
      lanes.logged = 0;
    }
  }
  if (logs) flush_segments(scene, given.deposit, rays, scratch, lanes.logged);
  AMPLUX_ENSURE(lanes.finished == rays.count);
  return lanes.crossings;
}
