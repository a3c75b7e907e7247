// The direct light of stars of finite radius, by quadrature over their disks.
#include "solve/direct/point_quadrature.hpp"
#include "transport/physics/scoring.hpp"

namespace amplux {
namespace {

// The quadrature may take this share of the work of the histories, and at least about the work of
// setting up a run.
constexpr double kShareOfWork = 0.1;
constexpr double kLeastWork = 6e7;
// In a sample, more points than this on each pixel of a star's disk gain little.
constexpr double kEnoughPoints = 64;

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

// Adds the light of the points, each of which stands for the share `part` of the star.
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

DirectLightPlan plan_star_light(const RunContext& context, double histories,
                                double cost_per_history) {
  if (context.params.groups.empty() || context.params.doppler) return {};
  double stars = 0;
  double pixels = 1;  // the most that a disk covers
  for (const PointSource& source : context.sources.points()) {
    if (!is_star(source)) continue;
    stars += 1;
    for (const CameraView& view : context.params.camera_views) {
      // The lattice could pass by a small amplifier, which the launches' rays are aimed at.
      const SourceOutline outline{view, {source.position, source.radius}};
      if (outline.aim_count(context.emitters.view()) > 0) return {};
      pixels = std::max(pixels, kPi * source.radius * source.radius / view.local_pixel_area());
    }
  }
  if (stars == 0) return {};
  const ImageLayout images = context.images();
  const SampleBudget budget{histories,
                            std::max(kShareOfWork * histories * cost_per_history, kLeastWork)};
  const double sample = kSampleCost * images.bands * images.slots();
  const double point = stars * cost_of_point(context, context.params.groups.size());
  const double enough = std::ceil(kEnoughPoints * pixels);
  const double points = std::min(enough, std::floor((budget.work_per_sample() - sample) / point));
  const double histories_per_sample = budget.histories_per_sample(sample + points * point);
  // Launches are better if more of them would score in a bin.
  if (points < 1 || (points < enough && stars * points * images.bands < histories_per_sample / 2)) {
    return {};
  }
  return {static_cast<std::int64_t>(points), histories_per_sample};
}

CatchUp start_star_light(const RunContext& context, const DirectLightPlan& plan, KernelArgs& args,
                         DirectTallies& tallies) {
  args.policy.stars_by_quadrature = true;
  return repeat_samples(
      context, plan, tallies.sources, false, [&](std::int64_t number, QuadratureSample& sums) {
        WorkCounters work;
        std::int64_t index = 0;
        for (const PointSource& star : context.sources.points()) {
          if (!is_star(star)) continue;
          const RandomBlock shift = random_block(
              context.method.seed, kStarStreams + static_cast<std::uint64_t>(number), index);
          for_own_chunks(context, number + index++, plan.points, [&](int /*chunk*/, Range range) {
            score_star(context, star, points_on_star(context, star, shift, range, work),
                       1 / static_cast<double>(plan.points), sums.light);
          });
        }
        return work;
      });
}

}  // namespace

const DirectLightEstimator kStarLight{plan_star_light, start_star_light};

}  // namespace amplux
