// The direct light of point sources, from one ray for each source and view.
#include "solve/direct/direct_light.hpp"
#include "solve/direct/gas_transmission.hpp"
#include "solve/direct/point_quadrature.hpp"

namespace amplux {
namespace {

// The most copies of one source that a camera may see in a model that repeats.
constexpr double kMostReplicas = 1e7;

// A source as one camera, or one of its mirror images, sees it.
struct Sighting {
  const PointSource* source;
  std::vector<std::int32_t> pixels;  // that show it; several, in a model that repeats
  std::int64_t ray;                  // -1 if its light misses the grid
};

std::vector<std::int32_t> pixels_showing(const RunContext& context, const CameraView& view,
                                         Vec3 position) {
  const Replicas& replicas = view.replicas;
  const ImagePoint place = view.place(position);
  const IntegerRange rows = replicas.rows(place, view.size());
  std::vector<std::int32_t> pixels;
  double seen = rows.count;
  for (std::int64_t i = 0; static_cast<double>(i) < rows.count; ++i) {
    const ImagePoint start =
        Replicas::step(place, rows.first + static_cast<double>(i), replicas.outer);
    const IntegerRange copies = replicas.in_row(start, view.size());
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

// By band, the share of a source's luminosity that is transmitted. `columns` are those of its ray,
// as Columns defines them, and empty if the ray misses the grid.
std::map<std::int32_t, double> transmitted(const RunContext& context, const PointSource& source,
                                           const std::vector<double>& columns) {
  if (!source.spectrum) return {{0, columns.empty() ? 1 : std::exp(-columns.front())}};
  const GroupSampler& sampler = context.emitters.samplers().at(source.spectrum.get());
  const MixtureView dust = context.matter.dust();
  std::map<std::int32_t, double> by_band;
  std::int64_t group = sampler.first();
  for (const double share : sampler.shares()) {
    double tau = columns.empty() ? 0 : columns.front();
    for (std::int32_t kind = 0; !columns.empty() && kind < dust.kind_count; ++kind) {
      const Opacity opacity = dust.opacity[group * dust.kind_count + kind];
      tau += columns[kind + 1] * (double{opacity.absorption} + opacity.scattering);
    }
    const std::int32_t band = context.params.groups[group++].bin;
    if (share == 0) continue;
    by_band.try_emplace(by_band.end(), band, 0)->second +=
        sampler.in_range() * share * std::exp(-tau);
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
  const Columns of_rays = moving ? Columns{} : measure_columns(context, rays, uncounted);
  const ImageLayout layout = context.images();
  for (const Sighting& seen : sightings) {
    std::vector<double> columns;
    for (std::size_t i = 0; seen.ray >= 0 && i < of_rays.size(); ++i) {
      columns.push_back(of_rays[i][seen.ray]);
    }
    const SourceSite* const ray = seen.ray < 0 ? nullptr : &rays[seen.ray];
    for (const auto& [band, share] :
         moving ? transmitted_by_gas(context, *seen.source, view.direction, ray)
                : transmitted(context, *seen.source, columns)) {
      const double intensity = seen.source->luminosity / (4 * kPi) * share;
      for (const std::int32_t pixel : seen.pixels) {
        image[layout.bin(0, band, pixel)] += intensity;
        if (layout.spectral) image[layout.bin(0, band, layout.sum_slot(view.index))] += intensity;
      }
    }
  }
}

}  // namespace

ExactImage point_source_light(const RunContext& context) {
  ExactImage image;
  for (const CameraView& view : context.params.camera_views) {
    add_view(context, view, image);
    context.monitor.poll(0);
  }
  return image;
}

}  // namespace amplux
