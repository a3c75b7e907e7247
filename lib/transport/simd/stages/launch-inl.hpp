// Starts new histories in the free rows of the pool. Part of kernels-inl.hpp.

// Clears the state of the histories in rows [begin, end), and gives them consecutive streams.
AMPLUX_STAGE void open_rows(Pool& pool, int begin, int end, std::uint64_t first_stream) {
  AMPLUX_VECTOR_LOOP
  for (int i = begin; i < end; ++i) {
    pool.stream[i] = first_stream + static_cast<std::uint32_t>(i - begin);
    pool.draws[i] = 0;
    pool.order[i] = 0;
    pool.min_target_weight[i] = 0;
    pool.banked_weight[i] = 0;
    pool.escaped[i] = 0;
    pool.absorbed[i] = 0;
    pool.first_banked[i] = kNoNode;
    pool.first_score[i] = kNoNode;
  }
}

// A packet that misses the grid has no weight left, and ends with its first flight.
AMPLUX_STAGE void emit_packets(const KernelArgs& args, Worker& worker, int begin, int end) {
  const SceneView& scene = args.scene;
  Pool& pool = worker.pool;
  StepScratch& scratch = worker.scratch;
  const Draws& draws = worker.draws;
  const bool simple = scene.is_simple();
  for (int i = begin; scene.sources.has_volumes && i < end; ++i) {
    prefetch_emission(scene.sources,
                      {draws.polar[i], draws.azimuth[i], draws.tau[i], draws.roulette[i]});
  }
  for (int i = begin; i < end; ++i) {
    const Emission emission =
        emit_aimed(scene.sources, scene.grid, scene.bounds, scene.boundaries,
                   {draws.polar[i], draws.azimuth[i], draws.tau[i], draws.roulette[i]},
                   {draws.pick[i], draws.albedo[i], draws.spare[i], 0}, scratch.random[i]);
    const SourceSite site = site_of(emission, scene.grid, scene.bounds);
    pool.set(i, site);
    pool.launch_weight[i] = pool.target_weight[i] = site.weight;
    pool.weight[i] = emission.enters ? site.weight : 0;
    pool.escaped[i] = emission.enters ? 0 : site.weight;
    // The direct light of a point source is one exact ray, traced apart from the histories.
    scratch.collision[i] = emission.kind == EmitterKind::kVolume ? site.weight : 0;
    scratch.asymmetry[i] = 0;
    if (simple) continue;
    const ThermalView* const thermal = emission.emitter->thermal;
    pool.from_dust[i] = thermal == nullptr ? 0 : 1;
    pool.last_emitter[i] = thermal == nullptr ? kNoCell : site.cell;
    pool.sensitivity[i] =
        thermal == nullptr ? TemperatureSensitivity{} : thermal->sensitivity(site.cell, site.group);
    pool.polarization[i] = {};
    scratch.law[i] = {};
    scratch.emitter[i] = emission.emitter;
  }
}

// Fills the pool from the queue, and peels off the direct light. Returns false once the queue is
// empty.
AMPLUX_STAGE bool launch(const KernelArgs& args, Worker& worker) {
  Pool& pool = worker.pool;
  const int begin = pool.rays.count;
  const std::int64_t room = args.pool_size - begin;
  AMPLUX_EXPECT(room >= 0 && args.pool_size <= kPoolSize);
  if (room == 0) return true;
  const std::int64_t first = Kokkos::atomic_fetch_add(&args.queue->next, room);
  if (first >= args.queue->end) return false;
  const int end = begin + static_cast<int>(min(room, args.queue->end - first));
  open_rows(pool, begin, end, args.streams + static_cast<std::uint64_t>(first));
  draw(args, worker, begin, end);
  emit_packets(args, worker, begin, end);
  for (int i = begin; args.policy.follows_ages() && i < end; ++i) pool.age[i] = {};
  pool.rays.count = end;
  if (args.scene.peels_off_launches) {
    const float* const by_lines = args.scene.emissivity;
    for (int i = begin; by_lines != nullptr && i < pool.rays.count; ++i) {
      worker.scratch.collision[i] *= by_lines[max(pool.rays.cell[i], 0)] == 0 ? 1 : 0;
    }
    if (args.scene.sources.has_volumes) peel_off(args, worker, begin, 0, Component::kDirect);
    if (args.scene.sources.has_extended) peel_off_extended(args, worker, begin);
    flush_peel_offs(args, worker, Component::kDirect);
  }
  return true;
}
