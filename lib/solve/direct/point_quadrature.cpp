#include "solve/direct/point_quadrature.hpp"

#include <utility>

namespace amplux {

double cost_of_point(const RunContext& context, double wavelengths) {
  const auto cameras = static_cast<double>(context.cameras.all().size());
  const double ray = 25 + 2 * (cells_along(context.grid, 0) + cells_along(context.grid, 2));
  return kPointCost + kWavelengthCost * wavelengths * (1 + cameras) +
         cameras * ray * static_cast<double>(std::max<std::size_t>(context.model.dust.size(), 1));
}

Columns measure_columns(const RunContext& context, const std::vector<SourceSite>& rays,
                        WorkCounters& work) {
  KernelArgs args = context.args({}, kRunStreams);
  const MixtureView dust = std::exchange(args.scene.dust, {});
  const Buffer<Opacity> unit("a unit opacity", std::vector<Opacity>{{0, 1}});
  Columns columns(dust.kind_count + 1, std::vector<float>(rays.size()));
  const bool has_grey = dust.kind_count == 0 || dust.grey != nullptr;
  for (std::int32_t kind = has_grey ? -1 : 0; kind < dust.kind_count && !rays.empty(); ++kind) {
    if (kind >= 0) args.scene.dust = {1, dust.kinds + kind, nullptr, unit.data(), nullptr};
    const Buffer<SourceSite> sites("the rays of direct light", rays);
    work.add(context.engine.run_sites(Task::kMeasureSites, args, sites.data(), sites.size()));
    for (std::int64_t i = 0; i < sites.size(); ++i) {
      columns[kind + 1][i] = static_cast<float>(sites[i].weight);
    }
  }
  return columns;
}

void PointLight::show(const RunContext& context, const SeenPoints& points, Range run,
                      std::int32_t group, std::int32_t view, double* sums) {
  const MixtureView dust = context.matter.dust();
  const std::int64_t first = view * points.count;
  // One exponential serves both the emission and the transmission.
  for (std::int64_t i = run.begin; i < run.end; ++i) {
    tau[i] = exponent[i] + points.columns[0][first + i];
  }
  for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
    const Opacity opacity = dust.opacity[std::int64_t{group} * dust.kind_count + kind];
    const float* const column = points.columns[kind + 1].data() + first;
    const float extinction = opacity.absorption + opacity.scattering;
    for (std::int64_t i = run.begin; i < run.end; ++i) tau[i] += extinction * column[i];
  }
  for (std::int64_t i = run.begin; i < run.end; ++i) seen[i] = emitted[i] * wide_exp(-tau[i]);
  const CameraView& camera = context.params.camera_views[view];
  const bool one_pixel = camera.columns * camera.rows == 1;
  double all = 0;
  for (std::int64_t i = run.begin; i < run.end; ++i) {
    const std::int32_t pixel = points.pixel[first + i];
    if (pixel < 0) continue;
    all += seen[i];
    if (!one_pixel) sums[pixel] += seen[i];
  }
  if (one_pixel) sums[camera.first_bin] += all;
  sums[context.images().sum_slot(view)] += all;
}

CatchUp repeat_samples(const RunContext& context, const DirectLightPlan& plan,
                       QuadratureTally& tally, bool inherits_noise,
                       std::function<WorkCounters(std::int64_t, QuadratureSample&)> take) {
  return [&, inherits_noise, take = std::move(take)](std::int64_t histories, std::int64_t done) {
    WorkCounters work;
    const char* const label = "the direct light of points";
    const int threads = context.options.threads;
    const Communicator& ranks = context.ranks();
    const ImageLayout images = context.images();
    const std::int64_t bins = std::int64_t{images.bands} * images.slots();
    if (tally.moments.size() == 0) tally.moments = Buffer<Moments>::zeros(label, bins, threads);
    Buffer<ErrorModes> error_modes;
    QuadratureSample sums{{}, nullptr, done};
    while (tally.samples < samples_due(histories, plan) && !context.monitor.agree(done)) {
      if (inherits_noise && error_modes.size() == 0) {
        error_modes = Buffer<ErrorModes>::zeros(label, bins, threads);
        sums.error_modes = error_modes.data();
      }
      sums.light.assign(bins, 0);
      work.add(take(tally.samples, sums));
      if (ranks.any(!sums.whole)) break;
      ranks.allreduce_sum(sums.light.data(), bins);
      for_each_in("amplux::point_sample", {0, bins}, threads, [&](Range part) {
        for (std::int64_t bin = part.begin; bin < part.end; ++bin)
          tally.moments[bin].add(sums.light[bin]);
      });
      ++tally.samples;
    }
    if (error_modes.size() > 0) {
      ranks.allreduce(error_modes.data(), bins);
      for (std::int64_t bin = 0; bin < tally.error_modes.size(); ++bin)
        error_modes[bin].add(tally.error_modes[bin]);
      tally.error_modes = std::move(error_modes);
    }
    ranks.allreduce(&work);
    return work;
  };
}

}  // namespace amplux
