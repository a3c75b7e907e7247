#include "solve/saturation/saturation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "result/quality.hpp"
#include "result/result_tallies.hpp"
#include "solve/criticality/criticality.hpp"
#include "solve/run/conclude.hpp"
#include "solve/run/run.hpp"
#include "solve/saturation/saturation_iteration.hpp"
#include "solve/variance/choose_plan.hpp"

namespace amplux {
namespace {

constexpr std::int64_t kSections = kFewestSamples;
constexpr int kImageComponents = static_cast<int>(Component::kDust) + 1;

// The Mismatch::size at which an iteration ends: the first, with few histories, and any other. The
// sections must converge as far as the whole, or what they leave over would swell the errors.
constexpr double kRoughGoal = 1;
constexpr double kGoal = 0.1;

// The memory for the trials and secants of two iterations, and for the errors of all tallies.
constexpr double kBytesPerGainCell = 320;
constexpr double kBytesPerSpread = 16;

// Adds every tally of a section's own result.
void add_section(const Result& section, SectionErrors& errors) {
  const RunSetup& setup = *section.setup;
  ++errors.sections;
  for (const TallyKey& key : keys_of(setup)) {
    if (!has_tally(section, key)) continue;
    const Tally tally = tally_of(section, key);
    std::vector<SectionErrors::Spread>& spreads = errors.spreads[key];
    spreads.resize(element_count(form_of(setup, key).shape(setup.partition.shape())));
    std::int64_t element = 0;
    for (SectionErrors::Spread& spread : spreads) errors.add(spread, tally.at(element++).value);
  }
}

// Finds the gain with a few histories and then with all of them, runs those through it, and repeats
// that for each section of the histories to get the errors.
class Solver {
 public:
  Solver(const RunContext& context, const SaturationTask& task)
      : context_(context),
        task_(task),
        cells_(context, task),
        all_{context.method, {}, task.histories} {
    const auto cells = static_cast<double>(context.partition.own().size());
    const ImageLayout images = context.images();
    const auto spreads = cells * static_cast<double>(2 * task.fields.sums_per_cell() + 2) +
                         static_cast<double>(kImageComponents * images.bins());
    require_memory(
        "the solution for the saturation",
        kBytesPerGainCell * static_cast<double>(cells_.size()) + kBytesPerSpread * spreads +
            CellTally::bytes(context.grid.cells() * images.bands, 1, context.engine.workers()) +
            task.fields.bytes(context.grid.cells(), context.engine.workers()));
  }

  Saturated solve(bool is_saturated) {
    context_.monitor.show(0);
    const std::int64_t most = context_.options.max_iterations;
    GainIteration iteration = approach(is_saturated);
    plan_ = plan_for(iteration.best(), task_.histories);
    all_.policy = plan_.policy;
    all_.method.forced = all_.policy.forced;
    iteration.run(all_, kGoal, most - iteration.iterations());
    if (iteration.iterations() == 0) refuse_stop();

    std::shared_ptr<RunSetup> setup;
    Result result = run(iteration.best(), all_, context_.log, setup);
    result.iterations = iteration.iterations();
    bool converged = result.converged && iteration.has_settled();
    if (!iteration.has_settled()) {
      setup->error_warning = "the saturation has not settled";
      warn_unsettled(context_, result, "the saturation has", unsettled(iteration));
    } else if (iteration.best().mismatch.noise > 0) {
      if (std::string error_warning = find_errors(iteration, result); !error_warning.empty())
        setup->error_warning = std::move(error_warning);
      const bool meets_target = quality_of(result, kConvergenceLimit).meets_target;
      converged = converged && meets_target && setup->error_warning.empty();
    }
    result.tallies[{TallyKind::kSaturation}].trusted = result.is_trusted();
    result.seconds = 0;  // the time of its run is part of that of the call
    context_.monitor.show(result.work.histories);
    conclude_iterations(context_, result, converged, result.work.histories, "saturation");
    return {cells_.medium_with(iteration.best().shares), std::move(result)};
  }

 private:
  [[noreturn]] void refuse_stop() const { refuse_early_stop(context_, "saturation"); }

  std::string unsettled(const GainIteration& iteration) const {
    const Mismatch& mismatch = iteration.best().mismatch;
    return text("the gain of cell ", context_.partition.name_of(mismatch.worst_cell), " is ",
                std::exp(mismatch.worst), " times that which its light allows");
  }

  template <class Action>
  auto with_gain(const Shares& shares, const Method& method, const Log& log,
                 const Action& action) const {
    Model model = context_.model;
    model.medium = cells_.medium_with(shares);
    return with_model(context_, model, method, log, action);
  }

  RunPlan plan_for(const GainTrial& trial, std::int64_t histories) const {
    return with_gain(trial.shares, context_.method, context_.log, [&](const RunContext& context) {
      return choose_run_plan(context, histories, Measurement{1 - 1 / trial.flights, 0});
    });
  }

