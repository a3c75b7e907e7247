#include "solve/audit/illumination.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "exec/cancel.hpp"
#include "source/aiming.hpp"
#include "transport/physics/opacities.hpp"

namespace amplux {
namespace {

constexpr int kLaunches = 128;  // and the rays to a feature, from sources and from scatterings each
constexpr int kOrders = 16;     // of scattering
constexpr int kMostLegs = 16;   // crossings of the box by one ray
constexpr double kMostTau = 600;

// Past the streams of any pilot run.
constexpr std::uint64_t kStreams = kPilotStreams + (std::uint64_t{1} << 60U);

// A collision point, the mean weight that scatters there, and the mean number of packets of a run.
struct Scattering {
  SourceSite site;
  double weight, packets;
};

// A line through a sphere, and the mean weight and number of a history's packets along it.
struct FeatureRay {
  LaunchLine line;
  Sphere sphere;
  std::int32_t group;
  double weight, packets;
  bool is_forced;  // a forced flight crosses the whole grid, and a free one ends where it scatters
  bool is_aimed = false;
  bool is_line = false;  // molecules emitted it
};

class Illuminator {
 public:
  Illuminator(const RunContext& context, const TransportPolicy& policy)
      : context_(context), policy_(policy) {}

  double first_scattered() const { return first_scattered_; }

  std::array<Illumination, kRoutes> illuminate(const SmallFeature& feature) {
    std::array<Illumination, kRoutes> routes{};
    add_direct_light(feature, routes);
    add_scattered_light(feature, routes[kScatteredRoute]);
    return routes;
  }

  // As density_of_heavy_packets(). The launches of a volume emitter could all miss the few mean
  // free paths about the cell, so its light is also found from points that are drawn there.
  double heavy_density(std::int32_t cell, double least_weight, double most_visits) {
    const double size = std::cbrt(grid_.volume(cell));
    const double radius = 1e-4 * size;
    const auto point = [&] {
      const Vec3 part{next_uniform(random_), next_uniform(random_), next_uniform(random_)};
      return Sphere{grid_.view().point_in(cell, part), radius};
    };
    const auto heavy = [&](const std::optional<FeatureRay>& ray) {
      const Illumination light = ray ? light_of(*ray, {}) : Illumination{};
      const bool is_rare =
          kLaunches * light.visits * size * size < most_visits * kPi * radius * radius;
      return is_rare && light.arriving > least_weight * light.visits ? light.arriving : 0;
    };
    double from_volumes = 0;
    double from_others = 0;
    double from_nearby = 0;
    for (int i = 0; i < kLaunches; ++i) {
      const Emission emission = launch(i);
      const Emitter& emitter = *emission.emitter;
      const bool in_volume = emitter.kind == EmitterKind::kVolume;
      (in_volume ? from_volumes : from_others) += heavy(ray_from(emission, point()));
      if (in_volume) from_nearby += heavy(ray_from_nearby(emitter, point(), size / 16));
    }
    return (from_others + std::max(from_volumes, from_nearby)) / (kPi * radius * radius);
  }

