// A free flight through dust whose density is reduced at large optical depth. Part of
// kernels-inl.hpp.
//
// There light diffuses, and the flux is the gradient of its energy density u over the extinction
// chi. So dust of t < 1 times the density carries the same flux with t times the energy density, in
// t^2 times as many collisions. Light that dust has emitted flies through such thinned dust, and
// its tracks count 1 / t times. A flight from t to a smaller t' is undone with the chance 1 - t' /
// t (Metropolis et al. 1953). That keeps the packets' energy density at exactly t u wherever u is
// uniform, on any grid.
//
// Each packet sets two limits to t. The lower one falls with its number of flights, so that those
// stay short beside its distance from its source. The upper one is for light from a deep source,
// which would take too long to cross opaque cells at the surface: it thins all the dust above the
// source to one optical depth. It ends at the wall of a cell that would then be too transparent.

// The flights in which the lower limit falls by one of ThinningLimits' steps.
inline constexpr std::int32_t kFlightsPerThinningStep = 48;

// After every kTrappedFlights, a packet that has wandered far deeper than its source takes the
// upper limit of its place, if dust emits it within kFlightsToLook. That must be rare: each new
// limit adds Milne's 0.71 mean free paths of thinned dust to the surface.
inline constexpr std::int32_t kTrappedFlights = 8192, kFlightsToLook = 16, kStepsFarDeeper = 4;

// The least optical depth in chi from a point to the surface, along the 6 directions of the axes
// and the 8 diagonals; or any that is below `enough`.
AMPLUX_STAGE double least_tau_to_surface(const KernelArgs& args, Vec3 from, std::int32_t cell,
                                         double enough) {
  constexpr int kAtOnce = kMostLanes < kAxesAndDiagonals ? 1 : kAxesAndDiagonals;
  const SceneView& scene = args.scene;
  WalkerMemory walker{};
  Steps steps{};
  double least = kInfinity;
  for (int first = 0; first < kAxesAndDiagonals; first += kAtOnce) {
    double taus[kAtOnce];  // infinite for a ray that has ended
    for (int lane = 0; lane < kAtOnce; ++lane) {
      const Vec3 along = axis_or_diagonal(first + lane);
      scene.grid.start(walker, lane, from, to_direction(along), cell);
      const Exit exit = exit_from(scene.bounds, from, along);
      taus[lane] = scene.boundaries.is_open(exit.axis, exit.side) ? 0 : kInfinity;
    }
    for (bool goes_on = true; goes_on && least >= enough;) {
      scene.grid.advance(walker, kMostLanes, steps);
      goes_on = false;
      for (int lane = 0; lane < kAtOnce; ++lane) {
        for (int step = 0; step < kStepsInBlock && taus[lane] < least; ++step) {
          const std::int32_t met = steps.cell[step][lane];
          const float length = steps.length[step][lane];
          const bool is_surface = length > 0 && scene.dust.least_upper_limit[met] == 1;
          if (!is_surface) taus[lane] += length * args.equilibrium.extinction[met].scattering;
          if (is_surface || steps.gone[step][lane] != 0) least = min(least, taus[lane]);
        }
        goes_on = goes_on || taus[lane] < least;
      }
    }
  }
  return least;
}

// ThinningLimits::upper for light whose source is at a point.
AMPLUX_INLINE std::int32_t upper_limit_at(const KernelArgs& args, Vec3 p, std::int32_t cell) {
  const MixtureView& dust = args.scene.dust;
  const Equilibrium& equilibrium = args.equilibrium;
  if (dust.least_upper_limit == nullptr || dust.least_upper_limit[cell] == 1) return 0;
  const double tau = least_tau_to_surface(args, p, cell, equilibrium.thinned_tau);
  const float least = max(dust.least_upper_limit[cell], equilibrium.least_upper_limit);
  std::int32_t steps = 0;
  while (steps + 1 < ThinningLimits::kSteps && ThinningLimits::factor(steps + 1) >= least &&
         ThinningLimits::factor(steps + 1) * tau >= equilibrium.thinned_tau)
    ++steps;
  return steps;
}

// Sets the ThinningLimits of the packets that dust has just emitted.
AMPLUX_STAGE void limit_thinning(const KernelArgs& args, Worker& worker) {
  RayBundle& rays = worker.pool.rays;
  for (int i = 0; i < rays.count; ++i) {
    if (worker.scratch.law[i].kind != ScatteringLaw::Kind::kReemission) continue;
    const std::int32_t group = rays.group[i];
    const std::int32_t flights = worker.pool.order[i];
    ThinningLimits limits{ThinningLimits::of(group).upper,
                          min(flights / kFlightsPerThinningStep, ThinningLimits::kSteps - 1)};
    const bool is_new = group < kThinnedLight;
    const bool is_trapped =
        flights >= kTrappedFlights && flights % kTrappedFlights < kFlightsToLook;
    if (is_new || is_trapped) {
      const std::int32_t steps = upper_limit_at(args, rays.position(i), rays.cell[i]);
      if (is_new || steps >= limits.upper + kStepsFarDeeper) limits.upper = steps;
    }
    rays.group[i] = limits.added_to(plain_group(group));
  }
}

AMPLUX_STAGE void fly_thinned(const KernelArgs& args, Worker& worker) {
  Pool& pool = worker.pool;
  RayBundle& rays = pool.rays;
  StepScratch& scratch = worker.scratch;
  const MixtureView& dust = args.scene.dust;
  double* const counted = scratch.scattered;
  for (int i = 0; i < rays.count; ++i) {
    scratch.kept.set(i, rays[i]);
    counted[i] = pool.weight[i] / dust.thinning_at(rays.cell[i], rays.group[i]);
  }
  fly_freely(args, worker, counted);
  for (int i = 0; i < rays.count; ++i) {
    if (rays.end_cell[i] == kLeftGrid) continue;
    if (dust.bars(rays.cell[i], rays.group[i])) {
      rays.group[i] = plain_group(rays.group[i]);
      pool.pending[i] = PendingEvent::kKeep;
      continue;
    }
    const float before = dust.thinning_at(scratch.kept.cell[i], rays.group[i]);
    const float after = dust.thinning_at(rays.cell[i], rays.group[i]);
    if (after >= before || next_uniform(scratch.random[i]) * before <= after) continue;
    const auto [start, out, cell] = scratch.kept[i];
    rays.set(i, {start, {-out.x, -out.y, -out.z}, cell});
  }
}
