// What one camera would get from each packet, before extinction. Part of kernels-inl.hpp.

// The place in Plan::inverse_faint_score.
AMPLUX_INLINE std::int32_t spectral_zone(const Scene& scene, const Pool& pool, int i,
                                         std::int32_t camera) {
  const std::int32_t band = scene.bin_of_group[pool.rays.group[i]];
  return (camera * scene.images.bands + band) * 2 + pool.from_dust[i];
}

// A row that sends no ray gets the score 0.
AMPLUX_STAGE void sight(const CameraView& given, Worker& worker, int begin) {
  const CameraView camera = given;
  const Direction towards = to_direction(camera.direction);
  const RayBatch& packets = worker.pool.rays;
  PeelOffs& peel = worker.peel_offs;
  const int end = packets.count;
  AMPLUX_VECTOR_LOOP
  for (int i = begin; i < end; ++i) {
    const CameraView::Pixel pixel = camera.project(packets.position(i));
    const float phase =
        henyey_greenstein(worker.flight.asymmetry[i], packets.direction(i), towards);
    const float seen = pixel.miss == 0 ? phase : 0.0F;
    peel.sighted.bin[i] = camera.bin(pixel);
    peel.sighted.score[i] = worker.flight.collision[i] * seen;
    peel.zone[i] = camera.zone(pixel);
  }
}

// Puts a score at `position` in its pixel. In a model that repeats, one of its copies in the field
// of view stands for them all.
AMPLUX_INLINE void sight_at(const Scene& scene, const CameraView& camera, Worker& worker, int i,
                            ImagePoint at, const Replicas& replicas, double score) {
  if (replicas.axes > 0) {
    std::uint64_t& random = worker.flight.random[i];
    const WholeRange rows = replicas.rows(at, camera.size());
    at = Replicas::step(at, rows.draw(next_uniform(random)), replicas.outer);
    const WholeRange copies = replicas.in_row(at, camera.size());
    at = Replicas::step(at, copies.draw(next_uniform(random)), replicas.inner);
    score *= rows.count * copies.count;
  }
  const CameraView::Pixel pixel = camera.pixel_at(at);
  PeelOffs& peel = worker.peel_offs;
  peel.sighted.bin[i] = camera.bin(pixel);
  peel.sighted.score[i] = pixel.miss == 0 ? score : 0;
  peel.zone[i] = scene.images.spectral ? spectral_zone(scene, worker.pool, i, camera.index)
                                       : camera.zone(pixel);
}

// The same as sight(), for a scene that is not simple.
AMPLUX_STAGE void sight_one_by_one(const Scene& scene, const CameraView& camera, Worker& worker,
                                   int begin) {
  const Direction towards = to_direction(camera.direction);
  const Vec3 north = (1 / norm(camera.up)) * camera.up;
  const Pool& pool = worker.pool;
  const Flight& flight = worker.flight;
  PeelOffs::Values& sighted = worker.peel_offs.sighted;
  for (int i = begin; i < pool.rays.count; ++i) {
    sighted.score[i] = 0;
    worker.peel_offs.zone[i] = 0;
    if (flight.collision[i] == 0) continue;
    worker.work.surcharge += std::int64_t{15} * scene.images.bins_per_ray();
    const Direction in = pool.rays.direction(i);
    double phase = 0;
    Stokes stokes{};
    if (flight.law[i] == Law::kFloor) {
      phase = larger(camera.direction.z, 0.0) / kPi;
    } else if (flight.law[i] != Law::kMatrix) {
      phase = henyey_greenstein(flight.asymmetry[i], in, towards);
    } else if (!scene.is_polarized()) {
      phase = flight.matrix[i].between(in, towards).s11;
    } else {
      const Scattered light =
          scatter_by(flight.matrix[i].between(in, towards), pool.polarization[i], in, towards);
      phase = light.intensity;
      stokes = light.polarization.about(to_vector(towards), north);
    }
    sighted.stokes[i] = {stokes.q, camera.handedness * stokes.u, camera.handedness * stokes.v};
    sight_at(scene, camera, worker, i, camera.place(pool.rays.position(i)), camera.replicas,
             flight.collision[i] * phase);
  }
}
