#include "solve/direct_light.hpp"

#include <cmath>
#include <utility>
#include <vector>

namespace amplux {
namespace {

// The most copies of one source that a camera may see in a model that repeats.
constexpr double kMostReplicas = 1e7;

// A source as one view has it.
struct Sighting {
  const PointSource* source;
  std::vector<std::int32_t> pixels;
  std::int64_t ray;  // -1 if its light misses the grid
};

std::vector<std::int32_t> pixels_showing(const Call& call, const CameraView& view, Vec3 position) {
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
      refuse("camera ", in_quotes(call.cameras.all()[view.index].name), " sees more than ",
             kMostReplicas, " copies of a point source; expected a narrower field of view");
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
std::map<std::int32_t, double> transmitted(const Call& call, const PointSource& source,
                                           const std::vector<double>& depths) {
  if (!source.spectrum) return {{0, depths.empty() ? 1 : std::exp(-depths.front())}};
  const GroupSampler& sampler = call.emitters.samplers().at(source.spectrum.get());
  const MixtureView dust = call.matter.dust();
  std::map<std::int32_t, double> by_band;
  std::int64_t group = sampler.first();
  for (const double share : sampler.shares()) {
    double depth = depths.empty() ? 0 : depths.front();
    for (std::int32_t kind = 0; !depths.empty() && kind < dust.kind_count; ++kind) {
      const Opacity opacity = dust.opacity[group * dust.kind_count + kind];
      depth += depths[kind + 1] * (double{opacity.absorption} + opacity.scattering);
    }
    const std::int32_t band = call.scenery.groups[group++].bin;
    if (share == 0) continue;
    by_band.try_emplace(by_band.end(), band, 0)->second +=
        sampler.in_range() * share * std::exp(-depth);
  }
  return by_band;
}

void add_view(const Call& call, const CameraView& view, ExactImage& image) {
  std::vector<Sighting> sightings;
  std::vector<Site> rays;
  for (const PointSource& source : call.sources.points()) {
    if (source.radius > 0 || source.luminosity == 0) continue;
    Sighting sighting{&source, pixels_showing(call, view, source.position), -1};
    if (sighting.pixels.empty()) continue;
    Vec3 entry = source.position;
    Vec3 direction = view.direction;
    if (call.model.boundaries.enter(call.grid.bounds(), entry, direction)) {
      sighting.ray = static_cast<std::int64_t>(rays.size());
      rays.push_back({entry, to_direction(direction), call.grid.view().locate(entry),
                      Heading::kKeep, kInfinity});
    }
    sightings.push_back(std::move(sighting));
  }

  Work uncounted;
  const Columns columns = measure_columns(call, rays, uncounted);
  const ImageLayout layout = call.images();
  for (const Sighting& seen : sightings) {
    std::vector<double> depths;
    for (std::size_t i = 0; seen.ray >= 0 && i < columns.size(); ++i) {
      depths.push_back(columns[i][seen.ray]);
    }
    for (const auto& [band, share] : transmitted(call, *seen.source, depths)) {
      const double intensity = seen.source->luminosity / (4 * kPi) * share;
      for (const std::int32_t pixel : seen.pixels) {
        image[layout.bin(0, band, pixel)] += intensity;
        if (layout.spectral) image[layout.bin(0, band, layout.sum_slot(view.index))] += intensity;
      }
    }
  }
}

}  // namespace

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

ExactImage direct_light(const Call& call) {
  ExactImage image;
  for (const CameraView& view : call.scenery.camera_views) {
    add_view(call, view, image);
    call.monitor.poll(0);
  }
  return image;
}

}  // namespace amplux
