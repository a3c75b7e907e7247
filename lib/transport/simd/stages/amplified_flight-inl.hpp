// A forced flight for media with negative extinction. Part of kernels-inl.hpp.
//
// There the optical depth of scattering is a poor guide to where light scatters. A thin cloud
// behind an amplifier may scatter more light than all the rest of the path, and what it sends back
// is amplified again. So the ray to the boundary picks the collision point on its way, from a
// mixture of three densities, each normalised over the path:
//   sigma (path stretching),   sigma e^-tau (the light),   sigma e^-tau <e^-tau> (the round trip),
// where sigma is the scattering coefficient, tau the optical depth of extinction, and <> the mean
// over the point's segment. With q that mixture, a packet of weight W scatters W sigma e^-tau / q.
// The second density bounds this by a small multiple of all the light that the path scatters,
// whatever the gain.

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
    const double mean = attenuated_length(1, pick.start, pick.change) * SegmentPick::kSquareScale;
    const double density = s / max(pick.sums[0] * here, 1e-300) +
                           (1 - s) * ((1 - kRoundTripShare) / pick.sums[1] +
                                      kRoundTripShare * mean / max(pick.sums[2], 1e-300));
    scratch.collision[i] = pick.cell == kLeftGrid ? 0.0 : pool.weight[i] / density;
    pool.absorbed[i] += pool.weight[i] * (scratch.path_chance[i] - pick.sums[1]);
  }
  move_into_end_cells(args.scene, pool.rays, worker.tracer, scratch.tau);
  collide(args, worker, 0);
  for (int i = 0; i < pool.rays.count; ++i) pool.weight[i] = scratch.collision[i];
}
