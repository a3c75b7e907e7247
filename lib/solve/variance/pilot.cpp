#include "solve/variance/pilot.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "grid/view/cylindrical_view.hpp"
#include "grid/view/spherical_view.hpp"
#include "solve/variance/importance.hpp"

namespace amplux {
namespace {

// Each pilot run follows this share of the run's histories, within these bounds. A run too short
// for the least gets none.
constexpr std::int64_t kRunOverPilot = 128;
constexpr std::int64_t kLeastPilot = 512;
constexpr std::int64_t kMostPilot = 1 << 13;
constexpr double kMostPilotWork = 4e7;
// With wavelengths, every bin needs scores of its own, and a history costs more.
constexpr double kSpectralPilots = 16;

// The first look: a few forced flights from the sources.
constexpr std::int64_t kGlanceHistories = 128;
constexpr std::int32_t kGlanceOrders = 3;

// A pilot's packets end here, so that a thick cell cannot hold the pilot up.
constexpr std::int32_t kPilotOrders = 400;
constexpr std::int32_t kPilotOrdersWithGain = 32;

// The pilot's own roulette is mild, so that it sees what the run's roulette will act on.
constexpr double kScoutRoulette = 1e-2;

// The share of stops that is spread evenly along the path. Each flight can double a weight by it,
// so after the first it is smaller than the paper's.
constexpr float kStretch = 0.5F;
constexpr float kLaterStretch = 0.125F;

// With cameras, splitting in faint regions may add this share to the collisions.
constexpr double kExtraCollisions = 1;

// The multiplication below which an order of scattering is much fainter than the one before.
constexpr double kShortHistories = 0.6;

template <class View>
bool is_all_rings(const GridView& grid) {
  return !static_cast<const View*>(grid.other)->sectors.has_walls;
}

// Whether the light is the same after any turn about the z axis.
bool is_axisymmetric(const Model& model) {
  const GridView& grid = model.grid->view();
  const bool rings = grid.kind == GridKind::kSpherical ? is_all_rings<SphericalView>(grid)
                                                       : grid.kind == GridKind::kCylindrical &&
                                                             is_all_rings<CylindricalView>(grid);
  const Sources& sources = model.sources;
  const auto on_axis = [](const PointSource& s) { return s.position.x == 0 && s.position.y == 0; };
  return rings && model.boundaries.are_open() && sources.beams().empty() &&
         sources.distant().empty() &&
         std::all_of(sources.points().begin(), sources.points().end(), on_axis);
}

struct Trial {
  std::int64_t histories = 0;
  WorkCounters work;
  PilotTallies pilot_tallies{};
  PixelTally pixels;

  double cost() const { return histories > 0 ? work.cost() / static_cast<double>(histories) : 0; }
};

class Pilot {
 public:
  Pilot(const RunContext& context, const std::optional<Measurement>& k)
      : context_(context),
        method_(context.method),
        gain_(context.matter.has(Trait::kGain)),
        spectral_(!context.params.groups.empty()),
        k_(k) {
    TransportPolicy plan = plain_plan(true);
    plan.last_order = kGlanceOrders;
    plan.first_stretch = plan.later_stretch = 0;
    const Trial glance = fly(plan, kGlanceHistories, false);
    const PilotTallies& seen = glance.pilot_tallies;
    const double flights = std::max(1.0, static_cast<double>(glance.work.flights));
    scattering_chance_ = coarse_share(seen.scattering_chance / flights);
    // With w2 = a w1 and w3 = a^2 w1, the later weights are (a + a^2) w1.
    const double later =
        seen.first_collisions > 0 ? seen.later_collisions / seen.first_collisions : 0;
    albedo_ = coarse_share(std::sqrt(0.25 + later) - 0.5);
    flight_cost_ = glance.work.cost() / flights;
    context_.log.debug("a flight scatters with the chance ", scattering_chance_, " and keeps ",
                       albedo_, " of its weight");
  }

  // The paper's rule of thumb: force scattering, unless scattering dominates a thick medium.
  bool rule_of_thumb() const {
    return context_.matter.has(Trait::kNegativeExtinction) || scattering_chance_ < 0.7 ||
           (albedo_ < 0.5 && scattering_chance_ < 0.97);
  }

