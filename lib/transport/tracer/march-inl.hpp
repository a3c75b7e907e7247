// Walks a batch of rays, one a lane, and sums their optical depths. `Geometry` steps the lanes from
// cell to cell. Part of kernels-inl.hpp.

// Idle lanes that are worth a refill.
inline constexpr int kIdleLanesToRefill = (kLanes + 3) / 4;

// A sum of floats with its rounding error (Kahan 1965), which takes a block's terms at once.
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

// The two ways to read a block's absorption, and the opacity that its depth is measured in. The
// second serves where only extinction matters, and gives the same bits. Both use plain loads:
// gather instructions are slower on many processors, and faster on none by much.
struct ReadBoth {
  Opacity values[kStepsInBlock][kLanes];

  AMPLUX_LANES void fetch(const Scene& scene, const std::int32_t* cells, int step) {
    for (int i = 0; i < kLanes; ++i) values[step][i] = scene.medium.opacity[cells[i]];
  }
  AMPLUX_LANES OpacityLanes at(int step, float absorption_share) const {
    const OpacityLanes k = load_opacity(values[step]);
    return {k.absorption, k.scattering + splat(absorption_share) * k.absorption};
  }
};
struct ReadExtinction {
  float values[kStepsInBlock][kLanes];

  AMPLUX_LANES void fetch(const Scene& scene, const std::int32_t* cells, int step) {
    for (int i = 0; i < kLanes; ++i) values[step][i] = scene.extinction[cells[i]];
  }
  AMPLUX_LANES OpacityLanes at(int step, float /*absorption_share*/) const {
    return {splat(0.0F), load(values[step])};
  }
};

// An aggregate that starts as zeros: an implicit constructor would lack the instruction set.
template <class Geometry, class Read, bool kDeposit>
struct Marcher {
  Geometry geometry;
  LaneSum depth, absorption;
  Floats target;
  Floats room;  // the depth still to go to the target
  Ints ray;
  Ints end_cell;
  Mask occupied;
  Mask live;
  int taken;
  int finished;
  int logged;
  std::int64_t crossings;

  // A ray that stopped gives its room in place of its depth.
  AMPLUX_LANES void retire(FinishedRays& out) {
    const Mask done = except(occupied, live);
    store_packed(ray, done, out.ray + finished);
    store_packed(end_cell, done, out.end_cell + finished);
    store_packed(choose(is_negative(end_cell), depth.value(), room), done, out.depth + finished);
    store_packed(absorption.value(), done, out.absorption + finished);
    finished += count_of(done);
    occupied = live;
  }

  AMPLUX_LANES void refill(const RayBatch& rays, const TracerScratch& scratch) {
    const Refill fresh(live, taken, rays.count);
    geometry.take(rays, scratch, fresh);
    target = fresh.merge(target, rays.target);
    ray = choose(fresh.lanes, fresh.rays(), ray);
    end_cell = choose(fresh.lanes, splat(kLeftGrid), end_cell);
    depth.clear(fresh.lanes);
    absorption.clear(fresh.lanes);
    taken += count_of(fresh.lanes);
    occupied = either(live, fresh.lanes);
    live = except(occupied, splat(0.0F) > target);
  }

  AMPLUX_LANES void march_block(const Scene& scene, const TraceMode& mode, Segments& segments) {
    const Floats zero = splat(0.0F);
    Floats more_depth = zero;
    Floats more_absorption = zero;
    alignas(sizeof(Ints)) std::int32_t cells[kStepsInBlock][kLanes];
    Floats lengths[kStepsInBlock];
    Mask inside[kStepsInBlock + 1] = {live};
    for (int step = 0; step < kStepsInBlock; ++step) {
      lengths[step] = geometry.chord();
      store(choose(inside[step], geometry.cell, splat(0)), cells[step]);
      inside[step + 1] = geometry.cross(scene.grid.cartesian, lengths[step], inside[step]);
    }
    alignas(sizeof(Floats)) Read read;
    keep_in_memory(cells);
    for (int step = 0; step < kStepsInBlock; ++step) read.fetch(scene, cells[step], step);

    room = choose(live, greatest(target - depth.value(), zero), room);
    for (int step = 0; step < kStepsInBlock; ++step) {
      const Floats length = lengths[step];
      const Ints cell = load(cells[step]);
      const auto [absorbing, measured] = read.at(step, mode.absorption_share);
      const Floats gained = measured * length;
      const Floats absorbed = absorbing * length;
      crossings += count_of(live);
      const Mask stops = both(live, gained > room);
      end_cell = choose(stops, cell, end_cell);
      live = except(live, stops);
      if constexpr (kDeposit) {
        const Floats by_depth = splat(mode.deposit.by_depth);
        const Floats by_absorption = splat(mode.deposit.by_absorption);
        const Floats start = by_depth * (depth.sum + more_depth) +
                             by_absorption * (absorption.sum + more_absorption);
        store(cell, segments.cell + logged);
        store(ray, segments.ray + logged);
        store(choose(live, length, zero), segments.length + logged);
        store(choose(live, start, zero), segments.start + logged);
        store(choose(live, by_depth * gained + by_absorption * absorbed, zero),
              segments.change + logged);
        logged += kLanes;
      }
      room = choose(live, room - gained, room);
      more_depth = choose(live, more_depth + gained, more_depth);
      more_absorption = choose(live, more_absorption + absorbed, more_absorption);
      live = both(live, inside[step + 1]);
    }
    depth.add(more_depth);
    absorption.add(more_absorption);
  }
};

// Fills scratch.finished, and returns the number of cells crossed.
template <class Geometry, class Read, bool kDeposit>
AMPLUX_STAGE std::int64_t march(const Scene& scene, const TraceMode& given, const RayBatch& rays,
                                TracerScratch& scratch) {
  const TraceMode mode = given;
  Marcher<Geometry, Read, kDeposit> lanes{};
  while (true) {
    const int idle = kLanes - count_of(lanes.live);
    const bool more = lanes.taken < rays.count;
    if (idle >= (more ? kIdleLanesToRefill : kLanes)) {
      lanes.retire(scratch.finished);
      if (!more) break;
      lanes.refill(rays, scratch);
    }
    lanes.march_block(scene, mode, scratch.segments);
    if (kDeposit && lanes.logged > Segments::kCapacity - kStepsInBlock * kLanes) {
      flush_segments(given.deposit, scratch, lanes.logged);
      lanes.logged = 0;
    }
  }
  if (kDeposit) flush_segments(given.deposit, scratch, lanes.logged);
  return lanes.crossings;
}