  // Approaches the solution from below, with few histories. It starts from a gain that is too weak
  // to oscillate, and no more than the law gives for the light that there would be without any
  // gain.
  GainIteration approach(bool is_saturated) const {
    const Shares none(cells_.size(), kLeastShare);
    if (context_.method.criticality_check) {
      with_gain(Shares(cells_.size()), context_.method, context_.log,
                [](const RunContext& context) {
                  if (context.matter.has(Trait::kGain))
                    require_subcritical(context, context.matter);
                });
    }
    Histories few{context_.method, {}, few_histories()};
    Shares start(cells_.size());
    cells_.for_each([&](std::int64_t i) { start[i] = std::min(cells_[i].weak, 1.0); });
    few.policy = with_gain(start, context_.method, {}, [](const RunContext& context) {
                   return choose_run_plan(context, 1, std::nullopt);
                 }).policy;
    few.policy.forced = context_.method.forced.value_or(
        few.policy.forced || task_.unsaturated.has(Trait::kNegativeExtinction));
    std::optional<GainTrial> passive = try_gain(context_, cells_, few, none, kInfinity);
    if (context_.monitor.agree(0)) refuse_stop();
    if (!passive) refuse_overflow();

    cells_.for_each([&](std::int64_t i) {
      const double left = std::exp(-log_one_plus_exp(passive->log_saturation[i]));
      start[i] = std::max(kLeastShare, is_saturated ? cells_.share_in(*context_.model.medium, i)
                                                    : std::min(start[i], left));
    });
    GainIteration iteration(context_, cells_, std::move(*passive), std::move(start));
    iteration.run(few, kRoughGoal, context_.options.max_iterations / 3);
    return iteration;
  }

  // The histories of that approach: those of a section, within bounds that grow with the cells.
  std::int64_t few_histories() const {
    const std::int64_t least = 1024 + 16 * context_.grid.cells();
    return std::min(task_.histories,
                    std::clamp<std::int64_t>(task_.histories / kSections, least, 16 * least));
  }

  // The run of a trial's histories, with all that the user asked for.
  Result run(const GainTrial& trial, const Histories& histories, const Log& log,
             std::shared_ptr<RunSetup>& setup) const {
    Result result;
    StoredTally& saturation = result.tallies[{TallyKind::kSaturation}];
    saturation.value.resize(context_.partition.own().size());
    saturation.error.resize(saturation.value.size());
    saturation.vov.resize(saturation.value.size());
    cells_.for_each([&](std::int64_t i) {
      const double value = std::exp(trial.log_saturation[i]);
      const double noise = histories.count > 1 ? trial.noise[i] : kInfinity;
      const std::int64_t cell = cells_[i].number - context_.partition.own().begin;
      saturation.value[cell] = value;
      saturation.error[cell] = value > 0 ? noise * value : 0;
      saturation.vov[cell] = value == 0 && !context_.emitters.empty() ? kVovOfUnreached : 0;
    });
    with_gain(trial.shares, histories.method, log, [&](const RunContext& context) {
      setup = unless_oscillating([&] { return task_.prepare(context, histories.count); });
      setup->plan.policy = histories.policy;
      setup->kind = ResultKind::kSaturation;
      result.setup = setup;
      result.fields = FieldTallies(context.partition, task_.fields, context.options.threads);
      result.next_history = kFirstSolverHistory;
      add_histories(context, histories.count, result, nullptr, &histories == &all_);
    });
    if (context_.ranks().any(
            !std::all_of(saturation.value.begin(), saturation.value.end(), is_finite))) {
      throw Error(ErrorCode::kRange,
                  "J / J_sat is beyond double precision; raise saturation_intensity");
    }
    return result;
  }

  // Gives the result the errors of its sections. Returns why they cannot be trusted, if so.
  std::string find_errors(const GainIteration& whole, Result& result) const {
    const std::int64_t sections = std::min(kSections, task_.histories);
    Histories part{all_.method, all_.policy, task_.histories / sections};
    part.method.criticality_check = false;
    double drifts = 0;
    for (std::int64_t i = 0; i < sections && !context_.monitor.stop(); ++i) {
      context_.monitor.show(part.count * i);
      const RandomBlock words = random_block(context_.method.seed, kFirstSolverHistory - 1, i);
      part.method.seed = join_words(words.a, words.b);
      GainIteration iteration = whole;
      iteration.run(part, kGoal, context_.options.max_iterations);
      const std::optional<Result> section = run_section(iteration, part);
      if (context_.monitor.agree(0)) break;
      if (!section) continue;
      add_section(*section, result.section_errors);
      drifts += std::pow(iteration.best().mismatch.drift, 2) / static_cast<double>(sections);
    }
    // The iteration's residual is an error too, of which the sections show only as much as they
    // have themselves.
    const double hidden =
        std::pow(whole.best().mismatch.drift, 2) - drifts / static_cast<double>(sections);
    result.section_errors.common_error = std::sqrt(std::max(hidden, 0.0));
    const std::int64_t done = result.section_errors.sections;
    if (done > 1) result.solved_batches = done;
    if (done == kSections) return {};
    std::string error_warning =
        text("the noise of the gain is known from only ", done, " of ", kSections,
             " sections of the histories",
             context_.monitor.stop() ? "; allow more time" : "; follow more");
    context_.log.warning("the errors cannot be trusted: ", error_warning);
    return error_warning;
  }

  // The result of one section, or nothing if its histories are too few to saturate the gain.
  std::optional<Result> run_section(const GainIteration& iteration, const Histories& part) const {
    if (!iteration.has_settled()) return std::nullopt;
    try {
      std::shared_ptr<RunSetup> setup;
      return run(iteration.best(), part, {}, setup);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kRange) throw;
      return std::nullopt;
    }
  }

  const RunContext& context_;
  const SaturationTask& task_;
  GainCells cells_;
  RunPlan plan_;  // owns the maps that the histories' policy points to
  Histories all_;
};

}  // namespace

Saturated solve_saturation(const RunContext& context, const SaturationTask& task,
                           bool is_saturated) {
  return Solver(context, task).solve(is_saturated);
}

}  // namespace amplux
