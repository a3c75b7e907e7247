// The kernel that follows the rays of one kind of molecule. A ray depends only on the seed, its
// batch, its cell and its number there, so each iteration has the same ones.
#pragma once

#include <cstdint>

#include "grid/view/grid_axes.hpp"
#include "transport/line_rays/feedback.hpp"

namespace amplux::molecular {

// Halton's sequence in one base, with its digits multiplied as by Faure & Lemieux (2009), and moved
// round by a shift that is the same for all points of a batch.
template <std::uint32_t kBase, std::uint32_t kFactor>
AMPLUX_INLINE double halton(std::uint64_t index, std::uint64_t& shifts) {
  double sum = next_uniform(shifts);
  for (double place = 1.0 / kBase; index > 0; index /= kBase, place *= 1.0 / kBase) {
    sum += place * static_cast<double>(index % kBase * kFactor % kBase);
  }
  return sum >= 1 ? sum - 1 : sum;
}

struct Rays {
  LineRayView scene;
  List<std::int32_t> cells;  // those with molecules
  std::uint64_t seed;
  std::int64_t kind;
  std::int64_t first_batch = 0, batches = 0;
  std::int64_t per_cell = 0, per_beam = 0;  // in one batch
  std::int64_t begin = 0, end = 0;          // the rays of this launch
  int tasks = 0, copies = 0;

  // By task.
  PathMemory* paths = nullptr;
  Segment* segments = nullptr;
  std::int64_t room = 0;
  std::int64_t* longest = nullptr;  // the most pieces of any ray
  double* rows = nullptr;
  std::int64_t row_values = 0;
  FeedbackBin* tones = nullptr;
  // By [copy, cell].
  double* sums = nullptr;
  std::int32_t* locks = nullptr;
  std::int64_t grid_cells = 0, sums_per_cell = 0;

  AMPLUX_INLINE std::int64_t per_batch() const {
    return (cells.count + scene.feedback.cells.count) * per_cell + scene.beams.count * per_beam;
  }

