// The direct thermal emission of dust, by quadrature over points in the emitting cells.
#include "solve/direct/point_quadrature.hpp"

namespace amplux {
namespace {

// The ratio of the work of the quadrature to that of the histories.
constexpr double kShareOfWork = 0.3;

// The distribution over the cells from which the points of one kind of dust are drawn.
struct DustSpread {
  std::int32_t kind;
  NodeBuffer<double> below;  // the cumulative probability, by cell in the partition's order
  NodeBuffer<float> taus;    // as ThermalSource has them
};

// A chunk of the points of one sample.
struct Points : SeenPoints {
  std::vector<double> mass;  // of the dust that each stands for, in kg, over 4 pi
  std::vector<float> inverse_temperature;
  std::vector<CellErrorModes> error_modes;  // of that temperature, if it has any
};

// The cell at which the cumulative probability `below` passes `u`, and that cell's probability.
std::pair<std::int32_t, double> cell_at(const Partition& partition, const double* below, double u) {
  const std::vector<Range>& runs = partition.layout().order;
  const auto run = std::partition_point(runs.begin(), runs.end(),
                                        [&](Range cells) { return below[cells.end - 1] <= u; });
  const Range cells = runs.empty() ? Range{0, partition.cells()} : *run;
  const double* const found = std::upper_bound(below + cells.begin, below + cells.end, u);
  const double before_run = run == runs.begin() ? 0 : below[(run - 1)->end - 1];
  return {static_cast<std::int32_t>(found - below),
          *found - (found > below + cells.begin ? found[-1] : before_run)};
}

Points place_points(const RunContext& context, const DustSpread& spread,
                    const std::array<double, 4>& shift, Range range, std::int64_t total,
                    WorkCounters& work) {
  const Buffer<CameraView>& views = context.params.camera_views;
  const GridView grid = context.grid.view();
  const double* const below = spread.below.data();
  const std::int64_t count = range.size();
  const DustState& dust = context.model.dust[spread.kind];
  Points points{{count, std::vector<std::int32_t>(count * views.size()), {}},
                std::vector<double>(count),
                std::vector<float>(count),
                std::vector<CellErrorModes>(dust.error_modes.size() > 0 ? count : 0)};
  std::vector<SourceSite> rays(points.pixel.size());
  for_each_in("amplux::dust_points", {0, count}, context.options.threads, [&](Range part) {
    for (std::int64_t i = part.begin; i < part.end; ++i) {
      std::array<double, 4> u{};
      for (int axis = 0; axis < 4; ++axis)
        u[axis] = lattice_point(range.begin + i, axis, shift[axis]);
      const auto [cell, chance] = cell_at(context.partition, below, u[0]);
      const auto [position, weight] =
          point_of_emission(grid, context.grid.bounds(), cell, {u[1], u[2], u[3]},
                            spread.taus.size() > 0 ? spread.taus[cell] : 0);
      points.mass[i] = weight * context.model.dust_mass(spread.kind, cell) /
                       (4 * kPi * chance * static_cast<double>(total));
      points.inverse_temperature[i] = 1 / dust.temperature[cell];
      if (!points.error_modes.empty()) points.error_modes[i] = dust.error_modes[cell];
      for (std::int64_t v = 0; v < views.size(); ++v) {
        const CameraView::Pixel pixel = views[v].project(position);
        points.pixel[v * count + i] = pixel.miss == 0 ? views[v].bin(pixel) : -1;
        // A ray that no pixel would get ends where it starts.
        rays[v * count + i] = {position, to_direction(views[v].direction), cell,
                               PendingEvent::kKeep, pixel.miss == 0 ? kInfinity : 0};
      }
    }
  });
  points.columns = measure_columns(context, rays, work);
  return points;
}

// Scratch space for the emission of the points in one band.
struct DustPointLight : PointLight {
  explicit DustPointLight(std::int64_t count) : PointLight(count), slope(count) {}
  std::vector<float> slope;  // of ln B against ln T
};

// Adds the error modes of the light that one view sees: those of ln T, times d(light) / d(ln T).
void score_error_modes(const RunContext& context, const Points& points, Range run,
                       std::int32_t view, const DustPointLight& light, ErrorModes* sums) {
  const CameraView& camera = context.params.camera_views[view];
  const bool one_pixel = camera.columns * camera.rows == 1;
  ErrorModes all{};
  for (std::int64_t i = run.begin; i < run.end; ++i) {
    const std::int32_t pixel = points.pixel[view * points.count + i];
    if (pixel < 0) continue;
    add_thermal_response(all, points.error_modes[i], light.seen[i], light.slope[i]);
    if (!one_pixel)
      add_thermal_response(sums[pixel], points.error_modes[i], light.seen[i], light.slope[i]);
  }
  if (one_pixel) sums[camera.first_bin].add(all);
  sums[context.images().sum_slot(view)].add(all);
}

// Adds what the points in `run` emit in one group, times `weight`, to the sums of its band.
void score_group(const RunContext& context, std::int32_t kind, const Points& points, Range run,
                 std::int32_t group, double weight, DustPointLight& light, QuadratureSample& sums) {
  const ThermalGroup thermal = context.params.thermal[kind].groups[group];
  if (thermal.scale == 0) return;
  const auto quantum = static_cast<float>(thermal.quantum);
  for (std::int64_t i = run.begin; i < run.end; ++i) {
    const float x = light.exponent[i] = quantum * points.inverse_temperature[i];
    const float stimulated = 1 / one_minus_exp(x);
    light.emitted[i] = weight * thermal.scale * points.mass[i] * stimulated;
    light.slope[i] = x * stimulated;
  }
  const ImageLayout images = context.images();
  const std::int32_t first = images.bin(0, context.params.groups[group].bin, 0);
  for (std::int32_t view = 0; view < images.cameras; ++view) {
    light.show(context, points, run, group, view, &sums.light[first]);
    if (points.error_modes.empty()) continue;
    score_error_modes(context, points, run, view, light, sums.error_modes + first);
  }
}

// The groups of a band share the points out, starting with the group that the uniform number `turn`
// picks. So a point costs one wavelength in each band.
void score_points(const RunContext& context, std::int32_t kind, const Points& points, double turn,
                  QuadratureSample& sums) {
  const WavelengthGroups& groups = context.params.groups;
  const ImageLayout images = context.images();
  const int tasks = std::min(host_threads(context.options.threads), images.bands);
  std::vector<DustPointLight> scratch(tasks, DustPointLight(points.count));
  run_on_host("amplux::dust_light", tasks, [&](int task) {
    for (std::int32_t first = 0, end = 0; first < groups.continuum(); first = end) {
      const std::int32_t band = groups[first].bin;
      while (end < groups.continuum() && groups[end].bin == band) ++end;
      const int count = end - first;
      for (int i = 0; i < count && band % tasks == task; ++i) {
        const Range run{share_begin(points.count, i, count),
                        share_begin(points.count, i + 1, count)};
        const std::int32_t group = first + (i + static_cast<int>(turn * count)) % count;
        score_group(context, kind, points, run, group, count, scratch[task], sums);
      }
    }
  });
}

WorkCounters sample_dust(const RunContext& context, const DustSpread& spread, std::int64_t total,
                         std::int64_t number, QuadratureSample& sums) {
  std::array<double, 4> shift{};
  const std::uint64_t stream = kDustStreams + static_cast<std::uint64_t>(number);
  const auto draw = [&](std::uint64_t which) {
    const RandomBlock bits = random_block(context.method.seed, stream, 8ULL * spread.kind + which);
    return wide_uniform(bits.a, bits.b);
  };
  for (std::size_t axis = 0; axis < shift.size(); ++axis) shift[axis] = draw(axis);
  WorkCounters work;
  for_own_chunks(context, number, total, [&](int chunk, Range range) {
    score_points(context, spread.kind, place_points(context, spread, shift, range, total, work),
                 lattice_point(chunk, 0, draw(shift.size())), sums);
  });
  return work;
}

DirectLightPlan plan_dust_light(const RunContext& context, double histories,
                                double cost_per_history) {
  if (context.params.thermal_sources.empty() || context.params.doppler ||
      !context.sources.volumes().empty())
    return {};
  const ImageLayout images = context.images();
  const auto kinds = static_cast<double>(context.params.thermal_sources.size());
  const double point = cost_of_point(context, images.bands);
  const SampleBudget budget{histories, kShareOfWork * histories * cost_per_history};
  const double each = budget.work_per_sample();
  const double points = (each - kSampleCost * images.bands * images.slots()) / (kinds * point);
  const double histories_per_sample = budget.histories_per_sample(each);
  // Launches are better if more of them would score in a bin.
  if (points < 1 || points * images.bands < histories_per_sample / 2) return {};
  return {static_cast<std::int64_t>(points), histories_per_sample};
}

// A third of the points follow the launches' shares of the power, a third the mass, which emits the
// longest wavelengths, and a third are even over the cells.
std::vector<DustSpread> spread_dust(const RunContext& context) {
  std::vector<DustSpread> spreads;
  for (const ThermalSource& source : context.params.thermal_sources) {
    const auto kind = static_cast<std::int32_t>(source.thermal - context.params.thermal.data());
    const std::int64_t cells = context.grid.cells();
    const double* const shares = source.cells.shares();
    const auto fill = [&](double* below, Range /*part*/) {
      if (context.ranks().node_rank() > 0) return;
      double mass = 0;
      context.partition.in_order(
          [&](std::int64_t i) { mass += shares[i] > 0 ? source.masses[i] : 0; });
      double sum = 0;
      context.partition.in_order([&](std::int64_t i) {
        if (shares[i] > 0)
          sum += shares[i] + source.masses[i] / mass + 1 / source.cells.emitting_cells();
        below[i] = sum;
      });
      for (std::int64_t i = 0; i < cells; ++i) below[i] /= sum;
    };
    spreads.push_back(
        {kind, context.ranks().build<double>("the points of dust", cells, fill), source.taus});
  }
  return spreads;
}

CatchUp start_dust_light(const RunContext& context, const DirectLightPlan& plan, KernelArgs& args,
                         DirectTallies& tallies) {
  // Dust is the only volume source, so no launch from a cell needs to peel off.
  args.scene.sources.has_volumes = false;
  const std::vector<DustSpread> spreads = spread_dust(context);
  const bool inherits = std::any_of(spreads.begin(), spreads.end(), [&](const DustSpread& spread) {
    return context.model.dust[spread.kind].error_modes.size() > 0;
  });
  return repeat_samples(context, plan, tallies.dust, inherits,
                        [&, spreads](std::int64_t number, QuadratureSample& sums) {
                          WorkCounters work;
                          for (const DustSpread& spread : spreads)
                            work.add(sample_dust(context, spread, plan.points, number, sums));
                          return work;
                        });
}

}  // namespace

const DirectLightEstimator kDustLight{plan_dust_light, start_dust_light};

}  // namespace amplux
