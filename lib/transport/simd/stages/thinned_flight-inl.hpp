// A free flight through dust whose density is reduced at large optical depth. Part of
// kernels-inl.hpp.
//
// There light diffuses, and the flux is the gradient of its energy density u over the extinction
// chi. So dust of t < 1 times the density carries the same flux with t times the energy density, in
// t^2 times as many collisions. Light that dust has emitted flies through such thinned dust, and
// its tracks count 1 / t times. A flight from t to a smaller t' is undone with the chance 1 - t' /
// t (Metropolis et al. 1953). That keeps the packets' energy density at exactly t u wherever u is
// uniform, on any grid.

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
    const float before = dust.thinning_at(scratch.kept.cell[i], rays.group[i]);
    const float after = dust.thinning_at(rays.cell[i], rays.group[i]);
    if (after >= before || next_uniform(scratch.random[i]) * before <= after) continue;
    const auto [start, out, cell] = scratch.kept[i];
    rays.set(i, {start, {-out.x, -out.y, -out.z}, cell});
  }
}
