// Gives each packet the direction of its next flight. Part of kernels-inl.hpp.

// The laws that do not run on lanes. A row that is done here keeps its direction below.
AMPLUX_STAGE void scatter_one_by_one(const Job& job, Worker& worker) {
  Pool& pool = worker.pool;
  Flight& flight = worker.flight;
  const bool polarized = job.scene.is_polarized();
  for (int i = 0; i < pool.rays.count; ++i) {
    Polarization* const light = polarized ? &pool.polarization[i] : nullptr;
    if (flight.law[i] == Law::kMatrix) {
      pool.rays.point(i, flight.matrix[i].scatter(pool.rays.direction(i), light, flight.random[i]));
      pool.heading[i] = Heading::kKeep;
      continue;
    }
    if (polarized && pool.heading[i] != Heading::kKeep) *light = {};
    if (flight.law[i] == Law::kEmission) pool.heading[i] = Heading::kIsotropic;
    if (pool.heading[i] != Heading::kFloor) continue;
    pool.rays.point(i, sample_lambert({0, 0, 1}, uniform(worker.draws.polar[i]),
                                      uniform(worker.draws.azimuth[i])));
    pool.heading[i] = Heading::kKeep;
  }
}

AMPLUX_STAGE void scatter(const Job& job, Worker& worker) {
  Pool& pool = worker.pool;
  const int count = pool.rays.count;
  find_scatterers(job, worker, pool.weight);
  if (!job.scene.is_simple()) scatter_one_by_one(job, worker);
  // Two-stream scattering keeps the line of flight, and reverses it half of the time.
  const Heading reversing = job.scene.medium.two_stream ? Heading::kScatter : Heading::kKeep;
  const float reversed = job.scene.medium.two_stream ? -1.0F : 1.0F;
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const Heading heading = pool.heading[i];
    const Direction in = pool.rays.direction(i);
    const float u = uniform(worker.draws.polar[i]);
    const float asymmetry = worker.flight.asymmetry[i];
    const Direction out = sample_henyey_greenstein(heading == Heading::kScatter ? asymmetry : 0.0F,
                                                   in, u, uniform(worker.draws.azimuth[i]));
    const float flip = u < 0.5F ? reversed : 1.0F;
    const float sense = heading == Heading::kKeep ? 1.0F : flip;
    const bool on_line = (heading == reversing ? Heading::kKeep : heading) == Heading::kKeep;
    pool.rays.point(i, {on_line ? sense * in.x : out.x, on_line ? sense * in.y : out.y,
                        on_line ? sense * in.z : out.z});
    pool.heading[i] = Heading::kScatter;
  }
}
