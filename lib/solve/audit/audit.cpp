#include "solve/audit/audit.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

#include "solve/audit/endless_gain.hpp"

namespace amplux {
namespace {

// Light that is missed does not count below these shares: of the power in the budget, of the light
// in a cell, and of all scattered light.
constexpr double kLeastOfBudget = 1e-6;
constexpr double kLeastOfCell = 0.01;
constexpr double kLeastOfScattered = 0.02;

// A feature is dark below this share of the mean flux that the sources would give without matter.
constexpr double kDark = 1e-3;
// A feature that is not dark must be met if it has this share of a cross-section.
constexpr double kMuch = 0.05;

// Tests whether escaped + absorbed = emitted. The error of that sum comes from each history's own
// sum, so it includes the correlation of the two. The limit keeps false alarms near 1e-6: five
// errors; more, by sqrt(VOV), where a few histories carry the variance; and the weight of histories
// so rare that there may be none.
std::string budget_failure(const Result& result) {
  constexpr double kUnseen = 28;  // 14 histories of the weight 2
  const auto n = static_cast<double>(result.work.histories);
  const BatchTotals& totals = result.totals;
  const double escaped = totals.escaped.estimate(result.work.histories).value;
  const double absorbed = totals.absorbed.estimate(result.work.histories).value;
  const double excess = escaped + absorbed - 1;
  const auto [second, fourth] = totals.imbalance;
  const double error = std::sqrt(std::max(second / n - excess * excess, 0.0) / (n - 1));
  const double largest = second > 0 ? std::sqrt(fourth / second) : 0;
  // Each flight is good to about 1e-7, and so is each unit of an optical depth of gain.
  const double size = std::max(1.0, escaped + std::fabs(absorbed));
  const double rounding =
      size * (2e-5 + 3e-7 * (std::log(size) + static_cast<double>(result.work.flights) / n));
  if (!(std::fabs(excess) > 5 * error + (11 * largest + kUnseen) / n + rounding)) return {};
  const RunSetup& setup = *result.setup;
  return text(std::setprecision(6), "the energy budget fails: escaped + absorbed is ",
              setup.emitted + excess * setup.launched, " +/- ", std::setprecision(2),
              error * setup.launched, " W, and the sources emit ", std::setprecision(6),
              setup.emitted, " W, so histories too rare to have turned up carry light; follow ",
              "many more histories");
}

// Light that diffuses reaches every absorber in the end, but perhaps in none of a run's histories.
bool misses_absorption(const Matter& matter, const Result& result) {
  constexpr double kOneScore = 0.5;  // R and VOV are both near 1 for a single score
  if (!matter.has(Trait::kThick) || !matter.has(Trait::kLoss)) return false;
  const Estimate absorbed = result.totals.absorbed.estimate(result.work.histories);
  return result.work.flights > 2 * result.work.histories &&
         (!absorbed.lit() || (absorbed.vov > kOneScore && absorbed.relative_error() > kOneScore));
}

// The relative error of the light in a feature's cell: infinite if there is none, and 0 if the
// result has no tally of it. Collective.
double noise_in(const RunContext& context, const Result& result, const SmallFeature& feature) {
  const FieldTallies& fields = result.fields;
  const auto saturation = result.tallies.find({TallyKind::kSaturation});
  const bool has_fields = fields.choice.sums_per_cell() > 0;
  if (!has_fields && (saturation == result.tallies.end() || !feature.amplifies)) return 0;
  const Range own = context.partition.own();
  double noise = 0;
  if (feature.cell >= own.begin && feature.cell < own.end) {
    const std::int64_t i = feature.cell - own.begin;
    const CellTally& tally = fields.choice.exchange > 0 ? fields.exchange : fields.light;
    const Estimate light = has_fields
                               ? tally.estimate(feature.cell, 0)
                               : Estimate{saturation->second.value[i], saturation->second.error[i]};
    noise = kInfinity;
    if (light.lit()) noise = std::max(light.relative_error(), kRoundingSpread);
  }
  return context.ranks().allreduce_max(noise);
}

// The light on a feature by all routes, and by those that too few of a run's packets take.
struct Sampling {
  Illumination all, missed;  // with the visits of the whole run

  Sampling(const std::array<Illumination, kRoutes>& routes, double histories) {
    for (Illumination route : routes) {
      route.visits *= histories;
      all.add(route);
      if (route.visits < kFewestSamples) missed.add(route);
    }
  }

