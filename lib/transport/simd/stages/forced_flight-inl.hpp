// A flight that is forced to scatter (Cashwell & Everett 1959). Part of kernels-inl.hpp.
//
// One ray to the boundary gives the path's optical depth T, the weight that escapes, and the track
// lengths. Then m collision points are drawn, one from each m-th of the density (Baes et al. 2016)
//   q(t) = s / T + (1 - s) e^-t / (1 - e^-T),
// where s is the share of path stretching. Of a packet of weight W, each point scatters W e^-(t +
// optical depth of absorption) / (m q). Every point is peeled off. The packet goes on from one,
// picked in proportion to its weight, with the weight of all.

// A flight is not stretched if its packet weighs more than this times its history's target weight.
inline constexpr double kMostStretchedWeight = 2;

// The share s of each packet's next flight. Stretching multiplies most weights by 1 / (1 - s) and a
// few by nearly 0. Over the thousands of flights in a thick cloud, that would leave the mean to
// histories too rare to turn up. A weight that has grown is therefore stretched no further, which
// bounds it however many flights follow. Population control would split such a packet and hide its
// growth. There a later flight is stretched only if all the history's packets together stay below
// its target weight.
AMPLUX_STAGE void choose_stretch(const TransportPolicy& policy, Worker& worker) {
  const Pool& pool = worker.pool;
  const int count = pool.rays.count;
  const double first = policy.first_stretch;
  const double later = policy.later_stretch;
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const double target = max(pool.target_weight[i], pool.min_target_weight[i]);
    const double order = pool.order[i];
    const double share = order == 0 ? first : later;
    worker.scratch.stretch[i] =
        static_cast<float>(pool.weight[i] > kMostStretchedWeight * target ? 0.0 : share);
  }
  if (policy.population == 0) return;
  for (int i = 0; i < count; ++i) {
    const double target = max(pool.target_weight[i], pool.min_target_weight[i]);
    if (pool.order[i] > 0 && pool.weight[i] + pool.banked_weight[i] > (1 - later) * target)
      worker.scratch.stretch[i] = 0;
  }
}

// Traces each packet's ray to the boundary. `picks` may be null.
AMPLUX_STAGE void survey_path(const KernelArgs& args, Worker& worker, SegmentPick* picks) {
  Pool& pool = worker.pool;
  RayBundle& rays = pool.rays;
  StepScratch& scratch = worker.scratch;
  const int count = rays.count;
  const float on_path = explicit_share(args.policy);

  for (int i = 0; i < count; ++i) rays.target[i] = kNoTarget;
  Deposit deposit{worker.fields, pool.weight, 1, on_path, worker.draws.spare};
  deposit.picks = picks;
  trace(args.scene, {1 - on_path, false, deposit, true, scratch.ends}, rays, worker);
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const Attenuation attenuation = attenuate(rays.tau[i], on_path * rays.absorption[i]);
    scratch.leaving[i] = pool.weight[i] * attenuation.left;
    pool.absorbed[i] += pool.weight[i] * attenuation.taken;
    scratch.path_tau[i] = rays.tau[i];
    scratch.path_chance[i] = one_minus_exp(rays.tau[i]);

    scratch.tau[i] = 0;
    scratch.absorption[i] = 0;
    scratch.scattered[i] = 0;
    scratch.pick[i] = fine_uniform(worker.draws.pick[i]) * (1 - 0x1p-30);
  }
  if (args.policy.is_pilot) {
    for (int i = 0; i < count; ++i)
      worker.pilot_tallies->scattering_chance += scratch.path_chance[i];
  }
}

