// Applies the weight window of physics/weight_window.hpp to the pool. Part of kernels-inl.hpp.

// The typical weight of a region is a noisy estimate, so splitting gives it this much slack.
inline constexpr double kMapSlack = 4;

// The map never sets a target above this many times a history's launch weight. A packet that was
// launched light, from a small cell or aimed at one, may be all that its cell gets.
inline constexpr double kMostOverLaunch = 16;

// The most copies that the map makes at one collision. They are split again at the next, if they
// are still too heavy for their region.
inline constexpr double kMostCopiesByMap = 8;

AMPLUX_STAGE void tally_pilot_weights(const KernelArgs& args, Worker& worker) {
  const Pool& pool = worker.pool;
  PilotTallies& pilot_tallies = *worker.pilot_tallies;
  for (int i = 0; i < pool.rays.count; ++i) {
    const double weight = pool.weight[i];
    if (weight == 0) continue;
    pilot_tallies.regions[args.scene.regions.at(pool.rays.position(i))].add(
        {1, weight, weight * weight});
    (pool.order[i] == 0 ? pilot_tallies.first_collisions : pilot_tallies.later_collisions) +=
        weight;
  }
}

// Sets scratch.target_weight: the history's own, or that of the map. It also counts the scattering.
AMPLUX_STAGE void find_target_weights(const KernelArgs& args, Worker& worker) {
  Pool& pool = worker.pool;
  double* const target = worker.scratch.target_weight;
  const int count = pool.rays.count;
  const double most_copies = most_first_copies(args.policy);
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const double weight = pool.weight[i];
    const double so_far = pool.target_weight[i];
    const double first = first_target_weight(weight, so_far, most_copies);
    const double order = pool.order[i];
    target[i] = pool.target_weight[i] = order == 0 ? first : so_far;
    pool.order[i] = min(pool.order[i], std::int32_t{1} << 30U) + 1;
  }
  const double* const map = args.policy.typical_weight;
  if (map == nullptr) return;
  const Regions regions = args.scene.regions;
  const double cap = args.policy.map_only_lowers_target ? 0 : kInfinity;
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const double most = min(target[i] + cap, kMostOverLaunch * pool.launch_weight[i]);
    target[i] = min(map[regions.at(pool.rays.position(i))], most);
  }
}

AMPLUX_STAGE void play_roulette(const KernelArgs& args, Worker& worker) {
  Pool& pool = worker.pool;
  const int count = pool.rays.count;
  const double below = args.policy.roulette_below;
  const double last_order = args.policy.last_order;
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const double weight = pool.weight[i];
    const double threshold =
        below * max(worker.scratch.target_weight[i], pool.min_target_weight[i]);
    const double chance = survival_chance(weight, threshold);
    const double survivor = uniform(worker.draws.roulette[i]) < chance ? weight / chance : 0.0;
    const double in_order = pool.order[i] < last_order ? survivor : 0.0;
    // An overflow ends the packet, and shows in the budget.
    const double in_range = weight <= kLargestDouble ? in_order : 0.0;
    pool.absorbed[i] += weight <= kLargestDouble ? 0.0 : weight;
    pool.weight[i] = weight < kLeastWeight ? 0.0 : in_range;
  }
}

AMPLUX_INLINE SplitBank split_bank(Worker& worker, int row) {
  return {worker.split_bank, worker.pool.first_banked[row], worker.pool.banked_weight[row]};
}

AMPLUX_INLINE void split_row(Worker& worker, int i, double ratio) {
  Pool& pool = worker.pool;
  pool.weight[i] = split_bank(worker, i).split(
      {pool.site(i), pool.order[i], pool.polarization[i], pool.last_emitter[i], pool.age[i]},
      ratio);
}

// Splits the packets that enter a new class of ages, and lowers the target weights of all that
// have been split so.
AMPLUX_STAGE void split_by_age(const KernelArgs& args, Worker& worker) {
  Pool& pool = worker.pool;
  for (int i = 0; i < pool.rays.count; ++i) {
    if (pool.weight[i] == 0) continue;
    const int copies = grow_older(args.policy, worker.pilot_tallies, pool.age[i]);
    if (copies == 0) pool.weight[i] = 0;
    if (copies > 1) split_row(worker, i, copies);
    worker.scratch.target_weight[i] *= pool.age[i].share;
  }
}

// Splits the packets that gain has made too heavy.
AMPLUX_STAGE void split_amplified(const KernelArgs& args, Worker& worker) {
  Pool& pool = worker.pool;
  const bool by_history =
      args.policy.typical_weight == nullptr || args.policy.map_only_lowers_target;
  for (int i = 0; i < pool.rays.count; ++i) {
    const double by_map = kMapSlack * worker.scratch.target_weight[i];
    const double target = by_history ? min(pool.target_weight[i], by_map) : by_map;
    const double copies = split_bank(worker, i).copies_for(
        pool.weight[i], target, args.policy.population, pool.min_target_weight[i]);
    if (copies > 1) split_row(worker, i, copies);
  }
}

// Splits the packets that are heavy for their region.
AMPLUX_STAGE void split_by_map(const KernelArgs& args, Worker& worker) {
  const Pool& pool = worker.pool;
  const double scale = 2 * args.policy.roulette_below;
  for (int i = 0; i < pool.rays.count; ++i) {
    const double target = scale * worker.scratch.target_weight[i];
    if (pool.weight[i] <= kSplitAbove * target) continue;
    split_row(worker, i, min(pool.weight[i] / target, kMostCopiesByMap));
  }
}

AMPLUX_STAGE void control_weight(const KernelArgs& args, Worker& worker) {
  if (args.policy.is_pilot) tally_pilot_weights(args, worker);
  find_target_weights(args, worker);
  if (args.policy.follows_ages()) split_by_age(args, worker);
  play_roulette(args, worker);
  if (args.policy.population > 0) split_amplified(args, worker);
  if (args.policy.splits_by_map) split_by_map(args, worker);
}
