// Fills Worker::draws from each row's random stream. Part of kernels-inl.hpp.

AMPLUX_STAGE void draw(const KernelArgs& args, Worker& worker, int begin, int end) {
  Pool& pool = worker.pool;
  Draws& draws = worker.draws;
  const std::uint64_t seed = args.seed;
  AMPLUX_VECTOR_LOOP
  for (int i = begin; i < end; ++i) {
    const RandomBlock first = random_block(seed, pool.stream[i], pool.draws[i]);
    const RandomBlock second = random_block(seed, pool.stream[i], pool.draws[i] + 1);
    pool.draws[i] += 2;
    draws.polar[i] = first.a;
    draws.azimuth[i] = first.b;
    draws.tau[i] = first.c;
    draws.roulette[i] = first.d;
    draws.peel_off[i] = second.a;
    draws.pick[i] = second.b;
    draws.albedo[i] = second.c;
    draws.spare[i] = second.d;
  }
  if (args.scene.is_simple()) return;
  AMPLUX_VECTOR_LOOP
  for (int i = begin; i < end; ++i) {
    const RandomBlock third = random_block(seed, pool.stream[i], pool.draws[i]);
    pool.draws[i] += 1;
    worker.scratch.random[i] = join_words(third.a, third.b);
  }
}