  // Takes some launches through forced flights, without roulette.
  void follow_scatterings() {
    if (context_.matter.grey().view().two_stream) return;
    std::vector<Scattering> flying;
    std::vector<double> full_weights;  // below which roulette would thin a run's packets out
    for (int i = 0; i < kLaunches; ++i) {
      const Emission emission = emit_aimed(sources_, grid_.view(), grid_.bounds(), boundaries_,
                                           block(i, 0), block(i, 1), random_);
      if (!emission.enters) continue;
      const SourceSite site = site_of(emission, grid_.view(), grid_.bounds());
      flying.push_back({site, site.weight / kLaunches, 0});
      full_weights.push_back(flying.back().weight);
    }
    TransportPolicy forced;
    forced.forced = true;
    KernelArgs args = context_.args(forced, kStreams);
    args.scene.camera_count = 0;
    for (int order = 0; order < kOrders && !flying.empty(); ++order) {
      cancellation_point();
      Buffer<SourceSite> sites("the sites of an audit", static_cast<std::int64_t>(flying.size()));
      for (std::int64_t i = 0; i < sites.size(); ++i) sites[i] = flying[i].site;
      args.streams += kLaunches;
      context_.engine.run_sites(Task::kFlySites, args, sites.data(), sites.size());
      std::size_t kept = 0;
      for (std::int64_t i = 0; i < sites.size(); ++i) {
        const double weight = flying[i].weight * sites[i].weight;
        if (!(weight > 0 && is_finite(weight))) continue;
        const bool is_certain = order == 0 && (policy_.forced || policy_.forces_first);
        full_weights[kept] = is_certain ? std::min(weight, full_weights[i]) : full_weights[i];
        const double packets = std::min(1.0, weight / full_weights[kept]) / kLaunches;
        scatterings_.push_back(flying[kept++] = {sites[i], weight, packets});
        if (order == 0) first_scattered_ += weight;
      }
      flying.resize(kept);
    }
  }

 private:
  RandomBlock block(int launch, std::uint64_t number) const {
    return random_block(context_.method.seed, kStreams + launch, number);
  }
  std::size_t any_of(std::size_t count) {
    return static_cast<std::size_t>((1 - next_uniform(random_)) * static_cast<double>(count));
  }

  void add_direct_light(const SmallFeature& feature, std::array<Illumination, kRoutes>& routes) {
    for (int i = 0; i < kLaunches; ++i) {
      if (const auto ray = ray_from(launch(i), feature.sphere))
        routes[ray->is_aimed ? kAimedRoute : kDirectRoute].add(light_of(*ray, feature));
    }
  }

  Emission launch(int number) {
    return emit(sources_, grid_.bounds(), boundaries_, block(number, 0), block(number, 1), random_);
  }

  // A ray from the source of one of kLaunches launches to a sphere or to one of its images.
  std::optional<FeatureRay> ray_from(const Emission& emission, const Sphere& target) {
    const Emitter& emitter = *emission.emitter;
    // A pencil beam has one line, which every launch follows.
    if (emitter.extent == 0) return {};
    // All distant light that reaches the feature comes along a line through the feature itself.
    const std::vector<Sphere> images =
        emitter.is_distant() ? std::vector{target} : images_of(target, context_.model, true);
    const Sphere& sphere = images[any_of(images.size())];
    LaunchLine line =
        line_through(sphere, emitter, origin_of(emission, grid_.view(), grid_.bounds()), random_);
    Vec3 start;
    const bool is_straight = is_launched(emitter, grid_.bounds(), boundaries_, line, start);
    if (!emitter.is_distant() && !is_straight) return {};
    const double density = aimed_density(sphere, emitter, line);
    const double share = static_cast<double>(images.size()) / (kLaunches * density);
    if (!(share > 0 && is_finite(share))) return {};
    double aimed = 0;
    for (int a = 0; a < sources_.aim_count; ++a) {
      const Aim& other = sources_.aims[a];
      if (emitter.aims_at(a) && meets(other.sphere, emitter, line))
        aimed += other.chance * aimed_density(other.sphere, emitter, line);
    }
    if (emitter.is_distant()) {
      if (!is_straight && boundaries_.repeating_axes() > 0) aimed = 0;
      line.origin = line.origin - distance_to_sky(line) * line.direction;
    }
    const double weight = site_of(emission, grid_.view(), grid_.bounds()).weight;
    return FeatureRay{line,
                      sphere,
                      emission.group,
                      weight * share,
                      share * (1 + aimed),
                      policy_.forced || policy_.forces_first,
                      aimed > 0,
                      sources_.has_spectra && emitter.is_gas()};
  }

