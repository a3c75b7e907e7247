// What becomes of light that a flight takes to the floor, or to a pause. Both are one more place
// that the packet may go on from. Part of kernels-inl.hpp.

AMPLUX_STAGE void meet_boundaries(const KernelArgs& args, Worker& worker) {
  Pool& pool = worker.pool;
  RayBatch& rays = pool.rays;
  StepScratch& flight = worker.flight;
  const double albedo = args.scene.boundaries.floor_albedo;
  for (int i = 0; i < rays.count; ++i) {
    const RayEnd& end = flight.ends[i];
    flight.collision[i] = 0;
    if (end.ending == Ending::kNone) {
      pool.escaped[i] += flight.leaving[i];
      continue;
    }
    const bool floor = end.ending == Ending::kFloor;
    const double going_on = flight.leaving[i] * (floor ? albedo : 1);
    if (floor) pool.escaped[i] += flight.leaving[i] * (1 - albedo);
    flight.collision[i] = floor ? going_on : 0;
    flight.law[i] = Law::kFloor;
    pool.weight[i] += going_on;
    flight.keep(i, rays);
    if (next_uniform(flight.random[i]) * pool.weight[i] <= going_on) {
      pool.pending[i] = floor ? PendingEvent::kFloor : PendingEvent::kKeep;
      flight.keep(i, end.position, end.direction, end.cell);
    }
    rays.place(i, end.position, end.cell);
  }
  if (albedo > 0) peel_off(args, worker, 0, kMostStops, Light::kScattered);
  for (int i = 0; i < rays.count; ++i) {
    if (flight.ends[i].ending != Ending::kNone) flight.go_to_kept(i, rays);
  }
}

AMPLUX_STAGE void leave_grid(const KernelArgs& args, Worker& worker) {
  if (!args.scene.boundaries.are_plain()) {
    meet_boundaries(args, worker);
    return;
  }
  const int count = worker.pool.rays.count;
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) worker.pool.escaped[i] += worker.flight.leaving[i];
}
