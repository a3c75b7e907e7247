#include "solve/saturation/saturation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "result/cell_fields.hpp"
#include "solve/run/run.hpp"
#include "solve/saturation/saturation_iteration.hpp"

namespace amplux {
namespace {

constexpr std::int64_t kSections = kFewestSamples;
constexpr int kImageComponents = static_cast<int>(Component::kDust) + 1;

// The mismatch at which a search ends: the approach with few histories, and any other. The sections
// must go as far as the whole, or what they leave over would swell the errors.
constexpr double kRoughGoal = 1;
constexpr double kGoal = 0.1;

// For the trials and secants of two searches, and the errors of all fields.
constexpr double kBytesPerGainCell = 320;
constexpr double kBytesPerSpread = 16;

void add_images(const Result& section, SectionErrors& errors) {
  const ImageLayout& images = section.setup->images;
  for (std::int32_t band = 0; band < images.bands; ++band) {
    if (images.spectral) {
      errors.add(SectionErrors::kImages, section.place_of(band, images.escaped_slot(), {}),
                 section.escaped_spectrum(band).value);
    }
    for (const Camera& camera : section.setup->cameras.all()) {
      for (std::int32_t kind = 0; kind < kImageComponents * images.stokes; ++kind) {
        const Result::ImageSelector light{static_cast<Component>(kind % kImageComponents),
                                          kind / kImageComponents};
        const auto add = [&](std::int32_t slot, const Estimate& estimate) {
          errors.add(SectionErrors::kImages, section.place_of(band, slot, light), estimate.value);
        };
        for (std::int32_t i = 0; i < camera.pixels(); ++i)
          add(camera.view.first_bin + i, section.pixel(camera, band, i, light));
        if (images.spectral)
          add(images.sum_slot(camera.view.index), section.sed(camera, band, light));
      }
    }
  }
}

void add_section(const Result& section, SectionErrors& errors) {
  errors.start_section();
  errors.add(SectionErrors::kBudget, 0, section.escaped().value);
  errors.add(SectionErrors::kBudget, 1, section.absorbed().value);
  add_images(section, errors);
  const Range own = section.setup->partition.own();
  for (std::int64_t i = 0; i < own.size(); ++i)
    errors.add(SectionErrors::kSaturation, i, section.saturation[i].value);
  for (const Field name :
       {Field::kMeanIntensity, Field::kFlux, Field::kAbsorbed, Field::kHeating, Field::kForce}) {
    const CellField field(section, name);
    for (std::int64_t cell = own.begin; field.is_kept() && cell < own.end; ++cell) {
      for (std::int64_t band = 0; band < field.bands(); ++band) {
        for (int axis = 0; axis < field.axes(); ++axis)
          errors.add(field.table(), field.place_of(cell, band, axis),
                     field.value(cell, band, axis));
      }
    }
  }
}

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
        "the search for the saturation",
        kBytesPerGainCell * static_cast<double>(cells_.size()) + kBytesPerSpread * spreads +
            CellTally::bytes(context.grid.cells() * images.bands, 1, context.engine.workers()) +
            task.fields.bytes(context.grid.cells(), context.engine.workers()));
  }

  Saturated solve(bool is_saturated) {
    context_.monitor.show(0);
    const std::int64_t most = context_.options.max_iterations;
    GainSearch search = approach(is_saturated);
    strategy_ = strategy_for(search.best(), task_.histories);
    all_.plan = strategy_.plan;
    all_.method.forced = all_.plan.forced;
    search.run(all_, kGoal, most - search.iterations());
    if (search.iterations() == 0) refuse_stop();

    std::shared_ptr<RunSetup> setup;
    Result result = run(search.best(), all_, context_.log, setup);
    result.iterations = search.iterations();
    result.converged = result.converged && search.has_settled();
    if (!search.has_settled()) {
      setup->error_warning = "the saturation has not settled";
      context_.log.warning(unsettled(search), "; solve again to go on from there");
    } else if (search.best().mismatch.noise > 0) {
      if (std::string error_warning = find_errors(search, result); !error_warning.empty())
        setup->error_warning = std::move(error_warning);
      const bool meets_target = result.quality(kConvergenceLimit).meets_target;
      result.converged = result.converged && meets_target && setup->error_warning.empty();
    }
    result.stop = context_.monitor.stop().value_or(Stop::kHistories);
    result.seconds = context_.ranks().allreduce_max(context_.monitor.seconds());
    context_.monitor.show(result.work.histories);
    context_.monitor.report(result.work.histories);
    context_.log.info(result.iterations, " iterations of the saturation in ", result.seconds,
                      " s; ", result.converged ? "converged" : "not converged");
    return {cells_.medium_with(search.best().shares), std::move(result)};
  }

 private:
  [[noreturn]] static void refuse_stop() {
    throw Error(ErrorCode::kCancelled, "stopped before there was any estimate of the saturation");
  }

  std::string unsettled(const GainSearch& search) const {
    const Mismatch& mismatch = search.best().mismatch;
    return text("the saturation has not settled after ", search.iterations(),
                " iterations: the gain of cell ", context_.partition.name_of(mismatch.worst_cell),
                " is ", std::exp(mismatch.worst), " times that which its light allows");
  }

  template <class Action>
  auto with_gain(const Shares& shares, const Method& method, const Log& log,
                 const Action& action) const {
    Model model = context_.model;
    model.medium = cells_.medium_with(shares);
    return with_model(context_, model, method, log, action);
  }

  RunPlan strategy_for(const GainTrial& trial, std::int64_t histories) const {
    return with_gain(trial.shares, context_.method, context_.log, [&](const RunContext& context) {
      return choose_run_plan(context, histories, Measurement{1 - 1 / trial.flights, 0});
    });
  }

  // Comes from the saturated side, with few histories: from a gain that is weak, and no more than
  // the light without any would leave.
  GainSearch approach(bool is_saturated) const {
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
    few.plan = with_gain(start, context_.method, {}, [](const RunContext& context) {
                 return choose_run_plan(context, 1, std::nullopt);
               }).plan;
    few.plan.forced = context_.method.forced.value_or(
        few.plan.forced || task_.unsaturated.has(Trait::kNegativeExtinction));
    std::optional<GainTrial> passive = try_gain(context_, cells_, few, none, kInfinity);
    if (context_.monitor.agree(0)) refuse_stop();
    if (!passive) refuse_overflow();

    cells_.for_each([&](std::int64_t i) {
      const double left = std::exp(-log_one_plus_exp(passive->log_saturation[i]));
      start[i] = std::max(kLeastShare, is_saturated ? cells_.share_in(*context_.model.medium, i)
                                                    : std::min(start[i], left));
    });
    GainSearch search(context_, cells_, std::move(*passive), std::move(start));
    search.run(few, kRoughGoal, context_.options.max_iterations / 3);
    return search;
  }

  // Those of a section, but enough to reach the cells, and no more than that takes.
  std::int64_t few_histories() const {
    const std::int64_t least = 1024 + 16 * context_.grid.cells();
    return std::min(task_.histories,
                    std::clamp<std::int64_t>(task_.histories / kSections, least, 16 * least));
  }

  // The run of a trial's histories, with all that the user asked for.
  Result run(const GainTrial& trial, const Histories& histories, const Log& log,
             std::shared_ptr<RunSetup>& setup) const {
    Result result;
    with_gain(trial.shares, histories.method, log, [&](const RunContext& context) {
      setup = unless_oscillating([&] { return task_.prepare(context, histories.count); });
      const TransportPolicy own = std::exchange(setup->strategy.plan, histories.plan);
      setup->strategy.plan.sweeps_stars = own.sweeps_stars;
      setup->strategy.plan.sweeps_lines = own.sweeps_lines;
      setup->is_saturated = true;
      result.setup = setup;
      result.fields = FieldTallies(context.partition, task_.fields, context.options.threads);
      result.next_history = kFirstSaturatingHistory;
      add_histories(context, histories.count, result);
    });
    result.saturation.resize(context_.partition.own().size());
    cells_.for_each([&](std::int64_t i) {
      const double value = std::exp(trial.log_saturation[i]);
      const double noise = histories.count > 1 ? trial.noise[i] : kInfinity;
      result.saturation[cells_[i].number - context_.partition.own().begin] =
          Estimate{1, noise, 0}.times(value);
    });
    if (context_.ranks().any(std::any_of(result.saturation.begin(), result.saturation.end(),
                                         [](const Estimate& e) { return !is_finite(e.value); }))) {
      throw Error(ErrorCode::kRange,
                  "J / J_sat is beyond double precision; raise saturation_intensity");
    }
    return result;
  }

  // Gives the result the errors of its sections. Returns why they cannot be trusted, if so.
  std::string find_errors(const GainSearch& whole, Result& result) const {
    const std::int64_t sections = std::min(kSections, task_.histories);
    Histories part{all_.method, all_.plan, task_.histories / sections};
    part.method.criticality_check = false;
    double drifts = 0;
    std::int64_t failed = 0;
    for (std::int64_t i = 0; i < sections && !context_.monitor.stop(); ++i) {
      context_.monitor.show(part.count * i);
      const RandomBlock words = random_block(context_.method.seed, kFirstSaturatingHistory - 1, i);
      part.method.seed = (std::uint64_t{words.a} << 32U) | words.b;
      GainSearch search = whole;
      search.run(part, kGoal, context_.options.max_iterations);
      const std::optional<Result> section = run_section(search, part);
      if (context_.monitor.agree(0)) break;
      failed += section ? 0 : 1;
      if (!section) continue;
      add_section(*section, result.section_errors);
      drifts += std::pow(search.best().mismatch.drift, 2) / static_cast<double>(sections);
    }
    // The sections show as much of what the search leaves over as they leave themselves.
    const double hidden =
        std::pow(whole.best().mismatch.drift, 2) - drifts / static_cast<double>(sections);
    result.section_errors.set_floor(std::sqrt(std::max(hidden, 0.0)));
    const std::int64_t done = result.section_errors.sections();
    if (done > 1) result.solved_batches = done;
    if (done == kSections) return {};
    std::string error_warning =
        text("the noise of the gain is known from only ", done, " of ", kSections,
             " sections of the histories", failed > 0 ? "; follow more" : "");
    context_.log.warning("the errors cannot be trusted: ", error_warning);
    return error_warning;
  }

  // Nothing if its histories are too few to saturate the gain.
  std::optional<Result> run_section(const GainSearch& search, const Histories& part) const {
    if (!search.has_settled()) return std::nullopt;
    try {
      std::shared_ptr<RunSetup> setup;
      return run(search.best(), part, {}, setup);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kRange) throw;
      return std::nullopt;
    }
  }

  const RunContext& context_;
  const SaturationTask& task_;
  GainCells cells_;
  RunPlan strategy_;  // holds the maps of the plan
  Histories all_;
};

}  // namespace

Saturated solve_saturation(const RunContext& context, const SaturationTask& task,
                           bool is_saturated) {
  return Solver(context, task).solve(is_saturated);
}

}  // namespace amplux
