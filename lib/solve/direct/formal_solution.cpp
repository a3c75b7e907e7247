#include "solve/direct/formal_solution.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

#include "exec/parallel.hpp"
#include "solve/direct/sample_schedule.hpp"

namespace amplux {
namespace {

// The lines' work over the histories'.
constexpr double kShareOfWork = 0.5;

// Past this, a run has more sweeps instead.
constexpr double kMostLinesPerPixel = 1024;

// The work of a line that misses the grid, and of a cell along one that does not.
constexpr double kLineCost = 60;
constexpr double kCellCost = 3;

// The work of one kernel, after which the host is heard.
constexpr double kWorkPerKernel = 4e7;

// Ranks take turns at runs of pixels, since the lines of some rows miss the grid.
constexpr int kRunsPerRank = 16;

// Floats hold emissivities down to this share of the mean.
constexpr double kFaintest = 1e-30;

// A line's visit to a cell is worth about this many launches from it: lines lie on a lattice.
constexpr double kWorthOfLine = 4;

// A cell's share of the volume sources' power, and about its share of their launches.
struct CellShare {
  double power = 0, launches = 0;
};

CellShare share_of(const std::vector<GlowingSource>& sources, double power, std::int64_t cell) {
  CellShare share;
  for (const VolumeSource& source : sources) {
    if (source.luminosity() == 0 || source.shares()[cell] == 0) continue;
    const double part = source.luminosity() / power;
    share.power += part * source.shares()[cell];
    share.launches += launch_share(part, static_cast<double>(sources.size())) *
                      launch_share(source.shares()[cell], source.glowing());
  }
  return share;
}

double cost_of_line(const Grid& grid, const CameraView& camera) {
  const Vec3 size = grid.bounds().upper - grid.bounds().lower;
  double outline = 0;
  double cells_per_length = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const double slope = std::fabs(camera.direction[axis]);
    outline += slope * size[(axis + 1) % 3] * size[(axis + 2) % 3];
    cells_per_length += slope * cells_along(grid, axis) / size[axis];
  }
  const double field = camera.local_pixel_area() * camera.columns * camera.rows;
  const double mean_chord = size.x * size.y * size.z / std::max(outline, field);
  return kLineCost + kCellCost * mean_chord * cells_per_length;
}

}  // namespace

double cells_along(const Grid& grid, int axis) {
  const Shape& shape = grid.shape();
  if (grid.view().kind == GridKind::kCartesian) return static_cast<double>(shape[axis]);
  if (grid.fills_its_box()) return std::cbrt(static_cast<double>(grid.cells()));
  return 0.5 * static_cast<double>(std::accumulate(shape.begin(), shape.end(), std::int64_t{0}));
}

SightLinePlan plan_sweeps(const RunContext& context, double histories, double cost_per_history) {
  const std::vector<Camera>& cameras = context.cameras.all();
  const SweepBudget budget{histories, kShareOfWork * histories * cost_per_history};
  if (!context.params.groups.empty() || !context.model.boundaries.are_open()) return {};
  if (!context.method.importance_sampling || !context.emitters.view().has_volumes ||
      cameras.empty() || budget.work < 20 * static_cast<double>(context.grid.cells())) {
    return {};
  }
  const double each = budget.work_per_sweep() / static_cast<double>(cameras.size());
  SightLinePlan plan;
  double work_per_sweep = 0;
  double least_density = kInfinity;
  for (const Camera& camera : cameras) {
    const double one_a_pixel = camera.pixels() * cost_of_line(context.grid, camera.view);
    const double lines = std::clamp(std::floor(each / one_a_pixel), 1.0, kMostLinesPerPixel);
    plan.lines_per_pixel.push_back(static_cast<std::int32_t>(lines));
    work_per_sweep += lines * one_a_pixel;
    least_density = std::min(least_density, lines / camera.view.local_pixel_area());
  }
  if (work_per_sweep * SweepBudget::kSweeps > 1.5 * budget.work) return {};
  plan.histories_per_sweep = budget.histories_per_sweep(work_per_sweep);
  plan.lines_per_area = least_density / plan.histories_per_sweep;
  return plan;
}

Emissivity::Emissivity(const RunContext& context, const SightLinePlan& plan)
    : leaves_cells_to_launches(context.emitters.view().has_volumes) {
  if (plan.lines_per_pixel.empty()) return;
  const std::vector<GlowingSource>& sources = context.sources.volumes();
  double power = 0;
  for (const VolumeSource& source : sources) power += source.luminosity();
  const Vec3 size = context.grid.bounds().upper - context.grid.bounds().lower;
  const double volume = size.x * size.y * size.z;
  unit = power / volume;

  std::atomic<bool> any_by_lines{false};
  std::atomic<bool> any_by_launches{false};
  const auto fill = [&](float* out, Range cells) {
    bool by_lines = false;
    bool by_launches = false;
    for (std::int64_t cell = cells.begin; cell < cells.end; ++cell) {
      const CellShare share = share_of(sources, power, cell);
      const double cell_volume = context.grid.volume(cell);
      const double density = share.power * volume / cell_volume;
      // Lines visit a cell lines_per_area times its outline, which is at least volume^(2/3).
      const double outline = share.launches / (kWorthOfLine * plan.lines_per_area);
      const bool taken = outline * outline * outline < cell_volume * cell_volume &&
                         density > kFaintest && density < 1 / kFaintest;
      out[cell] = taken ? static_cast<float>(density) : 0.0F;
      by_lines = by_lines || taken;
      by_launches = by_launches || (share.launches > 0 && !taken);
    }
    if (by_lines) any_by_lines = true;
    if (by_launches) any_by_launches = true;
  };
  const Communicator& ranks = context.ranks();
  by_cell =
      ranks.build<float>("the emissivity", context.grid.cells(), [&](float* out, Range cells) {
        for_each_in("amplux::emissivity", cells, context.options.threads,
                    [&](Range part) { fill(out, part); });
      });
  leaves_cells_to_launches = ranks.any(any_by_launches);
  if (!ranks.any(any_by_lines)) by_cell = {};
}

