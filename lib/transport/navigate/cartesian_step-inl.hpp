// The rule that steps rays from cell to cell of a Cartesian grid (Amanatides & Woo 1987), written
// once for any number of lanes. Part of kernels-inl.hpp.
//
// A lane keeps the distances still to go to its next three faces, not the distances from the ray's
// start. So a chord has a float's relative precision, however thin its cell and long its ray.

// The columns of AxisStarts, for the rays that are on the lanes.
struct AxisLanes {
  Floats to_face;
  Floats per_cell;
  Ints stride;
  Ints left;

  AMPLUX_LANES void take(const AxisStarts& starts, const Refill& refill) {
    to_face = refill.merge(to_face, starts.to_face);
    per_cell = refill.merge(per_cell, starts.per_cell);
    stride = refill.merge(stride, starts.stride);
    left = refill.merge(left, starts.left);
  }
};

// The geometry of a Cartesian grid.
template <bool kEqualCells>
struct CartesianLanes : CartesianEnds<kEqualCells> {
  static constexpr bool kNotesEntries = false;
  static constexpr bool kWaits = false;
  AxisLanes x, y, z;
  Ints cell;

  AMPLUX_LANES void take(const SceneView& /*scene*/, const RayBundle& rays,
                         const TracerScratch& scratch, const Refill& refill) {
    x.take(scratch.x, refill);
    y.take(scratch.y, refill);
    z.take(scratch.z, refill);
    cell = refill.merge(cell, rays.cell);
  }

  AMPLUX_LANES void advance(const SceneView& scene, TracerScratch& /*scratch*/, Block& block) {
    for (int step = 0; step < kStepsInBlock; ++step) {
      block.lengths[step] = least(least(x.to_face, y.to_face), z.to_face);
      store(choose(block.inside[step], cell, splat(0)), block.cells[step]);
      block.inside[step + 1] = cross(scene.grid.cartesian, block.lengths[step], block.inside[step]);
    }
  }

  // Takes the lanes that are `inside` through their nearest face, at `length`, and returns those
  // that are still inside. At an edge or a corner they cross one face at a time.
  AMPLUX_LANES Mask cross(const CartesianView& grid, Floats length, Mask inside) {
    const Mask by_x = both(inside, x.to_face == length);
    const Mask by_y_or_z = except(inside, by_x);
    const Mask by_y = both(by_y_or_z, y.to_face == length);
    const Mask by_z = except(by_y_or_z, by_y);
    count_down(x, by_x);
    count_down(y, by_y);
    count_down(z, by_z);
    if constexpr (kEqualCells) {
      x.to_face = choose(by_x, x.per_cell, x.to_face - length);
      y.to_face = choose(by_y, y.per_cell, y.to_face - length);
      z.to_face = choose(by_z, z.per_cell, z.to_face - length);
      return except(inside, is_negative(x.left | y.left | z.left));
    } else {
      const Floats width = gather(grid.widths, choose(by_x, x.left, choose(by_y, y.left, z.left)));
      x.to_face = choose(by_x, width * x.per_cell, x.to_face - length);
      y.to_face = choose(by_y, width * y.per_cell, y.to_face - length);
      z.to_face = choose(by_z, width * z.per_cell, z.to_face - length);
      return both(inside, width > splat(0.0F));
    }
  }

 private:
  AMPLUX_LANES void count_down(AxisLanes& axis, Mask crossing) {
    cell = choose(crossing, cell + axis.stride, cell);
    axis.left = choose(crossing, axis.left - splat(1), axis.left);
  }
};
