// Applies the random walk of physics/random_walk.hpp to the pool. Part of kernels-inl.hpp.

// Two-stream light has a walk of its own, and is then scattered along its line as before.
AMPLUX_STAGE void jump_along_line(const KernelArgs& args, Worker& worker,
                                  const GroupDiffusion& light, std::uint64_t random, int i) {
  Pool& pool = worker.pool;
  LineWalk walk{args, worker, light, random, pool.rays[i], pool.weight[i]};
  if (!walk.run()) return;
  pool.absorbed[i] += pool.weight[i] - walk.weight;
  pool.weight[i] = walk.weight;
  pool.rays.set(i, walk.ray);
  if (args.policy.follows_ages()) pool.age[i].scatterings += walk.scatterings;
}

// The walk has a block of the history's stream to itself, so a packet that makes no jump goes on
// as it would without the switch.
AMPLUX_STAGE void jump_row(const KernelArgs& args, Worker& worker, int i) {
  constexpr std::uint64_t kWalkBlocks = std::uint64_t{1} << 63U;
  Pool& pool = worker.pool;
  const RandomBlock bits = random_block(args.seed, pool.stream[i], kWalkBlocks + pool.draws[i]);
  std::uint64_t random = join_words(bits.a, bits.b);
  const std::int32_t group = args.scene.is_simple() ? 0 : pool.rays.group[i];
  if (is_thinned(args.scene.dust, pool.rays.cell[i], group)) return;
  GroupDiffusion light{args, worker.fields, plain_group(group)};
  if (args.scene.medium.two_stream) {
    jump_along_line(args, worker, light, random, i);
    return;
  }
  RandomWalk<GroupDiffusion> walk{args, worker, light, random, pool.rays[i], pool.weight[i]};
  const bool ages = args.policy.follows_ages();
  if (ages) walk.most_scatterings = scatterings_until_split(args.policy, pool.age[i]);
  if (!walk.run()) return;
  if (ages) pool.age[i].scatterings += walk.scatterings;
  const std::int32_t cell = walk.ray.cell;
  pool.absorbed[i] += pool.weight[i] - walk.weight;
  pool.weight[i] = walk.weight;
  pool.rays.place(i, walk.ray.position, cell);
  pool.pending[i] = PendingEvent::kIsotropic;
  if (!walk.reemitted) return;
  pool.rays.group[i] =
      reemitted_group(args, light.sample_absorber(cell, random), cell, group, random);
  if (args.fields.dust_surface.components > 0) score_reemission(args, worker, i);
}

// The lowest bits of the word for the azimuth, which scattering leaves unused, choose the packets.
AMPLUX_STAGE void jump_through_scatterers(const KernelArgs& args, Worker& worker) {
  const Pool& pool = worker.pool;
  for (int i = 0; i < pool.rays.count; ++i) {
    if (worker.draws.azimuth[i] % kCollisionsPerWalk != 0) continue;
    if (pool.pending[i] == PendingEvent::kScatter && pool.weight[i] > 0) jump_row(args, worker, i);
  }
}