FormalSolution::FormalSolution(std::int64_t bins, int threads)
    : moments_(Buffer<Moments>::zeros("the direct light", bins, threads)) {}

FormalSolution FormalSolution::clone(int threads) const {
  FormalSolution copy;
  copy.moments_ = moments_.clone(threads);
  copy.samples_ = samples_;
  copy.lines_ = lines_;
  copy.unit_ = unit_;
  return copy;
}

WorkCounters FormalSolution::catch_up(const RunContext& context, KernelArgs args,
                                      const SightLinePlan& plan, double unit,
                                      std::int64_t histories, std::int64_t done) {
  WorkCounters work;
  const std::int64_t bins = moments_.size();
  if (bins == 0) return work;
  unit_ = unit;
  const std::int64_t goal = sweeps_due(histories, plan.histories_per_sweep) * bins;
  const std::vector<Camera>& cameras = context.cameras.all();
  const Communicator& ranks = context.ranks();
  Moments* const moments = own_.stand_in_for(moments_, ranks);
  const int runs = ranks.size() == 1 ? 1 : kRunsPerRank * ranks.size();
  while (samples_ < goal && !context.monitor.agree(done)) {
    const auto bin = static_cast<std::int32_t>(samples_ % bins);
    const auto camera = std::partition_point(
        cameras.begin(), cameras.end(),
        [bin](const Camera& c) { return c.view.first_bin + c.pixels() <= bin; });
    const std::int32_t lines = plan.lines_per_pixel[camera - cameras.begin()];
    const double affordable =
        1 + kWorkPerKernel * ranks.size() / (lines * cost_of_line(context.grid, camera->view));
    const std::int32_t first = bin - camera->view.first_bin;
    const auto count =
        static_cast<std::int32_t>(std::min<double>(camera->pixels() - first, affordable));
    lines_[camera->view.first_bin] = lines;
    for (int turn = 0; turn * ranks.size() < runs; ++turn) {
      // Back and forth, since the work changes steadily from row to row.
      const int run =
          turn * ranks.size() + (turn % 2 == 0 ? ranks.rank() : ranks.size() - 1 - ranks.rank());
      const auto begin = static_cast<std::int32_t>(share_begin(count, run, runs));
      args.streams = kSightStreams + static_cast<std::uint64_t>(samples_ + begin);
      args.sweep = {camera->view, first + begin, lines, moments + bin + begin};
      work.add(context.engine.sweep(args, share_begin(count, run + 1, runs) - begin));
    }
    samples_ += count;
  }
  ranks.allreduce(&work);
  return work;
}

std::int64_t FormalSolution::samples_of(std::int64_t bin) const {
  return samples_ / moments_.size() + (bin < samples_ % moments_.size() ? 1 : 0);
}

Estimate FormalSolution::estimate(const CameraView& camera, std::int32_t pixel) const {
  const std::int32_t bin = camera.first_bin + pixel;
  if (moments_.size() == 0 || moments_[bin].count == 0) return {};
  Estimate own = moments_[bin].estimate(samples_of(bin));

  // Cells are uniform, so the lines may agree to less than one line in all of them, and yet have
  // missed a sliver of the next pixel's brightness. The error is then at least that of a sliver
  // which one line would have met.
  const std::int32_t column = pixel % camera.columns;
  const std::int32_t row = pixel / camera.columns;
  const double lines = static_cast<double>(samples_of(bin)) * lines_.at(camera.first_bin);
  if (own.error * lines > own.value) return own.times(unit_ / (4 * kPi));
  for (const std::int32_t step :
       {column > 0 ? -1 : 0, column + 1 < camera.columns ? 1 : 0, row > 0 ? -camera.columns : 0,
        row + 1 < camera.rows ? camera.columns : 0}) {
    const double contrast = moments_[bin + step].estimate(samples_of(bin + step)).value - own.value;
    if (std::fabs(contrast) > 1e-6 * own.value)
      own.error = std::max(own.error, std::fabs(contrast) / lines);
  }
  return own.times(unit_ / (4 * kPi));
}

bool FormalSolution::has_enough_samples() const {
  return samples_ >= kFewestSamples * moments_.size();
}

}  // namespace amplux
