// The tracer: starts a batch of rays, marches them, and ends them. Part of kernels-inl.hpp.

// Adds the part of its last cell that each stopped ray crossed, and leaves that part in the first
// rays.count segments. A ray that left the grid gets a segment of no length.
AMPLUX_STAGE void end_stopped_rays(const Opacity* opacity, const TraceMode& mode, RayBatch& rays,
                                   Segments& segments) {
  const int count = rays.count;
  const float share = mode.absorption_share;
  const float by_depth = mode.deposit.by_depth;
  const float by_absorption = mode.deposit.by_absorption;
  for (int i = 0; i < count; ++i) {
    const std::int32_t cell = larger(rays.end_cell[i], 0);
    segments.cell[i] = cell;
    segments.start[i] = opacity[cell].absorption;
    segments.change[i] = opacity[cell].scattering;
  }
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const bool stopped = rays.end_cell[i] != kLeftGrid;
    const float absorption = segments.start[i];
    const float room = rays.depth[i];
    const float to_stop = room / (segments.change[i] + share * absorption);
    const float length = stopped ? to_stop : 0.0F;
    const float start = by_depth * (rays.target[i] - room) + by_absorption * rays.absorption[i];
    segments.ray[i] = i;
    segments.length[i] = length;
    segments.start[i] = stopped ? start : 0.0F;
    segments.change[i] = by_depth * room + by_absorption * absorption * length;
    rays.absorption[i] += absorption * length;
  }
}

template <class Geometry, class Read>
AMPLUX_INLINE std::int64_t march_with(const Scene& scene, const TraceMode& mode,
                                      const RayBatch& rays, TracerScratch& scratch) {
  return mode.deposit.is_wanted() ? march<Geometry, Read, true>(scene, mode, rays, scratch)
                                  : march<Geometry, Read, false>(scene, mode, rays, scratch);
}

template <bool kEqualCells>
AMPLUX_STAGE std::int64_t trace_cartesian(const Scene& scene, const TraceMode& mode, RayBatch& rays,
                                          TracerScratch& scratch) {
  using Geometry = CartesianLanes<kEqualCells>;
  start_rays<kEqualCells>(scene.grid.cartesian, rays, scratch);
  prepare_deposit(mode.deposit, rays, scratch);
  const std::int64_t crossings =
      scene.extinction != nullptr && mode.absorption_share == 1 && !mode.move
          ? march_with<Geometry, ReadExtinction>(scene, mode, rays, scratch)
          : march_with<Geometry, ReadBoth>(scene, mode, rays, scratch);
  const FinishedRays& finished = scratch.finished;
  for (int i = 0; i < rays.count; ++i) {
    const std::int32_t ray = finished.ray[i];
    rays.end_cell[ray] = finished.end_cell[i];
    rays.depth[ray] = finished.depth[i];
    rays.absorption[ray] = finished.absorption[i];
  }
  if (mode.move) {
    end_stopped_rays(scene.medium.opacity, mode, rays, scratch.segments);
    move_rays<kEqualCells>(scene.grid.cartesian, rays, scratch.segments.length);
    if (mode.deposit.is_wanted()) flush_segments(mode.deposit, scratch, rays.count);
  }
  return crossings;
}

// Moves each ray to `length` beyond its entry into its end_cell, unless that is kLeftGrid.
AMPLUX_STAGE void move_into_end_cells(const Scene& scene, RayBatch& rays, const float* length) {
  scene.grid.cartesian.equal_cells ? move_rays<true>(scene.grid.cartesian, rays, length)
                                   : move_rays<false>(scene.grid.cartesian, rays, length);
}

AMPLUX_STAGE void trace(const Scene& scene, const TraceMode& mode, RayBatch& rays, Worker& worker) {
  worker.work.rays += rays.count;
  worker.work.crossings += scene.grid.cartesian.equal_cells
                               ? trace_cartesian<true>(scene, mode, rays, worker.tracer)
                               : trace_cartesian<false>(scene, mode, rays, worker.tracer);
}
