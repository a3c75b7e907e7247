// Replaces each packet that has ended by a banked copy, or else finishes its history and frees its
// row. Part of kernels-inl.hpp.

AMPLUX_STAGE void retire(const KernelArgs& args, Worker& worker) {
  AMPLUX_EXPECT(worker.peel_offs.rays.count == 0);
  Pool& pool = worker.pool;
  std::int32_t* const rows = worker.scratch.rows;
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
    if (pool.first_banked[row] != kNoNode) {
      const SplitPacket copy = split_bank(worker, row).pop();
      pool.set(row, copy.site);
      change_emitter(args, worker, row, copy.last_emitter);
      pool.order[row] = copy.order;
      pool.age[row] = copy.age;
      pool.polarization[row] = copy.polarization;
      continue;
    }
    change_emitter(args, worker, row, kNoCell);
    const bool from_dust = !simple && pool.from_dust[row] != 0;
    const TemperatureSensitivity sensitivity =
        from_dust ? pool.sensitivity[row] : TemperatureSensitivity{};
    if (images.spectral) {
      const std::int32_t band = args.scene.bin_of_group[pool.rays.group[row]];
      add_to_image(worker.pixels, images.bin(0, band, images.escaped_slot()), 0, pool.escaped[row],
                   false, sensitivity);
    }
    finish_history(args.scene, worker, pool.first_score[row], from_dust, sensitivity,
                   pool.escaped[row], pool.absorbed[row]);
    pool.move_row(--count, row, simple, args.policy.follows_ages());
  }
  pool.rays.count = count;
}
