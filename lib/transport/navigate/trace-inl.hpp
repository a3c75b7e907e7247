// Traces one leg of a bundle of rays: starts them, marches them across the grid's box, and ends
// them. Part of kernels-inl.hpp.

// For each ray that reached its target, finds the segment in its last cell and adds its absorption.
// Segment i is that of ray i. A ray that left the grid gets a segment of no length.
AMPLUX_STAGE void end_rays_at_targets(const SceneView& scene, const TraceMode& mode,
                                      RayBundle& rays, Segments& segments) {
  const int count = rays.count;
  const float share = mode.absorption_share;
  const float by_tau = mode.deposit.by_tau;
  const float by_absorption = mode.deposit.by_absorption;
  for (int i = 0; i < count; ++i) {
    const std::int32_t cell = max(rays.end_cell[i], 0);
    const Opacity opacity = scene.opacity_at(cell, rays.group[i]);
    segments.cell[i] = cell;
    segments.start[i] = opacity.absorption;
    segments.change[i] = opacity.scattering;
  }
  AMPLUX_VECTOR_LOOP
  for (int i = 0; i < count; ++i) {
    const bool at_target = rays.end_cell[i] != kLeftGrid;
    const float absorption = segments.start[i];
    const float tau_left = rays.tau[i];
    const float to_target = tau_left / (segments.change[i] + share * absorption);
    const float length = at_target ? to_target : 0.0F;
    const float start = by_tau * (rays.target[i] - tau_left) + by_absorption * rays.absorption[i];
    segments.ray[i] = i;
    segments.length[i] = length;
    segments.start[i] = at_target ? start : 0.0F;
    segments.change[i] = by_tau * tau_left + by_absorption * absorption * length;
    rays.absorption[i] += absorption * length;
  }
}

// Each form of the march costs time to compile, so only the fastest geometries get every one.
template <class Geometry>
AMPLUX_INLINE std::int64_t march_through(const SceneView& scene, const TraceMode& mode,
                                         const RayBundle& rays, TracerScratch& scratch) {
  if (scene.dust.kind_count > 0) {
    return march<Geometry, ReadMixture, Logging::kIfWanted>(scene, mode, rays, scratch);
  }
  if constexpr (Geometry::kNotesEntries) {
    return march<Geometry, ReadBoth, Logging::kIfWanted>(scene, mode, rays, scratch);
  } else {
    const bool logs = mode.deposit.is_wanted();
    if (scene.extinction != nullptr && mode.absorption_share == 1 && !mode.move) {
      return logs ? march<Geometry, ReadExtinction, Logging::kAlways>(scene, mode, rays, scratch)
                  : march<Geometry, ReadExtinction, Logging::kNever>(scene, mode, rays, scratch);
    }
    return logs ? march<Geometry, ReadBoth, Logging::kAlways>(scene, mode, rays, scratch)
                : march<Geometry, ReadBoth, Logging::kNever>(scene, mode, rays, scratch);
  }
}

template <class Geometry>
AMPLUX_STAGE void trace_through(const SceneView& scene, const TraceMode& mode, RayBundle& rays,
                                Worker& worker) {
  TracerScratch& scratch = worker.tracer;
  Geometry::start(scene, rays, scratch);
  prepare_deposit(mode.deposit, rays, scratch);
  const std::int64_t crossings = march_through<Geometry>(scene, mode, rays, scratch);
  worker.work.crossings += crossings;
  worker.work.surcharge += crossings * scene.dust.kind_count;
  if (Geometry::kNotesEntries)
    worker.work.surcharge += 8 * crossings + std::int64_t{30} * rays.count;
  const FinishedRays& finished = scratch.finished;
  for (int i = 0; i < rays.count; ++i) {
    const std::int32_t ray = finished.ray[i];
    rays.end_cell[ray] = finished.end_cell[i];
    rays.tau[ray] = finished.tau[i];
    rays.absorption[ray] = finished.absorption[i];
  }
  if (!mode.move) return;
  Segments& last = scratch.segments;
  end_rays_at_targets(scene, mode, rays, last);
  if (mode.deposit.is_wanted()) {
    for (int i = 0; Geometry::kNotesEntries && i < rays.count; ++i) {
      last.entry[i] = scratch.entry[i];
    }
    flush_segments(scene, mode.deposit, rays, scratch, rays.count);
  }
  Geometry::move(scene, rays, scratch, last.length);
}

// The two actions of with_geometry(). They are not lambdas, which would be compiled without the
// namespace's instruction set.
struct TraceWith {
  const TraceMode& mode;
  Worker& worker;

  template <class Geometry>
  AMPLUX_LANES void in(const SceneView& scene, RayBundle& rays) const {
    trace_through<Geometry>(scene, mode, rays, worker);
  }
};

struct MoveWith {
  TracerScratch& scratch;
  const float* length;

  template <class Geometry>
  AMPLUX_LANES void in(const SceneView& scene, RayBundle& rays) const {
    Geometry::move(scene, rays, scratch, length);
  }
};

// Calls action.in<Geometry>() for the geometry of the scene's grid.
template <class Action>
AMPLUX_LANES void with_geometry(const SceneView& scene, RayBundle& rays, const Action& action) {
  if (scene.grid.kind == GridKind::kAmr && amr_of(scene).spans != nullptr) {
    action.template in<BlockLanes>(scene, rays);
  } else if (scene.grid.kind != GridKind::kCartesian) {
    action.template in<WalkerLanes>(scene, rays);
  } else if (scene.grid.cartesian.equal_cells) {
    action.template in<CartesianLanes<true>>(scene, rays);
  } else {
    action.template in<CartesianLanes<false>>(scene, rays);
  }
}

// Moves each ray to `length` beyond its entry into its end_cell, unless that is kLeftGrid.
// scratch.entry has the entries of the segments that were picked.
AMPLUX_STAGE void move_into_end_cells(const SceneView& scene, RayBundle& rays,
                                      TracerScratch& scratch, const float* length) {
  with_geometry(scene, rays, MoveWith{scratch, length});
}

AMPLUX_STAGE void trace_leg(const SceneView& scene, const TraceMode& mode, RayBundle& rays,
                            Worker& worker) {
  worker.work.rays += rays.count;
  with_geometry(scene, rays, TraceWith{mode, worker});
}
