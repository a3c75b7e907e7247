// Everything that one thread of a kernel writes: its pool of packets, the working memory of its
// stages, and its sums.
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

// The random words of one pass through the stages, by row, each named for its use there. A launch
// uses them to sample the source.
struct Draws {
  Column<std::uint32_t> polar, azimuth, tau, roulette, peel_off, pick, albedo, spare;
};

// What the stages of one pass hand to each other, by row of the pool.
struct StepScratch {
  Column<double> collision;      // the weight that scatters at the packet's present place
  Column<float> asymmetry;       // g of the scatterer
  Column<std::int32_t> rows;     // a list of rows, for one stage at a time
  Column<double> target_weight;  // at the packet's present place
  Column<double> leaving;        // the weight that the flight takes to the grid's boundary

  // Only in a scene that is not simple.
  Column<std::uint64_t> random;  // for next_uniform()
  Column<ScatteringLaw> law;
  Column<RayEnd> ends;
  Column<const Emitter*> emitter;

  // A forced flight. Of its whole path: the optical depth T, 1 - e^-T, and the share of path
  // stretching.
  Column<float> path_tau, path_chance, stretch;
  // The optical depths of its collision points, in rising order.
  Column<float> point_tau[kMostForcedCollisions];
  // The optical depths up to the present point, as RayBundle has them.
  Column<float> tau, absorption;
  // The weight scattered at the points so far, and the uniform number that picks one of them.
  Column<double> scattered, pick;
  RayColumns kept;            // where the packet will go on from
  Column<SegmentPick> picks;  // only with negative extinction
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
  Column<std::int32_t> row, camera;  // of each queued ray; the row is that in the pool

  // One camera's candidates for the queue, by row of the pool.
  Values candidates;
  Column<std::int32_t> zone;  // the index into TransportPolicy::inverse_faint_score
  Column<float> target;       // the optical depth at which the ray is given up
  Column<Direction> towards;  // only in a scene that is not simple
};

// Lines of sight, gathered until there are enough to fill the lanes.
struct SightQueue {
  RayBundle rays;
  Column<double> gathered;    // the integral of emissivity times transmission
  Column<std::int32_t> item;  // the line's pixel, counted from first_pixel
  Column<double> in_sample;   // 1 over the share of that pixel's area that it stands for
};

// One thread's memory. Its size does not depend on the number of histories.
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

// The most entries that one row can add to Worker::scores in one pass through the stages: at a
// launch, at its collision points, at the floor, and as it escapes.
AMPLUX_INLINE std::int64_t scores_per_row(const KernelArgs& args) {
  const SceneView& scene = args.scene;
  const int places = args.policy.forced_collisions + (scene.boundaries.floor_albedo > 0 ? 2 : 1);
  const int escapes = scene.doppler == nullptr ? 0 : 2;
  return std::int64_t{scene.camera_count} * places * scene.images.bins_per_ray() + escapes;
}
AMPLUX_INLINE std::int64_t scores_per_pass(const KernelArgs& args) {
  return std::int64_t{args.pool_size} * scores_per_row(args);
}
AMPLUX_INLINE std::int64_t splits_per_pass(const KernelArgs& args) {
  const TransportPolicy& policy = args.policy;
  const int by_weight = policy.population > 0 || policy.splits_by_map ? 1 : 0;
  return std::int64_t{args.pool_size} * (by_weight + (policy.follows_ages() ? 1 : 0));
}

}  // namespace amplux
