#include "solve/run/conclude.hpp"

#include <iomanip>

namespace amplux {
namespace {

constexpr const char* kNotConverged = "the result is not converged, since ";

// The cure for a sample that is too small.
const char* cure_for(const Result& result) {
  if (result.stop == Stop::kMaxSeconds) return "raise max_seconds";
  if (result.stop == Stop::kCancelled || result.stop == Stop::kCheckpoint)
    return "let the run go on";
  return "follow more histories";
}

// Why a solver ended early, and the cure. Collective.
std::string why_ended(const CallContext& context) {
  const std::optional<Stop>& stop = context.monitor.stop();
  if (!stop) {
    return text(kNotConverged, "it reached max_iterations=", context.options.max_iterations,
                ", its limit; raise that, or solve again to go on from here");
  }
  if (stop == Stop::kCancelled)
    return text(kNotConverged, "it was cancelled; solve again to go on from here");
  const double limit = context.options.max_seconds;
  const double needed = context.ranks().allreduce_max(context.monitor.least_seconds());
  return text(kNotConverged, "it reached max_seconds=", limit, "; raise that",
              needed > limit ? text(" to at least ", std::setprecision(2), needed) : "",
              ", or solve again to go on from here");
}

}  // namespace

void warn_of_sample(const Log& log, const Result& result) {
  const RunSetup& setup = *result.setup;
  const std::int64_t histories = result.work.histories;
  if (result.abandoned > 0) {
    log.warning("a batch of ", result.abandoned, " histories outlasted the stop and is left out, ",
                "so every tally may lack the longest histories; ", cure_for(result));
  }
  if (!setup.error_warning.empty()) {
    log.warning("the errors cannot be trusted: ", setup.error_warning);
  } else if (result.totals.top.has_heavy_tail(histories)) {
    log.warning("the largest scores of the histories fall off as the power -", std::setprecision(2),
                result.totals.top.tail_index(histories),
                ", too slowly for the errors of any tally to be trusted; follow more histories");
  }
  const std::int64_t batches = result.fields.batches();
  if (histories == 0) {
    log.warning("the run ended before its first history, so its tallies lack the light that ",
                "histories carry; ", cure_for(result));
  } else if (histories < kFewestSamples && setup.launched > 0) {
    log.warning("the errors of all tallies rest on too few histories, ", histories, " of at least ",
                kFewestSamples, "; ", cure_for(result));
  } else if (!result.direct.has_enough_samples()) {
    log.warning("the errors of the direct light in the images rest on fewer than ", kFewestSamples,
                " samples; ", cure_for(result));
  } else if (result.fields.choice.sums_per_cell() > 0 && setup.launched > 0 &&
             batches < kFewestSamples) {
    log.warning("the errors of the cell fields rest on too few batches of histories, ", batches,
                " of at least ", kFewestSamples, "; ", cure_for(result), ", or keep no fields");
  }
}

void conclude(const CallContext& context, Result& result, bool converged, std::int64_t done,
              const std::string& summary) {
  result.warnings = context.log.recorded();
  result.converged = converged && !result.warnings.audit_failed;
  result.threads = context.options.threads;
  result.seconds += context.ranks().allreduce_max(context.monitor.seconds());
  context.monitor.report(done);
  context.log.info(summary, " in ", result.seconds, " s; ",
                   result.converged ? "converged" : "not converged");
}

void forecast_time(const CallContext& context, double least) {
  context.monitor.expect(
      least, [&log = context.log, limit = context.options.max_seconds](double s) {
        log.urgent("the time limit is too short: the solver would need at least ",
                   std::setprecision(2), s, " s, and max_seconds is ", std::setprecision(6), limit,
                   "; raise that, or ask for fewer histories or rays");
      });
}

void warn_unsettled(const CallContext& context, Result& result, const char* subject,
                    const std::string& detail) {
  result.stop = context.monitor.stop().value_or(Stop::kMaxIterations);
  result.is_unsettled = true;
  context.log.warning(subject, " not settled after ", result.iterations, " iterations",
                      detail.empty() ? "" : ": ", detail, "; ", why_ended(context));
}

void refuse_early_stop(const CallContext& context, const char* unknowns) {
  const std::string cause = context.monitor.stop() != Stop::kMaxSeconds
                                ? ""
                                : text(", at max_seconds=", context.options.max_seconds,
                                       "; raise that, or ask for fewer histories or rays");
  throw Error(ErrorCode::kCancelled,
              text("stopped before there was any estimate of the ", unknowns, cause));
}

void conclude_iterations(const CallContext& context, Result& result, bool converged,
                         std::int64_t done, const char* unknowns) {
  if (result.stop != Stop::kMaxIterations)
    result.stop = context.monitor.stop().value_or(Stop::kHistories);
  if (context.monitor.stop() && !converged && !result.is_unsettled) {
    context.log.warning("the errors of the ", unknowns, " are not fully known; ",
                        why_ended(context));
  }
  // The saturation ends with a run, which has given these.
  if (result.setup->kind == ResultKind::kDustTemperature) warn_of_sample(context.log, result);
  conclude(context, result, converged, done,
           text(result.iterations, " iterations of the ", unknowns));
}

}  // namespace amplux
