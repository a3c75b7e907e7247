#include "solve/variance/pilot.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "grid/view/cylindrical_view.hpp"
#include "grid/view/spherical_view.hpp"
#include "solve/variance/importance.hpp"

namespace amplux {
namespace {

// A run has kRunOverPilot times the histories of each pilot run, within these bounds. A run too
// short for the least has no pilot run.
constexpr std::int64_t kRunOverPilot = 128;
constexpr std::int64_t kLeastPilot = 512;
constexpr std::int64_t kMostPilot = 1 << 13;
constexpr double kMostPilotWork = 4e7;
// With wavelengths, every bin needs scores of its own, and a history costs more.
constexpr double kSpectralPilots = 16;

// The preview, which every run has: a few forced flights from the sources.
constexpr std::int64_t kPreviewHistories = 128;
constexpr std::int32_t kPreviewOrders = 3;

// A pilot run ends its packets at this order of scattering, so that thick cells cannot hold it up.
constexpr std::int32_t kPilotOrders = 400;
constexpr std::int32_t kPilotOrdersWithGain = 32;

// The pilot's own roulette is mild, so that it sees what the run's roulette will act on.
constexpr double kPilotRoulette = 1e-2;

// Path-length stretching: the share of collision points that is spread evenly over the optical
// depth of the path. Each flight can double a weight by it, so after the first it is below the 1/2
// of Baes et al. (2022).
constexpr float kStretch = 0.5F;
constexpr float kLaterStretch = 0.125F;

// With cameras, splitting in faint regions may add this share to the collisions.
constexpr double kExtraCollisions = 1;

// Below this k, each order of scattering is much fainter than the one before.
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

// What one pilot run measured.
struct PilotRun {
  WorkCounters work;  // all 0 if it was stopped
  PilotTallies pilot_tallies{};
  PixelTally pixels;

  double cost() const { return work.cost() / static_cast<double>(work.histories); }
};

// Makes the preview when it is constructed, and pilot runs on demand.
class Pilot {
 public:
  Pilot(const RunContext& context, const std::optional<Measurement>& k) : context_(context), k_(k) {
    TransportPolicy policy = plain_policy(true);
    policy.last_order = kPreviewOrders;
    policy.first_stretch = policy.later_stretch = 0;
    const PilotRun preview = fly(policy, kPreviewHistories, false);
    const PilotTallies& seen = preview.pilot_tallies;
    const double flights = std::max(1.0, static_cast<double>(preview.work.flights));
    scattering_chance_ = coarse_share(seen.scattering_chance / flights);
    // The orders have the weights w, a w and a^2 w, so later / first = a + a^2. That is solved for
    // a.
    const double later =
        seen.first_collisions > 0 ? seen.later_collisions / seen.first_collisions : 0;
    albedo_ = coarse_share(std::sqrt(0.25 + later) - 0.5);
    flight_cost_ = preview.work.cost() / flights;
    context_.log.debug("a flight scatters with the chance ", scattering_chance_, " and keeps ",
                       albedo_, " of its weight");
  }

  // Baes et al. (2022): force scattering, unless scattering dominates a thick medium.
  bool rule_of_thumb() const {
    return context_.matter.has(Trait::kNegativeExtinction) || scattering_chance_ < 0.7 ||
           (albedo_ < 0.5 && scattering_chance_ < 0.97);
  }

  // Whether the rule could be wrong. With gain a pilot run cannot tell, since it misses the rare
  // large weights.
  bool is_open_question() const {
    return !gain_ && !spectral_ && !context_.cameras.all().empty() && scattering_chance_ > 0.15 &&
           scattering_chance_ < 0.995;
  }

  // The histories of a pilot run; 0 for none.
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
    RunPlan run_plan{plain_policy(forced), {}, {}, cost_guess(), {}};
    control_population(method_, gain_, k_, run_plan.policy);
    return run_plan;
  }

  // With the maps of importance.hpp, from a pilot run of `size` histories.
  RunPlan with_maps(bool forced, std::int64_t size) {
    RunPlan run_plan = without_maps(forced);
    TransportPolicy& policy = run_plan.policy;
    TransportPolicy pilot_policy = plain_policy(forced);
    pilot_policy.roulette_below = gain_ ? kPlainRoulette : kPilotRoulette;
    const PilotRun run = fly(pilot_policy, size, true);
    if (run.work.histories < size) return run_plan;
    if (forced) policy.forced_collisions = collision_points_for(run.work);
    run_plan.cost_per_history = run.cost();
    if (!method_.roulette) return run_plan;

    if (!spectral_) map_weights(run, run_plan);
    // With negative extinction a ray may brighten again, so none can be given up on its way.
    if (!context_.matter.has(Trait::kNegativeExtinction)) {
      run_plan.inverse_faint_score =
          spectral_
              ? inverse_faint_scores_by_band(context_.cameras, pilot_images(), run.pixels, size)
              : inverse_faint_scores(context_.cameras, run.pixels, size);
      for (double& inverse : run_plan.inverse_faint_score) inverse *= policy.forced_collisions;
      policy.inverse_faint_score = run_plan.inverse_faint_score.data();
    }
    return run_plan;
  }

  // The plan with the smaller product of variance and work.
  RunPlan better_of(RunPlan a, RunPlan b, std::int64_t size) {
    const PilotRun first = fly(a.policy, size, true);
    const PilotRun second = fly(b.policy, size, true);
    if (first.work.histories < size || second.work.histories < size) return a;
    a.cost_per_history = first.cost();
    b.cost_per_history = second.cost();
    const Cameras& cameras = context_.cameras;
    const double ratio =
        image_variance(cameras, first.pixels, second.pixels, size) * first.cost() /
        (image_variance(cameras, second.pixels, first.pixels, size) * second.cost());
    context_.log.debug("variance times work is ", ratio, " times as large ",
                       a.policy.forced ? "with" : "without", " forced scattering");
    return ratio > 1.01 ? std::move(b) : std::move(a);
  }

