// Sends a share of each packet to each camera (Yusef-Zadeh, Morris & White 1984). Part of
// kernels-inl.hpp.
//
// A ray of score x plays roulette as it goes. With r = x / (a faint score for that part of the
// image) and a uniform u, it is given up at the depth ln(r / u). So it arrives with the chance
// min(1, r e^-tau), and no estimate of tau is needed beforehand.

enum class Light { kDirect, kScattered };

AMPLUX_INLINE float least_peel_off_chance(const TransportPolicy& plan) {
  return plan.inverse_faint_score == nullptr ? 1.0F : kLeastPeelOffChance;
}

AMPLUX_INLINE void add_score(Worker& worker, int row, std::int32_t bin, Light light, double score) {
  Pool& pool = worker.pool;
  PixelScore& entry =
      worker.scores.entry(static_cast<std::uint32_t>(pool.stream[row]), bin, pool.first_score[row]);
  (light == Light::kDirect ? entry.direct : entry.scattered) += score;
}

// Queued ray i, in each Stokes parameter, in its pixel and in its camera's sum.
AMPLUX_INLINE void add_all_scores(const SceneView& scene, Worker& worker, int i, Light light) {
  const PeelOffs& peel = worker.peel_offs;
  const ImageLayout& images = scene.images;
  const std::int32_t band = images.spectral ? scene.bin_of_group[peel.rays.group[i]] : 0;
  const Stokes stokes = peel.queued.stokes[i];
  const double shares[] = {1, stokes.q, stokes.u, stokes.v};
  for (std::int32_t parameter = 0; parameter < images.stokes; ++parameter) {
    const double score = peel.queued.score[i] * shares[parameter];
    if (score == 0) continue;
    const std::int32_t pixel = images.bin(parameter, band, peel.queued.bin[i]);
    if (images.pixels > 0) add_score(worker, peel.row[i], pixel, light, score);
    if (!images.spectral) continue;
    const std::int32_t sum = images.bin(parameter, band, images.sum_slot(peel.camera[i]));
    add_score(worker, peel.row[i], sum, light, score);
  }
}

// Traces the queued rays and adds their scores to their histories.
AMPLUX_STAGE void flush_peel_offs(const KernelArgs& args, Worker& worker, Light light) {
  PeelOffs& peel = worker.peel_offs;
  const int count = peel.rays.count;
  if (count == 0) return;
  trace(args.scene, {1, false, {}}, peel.rays, worker);
  const double least_chance = least_peel_off_chance(args.plan);
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const float depth = peel.rays.depth[i];
    const double transmission = wide_exp(peel.rays.end_cell[i] == kLeftGrid ? -depth : -kNoTarget);
    const double chance = clamp(peel.queued.importance[i] * transmission, least_chance, 1.0);
    peel.queued.score[i] *= transmission / chance;
  }
  const bool one_bin = args.scene.images.bins_per_ray() == 1;
  for (int i = 0; i < count; ++i) {
    if (peel.queued.score[i] == 0) continue;
    if (one_bin) {
      add_score(worker, peel.row[i], peel.queued.bin[i], light, peel.queued.score[i]);
    } else {
      add_all_scores(args.scene, worker, i, light);
    }
  }
  peel.rays.count = 0;
}

// Finds the depth at which each sighted ray is given up. One with no score gets a negative target.
template <bool kRoulette>
AMPLUX_STAGE void set_targets(const double* inverse_faint, Worker& worker, int begin,
                              std::uint32_t turn) {
  PeelOffs& peel = worker.peel_offs;
  const int end = worker.pool.rays.count;
  AMPLUX_VECTOR_LOOP
  for (int i = begin; i < end; ++i) {
    const double score = peel.sighted.score[i];
    float importance = 1;
    float target = kNoTarget;
    if constexpr (kRoulette) {
      const float u = fine_uniform(turned(worker.draws.peel_off[i], turn));
      importance = static_cast<float>(clamp(score * inverse_faint[peel.zone[i]], 1e-9, 1e25));
      const float limit = fast_log(importance / u);
      if (u >= kLeastPeelOffChance) target = limit;
    }
    const float present = static_cast<float>(score > 0 ? 1.0 : -1.0);
    peel.sighted.importance[i] = importance;
    peel.target[i] = present > 0 ? target : kSkipRay;
  }
}

AMPLUX_STAGE void queue_sighted(const KernelArgs& args, Worker& worker, const CameraView& camera,
                                int begin, Light light) {
  PeelOffs& peel = worker.peel_offs;
  const RayBatch& packets = worker.pool.rays;
  const Direction towards = to_direction(camera.direction);
  const bool simple = args.scene.is_simple();
  std::int32_t* const rows = worker.flight.rows;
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
      peel.queued.bin[to] = peel.sighted.bin[from];
      peel.queued.score[to] = peel.sighted.score[from];
      peel.queued.importance[to] = peel.sighted.importance[from];
      peel.row[to] = from;
    }
    for (int to = first; to < first + count; ++to) peel.rays.point(to, towards);
    for (int to = first; !simple && to < first + count; ++to) {
      peel.rays.group[to] = packets.group[peel.row[to]];
      peel.queued.stokes[to] = peel.sighted.stokes[peel.row[to]];
      peel.rays.point(to, peel.towards[peel.row[to]]);
      peel.camera[to] = camera.index;
    }
    peel.rays.count += count;
    done += count;
    if (peel.rays.count == kPoolSize) flush_peel_offs(args, worker, light);
  }
}

// Queues the weights in flight.collision of the rows from `begin` on, by the laws in `flight`. The
// queue must be flushed before any row moves.
AMPLUX_STAGE void peel_off(const KernelArgs& args, Worker& worker, int begin, int stop,
                           Light light) {
  const SceneView& scene = args.scene;
  const double* const inverse_faint = args.plan.inverse_faint_score;
  for (int view = 0; view < scene.camera_count; ++view) {
    const CameraView& camera = scene.cameras[view];
    scene.is_simple() ? sight(camera, worker, begin)
                      : sight_one_by_one(args, camera, worker, begin);
    worker.work.sightings += worker.pool.rays.count - begin;
    const auto turn = static_cast<std::uint32_t>(view * kMostStops + stop);
    if (inverse_faint == nullptr) {
      set_targets<false>(nullptr, worker, begin, turn);
    } else {
      const std::int64_t zones = scene.images.spectral ? 0 : CameraView::kZones;
      set_targets<true>(inverse_faint + camera.index * zones, worker, begin, turn);
    }
    queue_sighted(args, worker, camera, begin, light);
  }
}