  // Whether the other variant could be the better one. With gain a pilot cannot tell, since it
  // misses the rare large weights.
  bool is_open_question() const {
    return !gain_ && !spectral_ && !context_.cameras.all().empty() && scattering_chance_ > 0.15 &&
           scattering_chance_ < 0.995;
  }

  // 0 for no pilot run.
  std::int64_t size_for(std::int64_t histories) const {
    if (!method_.importance_sampling || scattering_chance_ == 0) return 0;
    const double limit = context_.options.max_seconds;
    const double most = (spectral_ ? kSpectralPilots : 1) * kMostPilotWork;
    const double work = limit > 0 ? std::min(most, limit * kWorkPerSecond / kRunOverPilot) : most;
    const auto affordable = static_cast<std::int64_t>(work / cost_guess());
    const std::int64_t size =
        std::min({histories / kRunOverPilot, (spectral_ ? 4 : 1) * kMostPilot, affordable});
    return size < kLeastPilot ? 0 : size;
  }

  RunPlan without_maps(bool forced) const {
    RunPlan strategy{plain_plan(forced), {}, {}, cost_guess(), {}};
    control_population(method_, gain_, k_, strategy.plan);
    return strategy;
  }

  RunPlan with_maps(bool forced, std::int64_t size) {
    RunPlan strategy = without_maps(forced);
    TransportPolicy& plan = strategy.plan;
    TransportPolicy scout = plain_plan(forced);
    scout.roulette_below = gain_ ? kPlainRoulette : kScoutRoulette;
    const Trial trial = fly(scout, size, true);
    if (trial.histories < size) return strategy;
    if (forced) plan.stops = stops_for(trial.work);
    strategy.cost_per_history = trial.cost();
    if (!method_.roulette) return strategy;

    if (!spectral_) map_weights(trial, strategy);
    // With negative extinction a ray may brighten again, so none can be given up on its way.
    if (!context_.matter.has(Trait::kNegativeExtinction)) {
      strategy.inverse_faint_score =
          spectral_
              ? inverse_faint_scores_by_band(context_.cameras, trial_images(), trial.pixels, size)
              : inverse_faint_scores(context_.cameras, trial.pixels, size);
      for (double& inverse : strategy.inverse_faint_score) inverse *= plan.stops;
      plan.inverse_faint_score = strategy.inverse_faint_score.data();
    }
    return strategy;
  }

  // The strategy with the smaller product of variance and work.
  RunPlan better_of(RunPlan a, RunPlan b, std::int64_t size) {
    const Trial first = fly(a.plan, size, true);
    const Trial second = fly(b.plan, size, true);
    if (first.histories < size || second.histories < size) return a;
    a.cost_per_history = first.cost();
    b.cost_per_history = second.cost();
    const Cameras& cameras = context_.cameras;
    const double ratio =
        image_variance(cameras, first.pixels, size, second.pixels, size) * first.cost() /
        (image_variance(cameras, second.pixels, size, first.pixels, size) * second.cost());
    context_.log.debug("variance times work is ", ratio, " times as large ",
                       a.plan.forced ? "with" : "without", " forced scattering");
    return ratio > 1.01 ? std::move(b) : std::move(a);
  }

 private:
  // Rounded, since the last bits of a sum depend on the number of threads.
  static double coarse_share(double share) {
    if (!(share < 1)) return 1;
    return share < 0.125 ? coarsened(share) : std::round(share * 256) / 256;
  }

  double cost_guess() const {
    const double cameras = static_cast<double>(context_.params.camera_views.size());
    return flight_cost_ * (1 + cameras / 2) * std::min(30.0, 1 + 2 / (1 - albedo_));
  }

  TransportPolicy plain_plan(bool forced) const {
    TransportPolicy plan;
    plan.life_cycle = method_.life_cycle;
    plan.forced = forced;
    plan.turns_cameras =
        spectral_ && method_.importance_sampling && is_axisymmetric(context_.model);
    plan.roulette_below = method_.roulette ? kPlainRoulette : 0;
    if (method_.path_stretching) {
      plan.first_stretch = kStretch;
      plan.later_stretch = method_.importance_sampling ? kLaterStretch : kStretch;
    }
    return plan;
  }

