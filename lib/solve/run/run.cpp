#include "solve/run/run.hpp"

#include <utility>

#include "result/file/checkpoint.hpp"
#include "solve/direct/line_light.hpp"
#include "solve/run/schedule.hpp"

namespace amplux {
namespace {

// Brings the verdict and the clock up to the histories that the result has.
void sum_up(const RunContext& context, Result& result) {
  const Quality quality = result.quality(kConvergenceLimit);
  if (!quality.finite) refuse_overflow();
  const bool in_batches = result.fields.choice.sums_per_cell() > 0 && !context.emitters.empty();
  result.converged = quality.meets_target && quality.all_lit && result.work.histories > 0 &&
                     (in_batches ? result.cells_are_trusted() : result.is_trusted());
  result.seconds += context.ranks().allreduce_max(context.monitor.seconds());
}

void save_under_way(const RunContext& context, Result& result, Checkpoint& checkpoint) {
  const double earlier_seconds = result.seconds;
  const Stop stop = std::exchange(result.stop, Stop::kCheckpoint);
  sum_up(context, result);
  checkpoint.write(context, result);
  result.stop = stop;
  result.seconds = earlier_seconds;
}

void follow_batches(const RunContext& context, std::int64_t histories, Result& result,
                    Checkpoint* checkpoint) {
  const RunOptions& options = context.options;
  const int workers = context.engine.workers();
  const RunPlan& strategy = result.setup->strategy;
  const Emissivity emissivity(context, strategy.sweeps);
  // On a large grid each of these steps takes a while, so the host is heard between them.
  context.monitor.poll(0);
  const ImageLayout& images = result.setup->images;
  const bool peels_off_launches =
      emissivity.leaves_cells_to_launches || context.emitters.view().has_extended;
  if (result.pixels.empty()) {
    result.pixels = PixelTally(images.bins(),
                               peels_off_launches ? context.image_parts() : ImageParts::kScattered,
                               options.threads);
    if (emissivity.by_cell.size() > 0)
      result.lines = FormalSolution(images.pixels, options.threads);
  }
  PixelBatch pixels(result.pixels, workers, options.threads, context.ranks());
  FieldBatch fields(result.fields, workers, options.threads);
  context.monitor.poll(0);
  KernelArgs args = context.args(strategy.plan, kRunStreams);
  NodeBuffer<float> extinction;
  if (!context.cameras.all().empty() && context.matter.clouds().empty() &&
      histories > context.grid.cells() / 64) {
    extinction = context.matter.grey().extinction(options.threads);
  }
  args.scene.extinction = extinction.data();
  args.scene.emissivity = emissivity.by_cell.data();
  args.scene.peels_off_launches = peels_off_launches;
  const std::vector<DustSpread> spreads = spread_dust(context, strategy.dust_sweeps);
  // Dust is then the only volume source, and its launches need not peel off.
  if (!spreads.empty()) args.scene.sources.has_volumes = false;
  args.scene.images = images;
  args.pixels = pixels.sink();
  args.fields = fields.sinks();

  const Schedule schedule(histories, strategy.cost_per_history,
                          context.grid.cells() * result.fields.choice.sums_per_cell(),
                          images.bins(), options.relative_error > 0 || options.max_seconds > 0,
                          context.ranks().size());
  WorkCounters& work = result.last_call;
  const auto sweep = [&] {
    result.work.add(result.lines.catch_up(context, args, strategy.sweeps, emissivity.unit,
                                          result.work.histories, work.histories));
    result.work.add(sweep_dust(context, strategy.dust_sweeps, spreads, result.dust_light,
                               result.work.histories, work.histories));
    result.work.add(sweep_stars(context, strategy.star_sweeps, result.source_light,
                                result.work.histories, work.histories));
    result.work.add(sweep_lines(context, strategy.line_sweeps, result.source_light,
                                result.work.histories, work.histories));
  };
  const auto settle = [&] {
    pixels.settle(result.pixels);
    result.lines.settle(context.ranks());
  };
  // A checkpoint holds whole batches alone, so that a run from it has those of an unbroken one.
  const auto save = [&] {
    if (checkpoint == nullptr) return;
    settle();
    save_under_way(context, result, *checkpoint);
  };
  for (sweep(); work.histories < histories; sweep()) {
    // Never on the first few batches, whose errors may be small by luck.
    if (options.relative_error > 0 && work.histories > 0 &&
        result.fields.batches() >= kFewestSamples && result.has_sound_sample()) {
      settle();
      if (result.quality(options.relative_error).meets_target) {
        result.stop = Stop::kRelativeError;
        return;
      }
    }
    const bool stops = context.monitor.agree(work.histories);
    if (stops || (checkpoint != nullptr && checkpoint->is_due(context))) save();
    if (stops) break;

    const std::int64_t count = schedule.next(work.histories, work.cost());
    const SharedBatch batch = context.follow(args, result.next_history, count, work.histories);
    if (batch.totals.overflow) refuse_overflow();
    if (batch.abandoned > 0 || batch.work.histories < count) {
      save();
      checkpoint = nullptr;
    }
    result.abandoned = batch.abandoned;
    if (batch.abandoned > 0 || batch.work.histories == 0) break;

    pixels.commit(result.pixels, workers);
    context.monitor.poll(work.histories + batch.work.histories);
    fields.commit(result.fields, batch.work.histories, workers);
    result.next_history = batch.next;
    result.totals.add(batch.totals);
    result.work.add(batch.work);
    work.add(batch.work);
  }
  settle();
  if (work.histories < histories) result.stop = context.monitor.stop().value_or(Stop::kCancelled);
}

void warn_of_speed(const RunContext& context) {
  const double fastest = context.params.doppler ? fastest_in(context.model) : 0;
  if (fastest < 0.1 * kFastest) return;
  context.log.warning("speeds reach ", fastest,
                      " of that of light; intensities leave out beaming, and are off by up to ",
                      400 * fastest, "%");
}

void log_outcome(const Log& log, const Result& result) {
  log.info(result.work.histories, " histories in ", result.seconds, " s on ", name_of(result.lanes),
           " lanes, ", result.setup->strategy.plan.forced ? "with" : "without",
           " forced scattering; ", result.converged ? "converged" : "not converged");
  if (result.abandoned > 0) {
    log.warning("a batch of ", result.abandoned, " histories outlasted the stop and is left out; ",
                "the result may lack the longest histories, and is not called converged");
  }
  if (result.totals.left_the_tables) {
    log.warning(
        "light was shifted outside the opacity table of the dust, and met the opacities of ",
        "the table's end; give the dust a wider table");
  }
  if (!result.setup->error_warning.empty()) {
    log.warning("the errors cannot be trusted: ", result.setup->error_warning);
  } else if (result.totals.top.has_heavy_tail(result.work.histories)) {
    log.warning("the largest scores fall off as the power -",
                result.totals.top.tail_index(result.work.histories),
                ", too slowly for the errors to be trusted; follow more histories");
  }
}

}  // namespace

void refuse_overflow() {
  throw Error(
      ErrorCode::kRange,
      "the light is beyond the range of double precision, about 1.8e308 or e^709; lower the "
      "gain or the luminosity");
}

void prepare_run(const RunContext& context, std::int64_t histories, RunSetup& setup) {
  warn_of_speed(context);
  const bool gain = context.matter.has(Trait::kGain);
  if (gain && context.method.criticality_check) {
    setup.multiplication = require_subcritical(context, context.matter);
    if (!setup.multiplication) return;
  }
  setup.direct = direct_light(context);
  setup.strategy = choose_run_plan(context, histories, setup.multiplication);
  const TransportPolicy& plan = setup.strategy.plan;
  context.log.debug("forced scattering ", plan.forced ? "on" : "off", ", stops in a flight ",
                    plan.stops, ", roulette below ", plan.roulette_below, " of the level, ",
                    plan.typical_weight == nullptr ? "no " : "an ", "importance map");
  if (gain && context.matter.has(Trait::kScattering)) {
    setup.error_warning = error_warning_for(context, plan, setup.multiplication);
  }
  setup.complete = !context.monitor.agree(0);
}

void add_histories(const RunContext& context, std::int64_t histories, Result& result,
                   Checkpoint* checkpoint) {
  result.lanes = context.params.doppler ? Lanes::kScalar : context.options.lanes;
  result.threads = context.options.threads;
  if (!result.setup->complete) {
    result.stop = context.monitor.stop().value_or(Stop::kCancelled);
  } else if (context.emitters.empty()) {
    // No light enters the grid: every history is over as it begins.
    result.work.histories += histories - std::exchange(result.last_call.histories, histories);
  } else {
    follow_batches(context, histories, result, checkpoint);
  }

  sum_up(context, result);
  const bool has_ended = result.stop == Stop::kHistories || result.stop == Stop::kRelativeError;
  if (checkpoint != nullptr && has_ended) checkpoint->write(context, result);
  context.monitor.report(result.last_call.histories);
  log_outcome(context.log, result);
}

}  // namespace amplux
