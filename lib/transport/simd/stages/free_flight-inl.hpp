// A flight to an optical depth drawn from e^-tau, or out of the grid. Part of kernels-inl.hpp.

// `counted` is the weight with which each packet's track is tallied.
AMPLUX_STAGE void fly_freely(const KernelArgs& args, Worker& worker, const double* counted) {
  Pool& pool = worker.pool;
  RayBundle& rays = pool.rays;
  const int count = rays.count;
  const float on_path = explicit_share(args.policy);
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    rays.target[i] = std::fabs(fast_log(fine_uniform(worker.draws.tau[i])));
  }
  const Deposit deposit{worker.fields, counted, 0, on_path, worker.draws.spare};
  trace(args.scene, {1 - on_path, true, deposit, true, worker.scratch.ends}, rays, worker);
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const Attenuation attenuation = attenuate(0, on_path * rays.absorption[i]);
    const double weight = pool.weight[i] * attenuation.left;
    const double end_cell = rays.end_cell[i];
    pool.absorbed[i] += pool.weight[i] * attenuation.taken;
    worker.scratch.leaving[i] = end_cell < 0 ? weight : 0.0;
    worker.scratch.collision[i] = end_cell < 0 ? 0.0 : weight;
  }
  collide(args, worker, 0);
  for (int i = 0; i < count; ++i) pool.weight[i] = worker.scratch.collision[i];
}
