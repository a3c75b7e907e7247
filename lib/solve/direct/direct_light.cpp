#include "solve/direct/direct_light.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "solve/direct/gas_transmission.hpp"

namespace amplux {
namespace {

// The most copies of one source that a camera may see in a model that repeats.
constexpr double kMostReplicas = 1e7;

// The stars' points may take this share of the work of the histories, or else about as much as it
// takes to set up a run.
constexpr double kShareOfWork = 0.1;
constexpr double kLeastWork = 6e7;
// In a sweep, more points than this on each pixel of a star's disk gain little.
constexpr double kEnoughPoints = 64;

// A source as one view has it.
struct Sighting {
  const PointSource* source;
  std::vector<std::int32_t> pixels;
  std::int64_t ray;  // -1 if its light misses the grid
};

std::vector<std::int32_t> pixels_showing(const RunContext& context, const CameraView& view,
                                         Vec3 position) {
  const Replicas& replicas = view.replicas;
  const ImagePoint place = view.place(position);
  const WholeRange rows = replicas.rows(place, view.size());
  std::vector<std::int32_t> pixels;
  double seen = rows.count;
  for (std::int64_t i = 0; static_cast<double>(i) < rows.count; ++i) {
    const ImagePoint start =
        Replicas::step(place, rows.first + static_cast<double>(i), replicas.outer);
    const WholeRange copies = replicas.in_row(start, view.size());
    seen += copies.count;
    if (seen > kMostReplicas) {
      refuse("camera ", in_quotes(context.cameras.all()[view.index].request.name),
             " sees more than ", kMostReplicas,
             " copies of a point source; expected a narrower field of view");
    }
    for (std::int64_t j = 0; static_cast<double>(j) < copies.count; ++j) {
      const CameraView::Pixel pixel = view.pixel_at(
          Replicas::step(start, copies.first + static_cast<double>(j), replicas.inner));
      if (pixel.miss == 0) pixels.push_back(view.bin(pixel));
    }
  }
  return pixels;
}

// By band, the share of a source's luminosity that gets through.
std::map<std::int32_t, double> transmitted(const RunContext& context, const PointSource& source,
                                           const std::vector<double>& depths) {
  if (!source.spectrum) return {{0, depths.empty() ? 1 : std::exp(-depths.front())}};
  const GroupSampler& sampler = context.emitters.samplers().at(source.spectrum.get());
  const MixtureView dust = context.matter.dust();
  std::map<std::int32_t, double> by_band;
  std::int64_t group = sampler.first();
  for (const double share : sampler.shares()) {
    double depth = depths.empty() ? 0 : depths.front();
    for (std::int32_t kind = 0; !depths.empty() && kind < dust.kind_count; ++kind) {
      const Opacity opacity = dust.opacity[group * dust.kind_count + kind];
      depth += depths[kind + 1] * (double{opacity.absorption} + opacity.scattering);
    }
    const std::int32_t band = context.params.groups[group++].bin;
    if (share == 0) continue;
    by_band.try_emplace(by_band.end(), band, 0)->second +=
        sampler.in_range() * share * std::exp(-depth);
  }
  return by_band;
}

void add_view(const RunContext& context, const CameraView& view, ExactImage& image) {
  std::vector<Sighting> sightings;
  std::vector<SourceSite> rays;
  for (const PointSource& source : context.sources.points()) {
    if (source.radius > 0 || source.luminosity == 0) continue;
    Sighting sighting{&source, pixels_showing(context, view, source.position), -1};
    if (sighting.pixels.empty()) continue;
    Vec3 entry = source.position;
    Vec3 direction = view.direction;
    if (context.model.boundaries.enter(context.grid.bounds(), entry, direction)) {
      sighting.ray = static_cast<std::int64_t>(rays.size());
      rays.push_back({entry, to_direction(direction), context.grid.view().locate(entry),
                      PendingEvent::kKeep, kInfinity});
    }
    sightings.push_back(std::move(sighting));
  }

  WorkCounters uncounted;
  const bool moving = context.params.doppler != nullptr;
  const Columns columns = moving ? Columns{} : measure_columns(context, rays, uncounted);
  const ImageLayout layout = context.images();
  for (const Sighting& seen : sightings) {
    std::vector<double> depths;
    for (std::size_t i = 0; seen.ray >= 0 && i < columns.size(); ++i) {
      depths.push_back(columns[i][seen.ray]);
    }
    const SourceSite* const ray = seen.ray < 0 ? nullptr : &rays[seen.ray];
    for (const auto& [band, share] :
         moving ? transmitted_by_gas(context, *seen.source, view.direction, ray)
                : transmitted(context, *seen.source, depths)) {
      const double intensity = seen.source->luminosity / (4 * kPi) * share;
      for (const std::int32_t pixel : seen.pixels) {
        image[layout.bin(0, band, pixel)] += intensity;
        if (layout.spectral) image[layout.bin(0, band, layout.sum_slot(view.index))] += intensity;
      }
    }
  }
}

bool is_star(const PointSource& source) { return source.radius > 0 && source.luminosity > 0; }

// A sphere of even brightness looks like an even disk from every side.
SeenPoints points_on_star(const RunContext& context, const PointSource& star,
                          const RandomBlock& shift, Range range, WorkCounters& work) {
  SeenPoints points{range.size(), {}, {}};
  std::vector<SourceSite> rays;
  const Box& bounds = context.grid.bounds();
  for (const CameraView& view : context.params.camera_views) {
    for (std::int64_t i = range.begin; i < range.end; ++i) {
      const double area = lattice_point(i, 0, wide_uniform(shift.a, shift.b));
      const double angle = 2 * kPi * lattice_point(i, 1, wide_uniform(shift.c, shift.d));
      const Vec3 across = std::cos(angle) / norm(view.right) * view.right +
                          std::sin(angle) / norm(view.up) * view.up;
      Vec3 direction = view.direction;
      Vec3 start = star.position +
                   star.radius * (std::sqrt(area) * across + std::sqrt(1 - area) * direction);
      const CameraView::Pixel pixel = view.project(start);
      points.pixel.push_back(pixel.miss == 0 ? view.bin(pixel) : -1);
      const bool crosses =
          pixel.miss == 0 && context.model.boundaries.enter(bounds, start, direction);
      if (!crosses) start = bounds.lower;
      rays.push_back({start, to_direction(direction), context.grid.view().locate(start),
                      PendingEvent::kKeep, crosses ? kInfinity : 0});
    }
  }
  points.columns = measure_columns(context, rays, work);
  return points;
}

// Each of the points stands for the share `part` of the star.
void score_star(const RunContext& context, const PointSource& star, const SeenPoints& points,
                double part, std::vector<double>& sums) {
  const GroupSampler& sampler = context.emitters.samplers().at(star.spectrum.get());
  const double intensity = star.luminosity / (4 * kPi) * sampler.in_range() * part;
  const ImageLayout images = context.images();
  const int tasks = std::min(host_threads(context.options.threads), images.bands);
  std::vector<PointLight> scratch(tasks, PointLight(points.count));
  run_on_host("amplux::star_light", tasks, [&](int task) {
    PointLight& light = scratch[task];
    std::int32_t group = sampler.first() - 1;
    for (const double share : sampler.shares()) {
      const std::int32_t band = context.params.groups[++group].bin;
      if (share == 0 || band % tasks != task) continue;
      std::fill(light.emitted.begin(), light.emitted.end(), intensity * share);
      for (std::int32_t view = 0; view < images.cameras; ++view) {
        light.show(context, points, {0, points.count}, group, view, &sums[images.bin(0, band, 0)]);
      }
    }
  });
}

}  // namespace

ExactImage direct_light(const RunContext& context) {
  ExactImage image;
  for (const CameraView& view : context.params.camera_views) {
    add_view(context, view, image);
    context.monitor.poll(0);
  }
  return image;
}

QuadraturePlan plan_star_sweeps(const RunContext& context, double histories,
                                double cost_per_history) {
  if (context.params.groups.empty() || context.cameras.all().empty() ||
      !context.method.importance_sampling || !context.model.boundaries.are_open()) {
    return {};
  }
  double stars = 0;
  double pixels = 1;  // the most that a disk covers
  for (const PointSource& source : context.sources.points()) {
    if (!is_star(source)) continue;
    stars += 1;
    for (const CameraView& view : context.params.camera_views) {
      pixels = std::max(pixels, kPi * source.radius * source.radius / view.local_pixel_area());
    }
  }
  if (stars == 0) return {};
  const ImageLayout images = context.images();
  const SweepBudget budget{histories,
                           std::max(kShareOfWork * histories * cost_per_history, kLeastWork)};
  const double sample = kSampleCost * images.bands * images.slots();
  const double point = stars * cost_of_point(context, context.params.groups.size());
  const double enough = std::ceil(kEnoughPoints * pixels);
  const double points = std::min(enough, std::floor((budget.work_per_sweep() - sample) / point));
  const double histories_per_sweep = budget.histories_per_sweep(sample + points * point);
  // Launches are better if more of them would score in a bin.
  if (points < 1 || (points < enough && stars * points * images.bands < histories_per_sweep / 2)) {
    return {};
  }
  return {static_cast<std::int64_t>(points), histories_per_sweep};
}

WorkCounters sweep_stars(const RunContext& context, const QuadraturePlan& plan,
                         PointQuadrature& light, std::int64_t histories, std::int64_t done) {
  const auto sweep = [&](std::int64_t number, PointQuadrature::Sums& sums) {
    WorkCounters work;
    std::int64_t index = 0;
    for (const PointSource& star : context.sources.points()) {
      if (!is_star(star)) continue;
      const RandomBlock shift = random_block(
          context.method.seed, kStarStreams + static_cast<std::uint64_t>(number), index);
      for_own_runs(context, number + index++, plan.points, [&](int /*run*/, Range range) {
        score_star(context, star, points_on_star(context, star, shift, range, work),
                   1 / static_cast<double>(plan.points), sums.light);
      });
    }
    return work;
  };
  return light.catch_up(context, plan, false, sweep, histories, done);
}

}  // namespace amplux
