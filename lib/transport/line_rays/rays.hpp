// The kernel that follows the rays of one kind of molecule. A ray depends only on the seed, its
// batch, its cell and its number there, so every iteration has the same rays.
#pragma once

#include <cstdint>

#include "grid/view/grid_axes.hpp"
#include "transport/line_rays/feedback.hpp"

namespace amplux::molecular {

// Halton's sequence in one base, with its digits multiplied as by Faure & Lemieux (2009), plus a
// random shift modulo 1 that is the same for all points of a batch.
template <std::uint32_t kBase, std::uint32_t kFactor>
AMPLUX_INLINE double halton(std::uint64_t index, std::uint64_t& shifts) {
  double sum = next_uniform(shifts);
  for (double place = 1.0 / kBase; index > 0; index /= kBase, place *= 1.0 / kBase) {
    sum += place * static_cast<double>(index % kBase * kFactor % kBase);
  }
  return sum >= 1 ? sum - 1 : sum;
}

// The kernel and its arguments. A batch numbers its rays in three runs: those of the cells with
// molecules, those of the beams, and those of the cells of the feedback table.
struct Rays {
  LineRayView scene;
  List<std::int32_t> cells;  // those with molecules
  std::uint64_t seed;
  std::int64_t kind;  // of molecule
  std::int64_t first_batch = 0, batches = 0;
  std::int64_t per_cell = 0, per_beam = 0;  // in one batch
  std::int64_t begin = 0, end = 0;          // the rays of this launch
  int tasks = 0, copies = 0;                // workers, and copies of the sums

  // By task.
  PathMemory* paths = nullptr;
  Segment* segments = nullptr;
  std::int64_t capacity = 0;        // in segments
  std::int64_t* longest = nullptr;  // the most segments of any ray
  double* rows = nullptr;
  std::int64_t row_values = 0;
  FeedbackBin* feedback_bins = nullptr;
  Worker* workers = nullptr;  // null if no walk jumps
  // By [copy, cell].
  double* sums = nullptr;
  std::int32_t* locks = nullptr;
  std::int64_t grid_cells = 0, sums_per_cell = 0;

  AMPLUX_INLINE std::int64_t per_batch() const {
    return (cells.count + scene.feedback.cells.count) * per_cell + scene.beams.count * per_beam;
  }

  AMPLUX_INLINE void operator()(int task) const {
    const RayScratch scratch = scratch_of(task);
    std::int64_t most = longest[task];
    for (std::int64_t ray = begin + task; ray < end; ray += tasks) {
      const std::int64_t batch = first_batch + ray / per_batch();
      const std::int64_t number = ray % per_batch();
      const std::int64_t of_beams = number - cells.count * per_cell;
      const std::int64_t of_table = of_beams - scene.beams.count * per_beam;
      if (of_beams < 0) {
        most = max(most, from_cell(scratch, batch, number % cells.count, number / cells.count));
      } else if (of_table < 0) {
        from_beam(scratch, batch, of_beams / per_beam, of_beams % per_beam);
      } else {
        from_table(scratch, feedback_bins + std::int64_t{task} * scene.feedback.bins, batch,
                   of_table);
      }
    }
    longest[task] = most;
  }

  // Trial `number` of a ray from a cell with molecules to a small cell. Returns the density of such
  // rays along it over that of the isotropic rays, of all cells or else of the same cell alone. Its
  // segments count for the first task, and it is 0 if they are too many.
  AMPLUX_INLINE double gain_from_aiming(std::int64_t number, bool of_all_cells) const {
    constexpr std::int64_t kTrialBatch = 255;
    std::uint64_t random = state(kTrialBatch, 0, -1 - number);
    const auto origin = static_cast<std::int64_t>((1 - next_uniform(random)) * cells.count);
    Draw draw = start_in(cells.items[origin], false, kTrialBatch, origin, number).draw;
    draw.count = 1;
    const Direction direction =
        towards_small_cell(scene, draw.position, 1 - next_uniform(random), random);
    const RayScratch scratch = scratch_of(0);
    LineRayView unaimed = scene;
    unaimed.small_cells = {};
    const Vec3 start = exit_of(scene, {draw.position, opposite(direction), draw.cell}).position;
    const Chord chord(unaimed, scratch, draw, start, direction, nullptr, 0);
    longest[0] = max(longest[0], chord.count);
    if (chord.density == 0) return 0;
    double own = 0;
    for (std::int64_t i = 0; i < chord.count; ++i) {
      if (scratch.segments[i].cell == draw.cell)
        own += chord.density_from(scene, scratch.segments[i]);
    }
    return 0.5 * aimed_over_isotropic(scene, scratch, {draw.position, direction, draw.cell}) *
           (of_all_cells ? own / chord.density : 1);
  }

 private:
  AMPLUX_INLINE RayScratch scratch_of(int task) const {
    const std::int64_t copy = task % copies * grid_cells;
    return {paths[task],
            segments + task * capacity,
            capacity,
            rows + task * row_values,
            scene.lines,
            scene.overlap_count,
            sums + copy * sums_per_cell,
            sums_per_cell,
            copies < tasks ? locks + copy : nullptr,
            workers != nullptr ? workers + task : nullptr};
  }

  // A random state. An origin is a cell or a beam; `number` 0 gives the shifts that all its rays in
  // a batch share.
  AMPLUX_INLINE std::uint64_t state(std::int64_t batch, std::int64_t origin,
                                    std::int64_t number) const {
    AMPLUX_EXPECT(batch < 256 && origin >> 32 == 0);
    const auto stream = static_cast<std::uint64_t>((kind << 40) + (batch << 32) + origin);
    const RandomBlock bits =
        random_block(seed, kPopulationStreams + stream, static_cast<std::uint64_t>(number));
    return join_words(bits.a, bits.b);
  }

