// The tallies of FieldSinks::dust_surface, which follow the packets that dust in radiative
// equilibrium emits. Part of kernels-inl.hpp.

// From here on, the weight that the history in `row` loses to the outside or to a grey absorber
// counts for `cell`, or for none if that is kNoCell.
AMPLUX_INLINE void change_emitter(const KernelArgs& args, Worker& worker, int row,
                                  std::int32_t cell) {
  const CellSink& sink = worker.fields.dust_surface;
  if (sink.components == 0) return;
  Pool& pool = worker.pool;
  const std::int32_t last = pool.last_emitter[row];
  pool.last_emitter[row] = cell;
  // Each cell gets this running total at the end of its turn, less that at the start.
  const double lost = pool.escaped[row] + (args.scene.has_gain ? 0 : pool.absorbed[row]);
  if (lost == 0 || last == cell) return;
  if (last != kNoCell) add_to_entry(sink, surface_entry(last, SurfaceTally::kEmergent), {lost});
  if (cell != kNoCell) add_to_entry(sink, surface_entry(cell, SurfaceTally::kEmergent), {-lost});
}

// Whether a point is in a shallow cell, in empty space that is not enclosed, or beyond an open
// face.
AMPLUX_INLINE bool is_in_the_open(const KernelArgs& args, Vec3 p) {
  const SceneView& scene = args.scene;
  if (scene.bounds.contains(p)) {
    const std::int32_t cell = scene.grid.locate(p);
    return cell == kNoCell ? norm(p) >= args.equilibrium.dark_hole
                           : args.equilibrium.exposure[cell] == Exposure::kShallow;
  }
  for (int axis = 0; axis < 3; ++axis) {
    if (p[axis] < scene.bounds.lower[axis] && scene.boundaries.is_open(axis, 0)) return true;
    if (p[axis] > scene.bounds.upper[axis] && scene.boundaries.is_open(axis, 1)) return true;
  }
  return false;
}

// Whether a packet sees the dust of a cell thinned, or may come to.
AMPLUX_INLINE bool is_thinned(const MixtureView& dust, std::int32_t cell, std::int32_t group) {
  return ThinningLimits::of(group).upper > 0 || dust.thinning_at(cell, group) < 1;
}

// Whether a packet counts for the skin of a cell. One from a deep source does not: it leaves far
// more energy within the cell than beneath its walls.
AMPLUX_INLINE bool sees_skin(const KernelArgs& args, std::int32_t cell, std::int32_t group) {
  return args.equilibrium.exposure != nullptr &&
         args.equilibrium.exposure[cell] == Exposure::kSkin && ThinningLimits::of(group).upper == 0;
}

// Scores `track`, a weight times a length at the point `p`, if a random line from there comes into
// the open between the optical depths kSkinTop and kSkinBottom.
AMPLUX_INLINE void score_skin(const KernelArgs& args, Worker& worker, std::int32_t cell, Vec3 p,
                              double track, std::uint64_t& random) {
  const double extinction = args.equilibrium.diffusion[cell];
  if (args.scene.grid.clearance(cell, p) * extinction >= kSkinBottom) return;
  const auto u = static_cast<float>(next_uniform(random));
  const auto azimuth = static_cast<float>(next_uniform(random));
  const Vec3 free_path =
      (1 / extinction) * to_vector(sample_henyey_greenstein(0, {0, 0, 1}, u, azimuth));
  for (int sense = -1; sense <= 1; sense += 2) {
    if (is_in_the_open(args, p + sense * kSkinBottom * free_path) &&
        !is_in_the_open(args, p + sense * kSkinTop * free_path)) {
      add_to_entry(worker.fields.dust_surface, surface_entry(cell, SurfaceTally::kSkin),
                   {0.5 * track * extinction});
    }
  }
}

// The same for the track of a jump of the random walk. It lies at the distance r from the centre of
// its sphere with a density of r (radius - r), which the median of three uniform numbers has.
AMPLUX_INLINE void score_skin_in_sphere(const KernelArgs& args, Worker& worker, std::int32_t cell,
                                        Vec3 centre, double radius, double track,
                                        std::uint64_t& random) {
  const double a = next_uniform(random);
  const double b = next_uniform(random);
  const double median = clamp(next_uniform(random), min(a, b), max(a, b));
  const auto u = static_cast<float>(next_uniform(random));
  const auto azimuth = static_cast<float>(next_uniform(random));
  const Vec3 direction = to_vector(sample_henyey_greenstein(0, {0, 0, 1}, u, azimuth));
  score_skin(args, worker, cell, centre + median * radius * direction, track, random);
}

// Scores a packet that dust has just absorbed. It stands for a track of 1 / (rho kappa_P).
AMPLUX_INLINE void score_reemission(const KernelArgs& args, Worker& worker, int i) {
  Pool& pool = worker.pool;
  const MixtureView& dust = args.scene.dust;
  if (!args.equilibrium.reemits) {
    pool.weight[i] = 0;
    return;
  }
  const std::int32_t cell = pool.rays.cell[i];
  change_emitter(args, worker, i, cell);
  if (!sees_skin(args, cell, pool.rays.group[i])) return;
  double absorption = 0;
  for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
    absorption += dust.column_at(kind, cell) *
                  args.equilibrium.planck_opacity[std::int64_t{cell} * dust.kind_count + kind];
  }
  if (absorption == 0) return;
  score_skin(args, worker, cell, pool.rays.position(i), pool.weight[i] / absorption,
             worker.scratch.random[i]);
}

AMPLUX_STAGE void follow_reemission(const KernelArgs& args, Worker& worker) {
  for (int i = 0; i < worker.pool.rays.count; ++i) {
    if (worker.scratch.law[i].kind == ScatteringLaw::Kind::kReemission)
      score_reemission(args, worker, i);
  }
}
