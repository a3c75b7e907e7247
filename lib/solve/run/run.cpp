#include "solve/run/run.hpp"

#include <utility>

#include "result/file/checkpoint.hpp"
#include "result/quality.hpp"
#include "solve/audit/audit.hpp"
#include "solve/audit/dust_power.hpp"
#include "solve/audit/uncrossed_cells.hpp"
#include "solve/criticality/criticality.hpp"
#include "solve/direct/direct_light.hpp"
#include "solve/direct/population_response.hpp"
#include "solve/run/batches.hpp"
#include "solve/run/conclude.hpp"
#include "solve/run/schedule.hpp"
#include "solve/variance/choose_plan.hpp"

namespace amplux {
namespace {

// Warns where the model is beyond what the physics or the tables cover.
void warn_of_model(const RunContext& context, const Result& result) {
  const double fastest = context.params.doppler ? fastest_in(context.model) : 0;
  if (fastest >= 0.1 * kMaxSpeed) {
    context.log.warning("speeds reach ", fastest,
                        " of that of light; intensities leave out beaming, and are off by up to ",
                        400 * fastest, "%; allow for that, or work in a frame with lower speeds");
  }
  const bool may_trap = context.params.doppler && context.matter.has(Trait::kThick);
  const double advection =
      may_trap ? advection_in(context.model, context.params.doppler->view()) : 0;
  if (advection >= kSlightAdvection) {
    context.log.warning("the scattering optical depth times v / c reaches about ", advection,
                        "; the flow would carry trapped light along, which is left out; allow for "
                        "that, or work in a frame with lower speeds");
  }
  if (result.totals.left_the_tables) {
    context.log.warning(
        "light was shifted outside the opacity table of the dust, and met the opacities of ",
        "the table's end; give the dust a wider table");
  }
}

void warn_of_dark_cameras(const RunContext& context, const Quality& quality) {
  for (const std::int32_t camera : quality.dark_cameras) {
    context.log.warning("camera ", in_quotes(context.cameras.all()[camera].request.name),
                        " saw no light; check its center and field of view and the wavelengths, "
                        "or follow more histories. A beam or parallel light shows only where it is "
                        "scattered");
  }
}

// Whether a run has converged. Gives its warnings, and refuses one whose tallies have overflowed.
bool has_converged(const RunContext& context, Result& result, Audit* audit) {
  if (audit != nullptr) audit_uncrossed_cells(context, result);
  const Quality quality = quality_of(result, kConvergenceLimit);
  if (!quality.finite) refuse_overflow();
  if (audit != nullptr) {
    for (const std::string& sentence : audit->failures(result)) context.log.failed_audit(sentence);
  }
  warn_of_model(context, result);
  if (audit != nullptr) audit_dust_power(context, result);
  warn_of_sample(context.log, result);
  if (result.work.histories > 0) warn_of_dark_cameras(context, quality);
  const bool in_batches = result.fields.choice.sums_per_cell() > 0 && !context.emitters.empty();
  return quality.meets_target && quality.dark_cameras.empty() && result.work.histories > 0 &&
         (in_batches ? result.cells_are_trusted() : result.is_trusted());
}

void conclude_run(const RunContext& context, Result& result, Audit* audit) {
  const bool converged = has_converged(context, result, audit);
  conclude(context, result, converged, result.last_call.histories,
           text(result.work.histories, " histories on ", name_of(result.lanes), " lanes, ",
                result.setup->plan.policy.forced ? "with" : "without", " forced scattering,"));
}

// Saves the result as if the run had ended here.
void save_under_way(const RunContext& context, Result& result, Audit& audit,
                    Checkpoint& checkpoint) {
  const double earlier_seconds = result.seconds;
  const Stop stop = std::exchange(result.stop, Stop::kCheckpoint);
  // These warnings may not hold at the end of the run, so they go to the file alone.
  const Log log = Log().recording();
  log.repeat(context.log.recorded());
  conclude_run(context.with_log(log), result, &audit);
  checkpoint.write(context, result);
  result.stop = stop;
  result.warnings = {};
  result.fields.lacking.clear();
  result.seconds = earlier_seconds;
}

// Whether the errors that the run would end with meet `relative_error`, and no cell wants more
// light.
bool meets_target(const RunContext& context, Result& result, Audit& audit) {
  const auto errors_are_small = [&] {
    return quality_of(result, context.options.relative_error).meets_target;
  };
  if (!errors_are_small() || !audit.unsampled_feature(result).empty()) return false;
  const Log log = Log().recording();
  audit_uncrossed_cells(context.with_log(log), result);
  const bool met =
      !log.recorded().audit_failed && (result.fields.lacking.empty() || errors_are_small());
  result.fields.lacking.clear();
  return met;
}

void follow_batches(const RunContext& context, std::int64_t histories, Result& result, Audit& audit,
                    Checkpoint* checkpoint) {
  result.fields.lacking.clear();
  const RunOptions& options = context.options;
  const int workers = context.engine.workers();
  const RunPlan& plan = result.setup->plan;
  const ImageLayout& images = result.setup->images;
  KernelArgs args = context.args(plan.policy, kRunStreams);
  const std::vector<CatchUp> estimators =
      start_direct_light(context, plan.direct_light, args, result.direct);
  // On a large grid each of these steps takes a while, so the host may cancel between them.
  context.monitor.poll(0);
  std::optional<PixelBatch> pixel_batch;
  std::optional<FieldBatch> field_batch;
  const bool has_tallies = context.monitor.unless_stopped(0, [&] {
    if (result.pixels.empty()) {
      const ImageParts parts =
          args.scene.peels_off_launches ? context.image_parts() : ImageParts::kScattered;
      result.pixels = PixelTally(images.bins(), parts, options.threads);
    }
    pixel_batch.emplace(result.pixels, workers, options.threads, context.ranks());
    field_batch.emplace(result.fields, workers, options.threads);
  });
  if (!has_tallies) {
    result.stop = context.monitor.stop().value_or(Stop::kCancelled);
    return;
  }
  PixelBatch& pixels = pixel_batch.value();
  FieldBatch& fields = field_batch.value();
  context.monitor.poll(0);
  NodeBuffer<float> extinction;
  if (!context.cameras.all().empty() && context.matter.clouds().empty() &&
      histories > context.grid.cells() / 64) {
    extinction = context.matter.grey().extinction(options.threads);
  }
  args.scene.extinction = extinction.data();
  args.scene.images = images;
  args.pixels = pixels.sink();
  args.fields = fields.sinks();

  const Schedule schedule(
      histories, plan.cost_per_history, context.grid.cells() * result.fields.choice.sums_per_cell(),
      images.bins(), options.relative_error > 0 || options.max_seconds > 0, context.ranks().size());
  const auto sample_direct_light = [&] {
    for (const CatchUp& catch_up : estimators)
      result.work.add(catch_up(result.work.histories, result.last_call.histories));
  };
  const auto sum_over_ranks = [&] {
    pixels.settle(result.pixels);
    SightLineTally& lines = result.direct.volume_sources;
    lines.of_rank.settle(lines.moments, context.ranks());
  };
  const auto next_size = [&](const WorkCounters& done) -> std::int64_t {
    // The target is never tested on the first few batches, whose errors may be small by luck.
    if (options.relative_error > 0 && done.histories > 0 &&
        result.fields.batches() >= kFewestSamples && result.has_sound_sample()) {
      sum_over_ranks();
      if (meets_target(context, result, audit)) {
        result.stop = Stop::kRelativeError;
        return 0;
      }
    }
    if (checkpoint != nullptr && checkpoint->is_due(context)) {
      sum_over_ranks();
      save_under_way(context, result, audit, *checkpoint);
    }
    return schedule.next(done.histories, done.cost());
  };
  const auto commit = [&](const SharedBatch& batch) {
    pixels.commit(result.pixels, workers);
    context.monitor.poll(result.last_call.histories);
    fields.commit(result.fields, batch.work.histories, workers);
    result.next_history = batch.next;
    result.abandoned = 0;
    result.totals.add(batch.totals);
    result.work.add(batch.work);
    sample_direct_light();
  };
  // A checkpoint holds no short batch, so a run from it has the batches of an unbroken run.
  const auto at_stop = [&] {
    sum_over_ranks();
    if (checkpoint != nullptr)
      save_under_way(context, result, audit, *std::exchange(checkpoint, nullptr));
  };
  sample_direct_light();
  const SharedBatch last = BatchLoop{histories, next_size, commit, at_stop}.run(
      context, args, result.next_history, result.last_call);
  if (last.totals.overflow) refuse_overflow();
  if (last.abandoned > 0) result.abandoned = last.abandoned;
  if (result.stop == Stop::kRelativeError) return;
  sum_over_ranks();
  if (result.last_call.histories < histories)
    result.stop = context.monitor.stop().value_or(Stop::kCancelled);
}

}  // namespace

void prepare_run(const RunContext& context, std::int64_t histories, RunSetup& setup) {
  const bool gain = context.matter.has(Trait::kGain);
  if (gain && context.method.criticality_check) {
    setup.multiplication = require_subcritical(context, context.matter);
    if (!setup.multiplication) return;
  }
  setup.point_sources = point_source_light(context);
  setup.plan = choose_run_plan(context, histories, setup.multiplication);
  const TransportPolicy& policy = setup.plan.policy;
  context.log.debug("forced scattering ", policy.forced ? "on" : "off",
                    ", collision points in a flight ", policy.forced_collisions,
                    ", roulette below ", policy.roulette_below, " of the target weight, ",
                    policy.typical_weight == nullptr ? "no " : "an ", "importance map");
  if (gain && context.matter.has(Trait::kScattering)) {
    setup.error_warning = error_warning_for(context, policy, setup.multiplication);
  }
  setup.population_noise = population_noise(context, setup.plan.direct_light, histories);
  setup.complete = !context.monitor.agree(0);
}

void add_histories(const RunContext& context, std::int64_t histories, Result& result,
                   Checkpoint* checkpoint, bool audited) {
  Audit audit(context);
  result.lanes = context.params.doppler ? Lanes::kScalar : context.options.lanes;
  result.threads = context.options.threads;
  if (!result.setup->complete) {
    result.stop = context.monitor.stop().value_or(Stop::kCancelled);
  } else if (context.emitters.empty()) {
    // No light enters the grid: every history is over as it begins.
    result.work.histories += histories - std::exchange(result.last_call.histories, histories);
  } else {
    if (audited) audit.prepare(result.setup->plan.policy);
    follow_batches(context, histories, result, audit, checkpoint);
  }

  conclude_run(context, result, audited ? &audit : nullptr);
  const bool has_ended = result.stop == Stop::kHistories || result.stop == Stop::kRelativeError;
  if (checkpoint != nullptr && has_ended) checkpoint->write(context, result);
}

}  // namespace amplux
