// Steps the lanes through an adaptive mesh, which is made of bricks: boxes of equal cells. Part of
// kernels-inl.hpp.
//
// Within a brick the rule is that of a Cartesian grid. A lane that comes to the brick's face waits
// there until the Block of steps ends. If a twin lies beyond, a brick whose cells continue these,
// the same rule goes on with other cell numbers. If not, the ray is located afresh in double
// precision, so its segments keep a float's relative precision at any level of refinement.

// The geometry of an adaptive mesh.
struct BlockLanes : BlockEnds {
  static constexpr bool kNotesEntries = false;
  static constexpr bool kWaits = true;
  CartesianLanes<true> within_brick;
  Ints last_x, last_y, last_z;  // the brick's last index along each axis
  Ints brick;
  Ints ray;
  Mask changing;  // at a face with no twin beyond it

  AMPLUX_LANES void take(const SceneView& scene, const RayBundle& rays,
                         const TracerScratch& scratch, const Refill& refill) {
    const BrickColumns& bricks = scratch.blocks.bricks;
    within_brick.take(scene, rays, scratch, refill);
    last_x = refill.merge(last_x, bricks.last[0]);
    last_y = refill.merge(last_y, bricks.last[1]);
    last_z = refill.merge(last_z, bricks.last[2]);
    brick = refill.merge(brick, bricks.brick);
    ray = choose(refill.lanes, refill.rays(), ray);
    changing = except(changing, refill.lanes);
  }

  AMPLUX_LANES void advance(const SceneView& scene, TracerScratch& scratch, Block& block) {
    const AmrView& grid = amr_of(scene);
    const Mask live = block.inside[0];
    // Changes of brick are put off until here, since many rays reach their targets first.
    if (const std::uint32_t lanes = bits_of(both(changing, live)); lanes != 0) {
      change_bricks(grid, lanes, both(changing, live), scratch.blocks);
    }
    CartesianLanes<true>& at = within_brick;
    Mask moving = except(live, is_negative(brick));
    const Mask started = moving;
    for (int step = 0; step < kStepsInBlock; ++step) {
      const Floats nearest = least(least(at.x.to_face, at.y.to_face), at.z.to_face);
      block.lengths[step] = choose(moving, nearest, splat(0.0F));
      block.moving[step] = moving;
      block.inside[step + 1] = live;
      store(choose(moving, at.cell, splat(0)), block.cells[step]);
      moving = at.cross(scene.grid.cartesian, block.lengths[step], moving);
    }
    block.inside[kStepsInBlock] = either(moving, pass_faces(grid, except(started, moving)));
  }

 private:
  // Takes the `waiting` lanes into twins, and returns those that have not left the grid.
  AMPLUX_LANES Mask pass_faces(const AmrView& grid, Mask waiting) {
    CartesianLanes<true>& at = within_brick;
    const Mask by_x = is_negative(at.x.left);
    const Mask by_y = is_negative(at.y.left);
    const Ints stride = choose(by_x, at.x.stride, choose(by_y, at.y.stride, at.z.stride));
    const Ints upper_face = choose(by_x, splat(1), choose(by_y, splat(3), splat(5)));
    const Ints face = choose(is_negative(stride), upper_face - splat(1), upper_face);
    const Ints twice = brick + brick;
    alignas(sizeof(Ints)) std::int32_t places[kLanes];
    store(choose(waiting, twice + twice + twice + face, splat(0)), places);
    keep_in_memory(places);
    alignas(sizeof(Ints)) Passage passages[kLanes];
    for (int lane = 0; lane < kLanes; ++lane) passages[lane] = grid.passages[places[lane]];
    const auto [twin, jump] = load_passages(passages);

    const Mask passing = except(waiting, is_negative(twin));
    brick = choose(passing, twin, brick);
    at.cell = at.cell + choose(passing, jump, splat(0));
    at.x.left = choose(by_x, last_x, at.x.left);
    at.y.left = choose(by_y, last_y, at.y.left);
    at.z.left = choose(is_negative(at.z.left), last_z, at.z.left);
    changing = both(waiting, is_negative(twin - splat(kOutside)));
    return either(passing, changing);
  }

  AMPLUX_LANES void change_bricks(const AmrView& grid, std::uint32_t bits, Mask lanes,
                                  BlockScratch& blocks) {
    std::int32_t rays[kLanes];
    std::int32_t bricks[kLanes];
    store(ray, rays);
    store(brick, bricks);
    for (; bits != 0; bits &= bits - 1) {
      const int lane = first_lane(bits);
      change_brick(grid, bricks[lane], rays[lane], lane, blocks);
    }
    const Arrivals& arrivals = blocks.arrivals;
    arrive(within_brick.x, arrivals.axes[0], lanes);
    arrive(within_brick.y, arrivals.axes[1], lanes);
    arrive(within_brick.z, arrivals.axes[2], lanes);
    last_x = choose(lanes, load(arrivals.last[0]), last_x);
    last_y = choose(lanes, load(arrivals.last[1]), last_y);
    last_z = choose(lanes, load(arrivals.last[2]), last_z);
    within_brick.cell = choose(lanes, load(arrivals.cell), within_brick.cell);
    brick = choose(lanes, load(arrivals.brick), brick);
  }

  AMPLUX_LANES static void arrive(AxisLanes& axis, const Arrivals::Axis& from, Mask lanes) {
    axis.to_face = choose(lanes, load(from.to_face), axis.to_face);
    axis.per_cell = choose(lanes, load(from.per_cell), axis.per_cell);
    axis.stride = choose(lanes, load(from.stride), axis.stride);
    axis.left = choose(lanes, load(from.left), axis.left);
  }
};