 private:
  // Rounded, since the last bits of a sum depend on the number of threads.
  static double coarse_share(double share) {
    if (!(share < 1)) return 1;
    return share < 0.125 ? coarsened(share) : std::round(share * 256) / 256;
  }

  // The work of a history, from the preview.
  double cost_guess() const {
    const double cameras = static_cast<double>(context_.params.camera_views.size());
    return flight_cost_ * (1 + cameras / 2) * std::min(30.0, 1 + 2 / (1 - albedo_));
  }

  TransportPolicy plain_policy(bool forced) const {
    TransportPolicy policy;
    policy.life_cycle = method_.life_cycle;
    policy.forced = forced;
    policy.turns_cameras =
        spectral_ && method_.importance_sampling && is_axisymmetric(context_.model);
    policy.roulette_below = method_.roulette ? kPlainRoulette : 0;
    if (method_.path_stretching) {
      policy.first_stretch = kStretch;
      policy.later_stretch = method_.importance_sampling ? kLaterStretch : kStretch;
    }
    return policy;
  }

  void map_weights(const PilotRun& run, RunPlan& run_plan) const {
    TransportPolicy& policy = run_plan.policy;
    const bool spreads = !gain_ && !context_.cameras.all().empty();
    run_plan.typical_weight = typical_weights(run.pilot_tallies, spreads ? kExtraCollisions : 0);
    policy.typical_weight = run_plan.typical_weight.data();
    // Far from critical, a history is a few flights long, and the map serves as it does without
    // gain.
    const bool long_histories = gain_ && !(k_ && k_->value < kShortHistories);
    policy.map_only_lowers_target = long_histories;
    // A packet is worth its next flight if the collision after that has a typical weight.
    if (!long_histories && policy.typical_weight != nullptr) {
      policy.roulette_below = std::min(4.0, (policy.forced ? 1 : 0.5) / albedo_);
      policy.splits_by_map = spreads;
    }
  }

  // With wavelengths, a pilot keeps only each camera's sums.
  ImageLayout pilot_images() const {
    ImageLayout images = context_.images();
    images.stokes = 1;
    images.polarized = false;
    if (spectral_) images.pixels = 0;
    return images;
  }

  // The collision points of a forced flight: as many as together cost what the flight itself does.
  int collision_points_for(const WorkCounters& work) const {
    if (context_.cameras.all().empty() || context_.matter.has(Trait::kNegativeExtinction)) return 1;
    const auto flights = static_cast<double>(std::max<std::int64_t>(work.flights, 1));
    const double each = std::max(work.cost() / flights - flight_cost_, 0.0) + 40;
    return std::clamp(static_cast<int>(std::lround(flight_cost_ / each)), 1, kMostForcedCollisions);
  }

  PilotRun fly(TransportPolicy policy, std::int64_t histories, bool with_cameras) {
    policy.is_pilot = true;
    policy.last_order = std::min(policy.last_order, gain_ ? kPilotOrdersWithGain : kPilotOrders);
    KernelArgs args = context_.args(policy, kPilotStreams);
    if (!with_cameras) args.scene.camera_count = 0;
    if (with_cameras) args.scene.images = pilot_images();
    // No choice changes the direct light. That of dust is scored, to find which of its rays matter.
    const bool dust = with_cameras && context_.image_parts() == ImageParts::kWithDust;
    args.scene.peels_off_launches = dust;
    const int workers = context_.engine.workers();
    PilotRun run;
    run.pixels =
        PixelTally(args.scene.images.bins(), dust ? ImageParts::kWithDust : ImageParts::kScattered,
                   context_.options.threads);
    PixelBatch batch(run.pixels, workers, context_.options.threads, context_.ranks());
    args.pixels = batch.sink();
    if (context_.monitor.stop()) return run;
    const SharedBatch report = context_.follow(args, flown_, histories, 0);
    flown_ += histories;
    if (report.abandoned > 0) return run;
    batch.commit(run.pixels, workers);
    batch.settle(run.pixels);
    run.work = report.work;
    run.pilot_tallies = context_.pilot_tallies();
    return run;
  }

  const RunContext& context_;
  const Method& method_ = context_.method;
  bool gain_ = context_.matter.has(Trait::kGain);
  // With wavelengths, one map of target weights, or one comparison of images, cannot suit all bins.
  bool spectral_ = !context_.params.groups.empty();
  std::optional<Measurement> k_;
  std::int64_t flown_ = 0;        // histories, by all pilot runs
  double scattering_chance_ = 0;  // that a flight scatters before it leaves
  double albedo_ = 0;             // the share of its weight that a flight passes on to the next
  double flight_cost_ = 0;
};

}  // namespace

void control_population(const Method& method, bool gain, const std::optional<Measurement>& k,
                        TransportPolicy& policy) {
  const bool splits = gain && method.population_control;
  if (method.roulette && (splits || method.importance_sampling)) {
    policy.roulette_below = splits ? 0.5 : 1.0 / 16;
  }
  // The variance is finite if the population exceeds v / (1 - k^2), where v is the variance of one
  // flight's factor on the weight.
  if (splits) policy.population = std::min(0x1p16, coarsened(256 / (1 - (k ? k->value : 0.99))));
}

RunPlan plan_by_pilot_runs(const RunContext& context, std::int64_t histories,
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
