// Peel-off: sends a share of each packet to each camera (Yusef-Zadeh, Morris & White 1984). Part of
// kernels-inl.hpp.
//
// A ray of score x plays roulette as it goes. With r = x / (a faint score for that part of the
// image) and a uniform u, it is given up at the optical depth ln(r / u). So it arrives with the
// chance min(1, r e^-tau), and no estimate of tau is needed beforehand.

// Traces the queued rays and adds their scores to their histories.
AMPLUX_STAGE void flush_peel_offs(const KernelArgs& args, Worker& worker, Component light) {
  PeelOffs& peel = worker.peel_offs;
  const int count = peel.rays.count;
  if (count == 0) return;
  trace(args.scene, {1, false, {}}, peel.rays, worker);
  const double least_chance = args.policy.inverse_faint_score == nullptr ? 1 : kLeastPeelOffChance;
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const float tau = peel.rays.tau[i];
    const double transmission = wide_exp(peel.rays.end_cell[i] == kLeftGrid ? -tau : -kNoTarget);
    const double chance = clamp(peel.queued.importance[i] * transmission, least_chance, 1.0);
    peel.queued.score[i] *= transmission / chance;
  }
  const ImageLayout& images = args.scene.images;
  const bool one_bin = images.bins_per_ray() == 1;
  for (int i = 0; i < count; ++i) {
    const double score = peel.queued.score[i];
    if (score == 0) continue;
    const std::int32_t row = peel.row[i];
    const ScoreList scores{worker.scores, worker.pool.stream[row], worker.pool.first_score[row]};
    if (one_bin) {
      scores.add(peel.queued.bin[i], light, score);
    } else {
      const std::int32_t band = images.spectral ? args.scene.bin_of_group[peel.rays.group[i]] : 0;
      scores.add_stokes(images, band, peel.queued.bin[i], peel.camera[i], light, score,
                        peel.queued.stokes[i]);
    }
  }
  peel.rays.count = 0;
}

// Finds the optical depth at which each candidate is given up. One with no score gets kSkipRay.
// `turn` makes the random number differ between cameras and collision points.
template <bool kRoulette>
AMPLUX_STAGE void set_targets(const double* inverse_faint, Worker& worker, int begin,
                              std::uint32_t turn) {
  PeelOffs& peel = worker.peel_offs;
  const int end = worker.pool.rays.count;
  AMPLUX_VECTOR_LOOP
  for (int i = begin; i < end; ++i) {
    const double score = peel.candidates.score[i];
    float importance = 1;
    float target = kNoTarget;
    if constexpr (kRoulette) {
      const float u = fine_uniform(golden_shift(worker.draws.peel_off[i], turn));
      importance = static_cast<float>(clamp(score * inverse_faint[peel.zone[i]], 1e-9, 1e25));
      const float limit = fast_log(importance / u);
      if (u >= kLeastPeelOffChance) target = limit;
    }
    const float present = static_cast<float>(score > 0 ? 1.0 : -1.0);
    peel.candidates.importance[i] = importance;
    peel.target[i] = present > 0 ? target : kSkipRay;
  }
}

// Moves the candidates that are to be traced to the queue, and traces that whenever it is full.
AMPLUX_STAGE void queue_candidates(const KernelArgs& args, Worker& worker, const CameraView& camera,
                                   int begin, Component light) {
  PeelOffs& peel = worker.peel_offs;
  const RayBundle& packets = worker.pool.rays;
  const Direction towards = to_direction(camera.direction);
  const bool simple = args.scene.is_simple();
  std::int32_t* const rows = worker.scratch.rows;
  const int end = packets.count;
  int senders = 0;
  for (int i = begin; i < end; ++i) {
    rows[senders] = i;
    senders += peel.target[i] >= 0 ? 1 : 0;
  }
  for (int done = 0; done < senders;) {
    const int first = peel.rays.count;
    const int count = min(senders - done, kPoolSize - first);
    for (int n = 0; n < count; ++n) {
      const int from = rows[done + n];
      const int to = first + n;
      peel.rays.place(to, packets.position(from), packets.cell[from]);
      peel.rays.target[to] = peel.target[from];
      peel.queued.bin[to] = peel.candidates.bin[from];
      peel.queued.score[to] = peel.candidates.score[from];
      peel.queued.importance[to] = peel.candidates.importance[from];
      peel.row[to] = from;
    }
    for (int to = first; to < first + count; ++to) peel.rays.point(to, towards);
    for (int to = first; !simple && to < first + count; ++to) {
      peel.rays.group[to] = packets.group[peel.row[to]];
      peel.queued.stokes[to] = peel.candidates.stokes[peel.row[to]];
      peel.rays.point(to, peel.towards[peel.row[to]]);
      peel.camera[to] = camera.index;
    }
    peel.rays.count += count;
    done += count;
    if (peel.rays.count == kPoolSize) flush_peel_offs(args, worker, light);
  }
}

// Peels off the weights in scratch.collision of the rows from `begin` on, by the laws that
// find_scatterers() gave. The queue must be flushed before any row of the pool moves.
AMPLUX_STAGE void peel_off(const KernelArgs& args, Worker& worker, int begin, int point,
                           Component light) {
  const SceneView& scene = args.scene;
  const double* const inverse_faint = args.policy.inverse_faint_score;
  for (int view = 0; view < scene.camera_count; ++view) {
    const CameraView& camera = scene.cameras[view];
    scene.is_simple() ? score_candidates(camera, worker, begin)
                      : score_candidates_one_by_one(args, camera, worker, begin);
    worker.work.sightings += worker.pool.rays.count - begin;
    const auto turn = static_cast<std::uint32_t>(view * kMostForcedCollisions + point);
    if (inverse_faint == nullptr) {
      set_targets<false>(nullptr, worker, begin, turn);
    } else {
      const std::int64_t zones = scene.images.spectral ? 0 : CameraView::kZones;
      set_targets<true>(inverse_faint + camera.index * zones, worker, begin, turn);
    }
    queue_candidates(args, worker, camera, begin, light);
  }
}
