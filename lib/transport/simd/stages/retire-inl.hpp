// Replaces each ended packet by a waiting copy, or else finishes its history. Part of
// kernels-inl.hpp.

AMPLUX_INLINE void take_waiting_copy(Worker& worker, int row) {
  Pool& pool = worker.pool;
  const SplitBankEntry waiting =
      take_copy(worker, pool.first_waiting[row], pool.waiting_weight[row]);
  pool.rays.place(row, waiting.position, waiting.cell);
  pool.rays.point(row, waiting.direction);
  pool.weight[row] = waiting.weight;
  pool.order[row] = waiting.order;
  pool.pending[row] = waiting.pending;
  pool.rays.group[row] = waiting.group;
  pool.polarization[row] = waiting.polarization;
}

AMPLUX_STAGE void retire(const KernelArgs& args, Worker& worker) {
  Pool& pool = worker.pool;
  std::int32_t* const rows = worker.flight.rows;
  const ImageLayout& images = args.scene.images;
  const bool simple = args.scene.is_simple();
  int count = pool.rays.count;
  int ended = 0;
  for (int i = 0; i < count; ++i) {
    rows[ended] = i;
    ended += pool.weight[i] > 0 ? 0 : 1;
  }
  // From the back, so that the last row, which fills each hole, is never an ended one.
  while (ended > 0) {
    const int row = rows[--ended];
    if (pool.first_waiting[row] != kNoNode) {
      take_waiting_copy(worker, row);
      continue;
    }
    const bool from_dust = !simple && pool.from_dust[row] != 0;
    const TemperatureSensitivity sensitivity =
        from_dust ? pool.sensitivity[row] : TemperatureSensitivity{};
    while (pool.first_score[row] != kNoNode) {
      const PixelScore score = worker.scores.pop(pool.first_score[row]);
      add_to_image(worker.pixels, score.bin, score.direct, score.scattered, from_dust, sensitivity);
    }
    if (images.spectral) {
      const std::int32_t band = args.scene.bin_of_group[pool.rays.group[row]];
      add_to_image(worker.pixels, images.bin(0, band, images.escaped_slot()), 0, pool.escaped[row],
                   false, sensitivity);
    }
    add_to_budget(args, worker, pool.escaped[row], pool.absorbed[row]);
    pool.move_row(--count, row, simple);
  }
  pool.rays.count = count;
}