  // The start of a ray in a cell.
  struct Start {
    Draw draw;
    Direction isotropic, direction;  // the second may aim at a maser instead
    Vec3 choice;                     // for aim() and towards_small_cell()
    std::uint64_t random;
  };

  // If `in_maser`, every other ray aims at a maser cell, and has a shifted sequence of its own.
  AMPLUX_CALLED Start start_in(std::int32_t cell, bool in_maser, std::int64_t batch,
                               std::int64_t origin, std::int64_t number) const {
    std::uint64_t shifts = state(batch, origin, 0);
    std::uint64_t random = state(batch, origin, number + 1);
    const bool is_pair = in_maser && (next_uniform(shifts) <= 0.5) == (number % 2 == 0);
    if (is_pair) shifts = ~shifts;
    const auto index = static_cast<std::uint64_t>(in_maser ? number / 2 : number);
    const double x = OffsetPdf::draw(halton<2, 1>(index, shifts));
    const double polar = halton<3, 1>(index, shifts);
    const Vec3 part{halton<5, 3>(index, shifts), halton<11, 4>(index, shifts),
                    halton<13, 9>(index, shifts)};
    const double turn = halton<7, 3>(index, shifts);
    const Draw draw{scene.navigator.grid.point_in(cell, part), cell, x,
                    halton<17, 7>(index, shifts), static_cast<double>(batches * per_cell)};
    const Direction isotropic = direction_at(draw.position, polar, turn);
    const Direction direction = is_pair ? towards_maser(draw.position, polar, random) : isotropic;
    return {draw, isotropic, direction, {halton<19, 5>(index, shifts), polar, turn}, random};
  }

  // All the rays through one point of a cell. Returns the most segments that any had.
  AMPLUX_INLINE std::int64_t from_cell(const RayScratch& scratch, std::int64_t batch,
                                       std::int64_t origin, std::int64_t number) const {
    const std::int32_t cell = cells.items[origin];
    auto [draw, isotropic, direction, choice, random] =
        start_in(cell, scene.in_maser(cell), batch, origin, number);
    std::int64_t most = trace_diffuse(scene, scratch, draw, direction);
    if (scene.aimed.count > 0) {
      const SourcePoint point = aim(scene, draw.position, choice, random);
      most = max(most, trace_direct(scene, scratch, draw, point));
    }
    if (scene.scatters) {
      trace_scattered(scene, scratch, draw, isotropic, random);
      if (scene.aimed.count > 0) trace_halo(scene, scratch, draw.count * cells.count, random);
    }
    if (scene.small_cells.count > 0) {
      const Direction aimed = towards_small_cell(scene, draw.position, choice.y, random);
      most = max(most, trace_diffuse(scene, scratch, draw, aimed));
      if (scene.scatters) trace_scattered(scene, scratch, draw, aimed, random);
    }
    return most;
  }

  AMPLUX_INLINE void from_table(const RayScratch& scratch, FeedbackBin* own, std::int64_t batch,
                                std::int64_t ray) const {
    const std::int64_t place = ray % scene.feedback.cells.count;
    Start start =
        start_in(scene.feedback.cells.items[place], scene.masers.count > 0, batch,
                 cells.count + scene.beams.count + place, ray / scene.feedback.cells.count);
    Ray back{start.draw.position, start.direction, start.draw.cell};
    trace_feedback(scene, scratch, own, back, start.draw.share, start.random);
    if (scene.small_cells.count == 0) return;
    back.direction = towards_small_cell(scene, back.position, start.choice.x, start.random);
    trace_feedback(scene, scratch, own, back, start.draw.share, start.random);
  }

  // To a random point of a random maser cell.
  AMPLUX_INLINE Direction towards_maser(Vec3 from, double choice, std::uint64_t& random) const {
    const auto index = static_cast<std::int32_t>(choice * scene.masers.count);
    AMPLUX_ASSERT(index < scene.masers.count);
    const Vec3 part{next_uniform(random), next_uniform(random), next_uniform(random)};
    const Vec3 step = scene.navigator.grid.point_in(scene.masers.items[index], part) - from;
    return norm(step) > 0 ? to_direction((1 / norm(step)) * step) : Direction{0, 0, 1};
  }

  // An isotropic direction. Its polar axis is the first axis of a curved grid, about which the
  // light is likely to be symmetric, or else z.
  AMPLUX_INLINE Direction direction_at(Vec3 position, double polar, double turn) const {
    const Axes axes = axes_of(scene.navigator.grid);
    const double mu = 2 * polar - 1;
    const double sine = 2 * std::sqrt(polar * (1 - polar));
    const auto [cos, sin] = on_unit_circle(static_cast<float>(turn));
    const Vec3 along = axes == Axes::kCartesian ? Vec3{sine * cos, sine * sin, mu}
                                                : Vec3{mu, sine * cos, sine * sin};
    return to_direction((1 / norm(along)) * local_basis_at(axes, position).vector(along));
  }

  AMPLUX_INLINE void from_beam(const RayScratch& scratch, std::int64_t batch, std::int64_t beam,
                               std::int64_t number) const {
    const LineSource& source = scene.beams.items[beam];
    std::uint64_t shifts = state(batch, cells.count + beam, 0);
    const double step = 2 * source.spectrum.window / static_cast<double>(per_beam);
    const double offset =
        (static_cast<double>(number + 1) - next_uniform(shifts)) * step - source.spectrum.window;
    trace_beam(scene, scratch, source, offset, step / static_cast<double>(batches),
               state(batch, cells.count + beam, number + 1));
  }
};

}  // namespace amplux::molecular
