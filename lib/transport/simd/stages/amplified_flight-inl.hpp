// A forced flight for media with negative extinction. Part of kernels-inl.hpp.
//
// There the optical depth of scattering is a poor guide to where light scatters. A thin cloud
// behind an amplifier may scatter more light than all the rest of the path, and what it sends back
// is amplified again. So the ray to the boundary picks the collision point on its way, from a
// mixture of three densities, each normalised over the path:
//   sigma (path stretching),   sigma e^-tau (the light),   sigma e^-tau G (the round trip),
// where sigma is the scattering coefficient, tau the optical depth of extinction, and G the gain on
// the way back from the point's segment, or 1 if there is none. With q that mixture, a packet of
// weight W scatters W sigma e^-tau / q. The second density bounds this by a small multiple of all
// the light that the path scatters, whatever the gain. On a path that does not amplify, the third
// density is the second, so the many flights in a thick scatterer add no noise to the weight.

// The share of the round trip, among the points that path stretching does not take.
inline constexpr float kRoundTripShare = 0.25F;

// Chooses one of the three densities for each packet.
AMPLUX_STAGE void start_picks(Worker& worker) {
  const Draws& draws = worker.draws;
  for (int i = 0; i < worker.pool.rays.count; ++i) {
    const float stretch = worker.scratch.stretch[i];
    SegmentPick& pick = worker.scratch.picks[i];
    pick = {};
    pick.random = join_words(draws.pick[i], draws.spare[i]);
    pick.cell = kLeftGrid;
    const float u = uniform(draws.albedo[i]);
    const bool round_trip = 1 - u < kRoundTripShare * (1 - stretch);
    pick.weighting =
        u < stretch ? PickBy::kOpticalDepth : (round_trip ? PickBy::kRoundTrip : PickBy::kLight);
  }
}

// Counts the weight that is absorbed along the path of row i, in place of survey_path()'s share,
// and returns the factor that makes the scattered weight the exact rest of the packet's.
//
// The integral of the scattered light is good to 10^-7, which may exceed the gain of a flight in a
// thick scatterer. Unless strong gain and loss cancel, the absorption is therefore taken from its
// own integral, and a path that scatters most of the light scatters all that is left.
AMPLUX_INLINE double balance_path(Worker& worker, int i) {
  Pool& pool = worker.pool;
  const SegmentPick& pick = worker.scratch.picks[i];
  if (!(pick.gained < 1)) {
    pool.absorbed[i] += pool.weight[i] * (worker.scratch.path_chance[i] - pick.sums[1]);
    return 1;
  }
  const Attenuation whole = attenuate(pool.rays.tau[i], pool.rays.absorption[i]);
  const double absorbed = pick.absorbed - pick.gained;
  pool.absorbed[i] += pool.weight[i] * (absorbed - whole.taken);
  return pick.sums[1] > 0.5 ? (1 - whole.left - absorbed) / pick.sums[1] : 1;
}

AMPLUX_STAGE void fly_amplified(const KernelArgs& args, Worker& worker) {
  Pool& pool = worker.pool;
  StepScratch& scratch = worker.scratch;
  choose_stretch(args.policy, worker);
  start_picks(worker);
  survey_path(args, worker, scratch.picks);
  for (int i = 0; i < pool.rays.count; ++i) {
    const SegmentPick& pick = scratch.picks[i];
    const float u = uniform(worker.draws.tau[i]);
    const float part =
        pick.weighting == PickBy::kOpticalDepth ? u : fraction_by_weight(pick.change, u);
    if (pick.on_later_leg) pool.rays.set(i, pick.leg);
    worker.tracer.entry[i] = pick.entry;
    pool.rays.end_cell[i] = pick.cell;
    scratch.tau[i] = part * pick.length;

    const double s = scratch.stretch[i];
    const double here = wide_exp(-(pick.start + part * pick.change));
    const double gain =
        SegmentPick::gain_of_return(attenuated_length(1, pick.start, pick.change), pick.change);
    const double density = s / max(pick.sums[0] * here, 1e-300) +
                           (1 - s) * ((1 - kRoundTripShare) / pick.sums[1] +
                                      kRoundTripShare * gain / max(pick.sums[2], 1e-300));
    const double balance = balance_path(worker, i);
    scratch.collision[i] = pick.cell == kLeftGrid ? 0.0 : pool.weight[i] * balance / density;
  }
  move_into_end_cells(args.scene, pool.rays, worker.tracer, scratch.tau);
  collide(args, worker, 0);
  for (int i = 0; i < pool.rays.count; ++i) pool.weight[i] = scratch.collision[i];
}
