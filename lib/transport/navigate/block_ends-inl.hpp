// Locates a ray in a brick of an adaptive mesh, in double precision: at its start, where it enters
// a brick that is no twin of the last, and at its end. Part of kernels-inl.hpp.
//
// All three find a cell's faces by BrickSpan::edge, so that they agree even for a ray that grazes
// one.

AMPLUX_INLINE const AmrView& amr_of(const SceneView& scene) {
  return *static_cast<const AmrView*>(scene.grid.other);
}

AMPLUX_INLINE void copy_layout(const BrickSpans& spans, BrickColumns& out, int i) {
  for (int axis = 0; axis < 3; ++axis) {
    out.last[axis][i] = spans.axes[axis].last;
    out.stride[axis][i] = spans.axes[axis].stride;
  }
}

// Gathers the bricks of the rays' cells, so that the loops that follow can run on lanes.
AMPLUX_STAGE void gather_bricks(const AmrView& view, const RayBundle& rays, BrickColumns& out) {
  const AmrView grid = view;
  const int count = rays.count;
  if (grid.brick_by_cell != nullptr) {
    for (int i = 0; i < count; ++i) out.brick[i] = grid.brick_by_cell[max(rays.cell[i], 0)];
    for (int i = 0; i < count; ++i) {
      const BrickSpans& spans = grid.spans[out.brick[i]];
      out.offset[i] = rays.cell[i] - spans.first_cell;
      copy_layout(spans, out, i);
    }
  } else {
    const BrickSpans any = grid.spans[0];
    const std::int32_t cells = (any.axes[0].last + 1) * any.axes[0].stride;
    AMPLUX_VECTOR_LOOP
    for (int i = 0; i < count; ++i) {
      out.brick[i] = grid.brick_by_number(max(rays.cell[i], 0));
      out.offset[i] = rays.cell[i] - out.brick[i] * cells;
      copy_layout(any, out, i);
    }
  }
  for (int i = 0; i < count; ++i) {
    const BrickSpans& spans = grid.spans[out.brick[i]];
    for (int axis = 0; axis < 3; ++axis) {
      out.lower[axis][i] = spans.axes[axis].lower;
      out.upper[axis][i] = spans.axes[axis].upper;
      out.width[axis][i] = spans.axes[axis].width;
    }
  }
}

// A ray's cell along one axis of its brick.
struct CellSpan {
  BrickSpan span;
  std::int32_t index;

  AMPLUX_INLINE double lower() const { return span.edge(index); }
  AMPLUX_INLINE double upper() const { return span.edge(index + 1); }
};

// Takes this axis' part out of `offset`, the cell's number within its brick.
template <int kAxis>
AMPLUX_INLINE CellSpan cell_span(const BrickColumns& bricks, int i, std::int32_t& offset) {
  const std::int32_t stride = bricks.stride[kAxis][i];
  const std::int32_t index =
      kAxis == 2 ? offset : static_cast<std::int32_t>((offset + 0.5) / stride);
  offset -= index * stride;
  return {{bricks.lower[kAxis][i], bricks.upper[kAxis][i], bricks.width[kAxis][i], 0,
           bricks.last[kAxis][i], stride},
          index};
}

// Sets entry i of `out`, as AxisStarts describes it, for a ray that is `distance` from its start.
// `per_width` is the distance along the ray per unit of the coordinate.
template <class Starts>
AMPLUX_INLINE void put_on_lane(const CellSpan& cell, double start, double per_width,
                               double distance, Starts& out, int i) {
  constexpr float kNever = 1e30F;
  const BrickSpan& span = cell.span;
  const std::int32_t rising = per_width > 0 ? 1 : 0;
  const double to_face = (span.edge(cell.index + rising) - start) * per_width - distance;
  out.to_face[i] = clamp(static_cast<float>(to_face), 0.0F, kNever);
  out.per_cell[i] = min(static_cast<float>(span.width * std::fabs(per_width)), kNever);
  out.stride[i] = (2 * rising - 1) * span.stride;
  out.left[i] = cell.index + rising * (span.last - 2 * cell.index);
}

template <int kAxis>
AMPLUX_INLINE void start_in_span(double position, float slope, std::int32_t& offset,
                                 BlockScratch& blocks, AxisStarts& starts, int i) {
  const CellSpan cell = cell_span<kAxis>(blocks.bricks, i, offset);
  const double start = AmrRay::start_between(cell.lower(), cell.upper(), position, slope);
  const double per_width = AmrRay::per_width_of(slope);
  blocks.start[kAxis][i] = start;
  blocks.per_width[kAxis][i] = per_width;
  blocks.slope[kAxis][i] = slope;
  put_on_lane(cell, start, per_width, 0, starts, i);
}

