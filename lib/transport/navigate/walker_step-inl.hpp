// Steps the lanes through a grid that walks its own rays, as grid/view/walk.hpp says. Part of
// kernels-inl.hpp.

// The geometry of every grid that has none of its own, such as a curved or a Voronoi grid.
struct WalkerLanes {
  // A ray may cross a cell twice, so the march notes the distance at which it entered its last.
  static constexpr bool kNotesEntries = true;
  static constexpr bool kWaits = false;

  AMPLUX_LANES static void start(const SceneView& /*scene*/, const RayBundle& /*rays*/,
                                 TracerScratch& scratch) {
    scratch.walker = {};
  }

  AMPLUX_LANES static void take(const SceneView& scene, const RayBundle& rays,
                                TracerScratch& scratch, const Refill& refill) {
    std::int32_t fresh[kLanes];
    store(choose(refill.lanes, refill.rays(), splat(-1)), fresh);
    for (int lane = 0; lane < kLanes; ++lane) {
      const std::int32_t i = fresh[lane];
      if (i < 0 || rays.target[i] < 0) continue;
      scene.grid.start(scratch.walker, lane, rays.position(i), rays.direction(i), rays.cell[i]);
    }
  }

  AMPLUX_LANES static void advance(const SceneView& scene, TracerScratch& scratch, Block& block) {
    const Steps& steps = scratch.steps;
    scene.grid.advance(scratch.walker, kLanes, scratch.steps);
    for (int step = 0; step < kStepsInBlock; ++step) {
      block.lengths[step] = load(steps.length[step]);
      store(choose(block.inside[step], load(steps.cell[step]), splat(0)), block.cells[step]);
      block.inside[step + 1] = except(block.inside[step], is_negative(load(steps.gone[step])));
    }
  }

  AMPLUX_LANES static void move(const SceneView& /*scene*/, RayBundle& rays,
                                const TracerScratch& scratch, const float* last_length) {
    for (int i = 0; i < rays.count; ++i) {
      if (rays.end_cell[i] == kLeftGrid) continue;
      rays.place(i, rays[i].at(scratch.entry[i] + last_length[i]), rays.end_cell[i]);
    }
  }
};