// The points come out in order of rising optical depth, so that one walk visits them all.
AMPLUX_STAGE void draw_collision_points(const KernelArgs& args, Worker& worker) {
  StepScratch& scratch = worker.scratch;
  const int count = worker.pool.rays.count;
  AMPLUX_EXPECT(args.policy.forced_collisions >= 1 &&
                args.policy.forced_collisions <= kMostForcedCollisions);
  const float stratum = 1.0F / static_cast<float>(args.policy.forced_collisions);
  for (int point = 0; point < args.policy.forced_collisions; ++point) {
    float* const tau = scratch.point_tau[point];
    AMPLUX_VECTOR_LOOP
    for (int i = 0; i < count; ++i) {
      const float u = (static_cast<float>(point) + uniform(worker.draws.tau[i])) * stratum;
      const float s = scratch.stretch[i];
      const float part = min((u < s ? u : u - s) / (u < s ? s : 1 - s), 1.0F);
      const float even = part * scratch.path_tau[i];
      const float natural = minus_log_of_one_minus(part * scratch.path_chance[i]);
      tau[i] = u < s ? even : natural;
    }
    for (int place = point; place > 0; --place) {
      float* const near = scratch.point_tau[place - 1];
      float* const far = scratch.point_tau[place];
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

// Moves each packet to its next collision point, and finds the weight that collides there. A point
// that rounding puts past the path's end, about one in 10^7, scatters nothing.
AMPLUX_STAGE void walk_to_point(const KernelArgs& args, Worker& worker, int point) {
  Pool& pool = worker.pool;
  RayBundle& rays = pool.rays;
  StepScratch& scratch = worker.scratch;
  const int count = rays.count;
  const float on_path = explicit_share(args.policy);
  const double points = args.policy.forced_collisions;
  const float* const point_tau = scratch.point_tau[point];
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const float further = point_tau[i] - scratch.tau[i];
    rays.target[i] = scratch.path_tau[i] > 0 ? further : kSkipRay;
  }
  trace(args.scene, {1 - on_path, true, {}, true}, rays, worker);
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const float tau = point_tau[i];
    const float last_tau = scratch.tau[i];
    const float more_absorption = on_path * rays.absorption[i];
    const bool collided = rays.end_cell[i] != kLeftGrid;
    scratch.tau[i] = collided ? tau : last_tau;
    scratch.absorption[i] += collided ? more_absorption : 0.0F;

    const double s = scratch.stretch[i];
    const double path = scratch.path_tau[i];
    const double chance = scratch.path_chance[i];
    const double scaled_density = s * chance + (1 - s) * path * wide_exp(-tau);
    const double share = pool.weight[i] * (path * chance / (points * scaled_density));
    const Attenuation attenuation = attenuate(tau, scratch.absorption[i]);
    const double left = share * attenuation.left;
    const double taken = share * attenuation.taken;
    const double end_cell = rays.end_cell[i];
    scratch.collision[i] = end_cell < 0 ? 0.0 : left;
    pool.absorbed[i] += end_cell < 0 ? 0.0 : taken;
  }
}

// Keeps this point with the chance of its share of the weight so far. The uniform number is
// rescaled to (0, 1) after each use.
AMPLUX_STAGE void pick_point(const KernelArgs& args, Worker& worker, int point) {
  const RayBundle& rays = worker.pool.rays;
  StepScratch& scratch = worker.scratch;
  const int count = rays.count;
  std::int32_t* const kept_now = scratch.rows;
  const double least_chance = point == 0 ? 1 : 0;
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const double total = scratch.scattered[i] + scratch.collision[i];
    const double chance = max(scratch.collision[i] / total, least_chance);
    const double u = scratch.pick[i];
    const bool keep = u < chance;
    const Vec3 here = rays.position(i);
    const Vec3 kept = scratch.kept.position(i);
    const double cell_here = rays.cell[i];
    const double cell_kept = scratch.kept.cell[i];
    scratch.scattered[i] = total;
    scratch.pick[i] = min((keep ? u : u - chance) / (keep ? chance : 1 - chance), 1 - 0x1p-53);
    scratch.kept.place(i, {keep ? here.x : kept.x, keep ? here.y : kept.y, keep ? here.z : kept.z},
                       static_cast<std::int32_t>(keep ? cell_here : cell_kept));
    kept_now[i] = static_cast<std::int32_t>(keep ? 1.0 : 0.0);
  }
  if (args.scene.boundaries.are_plain()) return;
  for (int i = 0; i < count; ++i) {
    if (kept_now[i] != 0) scratch.kept.point(i, rays.direction(i));
  }
}

AMPLUX_STAGE void fly_forced(const KernelArgs& args, Worker& worker) {
  choose_stretch(args.policy, worker);
  survey_path(args, worker, nullptr);
  draw_collision_points(args, worker);
  for (int point = 0; point < args.policy.forced_collisions; ++point) {
    walk_to_point(args, worker, point);
    collide(args, worker, point);
    pick_point(args, worker, point);
  }
  Pool& pool = worker.pool;
  const StepScratch& scratch = worker.scratch;
  const int count = pool.rays.count;
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    pool.rays.place(i, scratch.kept.position(i), scratch.kept.cell[i]);
    pool.weight[i] = scratch.scattered[i];
  }
  if (args.scene.boundaries.are_plain()) return;
  for (int i = 0; i < count; ++i) pool.rays.point(i, scratch.kept.direction(i));
}
