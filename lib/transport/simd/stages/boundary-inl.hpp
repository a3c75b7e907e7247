// What becomes of the weight that a flight takes to the boundary of the grid. Part of
// kernels-inl.hpp.

// Weight that reaches the floor, or a pause after kLegsInFlight legs, goes on. The packet continues
// from there or from its collision point, in proportion to their weights, with the sum of both.
AMPLUX_STAGE void meet_boundaries(const KernelArgs& args, Worker& worker) {
  Pool& pool = worker.pool;
  RayBundle& rays = pool.rays;
  StepScratch& scratch = worker.scratch;
  const double albedo = args.scene.boundaries.floor_albedo;
  for (int i = 0; i < rays.count; ++i) {
    const RayEnd& end = scratch.ends[i];
    scratch.collision[i] = 0;
    if (end.ending == Ending::kNone) {
      pool.escaped[i] += scratch.leaving[i];
      continue;
    }
    const bool floor = end.ending == Ending::kFloor;
    const double going_on = scratch.leaving[i] * (floor ? albedo : 1);
    if (floor) pool.escaped[i] += scratch.leaving[i] * (1 - albedo);
    scratch.collision[i] = floor ? going_on : 0;
    scratch.law[i].kind = ScatteringLaw::Kind::kFloor;
    pool.weight[i] += going_on;
    scratch.kept.set(i, rays[i]);
    if (is_chosen(going_on, pool.weight[i], scratch.random[i])) {
      pool.pending[i] = floor ? PendingEvent::kFloor : PendingEvent::kKeep;
      scratch.kept.set(i, end.ray);
    }
    rays.place(i, end.ray.position, end.ray.cell);
  }
  if (albedo > 0) peel_off(args, worker, 0, kMostForcedCollisions, Component::kScattered);
  for (int i = 0; i < rays.count; ++i) {
    if (scratch.ends[i].ending != Ending::kNone) rays.set(i, scratch.kept[i]);
  }
}

AMPLUX_STAGE void leave_grid(const KernelArgs& args, Worker& worker) {
  if (!args.scene.boundaries.are_plain()) {
    meet_boundaries(args, worker);
    return;
  }
  const int count = worker.pool.rays.count;
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) worker.pool.escaped[i] += worker.scratch.leaving[i];
}
