// Takes rays through periodic and mirror faces. Each crossing of the box is a leg, traced like any
// ray, so no grid needs to know of them. Part of kernels-inl.hpp.

// What becomes of ray i of `from` after a leg that took it out of the box. If it goes on, it gets
// the next place in `legs`, which is never beyond i.
AMPLUX_STAGE void end_leg(const SceneView& scene, const TraceMode& mode, const RayBundle& from,
                          int i, std::int32_t origin, bool last, Legs& legs) {
  const Boundaries& boundaries = scene.boundaries;
  Vec3 direction = to_vector(from.direction(i));
  Exit exit = exit_from(scene.bounds, from.position(i), direction);
  const bool open = boundaries.is_open(exit.axis, exit.side);
  const bool floor = boundaries.has_floor(exit);
  if (open && !floor) return;
  if (!open) boundaries.pass(scene.bounds, exit, direction);
  const Ray beyond{exit.position, to_direction(direction), scene.grid.locate(exit.position)};
  if (floor || last) {
    if (mode.ends != nullptr)
      mode.ends[origin] = {floor ? Ending::kFloor : Ending::kPaused, beyond};
    return;
  }
  const int next = legs.next++;
  AMPLUX_ASSERT(next <= i);
  legs.rays.target[next] = max(from.target[i] - from.tau[i], 0.0F);
  legs.rays.group[next] = from.group[i];
  legs.rays.set(next, beyond);
  legs.origin[next] = origin;
  legs.offset[next] = static_cast<float>(mode.deposit.by_tau * legs.tau[origin] +
                                         mode.deposit.by_absorption * legs.absorption[origin]);
}

// Adds the leg just traced to the totals of its rays, and gathers those that go on.
AMPLUX_STAGE void collect_leg(const SceneView& scene, const TraceMode& mode, RayBundle& rays,
                              bool last, Legs& legs) {
  const RayBundle& leg = legs.rays;
  for (int i = 0; i < leg.count; ++i) {
    const std::int32_t origin = legs.origin[i];
    legs.absorption[origin] += leg.absorption[i];
    legs.tau[origin] += leg.tau[i];
    rays.absorption[origin] = static_cast<float>(legs.absorption[origin]);
    rays.tau[origin] = static_cast<float>(legs.tau[origin]);
    rays.end_cell[origin] = leg.end_cell[i];
    if (leg.end_cell[i] == kLeftGrid) {
      end_leg(scene, mode, leg, i, origin, last, legs);
    } else if (mode.move) {
      rays.set(origin, leg[i]);
    }
  }
}

// Goes on with the rays that their first leg took out of the box.
AMPLUX_STAGE void trace_later_legs(const SceneView& scene, TraceMode mode, RayBundle& rays,
                                   Worker& worker) {
  Legs& legs = worker.tracer.legs;
  legs.next = 0;
  for (int i = 0; i < rays.count; ++i) {
    if (mode.ends != nullptr) mode.ends[i].ending = Ending::kNone;
    if (rays.end_cell[i] != kLeftGrid || rays.target[i] < 0) continue;
    legs.tau[i] = rays.tau[i];
    legs.absorption[i] = rays.absorption[i];
    end_leg(scene, mode, rays, i, i, false, legs);
  }
  mode.deposit.origin = legs.origin;
  mode.deposit.offset = legs.offset;
  for (std::int64_t done = 2; legs.next > 0; ++done) {
    legs.rays.count = legs.next;
    legs.next = 0;
    trace_leg(scene, mode, legs.rays, worker);
    collect_leg(scene, mode, rays, mode.pauses && done == kLegsInFlight, legs);
  }
}

// The tracer's entry point: follows each ray to its target or to an open face, and sets its
// outputs.
AMPLUX_STAGE void trace(const SceneView& scene, const TraceMode& mode, RayBundle& rays,
                        Worker& worker) {
  AMPLUX_EXPECT(rays.count >= 0 && rays.count <= kPoolSize);
  trace_leg(scene, mode, rays, worker);
  if (!scene.boundaries.are_plain()) trace_later_legs(scene, mode, rays, worker);
}
