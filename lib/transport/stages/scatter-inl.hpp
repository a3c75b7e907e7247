// Gives each packet the direction of its next flight. Part of kernels-inl.hpp.

AMPLUX_STAGE void look_up_asymmetry(const MediumView& medium, Worker& worker) {
  const RayBatch& rays = worker.pool.rays;
  float* const out = worker.flight.asymmetry;
  const int count = rays.count;
  const float common = medium.common_asymmetry;
  if (medium.asymmetry == nullptr) {
    for (int i = 0; i < count; ++i) out[i] = common;
  } else {
    for (int i = 0; i < count; ++i) out[i] = medium.asymmetry[larger(rays.cell[i], 0)];
  }
}

AMPLUX_STAGE void scatter(const Job& job, Worker& worker) {
  Pool& pool = worker.pool;
  const int count = pool.rays.count;
  look_up_asymmetry(job.scene.medium, worker);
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
