// Everything that one thread of a kernel writes: a bounded pool of packets, and its stages' memory.
#pragma once

#include "exec/arena.hpp"
#include "medium/scattering/scattering_law.hpp"
#include "tally/images/history_scores.hpp"
#include "transport/state/kernel_args.hpp"
#include "transport/state/pool.hpp"
#include "transport/state/totals.hpp"
#include "transport/state/tracer_scratch.hpp"
#include "transport/state/work_counters.hpp"

namespace amplux {

// The random words of one pass through the stages, by row. A launch borrows them.
struct Draws {
  Column<std::uint32_t> polar, azimuth, tau, roulette, peel_off, pick, albedo, spare;
};

// What the stages of one pass hand to each other, by row.
struct StepScratch {
  Column<double> collision;  // the weight that scatters at the packet's present place
  Column<float> asymmetry;
  Column<std::int32_t> rows;  // a list of some of them
  Column<double> target_weight;
  Column<double> leaving;  // the weight that the flight takes to the grid's boundary

  // Only in a scene that is not simple.
  Column<std::uint64_t> random;  // for next_uniform()
  Column<ScatteringLaw> law;
  Column<RayEnd> ends;
  Column<const Emitter*> emitter;

  // A forced flight's whole path, its stops, and the stop that the packet will go on from.
  Column<float> path_tau, path_chance, stretch;
  Column<float> point_tau[kMostStops];
  Column<float> tau, absorption;
  Column<double> scattered, pick;
  RayColumns kept;
  Column<SegmentPick> picks;
};

// Peel-off rays, gathered until there are enough to fill the lanes.
struct PeelOffs {
  struct Values {
    Column<std::int32_t> bin;
    Column<double> score;      // before extinction
    Column<float> importance;  // the score over that at which roulette starts
    Column<Stokes> stokes;
  };

  RayBundle rays;
  Values queued;
  Column<std::int32_t> row, camera;

  // One camera's candidates, by row of the pool.
  Values candidates;
  Column<std::int32_t> zone;
  Column<float> target;
  Column<Direction> towards;  // only in a scene that is not simple
};

// Lines of sight, likewise.
struct SightQueue {
  RayBundle rays;
  Column<double> gathered;
  Column<std::int32_t> item;       // the line's pixel in the sweep
  Column<std::int32_t> in_sample;  // the lines that it has
};

struct Worker {
  Pool pool;
  Draws draws;
  StepScratch scratch;
  PeelOffs peel_offs;
  SightQueue sight_lines;
  TracerScratch tracer;

  HistoryScores scores;
  Arena<SplitBankEntry> split_bank;

  PixelSink pixels;
  FieldSinks fields;
  WorkCounters work;
  BatchTotals totals;
  PilotTallies* pilot_tallies = nullptr;
};

// The nodes that one pass through the stages can take: at a launch, the stops and the floor.
AMPLUX_INLINE std::int64_t scores_per_row(const KernelArgs& args) {
  const SceneView& scene = args.scene;
  const int places = args.plan.stops + (scene.boundaries.floor_albedo > 0 ? 2 : 1);
  const int escapes = scene.doppler == nullptr ? 0 : 2;
  return std::int64_t{scene.camera_count} * places * scene.images.bins_per_ray() + escapes;
}
AMPLUX_INLINE std::int64_t scores_per_pass(const KernelArgs& args) {
  return std::int64_t{args.pool_size} * scores_per_row(args);
}
AMPLUX_INLINE std::int64_t splits_per_pass(const KernelArgs& args) {
  return args.plan.population > 0 || args.plan.splits_by_map ? args.pool_size : 0;
}

}  // namespace amplux