// Takes ray i out of `brick` by way of the tree, and leaves what its lane needs in blocks.arrivals.
AMPLUX_INLINE void change_brick(const AmrView& grid, TreeLink brick, int i, int lane,
                                BlockScratch& blocks) {
  // A ray this near to a face, in cell widths, is put before it. A step of no length then takes it
  // across if it is due.
  constexpr double kNearFace = 1e-6;
  AmrRay ray{{}, {}, blocks.distance[i], {}, brick};
  for (int axis = 0; axis < 3; ++axis) {
    ray.start[axis] = blocks.start[axis][i];
    ray.per_width[axis] = blocks.per_width[axis][i];
    ray.rising[axis] = ray.per_width[axis] > 0 ? 1 : 0;
  }
  grid.leave_brick(ray);
  blocks.distance[i] = ray.distance;
  Arrivals& out = blocks.arrivals;
  out.brick[lane] = ray.brick;
  const BrickSpans& spans = grid.spans[max(ray.brick, 0)];
  std::int32_t cell = spans.first_cell;
  for (int axis = 0; axis < 3; ++axis) {
    const BrickSpan& span = spans.axes[axis];
    const double slope = blocks.slope[axis][i];
    const double position = ray.start[axis] + ray.distance * slope;
    const double lag = clamp(slope * 1e20, -kNearFace, kNearFace);
    const auto index = static_cast<std::int32_t>(
        clamp<double>((position - span.lower) * span.inverse_width - lag, 0, span.last));
    put_on_lane({span, index}, ray.start[axis], ray.per_width[axis], ray.distance, out.axes[axis],
                lane);
    out.last[axis][lane] = span.last;
    cell += index * span.stride;
  }
  out.cell[lane] = cell;
}

template <int kAxis>
AMPLUX_INLINE Slab slab_in_brick(const BrickColumns& bricks, int i, std::int32_t& offset,
                                 double position, double slope) {
  const CellSpan cell = cell_span<kAxis>(bricks, i, offset);
  const double lower = cell.lower();
  const double upper = cell.upper();
  const double gap = max(lower - position, position - upper);
  const double speed = std::fabs(slope);
  return {lower, upper, position, slope, gap / (speed < kLeastComponent ? kInfinity : speed)};
}

// The start() and move() of an adaptive mesh. They work as those of CartesianEnds do.
struct BlockEnds {
  AMPLUX_STAGE static void start(const SceneView& scene, const RayBundle& rays,
                                 TracerScratch& scratch) {
    BlockScratch& blocks = scratch.blocks;
    const int count = rays.count;
    gather_bricks(amr_of(scene), rays, blocks.bricks);
    AMPLUX_VECTOR_LOOP
    for (int i = 0; i < count; ++i) {
      std::int32_t offset = blocks.bricks.offset[i];
      start_in_span<0>(rays.x[i], rays.ux[i], offset, blocks, scratch.x, i);
      start_in_span<1>(rays.y[i], rays.uy[i], offset, blocks, scratch.y, i);
      start_in_span<2>(rays.z[i], rays.uz[i], offset, blocks, scratch.z, i);
      blocks.distance[i] = 0;
    }
  }

  AMPLUX_STAGE static void move(const SceneView& scene, RayBundle& rays, TracerScratch& scratch,
                                const float* last_length) {
    BrickColumns& bricks = scratch.blocks.bricks;
    const int count = rays.count;
    AMPLUX_VECTOR_LOOP
    for (int i = 0; i < count; ++i) {
      const std::int32_t origin = rays.cell[i];
      rays.cell[i] = rays.end_cell[i] == kLeftGrid ? origin : rays.end_cell[i];
    }
    gather_bricks(amr_of(scene), rays, bricks);
    AMPLUX_VECTOR_LOOP
    for (int i = 0; i < count; ++i) {
      std::int32_t offset = bricks.offset[i];
      const Slab x = slab_in_brick<0>(bricks, i, offset, rays.x[i], rays.ux[i]);
      const Slab y = slab_in_brick<1>(bricks, i, offset, rays.y[i], rays.uy[i]);
      const Slab z = slab_in_brick<2>(bricks, i, offset, rays.z[i], rays.uz[i]);
      const double entry = max(max(x.to_entry, y.to_entry), max(z.to_entry, 0.0));
      const double distance = entry + last_length[i];
      rays.place(i, {x.after(distance), y.after(distance), z.after(distance)}, rays.cell[i]);
    }
  }
};