  // A ray to a sphere from a point at a distance between `nearest` and the size of the model, with
  // as many points in each octave. It stands for one of kLaunches of a volume emitter's.
  std::optional<FeatureRay> ray_from_nearby(const Emitter& emitter, const Sphere& target,
                                            double nearest) {
    const double range = std::log(norm(grid_.bounds().size()) / nearest);
    const double distance = nearest * std::exp(range * next_uniform(random_));
    const Vec3 origin =
        target.center + distance * tilted({0, 0, 1}, 2 * next_uniform(random_), random_);
    const std::int32_t cell = grid_.cell_at(origin);
    if (cell == kNoCell || !(emitter.cell_shares[cell] > 0)) return {};
    Emission emission = emission_of(emitter, random_);
    emit_from_cell(cell, random_, emission);
    const double launches = launch_share(emitter.cell_shares[cell], emitter.emitting_cells) * 4 *
                            kPi * std::pow(distance, 3) * range / grid_.volume(cell);
    const double share = launches * 0.5 * cap_of(target, origin) / kLaunches;
    return FeatureRay{{origin, towards(target, origin)},
                      target,
                      emission.group,
                      emission.weight * share,
                      share,
                      policy_.forced || policy_.forces_first,
                      false,
                      sources_.has_spectra && emitter.is_gas()};
  }

  // How far back along a line all of the model and its images lie ahead.
  double distance_to_sky(const LaunchLine& line) const {
    double slope = kLeastComponent;
    for (int axis = 0; axis < 3; ++axis) {
      if (!boundaries_.repeats(axis)) slope = std::max(slope, std::fabs(line.direction[axis]));
    }
    return (norm(line.origin - grid_.bounds().lower) + 3 * norm(grid_.bounds().size())) / slope;
  }

  // Draws the collision points by the light that they send towards the feature.
  void add_scattered_light(const SmallFeature& feature, Illumination& sum) {
    const std::vector<Sphere> images = images_of(feature.sphere, context_.model, true);
    std::vector<std::pair<const Sphere*, double>> seen;  // an image, and its share of the sky
    double total = 0;
    for (const Scattering& from : scatterings_) {
      const Sphere& sphere = images[any_of(images.size())];
      const double cap = cap_of(sphere, from.site.position);
      const bool is_inside = feature.is_clump() ? cap == 2 : from.site.cell == feature.cell;
      seen.emplace_back(&sphere, is_inside ? 0 : 0.5 * cap * static_cast<double>(images.size()));
      total += from.weight * seen.back().second;
    }
    if (!(total > 0 && is_finite(total))) return;
    const Emitter isotropic{EmitterKind::kInnerPoint};
    const double weight = total / kLaunches;
    double owed = 0.5;
    for (std::size_t i = 0; i < scatterings_.size(); ++i) {
      const Scattering& from = scatterings_[i];
      owed += from.weight * seen[i].second / weight;
      while (owed >= 1) {
        --owed;
        const Sphere& sphere = *seen[i].first;
        const LaunchLine line = line_through(sphere, isotropic, from.site.position, random_);
        sum.add(light_of({line, sphere, from.site.group, weight,
                          weight * from.packets / from.weight, policy_.forced},
                         feature));
      }
    }
  }

