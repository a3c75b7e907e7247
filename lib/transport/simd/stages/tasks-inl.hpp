// The tasks of the SIMD kernel, as loops over its stages. Part of kernels-inl.hpp.

// Scatters every packet of the pool, flies it to its next collision and peels it off there.
AMPLUX_STAGE void scatter_and_fly(const KernelArgs& args, Worker& worker) {
  draw(args, worker, 0, worker.pool.rays.count);
  if (args.scene.jumps) jump_through_scatterers(args, worker);
  scatter(args, worker);
  if (args.scene.dust.thinning != nullptr) limit_thinning(args, worker);
  if (args.fields.dust_surface.components > 0) follow_reemission(args, worker);
  if (args.equilibrium.diffusion != nullptr) walk_randomly(args, worker);
  if (args.scene.dust.thinning != nullptr) {
    fly_thinned(args, worker);
  } else if (!args.policy.forced) {
    fly_freely(args, worker, worker.pool.weight);
  } else if (args.scene.has_negative_extinction) {
    fly_amplified(args, worker);
  } else {
    fly_forced(args, worker);
  }
  leave_grid(args, worker);
  flush_peel_offs(args, worker, Component::kScattered);
  worker.work.flights += worker.pool.rays.count;
  if (!args.scene.is_simple()) worker.work.surcharge += std::int64_t{30} * worker.pool.rays.count;
}

// The life cycle: launch, scatter, fly, control weight, retire. It runs until the queue is empty,
// or until a worker has to return to the host: for more memory, or at the end of its slice of work.
AMPLUX_STAGE void follow_histories(const KernelArgs& args, Worker& worker) {
  const double last_cost = worker.work.cost() + kWorkPerSlice;
  bool launching = true;
  while (worker.scores.arena.room() >= scores_per_pass(args) &&
         worker.split_bank.room() >= splits_per_pass(args) && worker.work.cost() < last_cost) {
    launching = launching && launch(args, worker);
    if (!launching && worker.pool.rays.count == 0) return;
    scatter_and_fly(args, worker);
    control_weight(args, worker);
    retire(args, worker);
    if (Kokkos::atomic_fetch_add(&args.queue->yield, 0) != 0) return;
  }
  Kokkos::atomic_exchange(&args.queue->yield, 1);
}

// Task::kFlySites or Task::kMeasureSites, for `count` sites from `first` on.
AMPLUX_STAGE void run_sites(Task task, const KernelArgs& args, Worker& worker, std::int64_t first,
                            int count) {
  Pool& pool = worker.pool;
  AMPLUX_EXPECT(pool.rays.count == 0);
  SourceSite* const sites = args.sites + first;
  open_rows(pool, 0, count, args.streams + static_cast<std::uint64_t>(first));
  for (int i = 0; i < count; ++i) {
    pool.set(i, sites[i]);
    pool.rays.target[i] = static_cast<float>(sites[i].weight);
    pool.weight[i] = pool.target_weight[i] = 1;
    pool.order[i] = 1;
  }
  pool.rays.count = count;
  if (task == Task::kFlySites) {
    scatter_and_fly(args, worker);
  } else {
    trace(args.scene, {1, false, {}}, pool.rays, worker);
    for (int i = 0; i < count; ++i) {
      pool.weight[i] = pool.rays.end_cell[i] == kLeftGrid ? pool.rays.tau[i] : pool.rays.target[i];
    }
  }
  for (int i = 0; i < count; ++i) sites[i] = pool.site(i);
  pool.rays.count = 0;
}

// Worker `index` of `workers` does its share of a task.
AMPLUX_STAGE void run_task(Task task, const KernelArgs& args, Worker& worker, int index,
                           int workers) {
  worker.pixels = args.pixels.for_worker(index);
  worker.fields = args.fields.for_worker(index);
  if (task == Task::kFollowHistories) {
    follow_histories(args, worker);
    return;
  }
  if (task == Task::kIntegrateSightLines) {
    // The workers take short runs of pixels in turn, since the lines of some image rows miss the
    // grid.
    const auto items = static_cast<std::int32_t>(args.items);
    const std::int32_t run = clamp(4 * kPoolSize / args.sample.lines, 1, 1 + items / (4 * workers));
    for (std::int64_t first = std::int64_t{index} * run; first < items;
         first += std::int64_t{workers} * run) {
      integrate_sight_lines(args, worker, static_cast<std::int32_t>(first),
                            static_cast<std::int32_t>(min<std::int64_t>(first + run, items)));
    }
    return;
  }
  const std::int64_t end = share_begin(args.items, index + 1, workers);
  for (std::int64_t first = share_begin(args.items, index, workers); first < end;
       first += kPoolSize) {
    run_sites(task, args, worker, first,
              static_cast<int>(min<std::int64_t>(kPoolSize, end - first)));
  }
}