  void map_weights(const Trial& trial, RunPlan& strategy) const {
    TransportPolicy& plan = strategy.plan;
    const bool spreads = !gain_ && !context_.cameras.all().empty();
    strategy.typical_weight = typical_weights(trial.pilot_tallies, spreads ? kExtraCollisions : 0);
    plan.typical_weight = strategy.typical_weight.data();
    // Far from critical, a history is a few flights long, and the map serves as it does without
    // gain.
    const bool long_histories = gain_ && !(k_ && k_->value < kShortHistories);
    plan.level_is_at_most_first = long_histories;
    // A packet is worth its next flight if the collision after that has a typical weight.
    if (!long_histories && plan.typical_weight != nullptr) {
      plan.roulette_below = std::min(4.0, (plan.forced ? 1 : 0.5) / albedo_);
      plan.splits_by_map = spreads;
    }
  }

  // With wavelengths, a pilot keeps only each camera's sums.
  ImageLayout trial_images() const {
    ImageLayout images = context_.images();
    images.stokes = 1;
    images.polarized = false;
    if (spectral_) images.pixels = 0;
    return images;
  }

  // As many as together cost what the flight itself does.
  int stops_for(const WorkCounters& work) const {
    if (context_.cameras.all().empty() || context_.matter.has(Trait::kNegativeExtinction)) return 1;
    const auto flights = static_cast<double>(std::max<std::int64_t>(work.flights, 1));
    const double each = std::max(work.cost() / flights - flight_cost_, 0.0) + 40;
    return std::clamp(static_cast<int>(std::lround(flight_cost_ / each)), 1, kMostStops);
  }

  Trial fly(TransportPolicy plan, std::int64_t histories, bool with_cameras) {
    plan.is_pilot = true;
    plan.last_order = std::min(plan.last_order, gain_ ? kPilotOrdersWithGain : kPilotOrders);
    KernelArgs args = context_.args(plan, kPilotStreams);
    if (!with_cameras) args.scene.camera_count = 0;
    if (with_cameras) args.scene.images = trial_images();
    // No choice changes the direct light. That of dust tells which of its rays matter.
    const bool dust = with_cameras && context_.image_parts() == ImageParts::kWithDust;
    args.scene.peels_off_launches = dust;
    const int workers = context_.engine.workers();
    Trial trial;
    trial.pixels =
        PixelTally(args.scene.images.bins(), dust ? ImageParts::kWithDust : ImageParts::kScattered,
                   context_.options.threads);
    PixelBatch batch(trial.pixels, workers, context_.options.threads, context_.ranks());
    args.pixels = batch.sink();
    if (context_.monitor.stop()) return trial;
    const SharedBatch report = context_.follow(args, flown_, histories, 0);
    flown_ += histories;
    if (report.abandoned > 0) return trial;
    batch.commit(trial.pixels, workers);
    batch.settle(trial.pixels);
    trial.histories = report.work.histories;
    trial.work = report.work;
    trial.pilot_tallies = context_.pilot_tallies();
    return trial;
  }

  const RunContext& context_;
  const Method& method_;
  bool gain_;
  bool spectral_;  // one map of the weights, and one trial of the images, would not suit all bins
  std::optional<Measurement> k_;
  std::int64_t flown_ = 0;
  double scattering_chance_ = 0;
  double albedo_ = 0;  // the share of its weight that a flight passes on to the next
  double flight_cost_ = 0;
};

}  // namespace

void control_population(const Method& method, bool gain, const std::optional<Measurement>& k,
                        TransportPolicy& plan) {
  const bool splits = gain && method.population_control;
  if (method.roulette && (splits || method.importance_sampling)) {
    plan.roulette_below = splits ? 0.5 : 1.0 / 16;
  }
  // The variance is finite if this exceeds v / (1 - k^2), v being that of one flight's growth.
  if (splits) plan.population = std::min(0x1p16, coarsened(256 / (1 - (k ? k->value : 0.99))));
}

RunPlan life_cycle_for(const RunContext& context, std::int64_t histories,
                       const std::optional<Measurement>& k) {
  Pilot pilot(context, k);
  const bool forced = context.method.forced.value_or(pilot.rule_of_thumb());
  const std::int64_t size = pilot.size_for(histories);
  if (size == 0) return pilot.without_maps(forced);
  RunPlan favourite = pilot.with_maps(forced, size);
  if (context.method.forced || !pilot.is_open_question()) return favourite;
  return pilot.better_of(std::move(favourite), pilot.with_maps(!forced, size), size);
}

}  // namespace amplux