  // What a ray brings to a feature's matter; or, without a feature, to its sphere.
  Illumination light_of(const FeatureRay& ray, const std::optional<SmallFeature>& feature) const {
    LaunchLine line = ray.line;
    const Sphere& sphere = ray.sphere;
    cancellation_point();
    const Vec3 ahead = sphere.center - line.origin;
    const Vec3 aside = cross(ahead, line.direction);
    const double half = std::sqrt(std::max(sphere.radius * sphere.radius - dot(aside, aside), 0.0));
    const double middle = dot(ahead, line.direction);
    Vec3 first = line.origin;
    if (!boundaries_.unfolded(grid_.bounds()).enter(first, line.direction)) return {};
    double done = norm(first - line.origin);
    if (!boundaries_.enter(grid_.bounds(), line.origin, line.direction)) return {};

    struct Tau {
      double absorption = 0, scattering = 0;
    };
    std::array<Tau, 3> tau;  // before, within and after the feature
    const MediumView grey = context_.matter.grey().view();
    const MixtureView dust = context_.matter.dust();
    const auto cross_cell = [&](std::int32_t cell, double entry, double length) {
      Opacities kappa = opacities_at(grey, dust, cell, ray.group);
      if (ray.is_line)
        kappa.absorption += context_.params.doppler->view().molecules.most_absorption(cell);
      const double before = std::clamp(middle - half - (done + entry), 0.0, length);
      const double after =
          std::clamp(done + entry + length - (middle + half), 0.0, length - before);
      std::array lengths{before, length - before - after, after};
      if (feature && !feature->is_clump() && cell != feature->cell) {
        const bool is_past = tau[1].absorption != 0 || tau[1].scattering != 0;
        lengths[is_past ? 2 : 0] += std::exchange(lengths[1], 0);
      }
      for (std::size_t part = 0; part < tau.size(); ++part) {
        tau[part].absorption += kappa.absorption * lengths[part];
        tau[part].scattering += kappa.scattering * lengths[part];
      }
      if (lengths[1] > 0 && gas_.traits != 0) {
        const Opacity gas = gas_.most_amplifying(cell);
        tau[1].absorption += gas.absorption * lengths[1];
        tau[1].scattering += gas.scattering * lengths[1];
      }
    };
    for (int leg = 0; leg < kMostLegs; ++leg) {
      grid_.walk(line.origin, to_direction(line.direction), cross_cell);
      Exit exit = exit_from(grid_.bounds(), line.origin, line.direction);
      done += norm(exit.position - line.origin);
      if (boundaries_.is_open(exit.axis, exit.side) || done > middle + half) break;
      boundaries_.pass(grid_.bounds(), exit, line.direction);
      line.origin = exit.position;
    }

    const auto [before, within, after] = tau;
    if (feature && within.absorption == 0 && within.scattering == 0) return {};
    const auto left = [](double depth) { return std::exp(std::min(-depth, kMostTau)); };
    const double copies = feature ? std::max(feature->copies, 1.0) : 1;
    const double reaching = before.absorption + before.scattering;
    const double extinction = within.absorption + within.scattering;
    // The integral of the light along the feature, over that of the light that enters it.
    const double size = std::max(std::fabs(extinction), 1e-300);
    const double mean = -std::expm1(-size) / size;
    const double inside = reaching + std::min(extinction, 0.0);
    const double exchanging = copies * ray.weight * mean * left(inside + after.absorption);
    return {copies * ray.packets * (ray.is_forced ? 1 : left(before.scattering)),
            copies * ray.weight * left(reaching), exchanging * std::fabs(within.absorption),
            exchanging * within.scattering};
  }

  const RunContext& context_;
  const TransportPolicy& policy_;
  const Grid& grid_ = context_.grid;
  const Boundaries& boundaries_ = context_.model.boundaries;
  EmittersView sources_ = context_.emitters.view();
  GasBounds gas_ = context_.params.doppler ? context_.params.doppler->bounds() : GasBounds{};
  std::uint64_t random_ = join_words(block(0, 2).a, block(0, 2).b);
  std::vector<Scattering> scatterings_;
  double first_scattered_ = 0;
};

}  // namespace

Illuminations illuminate_features(const RunContext& context, const TransportPolicy& policy) {
  Illuminator illuminator(context, policy);
  if (context.matter.has(Trait::kScattering) || context.model.boundaries.floor_albedo > 0)
    illuminator.follow_scatterings();
  Illuminations found{{}, illuminator.first_scattered()};
  for (const SmallFeature& feature : context.params.features)
    found.by_feature.push_back(illuminator.illuminate(feature));
  return found;
}

double density_of_heavy_packets(const RunContext& context, const TransportPolicy& policy,
                                std::int32_t cell, double least_weight, double most_visits) {
  return Illuminator(context, policy).heavy_density(cell, least_weight, most_visits);
}

}  // namespace amplux
