// Everything that one thread of a kernel writes: a bounded pool of packets, and its stages' memory.
#pragma once

#include <cstdint>

#include "exec/arena.hpp"
#include "medium/scattering/matrix_law.hpp"
#include "tally/images/history_scores.hpp"
#include "tally/moments.hpp"
#include "tally/top_scores.hpp"
#include "transport/state/kernel_args.hpp"
#include "transport/state/rays.hpp"
#include "transport/state/tracer_scratch.hpp"
#include "transport/state/work_counters.hpp"

namespace amplux {

// One row for each history under way, with its present packet. The copies that splitting makes
// wait on the history's stack and take the row in turn, so a history depends on no other and
// draws from one random stream, whatever the number of threads.
struct Pool {
  RayBatch rays;
  Column<double> weight;  // 0 once the packet has ended
  Column<PendingEvent> pending;
  Column<std::int32_t> order;  // of scattering

  Column<std::uint64_t> stream, draws;
  Column<double> reference;  // the launch weight, and from the first collision the history's level
  Column<double> floor;      // the least level that keeps the population in bounds
  Column<double> waiting_weight;
  Column<double> escaped, absorbed;
  Column<std::int32_t> first_waiting, first_score;

  // Only in a scene that is not simple, as is rays.group.
  Column<std::int32_t> from_dust;  // 1 or 0
  Column<TemperatureSensitivity> sensitivity;
  Column<Polarization> polarization;

  AMPLUX_INLINE void move_row(int from, int to, bool simple) {
    rays.place(to, rays.position(from), rays.cell[from]);
    rays.point(to, rays.direction(from));
    weight[to] = weight[from];
    pending[to] = pending[from];
    order[to] = order[from];
    stream[to] = stream[from];
    draws[to] = draws[from];
    reference[to] = reference[from];
    floor[to] = floor[from];
    waiting_weight[to] = waiting_weight[from];
    escaped[to] = escaped[from];
    absorbed[to] = absorbed[from];
    first_waiting[to] = first_waiting[from];
    first_score[to] = first_score[from];
    if (simple) return;
    rays.group[to] = rays.group[from];
    from_dust[to] = from_dust[from];
    sensitivity[to] = sensitivity[from];
    polarization[to] = polarization[from];
  }
};

// Equal copies of a packet at a collision, yet to be scattered.
struct SplitBankEntry {
  std::int32_t next;
  std::int32_t copies;
  std::int32_t cell, order;
  Vec3 position;
  Direction direction;
  double weight;
  PendingEvent pending;
  std::int32_t group;
  Polarization polarization;
  double frequency = 0;  // in a scene in which that changes
};

// The random words of one pass through the stages, by row. A launch borrows them.
struct Draws {
  Column<std::uint32_t> polar, azimuth, depth, roulette, peel_off, pick, albedo, spare;
};

// How a packet leaves a place.
enum class Law : std::int32_t {
  kSmooth,  // by Henyey & Greenstein's law, unpolarised
  kMatrix,
  kEmission,  // isotropically, at a new wavelength
  kFloor,
};

// What the stages of one pass hand to each other, by row.
struct StepScratch {
  Column<double> collision;  // the weight that scatters at the packet's present place
  Column<float> asymmetry;
  Column<std::int32_t> rows;  // a list of some of them
  Column<double> level;
  Column<double> leaving;  // the weight that the flight takes to the grid's boundary

  // Only in a scene that is not simple.
  Column<std::uint64_t> random;  // for next_uniform()
  Column<Law> law;
  Column<MatrixLaw> matrix;
  Column<RayEnd> ends;
  Column<const Emitter*> emitter;

  // A forced flight's whole path, its stops, and the stop that the packet will go on from.
  Column<float> path_depth, path_chance, stretch;
  Column<float> stop_depth[kMostStops];
  Column<float> depth, absorption;
  Column<double> scattered, pick, x, y, z;
  Column<std::int32_t> cell;
  Column<Direction> direction;  // which only a mirror changes on the way
  Column<SegmentPick> picks;

  AMPLUX_INLINE void keep(int i, Vec3 position, Direction pending, std::int32_t in_cell) {
    x[i] = position.x;
    y[i] = position.y;
    z[i] = position.z;
    direction[i] = pending;
    cell[i] = in_cell;
  }
  AMPLUX_INLINE void keep(int i, const RayBatch& rays) {
    keep(i, rays.position(i), rays.direction(i), rays.cell[i]);
  }
  AMPLUX_INLINE void go_to_kept(int i, RayBatch& rays) const {
    rays.place(i, {x[i], y[i], z[i]}, cell[i]);
    rays.point(i, direction[i]);
  }
};

// Peel-off rays, gathered until there are enough to fill the lanes.
struct PeelOffs {
  struct Values {
    Column<std::int32_t> bin;
    Column<double> score;      // before extinction
    Column<float> importance;  // the score over that at which roulette starts
    Column<Stokes> stokes;
  };

  RayBatch rays;
  Values queued;
  Column<std::int32_t> row, camera;

  // One camera's candidates, by row of the pool.
  Values sighted;
  Column<std::int32_t> zone;
  Column<float> target;
  Column<Direction> towards;  // only in a scene that is not simple
};

// Lines of sight, likewise.
struct SightQueue {
  RayBatch rays;
  Column<double> gathered;
  Column<std::int32_t> item;       // the line's pixel in the sweep
  Column<std::int32_t> in_sample;  // the lines that it has
};

// The weights of the collisions in one region.
struct WeightSums {
  double count, first, second;

  AMPLUX_INLINE void add(const WeightSums& other) {
    count += other.count;
    first += other.first;
    second += other.second;
  }
};

// What the finished histories of a batch add up to, besides pixels and cells.
struct BatchTotals {
  Moments escaped{}, absorbed{};
  TopScores top{};
  bool overflow = false;
  bool left_the_tables = false;  // light met dust at a wavelength beyond its table

  void add(const BatchTotals& other) {
    escaped.add(other.escaped);
    absorbed.add(other.absorbed);
    top.add(other.top);
    overflow = overflow || other.overflow;
    left_the_tables = left_the_tables || other.left_the_tables;
  }
};

// What a pilot run measures.
struct PilotTallies {
  WeightSums regions[Regions::kCount];
  double first_collisions, later_collisions;  // their weights
  double scattering_chance;                   // summed over forced flights
};

struct Worker {
  Pool pool;
  Draws draws;
  StepScratch flight;
  PeelOffs peel_offs;
  SightQueue sight_lines;
  TracerScratch tracer;

  HistoryScores scores;
  Arena<SplitBankEntry> waiting;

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