  AMPLUX_INLINE void operator()(int task) const {
    const std::int64_t copy = task % copies * grid_cells;
    const RayScratch scratch{paths[task],   segments + task * room,
                             room,          rows + task * row_values,
                             scene.lines,   sums + copy * sums_per_cell,
                             sums_per_cell, copies < tasks ? locks + copy : nullptr};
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
        const std::int32_t count = scene.feedback.cells.count;
        from_table(scratch, tones + std::int64_t{task} * scene.feedback.bins, batch,
                   of_table % count, of_table / count);
      }
    }
    longest[task] = most;
  }

 private:
  // `number` is 0 for what a batch's rays from one origin share.
  AMPLUX_INLINE std::uint64_t state(std::int64_t batch, std::int64_t origin,
                                    std::int64_t number) const {
    const auto stream = static_cast<std::uint64_t>((kind << 40) + (batch << 32) + origin);
    const RandomBlock bits =
        random_block(seed, kPopulationStreams + stream, static_cast<std::uint64_t>(number));
    return (std::uint64_t{bits.a} << 32U) | bits.b;
  }

  // A point of a cell, with the numbers that its ray was drawn from.
  struct Start {
    Draw draw;
    Direction isotropic, direction;
    Vec3 choice;  // of a source
    std::uint64_t random;
  };

  // If it `joins`, every other ray goes to a maser, and each kind has a sequence of its own.
  AMPLUX_CALLED Start start_in(std::int32_t cell, bool joins, std::int64_t batch,
                               std::int64_t origin, std::int64_t number) const {
    std::uint64_t shifts = state(batch, origin, 0);
    std::uint64_t random = state(batch, origin, number + 1);
    const bool is_pair = joins && (next_uniform(shifts) <= 0.5) == (number % 2 == 0);
    if (is_pair) shifts = ~shifts;
    const auto index = static_cast<std::uint64_t>(joins ? number / 2 : number);
    const double x = OffsetLaw::draw(halton<2, 1>(index, shifts));
    const double polar = halton<3, 1>(index, shifts);
    const Vec3 part{halton<5, 3>(index, shifts), halton<11, 4>(index, shifts),
                    halton<13, 9>(index, shifts)};
    const double turn = halton<7, 3>(index, shifts);
    const Draw draw{scene.navigator.grid.point_in(cell, part), cell, x,
                    halton<17, 7>(index, shifts), static_cast<double>(batches * per_cell)};
    const Direction even = direction_at(draw.position, polar, turn);
    const Direction direction = is_pair ? towards_maser(draw.position, polar, random) : even;
    return {draw, even, direction, {halton<19, 5>(index, shifts), polar, turn}, random};
  }

  AMPLUX_INLINE std::int64_t from_cell(const RayScratch& scratch, std::int64_t batch,
                                       std::int64_t origin, std::int64_t number) const {
    const std::int32_t cell = cells.items[origin];
    auto [draw, even, direction, choice, random] =
        start_in(cell, scene.joins(cell), batch, origin, number);
    std::int64_t most = trace_diffuse(scene, scratch, draw, direction);
    if (scene.aimed.count > 0) {
      most =
          max(most, trace_direct(scene, scratch, draw, aim(scene, draw.position, choice, random)));
    }
    if (scene.scatters) {
      trace_scattered(scene, scratch, draw, even, random);
      if (scene.aimed.count > 0) trace_halo(scene, scratch, draw.count * cells.count, random);
    }
    return most;
  }

  AMPLUX_INLINE void from_table(const RayScratch& scratch, FeedbackBin* own, std::int64_t batch,
                                std::int64_t place, std::int64_t number) const {
    Start start = start_in(scene.feedback.cells.items[place], scene.joined.count > 0, batch,
                           cells.count + scene.beams.count + place, number);
    trace_feedback(scene, scratch, own, {start.draw.position, start.direction, start.draw.cell},
                   start.draw.share, start.random);
  }

  AMPLUX_INLINE Direction towards_maser(Vec3 from, double choice, std::uint64_t& random) const {
    const std::int32_t cell =
        scene.joined.items[static_cast<std::int32_t>(choice * scene.joined.count)];
    const Vec3 part{next_uniform(random), next_uniform(random), next_uniform(random)};
    const Vec3 step = scene.navigator.grid.point_in(cell, part) - from;
    return norm(step) > 0 ? to_direction((1 / norm(step)) * step) : Direction{0, 0, 1};
  }

  // About the axis that the light of a curved grid is likely to be symmetric to.
  AMPLUX_INLINE Direction direction_at(Vec3 position, double polar, double turn) const {
    const Axes axes = axes_of(scene.navigator.grid);
    const double mu = 2 * polar - 1;
    const double sine = 2 * std::sqrt(polar * (1 - polar));
    const auto [cos, sin] = on_unit_circle(static_cast<float>(turn));
    const Vec3 along = axes == Axes::kCartesian ? Vec3{sine * cos, sine * sin, mu}
                                                : Vec3{mu, sine * cos, sine * sin};
    return to_direction((1 / norm(along)) * triad_at(axes, position).vector(along));
  }

  AMPLUX_INLINE void from_beam(const RayScratch& scratch, std::int64_t batch, std::int64_t beam,
                               std::int64_t number) const {
    const LineSource& source = scene.beams.items[beam];
    std::uint64_t shifts = state(batch, cells.count + beam, 0);
    const double step = 2 * source.band.window / static_cast<double>(per_beam);
    const double offset =
        (static_cast<double>(number + 1) - next_uniform(shifts)) * step - source.band.window;
    trace_beam(scene, scratch, source, offset, step / static_cast<double>(batches),
               state(batch, cells.count + beam, number + 1));
  }
};

}  // namespace amplux::molecular
