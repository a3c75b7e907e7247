// The direct light of grey volume sources: the formal solution I = integral of j e^-tau ds, along
// lines of sight through each pixel. One line takes in every cell along it, so this is far less
// noisy than peeling off at each launch.
//
// A cell so small and bright that launches sample it better than lines do is left to the launches.
// The split is by whole cells, so the two parts add up to an unbiased image. Pixels are divided
// about small cells that absorb or amplify, and about thin ones that emit.
#include <atomic>

#include "exec/parallel.hpp"
#include "solve/direct/estimator.hpp"
#include "solve/direct/pixel_strata.hpp"

namespace amplux {
namespace {

// The ratio of the work of the lines of sight to that of the histories.
constexpr double kShareOfWork = 0.5;

// In one sample. A run that could afford more takes more samples instead.
constexpr double kMostLinesPerPixel = 1024;

// The work of a line that misses the grid, and of a cell along one that does not.
constexpr double kLineCost = 60;
constexpr double kCellCost = 3;

// The work of one kernel, after which the progress callback can cancel.
constexpr double kWorkPerKernel = 4e7;

// Ranks take turns at runs of pixels, since the lines of some rows miss the grid.
constexpr int kRunsPerRank = 16;

// A float holds emissivities down to this share of the mean; fainter cells are left to the
// launches.
constexpr double kFaintest = 1e-30;

// A line's visit to a cell is worth about this many launches from it: lines lie on a lattice.
constexpr double kWorthOfLine = 4;

// A cell's share of the volume sources' power, and about its share of their launches.
struct CellShare {
  double power = 0, launches = 0;
};

CellShare share_of(const std::vector<SpectralVolumeSource>& sources, double power,
                   std::int64_t cell) {
  CellShare share;
  for (const VolumeSource& source : sources) {
    if (source.luminosity() == 0 || source.shares()[cell] == 0) continue;
    const double part = source.luminosity() / power;
    share.power += part * source.shares()[cell];
    share.launches += launch_share(part, static_cast<double>(sources.size())) *
                      launch_share(source.shares()[cell], source.emitting_cells());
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

DirectLightPlan plan_volume_light(const RunContext& context, double histories,
                                  double cost_per_history) {
  const std::vector<Camera>& cameras = context.cameras.all();
  const SampleBudget budget{histories, kShareOfWork * histories * cost_per_history};
  if (!context.params.groups.empty() || !context.emitters.view().has_volumes ||
      budget.work < 20 * static_cast<double>(context.grid.cells())) {
    return {};
  }
  const double each = budget.work_per_sample() / static_cast<double>(cameras.size());
  DirectLightPlan plan;
  double work_per_sample = 0;
  double least_density = kInfinity;
  for (const Camera& camera : cameras) {
    const double one_a_pixel = camera.pixels() * cost_of_line(context.grid, camera.view);
    const double lines = std::clamp(std::floor(each / one_a_pixel), 1.0, kMostLinesPerPixel);
    plan.lines_per_pixel.push_back(static_cast<std::int32_t>(lines));
    work_per_sample += lines * one_a_pixel;
    least_density = std::min(least_density, lines / camera.view.local_pixel_area());
  }
  if (work_per_sample * SampleBudget::kSamples > 1.5 * budget.work) return {};
  plan.histories_per_sample = budget.histories_per_sample(work_per_sample);
  plan.lines_per_area = least_density / plan.histories_per_sample;
  return plan;
}

// The emissivity of the cells that are left to the lines of sight.
struct Emissivity {
  NodeBuffer<float> by_cell;  // in `unit`; 0 where the launches peel off, empty if they all do
  double unit = 0;            // in W per local unit of volume
  bool leaves_cells_to_launches = false;

  Emissivity(const RunContext& context, const DirectLightPlan& plan);
};

Emissivity::Emissivity(const RunContext& context, const DirectLightPlan& plan) {
  const std::vector<SpectralVolumeSource>& sources = context.sources.volumes();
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

WorkCounters sample_lines_of_sight(const RunContext& context, KernelArgs args,
                                   const DirectLightPlan& plan, const Buffer<Stratum>& strata,
                                   SightLineTally& tally, std::int64_t histories,
                                   std::int64_t done) {
  WorkCounters work;
  const std::int64_t bins = tally.moments.size();
  if (bins == 0) return work;

  const std::int64_t goal = samples_due(histories, plan) * bins;
  const std::vector<Camera>& cameras = context.cameras.all();
  const Communicator& ranks = context.ranks();
  Moments* const moments = tally.of_rank.local_sums_for(tally.moments, ranks);
  const int runs = ranks.size() == 1 ? 1 : kRunsPerRank * ranks.size();
  while (tally.samples < goal && !context.monitor.agree(done)) {
    const auto bin = static_cast<std::int32_t>(tally.samples % bins);
    const auto camera = std::partition_point(
        cameras.begin(), cameras.end(),
        [bin](const Camera& c) { return c.view.first_bin + c.pixels() <= bin; });
    const std::int32_t lines = plan.lines_per_pixel[camera - cameras.begin()];
    const double affordable =
        1 + kWorkPerKernel * ranks.size() / (lines * cost_of_line(context.grid, camera->view));
    const std::int32_t first = bin - camera->view.first_bin;
    const auto count =
        static_cast<std::int32_t>(std::min<double>(camera->pixels() - first, affordable));
    tally.lines[camera->view.first_bin] = lines;
    for (int turn = 0; turn * ranks.size() < runs; ++turn) {
      // Back and forth, since the work changes steadily from row to row.
      const int run =
          turn * ranks.size() + (turn % 2 == 0 ? ranks.rank() : ranks.size() - 1 - ranks.rank());
      const auto begin = static_cast<std::int32_t>(share_begin(count, run, runs));
      args.streams = kSightLineStreams + static_cast<std::uint64_t>(tally.samples + begin);
      args.sample = {camera->view,          first + begin,  lines,
                     moments + bin + begin, strata.begin(), strata.end()};
      work.add(
          context.engine.integrate_sight_lines(args, share_begin(count, run + 1, runs) - begin));
    }
    tally.samples += count;
  }
  ranks.allreduce(&work);
  return work;
}

// The strata of all cameras, and the warnings that came with them.
struct Strata {
  Buffer<Stratum> all;
  Warnings warnings;
};

template <class Optics>
std::shared_ptr<const Strata> kept_strata(const RunContext& context, const DirectLightPlan& plan,
                                          bool has_lines, const Optics& optics) {
  if (!has_lines) return std::make_shared<const Strata>();
  const std::vector<std::int32_t>& lines = plan.lines_per_pixel;
  const Digest of_plan = Digest().add(plan.lines_per_area).add_items(lines.data(), lines.size());
  auto strata = context.kept({"the strata of volume sources", kFromAnything, of_plan}, [&] {
    const Log log = Log().recording();
    return Strata{{"the parts of pixels", pixel_strata(context.with_log(log), lines, optics)},
                  log.recorded()};
  });
  context.log.repeat(strata->warnings);
  return strata;
}

CatchUp start_volume_light(const RunContext& context, const DirectLightPlan& plan, KernelArgs& args,
                           DirectTallies& tallies) {
  const Emissivity emissivity(context, plan);
  args.scene.emissivity = emissivity.by_cell.data();
  args.scene.peels_off_launches =
      emissivity.leaves_cells_to_launches || args.scene.sources.has_extended;
  SightLineTally& tally = tallies.volume_sources;
  if (emissivity.by_cell.size() > 0 && tally.moments.size() == 0) {
    tally = {
        Buffer<Moments>::zeros("the direct light", context.cameras.bins(), context.options.threads),
        {},
        0,
        emissivity.unit};
  }
  const MediumView medium = args.scene.medium;
  const auto optics = [&](std::int32_t cell) {
    const double extinction =
        double{medium.opacity[cell].absorption} + medium.opacity[cell].scattering;
    return CellOptics{emissivity.by_cell[cell], std::max(extinction, 0.0),
                      std::max(-extinction, 0.0)};
  };
  const auto strata = kept_strata(context, plan, emissivity.by_cell.size() > 0, optics);
  // The copy keeps alive the array that `args` points to.
  return [&, strata, kept = emissivity.by_cell](std::int64_t histories, std::int64_t done) {
    return sample_lines_of_sight(context, args, plan, strata->all, tally, histories, done);
  };
}

}  // namespace

const DirectLightEstimator kVolumeLight{plan_volume_light, start_volume_light};

}  // namespace amplux
