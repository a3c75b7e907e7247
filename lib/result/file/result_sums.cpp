#include "result/file/result_sums.hpp"

#include <type_traits>

#include "result/file/result_file.hpp"

namespace amplux {
namespace {

std::uint64_t digest_of(const Method& method) {
  Digest digest = Digest().add(method.life_cycle, method.forced.has_value(),
                               method.forced.value_or(false), method.polarization);
  for (const Technique& technique : kTechniques) digest.add(method.*technique.is_on);
  return digest.value();
}

template <class Self, class Archive>
void list_origin(Self& origin, const Archive& archive) {
  const Archive model = archive.part("digest");
  for (std::size_t i = 0; i < kModelParts.size(); ++i)
    model.number(kModelParts[i], origin.model[i]);
  model.number("method", origin.method);
  archive.number("seed", origin.seed);
  archive.number("planned", origin.planned);
  archive.number("fields", origin.options.fields);
  archive.number("grid_basis", origin.options.grid_basis);
  archive.number("speed_of_light", origin.options.speed_of_light);
  archive.number("relative_error", origin.options.relative_error);
  archive.number("max_seconds", origin.options.max_seconds);
  archive.number("tolerance", origin.options.tolerance);
  archive.number("max_iterations", origin.options.max_iterations);
}

template <class Self, class Archive>
void list_plan(Self& plan, const Archive& archive) {
  static_assert(sizeof(TransportPolicy) == 96, "a new member of the policy must be listed here");
  auto& policy = plan.policy;
  archive.number("life_cycle", policy.life_cycle);
  archive.number("forced", policy.forced);
  archive.number("forces_first", policy.forces_first);
  archive.number("stops", policy.forced_collisions);
  archive.number("first_stretch", policy.first_stretch);
  archive.number("later_stretch", policy.later_stretch);
  archive.number("roulette_below", policy.roulette_below);
  archive.number("level_is_at_most_first", policy.map_only_lowers_target);
  archive.number("population", policy.population);
  archive.number("splits_by_map", policy.splits_by_map);
  archive.number("age_splits", policy.age_splits.bits);
  archive.number("turns_cameras", policy.turns_cameras);
  // The rest of the policy is for pilot runs, or is set by the estimators of direct light.
  archive.items("typical_weight", plan.typical_weight);
  archive.items("inverse_faint_score", plan.inverse_faint_score);
  archive.number("cost_per_history", plan.cost_per_history);
  auto& volumes = plan.direct_light.front();
  archive.items("lines_per_pixel", volumes.lines_per_pixel);
  archive.number("histories_per_sweep", volumes.histories_per_sample);
  archive.number("lines_per_area", volumes.lines_per_area);
  for (std::size_t i = 1; i < kDirectLightNames.size(); ++i) {
    const Archive part = archive.part(kDirectLightNames[i]);
    part.number("points", plan.direct_light[i].points);
    part.number("histories_per_sweep", plan.direct_light[i].histories_per_sample);
  }
}

template <class Self, class Archive>
void list_work(Self& work, const Archive& archive) {
  archive.number("histories", work.histories);
  archive.number("flights", work.flights);
  archive.number("rays", work.rays);
  archive.number("crossings", work.crossings);
  archive.number("sightings", work.sightings);
  archive.number("surcharge", work.surcharge);
}

template <class Self, class Archive>
void list_direct_light(Self& direct, const Archive& archive) {
  const Archive lines = archive.part("sight_lines");
  lines.items("moments", direct.volume_sources.moments);
  lines.pairs("lines", direct.volume_sources.lines);
  lines.number("samples", direct.volume_sources.samples);
  lines.number("unit", direct.volume_sources.unit);
  for (const auto& [name, tally] :
       {std::pair{"dust_light", &direct.dust}, {"source_light", &direct.sources}}) {
    archive.part(name).items("moments", tally->moments);
    archive.part(name).items("deviations", tally->error_modes);
    archive.part(name).number("sweeps", tally->samples);
  }
}

template <class Self, class Archive>
void list_warnings(Self& warnings, const Archive& archive) {
  auto& sentences = warnings.sentences;
  for (std::size_t i = 0; archive.lists(text(i).c_str(), i < sentences.size()); ++i) {
    if constexpr (!std::is_const_v<Self>) sentences.emplace_back();
    archive.words(text(i).c_str(), sentences[i]);
  }
  archive.number("audit_failed", warnings.audit_failed);
}

// `k` is NaN where there is no estimate.
template <class Self, class Setup, class Archive>
void list_run(Self& result, Setup& setup, Measurement& k, const Archive& archive) {
  list_plan(setup.plan, archive.part("plan"));
  archive.pairs("exact_light", setup.point_sources);
  const Archive noise = archive.part("population_noise");
  if (noise.lists("others", setup.population_noise.of_others.size() > 0)) {
    noise.items("sight_lines", setup.population_noise.of_sight_lines);
    noise.items("others", setup.population_noise.of_others);
    noise.number("escaped", setup.population_noise.escaped);
    noise.number("absorbed", setup.population_noise.absorbed);
  }
  archive.number("multiplication", k);
  archive.words("doubt", setup.error_warning);
  list_warnings(setup.warnings, archive.part("warnings"));
  PixelTally::serialize(result.pixels, archive.part("images"));
  list_direct_light(result.direct, archive);
  CellTally::serialize(result.fields.light, archive.part("light"));
  CellTally::serialize(result.fields.absorbed, archive.part("absorbed"));
  CellTally::serialize(result.fields.exchange, archive.part("exchange"));
  archive.number("budget.escaped", result.totals.escaped);
  archive.number("budget.absorbed", result.totals.absorbed);
  archive.number("budget.imbalance", result.totals.imbalance);
  archive.number("top_scores", result.totals.top);
  archive.number("left_the_tables", result.totals.left_the_tables);
  list_work(result.work, archive.part("work"));
  list_work(result.last_call, archive.part("last_call"));
  archive.number("next_history", result.next_history);
  archive.number("abandoned", result.abandoned);
  archive.number("seconds", result.seconds);
}

}  // namespace

Origin Origin::of(const RunSetup& setup) {
  return {setup.state->fingerprint(), setup.method.seed, digest_of(setup.method), setup.options,
          setup.complete ? setup.planned : 0};
}

Origin Origin::of(const std::string& what, const RestartData& sums, const Communicator& ranks) {
  if (ranks.rank() == 0 && sums.empty()) {
    refuse(what, " has no sums to resume from; expected the whole file of a run");
  }
  const RestartReader archive(sums, ranks);
  std::string release;
  archive.words("library_version", release);
  if (release != this_release()) {
    refuse(what, " was made by Amplux ", in_quotes(release), ", and this is ", this_release(),
           "; it can be loaded, but only the release that made a run can add histories to it");
  }
  Origin origin;
  list_origin(origin, archive);
  return origin;
}

void Origin::require_same(const std::string& what, const ModelState& state,
                          const Method& other) const {
  const auto refuse_for = [&](const std::string& difference) {
    refuse(what, " is of another simulation, or this one has changed since: the two differ in ",
           difference, "; expected the same, to add histories to it");
  };
  for (std::size_t i = 0; i < model.size(); ++i) {
    if (model[i] != state.fingerprint()[i]) refuse_for(text("the ", kModelParts[i]));
  }
  if (seed != other.seed) refuse_for(text("the seed, ", seed, " and ", other.seed));
  if (method != digest_of(other)) refuse_for("the method");
}

RestartData sums_of(const Result& result, const Communicator& ranks) {
  const RunSetup& setup = *result.setup;
  RestartData sums;
  const RestartWriter archive(sums, ranks);
  archive.words("library_version", this_release());
  const Origin origin = Origin::of(setup);
  list_origin(origin, archive);
  Measurement k = setup.multiplication_or_nan();
  list_run(result, setup, k, archive);
  return sums;
}

void restore(const RestartData& sums, Result& result, RunSetup& setup) {
  Measurement k{};
  list_run(result, setup, k, RestartReader(sums, setup.partition.ranks()));
  if (!std::isnan(k.value)) setup.multiplication = k;
  RunPlan& plan = setup.plan;
  plan.policy.typical_weight = plan.typical_weight.data();
  plan.policy.inverse_faint_score = plan.inverse_faint_score.data();
}

}  // namespace amplux
