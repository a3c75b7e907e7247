#include "result/file/result_sums.hpp"

#include "result/file/result_file.hpp"

namespace amplux {
namespace {

std::uint64_t digest_of(const Method& method) {
  Digest digest = Digest().add(method.life_cycle, method.forced.has_value(),
                               method.forced.value_or(false), method.polarization);
  for (const Technique& technique : kTechniques) digest.add(method.*technique.is_on);
  return digest.value();
}

template <class Self, class Book>
void list_origin(Self& origin, const Book& book) {
  const Book model = book.part("digest");
  for (std::size_t i = 0; i < kModelParts.size(); ++i)
    model.number(kModelParts[i], origin.model[i]);
  model.number("method", origin.method);
  book.number("seed", origin.seed);
  book.number("planned", origin.planned);
  book.number("fields", origin.options.fields);
  book.number("grid_basis", origin.options.grid_basis);
  book.number("speed_of_light", origin.options.speed_of_light);
  book.number("relative_error", origin.options.relative_error);
  book.number("max_seconds", origin.options.max_seconds);
  book.number("tolerance", origin.options.tolerance);
  book.number("max_iterations", origin.options.max_iterations);
}

template <class Self, class Book>
void list_sweeps(Self& sweeps, const Book& book) {
  book.number("points", sweeps.points);
  book.number("histories_per_sweep", sweeps.histories_per_sweep);
}

template <class Self, class Book>
void list_strategy(Self& strategy, const Book& book) {
  static_assert(sizeof(Plan) == 80, "list every member of a plan that a run may have");
  auto& plan = strategy.plan;
  book.number("life_cycle", plan.life_cycle);
  book.number("forced", plan.forced);
  book.number("forces_first", plan.forces_first);
  book.number("stops", plan.stops);
  book.number("first_stretch", plan.first_stretch);
  book.number("later_stretch", plan.later_stretch);
  book.number("roulette_below", plan.roulette_below);
  book.number("level_is_at_most_first", plan.level_is_at_most_first);
  book.number("population", plan.population);
  book.number("splits_by_map", plan.splits_by_map);
  book.number("turns_cameras", plan.turns_cameras);
  book.number("sweeps_stars", plan.sweeps_stars);
  book.number("sweeps_lines", plan.sweeps_lines);
  book.items("typical_weight", strategy.typical_weight);
  book.items("inverse_faint_score", strategy.inverse_faint_score);
  book.number("cost_per_history", strategy.cost_per_history);
  book.items("lines_per_pixel", strategy.sweeps.lines_per_pixel);
  book.number("histories_per_sweep", strategy.sweeps.histories_per_sweep);
  book.number("lines_per_area", strategy.sweeps.lines_per_area);
  list_sweeps(strategy.dust_sweeps, book.part("dust"));
  list_sweeps(strategy.star_sweeps, book.part("stars"));
  list_sweeps(strategy.line_sweeps, book.part("molecules"));
}

template <class Self, class Book>
void list_work(Self& work, const Book& book) {
  book.number("histories", work.histories);
  book.number("flights", work.flights);
  book.number("rays", work.rays);
  book.number("crossings", work.crossings);
  book.number("sightings", work.sightings);
  book.number("surcharge", work.surcharge);
}

// `k` is NaN where there is no estimate.
template <class Self, class Setup, class Book>
void list_run(Self& result, Setup& setup, Measurement& k, const Book& book) {
  list_strategy(setup.strategy, book.part("plan"));
  book.pairs("exact_light", setup.direct);
  book.number("multiplication", k);
  book.words("doubt", setup.doubt);
  PixelTally::list(result.pixels, book.part("images"));
  SightLines::list(result.lines, book.part("sight_lines"));
  SweptLight::list(result.dust_light, book.part("dust_light"));
  SweptLight::list(result.source_light, book.part("source_light"));
  CellTally::list(result.fields.light, book.part("light"));
  CellTally::list(result.fields.absorbed, book.part("absorbed"));
  CellTally::list(result.fields.exchange, book.part("exchange"));
  book.number("budget.escaped", result.outcome.escaped);
  book.number("budget.absorbed", result.outcome.absorbed);
  book.number("top_scores", result.outcome.top);
  book.number("left_the_tables", result.outcome.left_the_tables);
  list_work(result.work, book.part("work"));
  list_work(result.last_call, book.part("last_call"));
  book.number("next_history", result.next_history);
  book.number("abandoned", result.abandoned);
  book.number("seconds", result.seconds);
}

}  // namespace

Origin Origin::of(const RunSetup& setup) {
  return {setup.state->fingerprint(), setup.method.seed, digest_of(setup.method), setup.options,
          setup.complete ? setup.planned : 0};
}

Origin Origin::of(const std::string& what, const Ledger& sums, const Ranks& ranks) {
  if (ranks.rank() == 0 && sums.empty()) {
    refuse(what, " has no sums to resume from; expected the whole file of a run");
  }
  const LedgerReader book(sums, ranks);
  std::string release;
  book.words("library_version", release);
  if (release != this_release()) {
    refuse(what, " was made by Amplux ", in_quotes(release), ", and this is ", this_release(),
           "; it can be loaded, but only the release that made a run can add histories to it");
  }
  Origin origin;
  list_origin(origin, book);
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

Ledger sums_of(const Result& result) {
  const RunSetup& setup = *result.setup;
  Ledger sums;
  const LedgerWriter book(sums, setup.deal.ranks());
  book.words("library_version", this_release());
  const Origin origin = Origin::of(setup);
  list_origin(origin, book);
  Measurement k = setup.multiplication_or_nan();
  list_run(result, setup, k, book);
  return sums;
}

void restore(const Ledger& sums, Result& result, RunSetup& setup) {
  Measurement k{};
  list_run(result, setup, k, LedgerReader(sums, setup.deal.ranks()));
  if (!std::isnan(k.value)) setup.multiplication = k;
  Strategy& strategy = setup.strategy;
  strategy.plan.typical_weight = strategy.typical_weight.data();
  strategy.plan.inverse_faint_score = strategy.inverse_faint_score.data();
}

}  // namespace amplux