  // Whether a missed `amount` exceeds three errors, and twice what those errors would be if it had
  // been sampled.
  bool exceeds(double amount, double error) const {
    return amount > error * std::max(3.0, 2 * std::sqrt(missed.visits));
  }
};

}  // namespace

void Audit::prepare(const TransportPolicy& policy) {
  endless_gain_ = endless_gain(context_);
  if (illuminations_ || context_.params.features.empty() || context_.emitters.empty()) return;
  const TableKey key{"the light on small features", kFromMatter | kFromSources | kFromMethod,
                     Digest().add(context_.method.seed, policy.forced, policy.forces_first)};
  context_.monitor.unless_stopped(0, [&] {
    illuminations_ = context_.kept(key, [&] { return illuminate_features(context_, policy); });
  });
}

std::string Audit::unsampled_feature(const Result& result) {
  const std::vector<SmallFeature>& features = context_.params.features;
  if (context_.emitters.empty() || result.work.histories < kFewestSamples) return {};
  if (context_.params.is_cut_short || (!features.empty() && !illuminations_)) {
    return "the call was stopped before it could check that the histories have met the small "
           "features of the model; resume the run for longer";
  }
  if (misses_absorption(context_.matter, result)) {
    return "hardly any history has got through the thick scatterer to the matter that absorbs, so "
           "the absorbed power and its error may be far too low; follow many more histories";
  }
  if (features.empty()) return {};
  if (!amplified_) amplified_ = find_amplified_light(context_, result.setup->plan);
  if (std::string missed = missed_amplifier(context_, result, *amplified_); !missed.empty())
    return missed;
  const auto histories = static_cast<double>(result.work.histories);
  const Estimate absorbed = result.totals.absorbed.estimate(result.work.histories);
  const double least_of_budget = kLeastOfBudget * (1 + std::fabs(absorbed.value));
  const double reach = 0.5 * norm(context_.grid.bounds().size());
  double all_scattered = illuminations_->scattered;
  for (const auto& routes : illuminations_->by_feature)
    all_scattered = std::max(all_scattered, Sampling(routes, histories).all.scattered);

  // The features that amplify come first, and of each kind those that hold most for their size.
  for (std::size_t i = 0; i < features.size(); ++i) {
    const SmallFeature& feature = features[i];
    const Sampling light(illuminations_->by_feature[i], histories);
    const Illumination& all = light.all;
    const Illumination& missed = light.missed;
    const double noise = noise_in(context_, result, feature);
    const double area = std::max(feature.copies, 1.0) * std::pow(feature.sphere.radius / reach, 2);
    const bool is_lit = missed.arriving > kDark * area / 4;
    const double sampled = all.visits - missed.visits;

    const bool spoils_budget =
        missed.exchanged > least_of_budget && light.exceeds(missed.exchanged, absorbed.error);
    // The images' errors are not read, but foreseen: a few visits more would show in them.
    const double image_error =
        std::max((all.scattered - missed.scattered) / std::sqrt(std::max(sampled, 1.0)),
                 all_scattered / std::sqrt(histories));
    const bool spoils_images = is_lit && !context_.cameras.all().empty() &&
                               2 * missed.visits < kFewestSamples &&
                               missed.scattered > kLeastOfScattered * all_scattered &&
                               light.exceeds(missed.scattered, image_error);
    // A cell that is less noisy than its visits allow has had light that was not foreseen.
    const bool spoils_cell =
        is_lit && (noise == kInfinity ? sampled == 0 && feature.share >= kMuch
                                      : 4 * all.visits * noise * noise > 1 &&
                                            missed.arriving > kLeastOfCell * all.arriving &&
                                            light.exceeds(missed.arriving, noise * all.arriving));
    if (!spoils_budget && !spoils_images && !spoils_cell) continue;
    const char* const tally = spoils_budget   ? "the absorbed and escaped power"
                              : spoils_images ? "the scattered light in the images"
                                              : "the light in that cell";
    return text(std::setprecision(2), "cell ", context_.partition.name_of(feature.cell),
                feature.is_clump() ? " and any like it nearby hold" : " and others like it hold",
                " much of the ", feature.amplifies ? "gain" : "scattering or absorption",
                ", but only about ", missed.visits, " histories bring ",
                sampled > 0 ? "a part of its light" : "light there", ", so the errors of ", tally,
                " are too small; follow at least ",
                histories * 4 * kFewestSamples / std::max(missed.visits, 1e-30), " histories",
                context_.method.importance_sampling ? "" : ", or switch importance sampling on");
  }
  return {};
}

std::vector<std::string> Audit::failures(const Result& result) {
  std::vector<std::string> sentences;
  if (context_.emitters.empty() || result.work.histories < kFewestSamples) return sentences;
  for (const std::string& sentence :
       {endless_gain_, budget_failure(result), unsampled_feature(result)}) {
    if (!sentence.empty()) sentences.push_back(sentence);
  }
  return sentences;
}

}  // namespace amplux
