// The modified random walk (Fleck & Canfield 1984; Min et al. 2009). Part of kernels-inl.hpp.
//
// Light that dust has just emitted deep inside a thick cell diffuses. It leaves a sphere of radius
// R about it at a uniform point, after a mean track of R^2 chi / 2, where 1 / chi is the Planck
// mean of the transport mean free path. Only that mean enters the heating, so no time is drawn.

AMPLUX_STAGE void walk_randomly(const KernelArgs& args, Worker& worker) {
  const Equilibrium& equilibrium = args.equilibrium;
  const std::int32_t kinds = args.scene.dust.kind_count;
  RayBundle& rays = worker.pool.rays;
  for (int i = 0; i < rays.count; ++i) {
    if (worker.scratch.law[i].kind != ScatteringLaw::Kind::kReemission) continue;
    const std::int32_t cell = rays.cell[i];
    const double real_extinction = equilibrium.diffusion[cell];
    const double extinction = real_extinction * args.scene.dust.thinning_at(cell, rays.group[i]);
    if (extinction == 0) continue;
    std::uint64_t& random = worker.scratch.random[i];
    Vec3 position = rays.position(i);
    double track = 0;
    while (true) {
      // A direction has unit length only to a float's precision, and must not carry a jump out of
      // the cell.
      const double radius = (1 - 1e-6) * args.scene.grid.clearance(cell, position);
      if (radius * extinction < kLeastJumpTau) break;
      const double jump_track = 0.5 * radius * radius * real_extinction;
      if (sees_skin(args, cell, rays.group[i])) {
        score_skin_in_sphere(args, worker, cell, position, radius,
                             worker.pool.weight[i] * jump_track, random);
      }
      const auto u = static_cast<float>(next_uniform(random));
      const auto azimuth = static_cast<float>(next_uniform(random));
      position = position + radius * to_vector(sample_henyey_greenstein(0, {0, 0, 1}, u, azimuth));
      track += jump_track;
      ++worker.work.rays;
    }
    if (track == 0) continue;
    rays.place(i, position, cell);
    for (std::int64_t entry = std::int64_t{cell} * kinds; entry < (cell + std::int64_t{1}) * kinds;
         ++entry) {
      add_to_entry(worker.fields.dust_heating, entry,
                   {worker.pool.weight[i] * track * equilibrium.planck_opacity[entry]});
    }
  }
}
