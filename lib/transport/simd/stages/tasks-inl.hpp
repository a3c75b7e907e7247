// The loops over the stages. Part of kernels-inl.hpp.

AMPLUX_STAGE void scatter_and_fly(const Job& job, Worker& worker) {
  draw(job, worker, 0, worker.pool.rays.count);
  scatter(job, worker);
  if (job.equilibrium.diffusion != nullptr) walk_randomly(job, worker);
  if (job.scene.dust.thinning != nullptr) {
    fly_thinned(job, worker);
  } else if (!job.plan.forced) {
    fly_freely(job, worker, worker.pool.weight);
  } else if (job.scene.has_negative_extinction) {
    fly_amplified(job, worker);
  } else {
    fly_forced(job, worker);
  }
  leave_grid(job, worker);
  flush_peel_offs(job, worker, Light::kScattered);
  worker.work.flights += worker.pool.rays.count;
  if (!job.scene.is_simple()) worker.work.surcharge += std::int64_t{30} * worker.pool.rays.count;
}

// The life cycle.
AMPLUX_STAGE void follow_histories(const Job& job, Worker& worker) {
  const double last_cost = worker.work.cost() + kWorkPerSlice;
  bool launching = true;
  while (worker.scores.arena.room() >= scores_per_pass(job) &&
         worker.waiting.room() >= splits_per_pass(job) && worker.work.cost() < last_cost) {
    launching = launching && launch(job, worker);
    if (!launching && worker.pool.rays.count == 0) return;
    scatter_and_fly(job, worker);
    control_weight(job, worker);
    retire(job, worker);
    if (Kokkos::atomic_fetch_add(&job.queue->yield, 0) != 0) return;
  }
  Kokkos::atomic_exchange(&job.queue->yield, 1);
}

AMPLUX_STAGE void run_sites(Task task, const Job& job, Worker& worker, std::int64_t first,
                            int count) {
  Pool& pool = worker.pool;
  Site* const sites = job.sites + first;
  open_rows(pool, 0, count, job.streams + static_cast<std::uint64_t>(first));
  for (int i = 0; i < count; ++i) {
    pool.rays.place(i, sites[i].position, sites[i].cell);
    pool.rays.point(i, sites[i].direction);
    pool.rays.target[i] = static_cast<float>(sites[i].weight);
    pool.rays.group[i] = sites[i].group;
    pool.heading[i] = sites[i].heading;
    pool.weight[i] = 1;
    pool.order[i] = 1;
  }
  pool.rays.count = count;
  if (task == Task::kFlySites) {
    scatter_and_fly(job, worker);
  } else {
    trace(job.scene, {1, false, {}}, pool.rays, worker);
    for (int i = 0; i < count; ++i) {
      pool.weight[i] =
          pool.rays.end_cell[i] == kLeftGrid ? pool.rays.depth[i] : pool.rays.target[i];
    }
  }
  for (int i = 0; i < count; ++i) {
    sites[i] = {pool.rays.position(i), pool.rays.direction(i), pool.rays.cell[i],
                pool.heading[i],       pool.weight[i],         pool.rays.group[i]};
  }
  pool.rays.count = 0;
}

// Worker `index` of `workers` does its share of a task.
AMPLUX_STAGE void run_task(Task task, const Job& job, Worker& worker, int index, int workers) {
  worker.pixels = job.pixels.for_worker(index);
  worker.fields = job.fields.for_worker(index);
  if (task == Task::kFollowHistories) {
    follow_histories(job, worker);
    return;
  }
  if (task == Task::kSweepPixels) {
    // In short runs that take turns, since the lines of some rows miss the grid.
    const auto items = static_cast<std::int32_t>(job.items);
    const std::int32_t run = within(4 * kBatch / job.sweep.lines, 1, 1 + items / (4 * workers));
    for (std::int64_t first = std::int64_t{index} * run; first < items;
         first += std::int64_t{workers} * run) {
      sweep_pixels(job, worker, static_cast<std::int32_t>(first),
                   static_cast<std::int32_t>(smaller<std::int64_t>(first + run, items)));
    }
    return;
  }
  const std::int64_t end = share_begin(job.items, index + 1, workers);
  for (std::int64_t first = share_begin(job.items, index, workers); first < end; first += kBatch) {
    run_sites(task, job, worker, first,
              static_cast<int>(smaller<std::int64_t>(kBatch, end - first)));
  }
}
