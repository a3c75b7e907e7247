// Gives each packet the direction of its next flight. Part of kernels-inl.hpp.

// Applies the laws that cannot run on vector lanes. A row that is scattered here becomes kKeep, so
// that scatter() leaves its direction alone.
AMPLUX_STAGE void scatter_one_by_one(const KernelArgs& args, Worker& worker) {
  Pool& pool = worker.pool;
  StepScratch& scratch = worker.scratch;
  const bool polarized = args.scene.is_polarized();
  for (int i = 0; i < pool.rays.count; ++i) {
    Polarization* const light = polarized ? &pool.polarization[i] : nullptr;
    const ScatteringLaw& law = scratch.law[i];
    if (law.kind == ScatteringLaw::Kind::kMatrix) {
      pool.rays.point(i, law.matrix.scatter(pool.rays.direction(i), light, scratch.random[i]));
      pool.pending[i] = PendingEvent::kKeep;
      continue;
    }
    if (polarized && pool.pending[i] != PendingEvent::kKeep) *light = {};
    if (law.kind == ScatteringLaw::Kind::kReemission) pool.pending[i] = PendingEvent::kIsotropic;
    if (pool.pending[i] != PendingEvent::kFloor) continue;
    pool.rays.point(i, sample_lambert({0, 0, 1}, uniform(worker.draws.polar[i]),
                                      uniform(worker.draws.azimuth[i])));
    pool.pending[i] = PendingEvent::kKeep;
  }
}

AMPLUX_STAGE void scatter(const KernelArgs& args, Worker& worker) {
  Pool& pool = worker.pool;
  const int count = pool.rays.count;
  find_scatterers(args, worker, pool.weight);
  if (!args.scene.is_simple()) scatter_one_by_one(args, worker);
  // Two-stream scattering keeps the line of flight, and reverses it half of the time.
  const PendingEvent reversing =
      args.scene.medium.two_stream ? PendingEvent::kScatter : PendingEvent::kKeep;
  const float reversed = args.scene.medium.two_stream ? -1.0F : 1.0F;
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const PendingEvent pending = pool.pending[i];
    const Direction in = pool.rays.direction(i);
    const float u = uniform(worker.draws.polar[i]);
    const float asymmetry = worker.scratch.asymmetry[i];
    const Direction out =
        sample_henyey_greenstein(pending == PendingEvent::kScatter ? asymmetry : 0.0F, in, u,
                                 uniform(worker.draws.azimuth[i]));
    const float flip = u < 0.5F ? reversed : 1.0F;
    const float sense = pending == PendingEvent::kKeep ? 1.0F : flip;
    const bool on_line =
        (pending == reversing ? PendingEvent::kKeep : pending) == PendingEvent::kKeep;
    pool.rays.point(i, {on_line ? sense * in.x : out.x, on_line ? sense * in.y : out.y,
                        on_line ? sense * in.z : out.z});
    pool.pending[i] = PendingEvent::kScatter;
  }
}
