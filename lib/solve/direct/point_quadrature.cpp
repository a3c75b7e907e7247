#include "solve/direct/point_quadrature.hpp"

#include <utility>

#include "solve/direct/formal_solution.hpp"

namespace amplux {

double cost_of_point(const Call& call, double wavelengths) {
  const auto cameras = static_cast<double>(call.cameras.all().size());
  const double ray = 25 + 2 * (cells_along(call.grid, 0) + cells_along(call.grid, 2));
  return kPointCost + kWavelengthCost * wavelengths * (1 + cameras) +
         cameras * ray * static_cast<double>(std::max<std::size_t>(call.model.dust.size(), 1));
}

Columns measure_columns(const Call& call, const std::vector<Site>& rays, Work& work) {
  Job job = call.job({}, kRunStreams);
  const MixtureView dust = std::exchange(job.scene.dust, {});
  const Buffer<Opacity> unit("a unit opacity", std::vector<Opacity>{{0, 1}});
  Columns columns(dust.kind_count + 1, std::vector<float>(rays.size()));
  const bool has_grey = dust.kind_count == 0 || dust.grey != nullptr;
  for (std::int32_t kind = has_grey ? -1 : 0; kind < dust.kind_count && !rays.empty(); ++kind) {
    if (kind >= 0) job.scene.dust = {1, dust.kinds + kind, nullptr, unit.data(), nullptr};
    const Buffer<Site> sites("the rays of direct light", rays);
    work.add(call.engine.run_sites(Task::kMeasureSites, job, sites.data(), sites.size()));
    for (std::int64_t i = 0; i < sites.size(); ++i) {
      columns[kind + 1][i] = static_cast<float>(sites[i].weight);
    }
  }
  return columns;
}

void PointLight::show(const Call& call, const SeenPoints& points, Range run, std::int32_t group,
                      std::int32_t view, double* sums) {
  const MixtureView dust = call.matter.dust();
  const std::int64_t first = view * points.count;
  // One exponential serves both the emission and the transmission.
  for (std::int64_t i = run.begin; i < run.end; ++i) {
    depth[i] = exponent[i] + points.columns[0][first + i];
  }
  for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
    const Opacity opacity = dust.opacity[std::int64_t{group} * dust.kind_count + kind];
    const float* const column = points.columns[kind + 1].data() + first;
    const float extinction = opacity.absorption + opacity.scattering;
    for (std::int64_t i = run.begin; i < run.end; ++i) depth[i] += extinction * column[i];
  }
  for (std::int64_t i = run.begin; i < run.end; ++i) seen[i] = emitted[i] * wide_exp(-depth[i]);
  const CameraView& camera = call.scenery.camera_views[view];
  const bool one_pixel = camera.columns * camera.rows == 1;
  double all = 0;
  for (std::int64_t i = run.begin; i < run.end; ++i) {
    const std::int32_t pixel = points.pixel[first + i];
    if (pixel < 0) continue;
    all += seen[i];
    if (!one_pixel) sums[pixel] += seen[i];
  }
  if (one_pixel) sums[camera.first_bin] += all;
  sums[call.images().sum_slot(view)] += all;
}

SweptLight SweptLight::clone(int threads) const {
  SweptLight copy;
  copy.moments_ = moments_.clone(threads);
  copy.deviations_ = deviations_.clone(threads);
  copy.sweeps_ = sweeps_;
  return copy;
}

Work SweptLight::catch_up(const Call& call, const PointSweepPlan& plan, bool inherits,
                          const Sweep& sweep, std::int64_t histories, std::int64_t done) {
  Work work;
  if (plan.points == 0) return work;
  const char* const label = "the direct light of points";
  const int threads = call.options.threads;
  const Ranks& ranks = call.ranks();
  const ImageLayout images = call.images();
  const std::int64_t bins = std::int64_t{images.bands} * images.slots();
  if (moments_.size() == 0) moments_ = Buffer<Moments>::zeros(label, bins, threads);
  Buffer<Deviations> deviations;
  Sums sums{};
  while (sweeps_ < sweeps_due(histories, plan.histories_per_sweep) && !call.monitor.agree(done)) {
    if (inherits && deviations.size() == 0) {
      deviations = Buffer<Deviations>::zeros(label, bins, threads);
      sums.deviations = deviations.data();
    }
    sums.light.assign(bins, 0);
    work.add(sweep(sweeps_, sums));
    if (ranks.any(!sums.whole)) break;
    ranks.merge(sums.light.data(), bins, [](double& sum, double other) { sum += other; });
    for_each_in("amplux::point_sample", {0, bins}, threads, [&](Range part) {
      for (std::int64_t bin = part.begin; bin < part.end; ++bin) moments_[bin].add(sums.light[bin]);
    });
    ++sweeps_;
  }
  if (deviations.size() > 0) {
    ranks.merge(deviations.data(), bins);
    for (std::int64_t bin = 0; bin < deviations_.size(); ++bin)
      deviations[bin].add(deviations_[bin]);
    deviations_ = std::move(deviations);
  }
  ranks.merge(&work);
  return work;
}

}  // namespace amplux
