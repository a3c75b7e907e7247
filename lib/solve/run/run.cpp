#include "solve/run/run.hpp"

#include <utility>

#include "result/file/checkpoint.hpp"
#include "solve/direct/line_light.hpp"
#include "solve/run/schedule.hpp"

namespace amplux {
namespace {

// Brings the verdict and the clock up to the histories that the result has.
void sum_up(const Call& call, Result& result) {
  const Quality quality = result.quality(kConvergenceLimit);
  if (!quality.finite) refuse_overflow();
  const bool in_batches = result.fields.choice.sums_per_cell() > 0 && !call.emitters.empty();
  result.converged = quality.meets_target && quality.all_lit && result.work.histories > 0 &&
                     (in_batches ? result.cells_are_trusted() : result.is_trusted());
  result.seconds += call.ranks().largest(call.monitor.seconds());
}

void save_under_way(const Call& call, Result& result, Checkpoint& checkpoint) {
  const double earlier_seconds = result.seconds;
  const Stop stop = std::exchange(result.stop, Stop::kCheckpoint);
  sum_up(call, result);
  checkpoint.write(call, result);
  result.stop = stop;
  result.seconds = earlier_seconds;
}

void follow_batches(const Call& call, std::int64_t histories, Result& result,
                    Checkpoint* checkpoint) {
  const RunOptions& options = call.options;
  const int workers = call.engine.workers();
  const Strategy& strategy = result.setup->strategy;
  const Emissivity emissivity(call, strategy.sweeps);
  // On a large grid each of these steps takes a while, so the host is heard between them.
  call.monitor.poll(0);
  const ImageLayout& images = result.setup->images;
  const bool peels_off_launches =
      emissivity.leaves_cells_to_launches || call.emitters.view().has_extended;
  if (result.pixels.empty()) {
    result.pixels =
        PixelTally(images.bins(), peels_off_launches ? call.image_parts() : ImageParts::kScattered,
                   options.threads);
    if (emissivity.by_cell.size() > 0) result.lines = SightLines(images.pixels, options.threads);
  }
  PixelBatch pixels(result.pixels, workers, options.threads, call.ranks());
  FieldBatch fields(result.fields, workers, options.threads);
  call.monitor.poll(0);
  Job job = call.job(strategy.plan, kRunStreams);
  NodeBuffer<float> extinction;
  if (!call.cameras.all().empty() && call.matter.clouds().empty() &&
      histories > call.grid.cells() / 64) {
    extinction = call.matter.grey().extinction(options.threads);
  }
  job.scene.extinction = extinction.data();
  job.scene.emissivity = emissivity.by_cell.data();
  job.scene.peels_off_launches = peels_off_launches;
  const std::vector<DustSpread> spreads = spread_dust(call, strategy.dust_sweeps);
  // Dust is then the only volume source, and its launches need not peel off.
  if (!spreads.empty()) job.scene.sources.has_volumes = false;
  job.scene.images = images;
  job.pixels = pixels.sink();
  job.fields = fields.sinks();

  const Schedule schedule(histories, strategy.cost_per_history,
                          call.grid.cells() * result.fields.choice.sums_per_cell(), images.bins(),
                          options.relative_error > 0 || options.max_seconds > 0,
                          call.ranks().size());
  Work& work = result.last_call;
  const auto sweep = [&] {
    result.work.add(result.lines.catch_up(call, job, strategy.sweeps, emissivity.unit,
                                          result.work.histories, work.histories));
    result.work.add(sweep_dust(call, strategy.dust_sweeps, spreads, result.dust_light,
                               result.work.histories, work.histories));
    result.work.add(sweep_stars(call, strategy.star_sweeps, result.source_light,
                                result.work.histories, work.histories));
    result.work.add(sweep_lines(call, strategy.line_sweeps, result.source_light,
                                result.work.histories, work.histories));
  };
  const auto settle = [&] {
    pixels.settle(result.pixels);
    result.lines.settle(call.ranks());
  };
  // A checkpoint holds whole batches alone, so that a run from it has those of an unbroken one.
  const auto save = [&] {
    if (checkpoint == nullptr) return;
    settle();
    save_under_way(call, result, *checkpoint);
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
    const bool stops = call.monitor.agree(work.histories);
    if (stops || (checkpoint != nullptr && checkpoint->is_due(call))) save();
    if (stops) break;

    const std::int64_t count = schedule.next(work.histories, work.cost());
    const SharedBatch batch = call.follow(job, result.next_history, count, work.histories);
    if (batch.outcome.overflow) refuse_overflow();
    if (batch.abandoned > 0 || batch.work.histories < count) {
      save();
      checkpoint = nullptr;
    }
    result.abandoned = batch.abandoned;
    if (batch.abandoned > 0 || batch.work.histories == 0) break;

    pixels.commit(result.pixels, workers);
    call.monitor.poll(work.histories + batch.work.histories);
    fields.commit(result.fields, batch.work.histories, workers);
    result.next_history = batch.next;
    result.outcome.add(batch.outcome);
    result.work.add(batch.work);
    work.add(batch.work);
  }
  settle();
  if (work.histories < histories) result.stop = call.monitor.stop().value_or(Stop::kCancelled);
}

void warn_of_speed(const Call& call) {
  const double fastest = call.scenery.moving ? fastest_in(call.model) : 0;
  if (fastest < 0.1 * kFastest) return;
  call.log.warning("speeds reach ", fastest,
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
  if (result.outcome.left_the_tables) {
    log.warning(
        "light was shifted outside the opacity table of the dust, and met the opacities of ",
        "the table's end; give the dust a wider table");
  }
  if (!result.setup->doubt.empty()) {
    log.warning("the errors cannot be trusted: ", result.setup->doubt);
  } else if (result.outcome.top.has_heavy_tail(result.work.histories)) {
    log.warning("the largest scores fall off as the power -",
                result.outcome.top.tail_index(result.work.histories),
                ", too slowly for the errors to be trusted; follow more histories");
  }
}

}  // namespace

void refuse_overflow() {
  throw Error(
      Fault::kRange,
      "the light is beyond the range of double precision, about 1.8e308 or e^709; lower the "
      "gain or the luminosity");
}

void prepare_run(const Call& call, std::int64_t histories, RunSetup& setup) {
  warn_of_speed(call);
  const bool gain = call.matter.has(Trait::kGain);
  if (gain && call.method.criticality_check) {
    setup.multiplication = require_subcritical(call, call.matter);
    if (!setup.multiplication) return;
  }
  setup.direct = direct_light(call);
  setup.strategy = choose_strategy(call, histories, setup.multiplication);
  const Plan& plan = setup.strategy.plan;
  call.log.debug("forced scattering ", plan.forced ? "on" : "off", ", stops in a flight ",
                 plan.stops, ", roulette below ", plan.roulette_below, " of the level, ",
                 plan.typical_weight == nullptr ? "no " : "an ", "importance map");
  if (gain && call.matter.has(Trait::kScattering)) {
    setup.doubt = doubt_about(call, plan, setup.multiplication);
  }
  setup.complete = !call.monitor.agree(0);
}

void add_histories(const Call& call, std::int64_t histories, Result& result,
                   Checkpoint* checkpoint) {
  result.lanes = call.scenery.moving ? Lanes::kScalar : call.options.lanes;
  result.threads = call.options.threads;
  if (!result.setup->complete) {
    result.stop = call.monitor.stop().value_or(Stop::kCancelled);
  } else if (call.emitters.empty()) {
    // No light enters the grid: every history is over as it begins.
    result.work.histories += histories - std::exchange(result.last_call.histories, histories);
  } else {
    follow_batches(call, histories, result, checkpoint);
  }

  sum_up(call, result);
  const bool has_ended = result.stop == Stop::kHistories || result.stop == Stop::kRelativeError;
  if (checkpoint != nullptr && has_ended) checkpoint->write(call, result);
  call.monitor.report(result.last_call.histories);
  log_outcome(call.log, result);
}

}  // namespace amplux
