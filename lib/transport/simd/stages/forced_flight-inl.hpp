// A flight that is forced to scatter (Cashwell & Everett 1959). Part of kernels-inl.hpp.
//
// One ray to the boundary gives the path's depth T, the weight that escapes, and the track lengths.
// Then m stops are drawn, one from each m-th of the density (Baes et al. 2016)
//   q(t) = s / T + (1 - s) e^-t / (1 - e^-T),
// and each scatters the weight W e^-(t + absorption depth) / (m q). Every stop is peeled off. The
// packet goes on from one, picked in proportion to its weight, with the weight of all.

AMPLUX_STAGE void survey_path(const KernelArgs& args, Worker& worker, SegmentPick* picks) {
  Pool& pool = worker.pool;
  RayBatch& rays = pool.rays;
  StepScratch& flight = worker.flight;
  const int count = rays.count;
  const float on_path = explicit_share(args.plan);
  const float first_stretch = args.plan.first_stretch;
  const float later_stretch = args.plan.later_stretch;
  for (int i = 0; i < count; ++i) rays.target[i] = kNoTarget;
  Deposit deposit{worker.fields, pool.weight, 1, on_path, worker.draws.spare};
  deposit.picks = picks;
  trace(args.scene, {1 - on_path, false, deposit, true, flight.ends}, rays, worker);
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const Attenuation attenuation = attenuate(rays.depth[i], on_path * rays.absorption[i]);
    flight.leaving[i] = pool.weight[i] * attenuation.left;
    pool.absorbed[i] += pool.weight[i] * attenuation.taken;
    flight.path_depth[i] = rays.depth[i];
    flight.path_chance[i] = one_minus_exp(rays.depth[i]);
    flight.stretch[i] = pool.order[i] == 0 ? first_stretch : later_stretch;
    flight.depth[i] = 0;
    flight.absorption[i] = 0;
    flight.scattered[i] = 0;
    flight.pick[i] = fine_uniform(worker.draws.pick[i]) * (1 - 0x1p-30);
  }
  if (args.plan.is_pilot) {
    for (int i = 0; i < count; ++i)
      worker.pilot_tallies->scattering_chance += flight.path_chance[i];
  }
}

// The stops come out in rising order, so that one walk visits them all.
AMPLUX_STAGE void draw_stops(const KernelArgs& args, Worker& worker) {
  StepScratch& flight = worker.flight;
  const int count = worker.pool.rays.count;
  const float stratum = 1.0F / static_cast<float>(args.plan.stops);
  for (int stop = 0; stop < args.plan.stops; ++stop) {
    float* const depth = flight.stop_depth[stop];
    AMPLUX_VECTOR_LOOP
    for (int i = 0; i < count; ++i) {
      const float u = (static_cast<float>(stop) + uniform(worker.draws.depth[i])) * stratum;
      const float s = flight.stretch[i];
      const float part = min((u < s ? u : u - s) / (u < s ? s : 1 - s), 1.0F);
      const float even = part * flight.path_depth[i];
      const float natural = minus_log_of_one_minus(part * flight.path_chance[i]);
      depth[i] = u < s ? even : natural;
    }
    for (int place = stop; place > 0; --place) {
      float* const near = flight.stop_depth[place - 1];
      float* const far = flight.stop_depth[place];
      AMPLUX_VECTOR_LOOP
      for (int i = 0; i < count; ++i) {
        const float a = near[i];
        const float b = far[i];
        near[i] = min(a, b);
        far[i] = max(a, b);
      }
    }
  }
}

// A stop that rounding puts past the path's end, about one in 10^7, scatters nothing.
AMPLUX_STAGE void walk_to_stop(const KernelArgs& args, Worker& worker, int stop) {
  Pool& pool = worker.pool;
  RayBatch& rays = pool.rays;
  StepScratch& flight = worker.flight;
  const int count = rays.count;
  const float on_path = explicit_share(args.plan);
  const double stops = args.plan.stops;
  const float* const stop_depth = flight.stop_depth[stop];
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const float further = stop_depth[i] - flight.depth[i];
    rays.target[i] = flight.path_depth[i] > 0 ? further : kSkipRay;
  }
  trace(args.scene, {1 - on_path, true, {}, true}, rays, worker);
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const float depth = stop_depth[i];
    const float last_depth = flight.depth[i];
    const float more_absorption = on_path * rays.absorption[i];
    const bool stopped = rays.end_cell[i] != kLeftGrid;
    flight.depth[i] = stopped ? depth : last_depth;
    flight.absorption[i] += stopped ? more_absorption : 0.0F;

    const double s = flight.stretch[i];
    const double path = flight.path_depth[i];
    const double chance = flight.path_chance[i];
    const double scaled_density = s * chance + (1 - s) * path * wide_exp(-depth);
    const double share = pool.weight[i] * (path * chance / (stops * scaled_density));
    const Attenuation attenuation = attenuate(depth, flight.absorption[i]);
    const double left = share * attenuation.left;
    const double taken = share * attenuation.taken;
    const double end_cell = rays.end_cell[i];
    flight.collision[i] = end_cell < 0 ? 0.0 : left;
    pool.absorbed[i] += end_cell < 0 ? 0.0 : taken;
  }
}

// Keeps this stop with the chance of its share of the weight so far. The uniform number is
// stretched back over (0, 1) after each use.
AMPLUX_STAGE void pick_stop(const KernelArgs& args, Worker& worker, int stop) {
  const RayBatch& rays = worker.pool.rays;
  StepScratch& flight = worker.flight;
  const int count = rays.count;
  std::int32_t* const kept_now = flight.rows;
  const double least_chance = stop == 0 ? 1 : 0;
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const double total = flight.scattered[i] + flight.collision[i];
    const double chance = max(flight.collision[i] / total, least_chance);
    const double u = flight.pick[i];
    const bool keep = u < chance;
    const Vec3 here = rays.position(i);
    const Vec3 kept{flight.x[i], flight.y[i], flight.z[i]};
    const double cell_here = rays.cell[i];
    const double cell_kept = flight.cell[i];
    flight.scattered[i] = total;
    flight.pick[i] = min((keep ? u : u - chance) / (keep ? chance : 1 - chance), 1 - 0x1p-53);
    flight.x[i] = keep ? here.x : kept.x;
    flight.y[i] = keep ? here.y : kept.y;
    flight.z[i] = keep ? here.z : kept.z;
    flight.cell[i] = static_cast<std::int32_t>(keep ? cell_here : cell_kept);
    kept_now[i] = static_cast<std::int32_t>(keep ? 1.0 : 0.0);
  }
  if (args.scene.boundaries.are_plain()) return;
  for (int i = 0; i < count; ++i) {
    if (kept_now[i] != 0) flight.direction[i] = rays.direction(i);
  }
}

AMPLUX_STAGE void fly_forced(const KernelArgs& args, Worker& worker) {
  survey_path(args, worker, nullptr);
  draw_stops(args, worker);
  for (int stop = 0; stop < args.plan.stops; ++stop) {
    walk_to_stop(args, worker, stop);
    collide(args, worker, stop);
    pick_stop(args, worker, stop);
  }
  Pool& pool = worker.pool;
  const StepScratch& flight = worker.flight;
  const int count = pool.rays.count;
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    pool.rays.place(i, {flight.x[i], flight.y[i], flight.z[i]}, flight.cell[i]);
    pool.weight[i] = flight.scattered[i];
  }
  if (args.scene.boundaries.are_plain()) return;
  for (int i = 0; i < count; ++i) pool.rays.point(i, flight.direction[i]);
}
