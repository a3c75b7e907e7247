#include "solve/dust/dust_temperature.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solve/dust/convergence.hpp"
#include "solve/dust/temperature_iterate.hpp"
#include "solve/run/run.hpp"

namespace amplux {
namespace {

// Of the final estimate. An iteration before it has the histories of one, in two halves.
constexpr int kBatches = 16;

// A later run with the same seed must not follow the same histories.
constexpr std::int64_t kFirstHistory = std::int64_t{1} << 60U;

// The most that cells without a temperature may hold of the mass, in a result that is converged.
constexpr double kMostDarkMass = 0.01;

// Once the changes are lost in the noise, iterations go on until this share of them is left.
constexpr double kLeftOfChange = 0.3;

// The heating that one iteration has found so far.
struct Sample {
  Powers mean;
  // The residuals of its batches, as CellTally defines them, dealt out in turn.
  std::vector<ErrorModes> residuals;
  std::int64_t batches = 0;
  WorkCounters work;
  BatchTotals totals;

  // Returns the powers of the new batch alone.
  Powers add(Powers new_mean, const SharedBatch& batch) {
    const auto before = static_cast<double>(work.histories);
    const double lever = before / static_cast<double>(batch.work.histories);
    work.add(batch.work);
    totals.add(batch.totals);
    const double to_residual = std::sqrt(lever * static_cast<double>(work.histories));
    Powers latest = new_mean;
    residuals.resize(new_mean.size());
    for (std::size_t i = 0; i < mean.size(); ++i) {
      const double change = new_mean[i].value - mean[i].value;
      latest[i].value = std::max(new_mean[i].value + lever * change, 0.0);
      residuals[i].values[batches % kErrorModes] += to_residual * change;
    }
    mean = std::move(new_mean);
    ++batches;
    return latest;
  }
};

// They take the pattern of the residuals, and the size of the stated error. The first order in
// which they act means nothing beyond a factor of e.
CellErrorModes error_modes_of(const Estimate& temperature, const ErrorModes& residuals) {
  CellErrorModes found{};
  if (temperature.value == 0) return found;
  const double error = std::min(temperature.relative_error(), 1.0);
  const double size = residuals.error();
  if (size == 0) found.values[0] = static_cast<float>(error);
  for (int k = 0; size > 0 && k < kErrorModes; ++k) {
    found.values[k] = static_cast<float>(error * (residuals.values[k] / size));
  }
  return found;
}

class Iteration {
 public:
  Iteration(const RunContext& context, std::int64_t histories, Result& result)
      : context_(context),
        histories_(histories),
        result_(result),
        balance_(context),
        iterate_(context, balance_,
                 [this] {
                   return context_.monitor.poll(shown_) &&
                          context_.monitor.stop() == Stop::kCancelled;
                 }),
        found_(iterate_.powers()) {}

  // True if the temperatures settled within the limits.
  bool run() {
    if (context_.emitters.empty()) {
      found_ = balance_.powers(CellTally());
      result_.work.histories = histories_;
      return true;
    }
    const std::int64_t most = context_.options.max_iterations;
    bool settled = false;
    double left = 1;
    while (left > kLeftOfChange && result_.iterations + 1 < most) {
      const Powers before = found_;
      if (!estimate_roughly()) return false;
      if (!settled && !has_settled(context_, before, found_)) continue;
      // A start that was right from the first needs no more.
      left *= result_.iterations == 1 ? 0 : iterate_.strongest_feedback();
      settled = true;
    }
    while (true) {
      const Powers before = found_;
      if (!estimate_in_full()) return false;
      settled = settled || has_settled(context_, before, found_);
      if (settled && !has_drifted(context_, halfway_, found_)) return true;
      if (result_.iterations == most) return false;
    }
  }

  Temperatures finish() {
    if (result_.work.histories == 0) {
      throw Error(ErrorCode::kCancelled,
                  "stopped before there was any estimate of the temperatures");
    }
    Temperatures temperatures = iterate_.conclude(found_);
    balance_.hold_to_tables(temperatures);
    return temperatures;
  }

  // By entry of the temperatures.
  ErrorModes residuals(std::size_t entry) const {
    return residuals_.empty() ? ErrorModes{} : residuals_[entry];
  }

 private:
  // This and the next are false if they were stopped. This moves the guide only at its end.
  bool estimate_roughly() {
    const std::int64_t number = ++result_.iterations;
    if (number <= 4 || number % 4 == 0) iterate_.map_depths();
    const std::int64_t histories = std::max<std::int64_t>(histories_ / kBatches, 2);
    if (!sample(histories, 2, kPilotStreams, [](const Sample&, const Powers&) {})) return false;
    iterate_.follow(found_, 1, found_, 2);
    return true;
  }

  // Moves the guide after each batch, and shows its progress.
  bool estimate_in_full() {
    ++result_.iterations;
    iterate_.map_depths();
    halfway_.clear();
    return sample(histories_, std::min<std::int64_t>(kBatches, histories_), kRunStreams,
                  [this](const Sample& so_far, const Powers& latest) {
                    shown_ = so_far.work.histories;
                    iterate_.follow(latest, 0.5, so_far.mean, so_far.batches);
                    if (so_far.batches == kBatches / 2) halfway_ = so_far.mean;
                  });
  }

  // False if it was stopped: the estimate is then the one with the most histories.
  template <class AfterBatch>
  bool sample(std::int64_t histories, std::int64_t batches, std::uint64_t streams,
              const AfterBatch& after_batch) {
    const int workers = context_.engine.workers();
    CellTally absorbed(context_.partition, 1, context_.options.threads,
                       static_cast<std::int64_t>(context_.model.dust.size()));
    CellBatch batch(absorbed, workers, context_.options.threads);
    Sample taken;
    shown_ = 0;
    while (taken.batches < batches && !context_.monitor.agree(shown_)) {
      KernelArgs args = iterate_.args(streams);
      args.fields.dust_heating = batch.sink();
      const std::int64_t count = (histories - taken.work.histories) / (batches - taken.batches);
      const SharedBatch report = context_.follow(args, next_history_, count, shown_);
      if (report.totals.overflow) refuse_overflow();
      if (report.abandoned > 0 || report.work.histories == 0) break;
      next_history_ = report.next;
      batch.commit(absorbed, report.work.histories, workers);
      after_batch(taken, taken.add(balance_.powers(absorbed), report));
    }
    context_.log.debug("iteration ", result_.iterations, " followed ", taken.work.histories,
                       " histories in ", taken.work.flights, " flights, after ",
                       context_.monitor.seconds(), " s");
    const bool whole = taken.work.histories == histories;
    if (!whole && taken.work.histories <= result_.work.histories) return false;
    found_ = std::move(taken.mean);
    residuals_ = std::move(taken.residuals);
    result_.work = taken.work;
    result_.totals = taken.totals;
    return whole;
  }

  const RunContext& context_;
  std::int64_t histories_;
  Result& result_;
  RadiativeEquilibrium balance_;
  TemperatureIterate iterate_;
  Powers found_, halfway_;
  std::vector<ErrorModes> residuals_;  // of found_
  std::int64_t shown_ = 0;             // to the host, as progress
  std::int64_t next_history_ = kFirstHistory;
};

// Whether the cells with dust have temperatures that can be believed; if not, it says why.
bool is_well_sampled(const RunContext& context, const Temperatures& found) {
  struct Census {
    Summary lit;
    double mass = 0, dark_mass = 0, dark = 0;

    void add(const Census& other) {
      lit.add(other.lit);
      mass += other.mass;
      dark_mass += other.dark_mass;
      dark += other.dark;
    }
  } census;
  const std::size_t kinds = context.model.dust.size();
  for (std::int64_t cell = context.partition.share().begin; cell < context.partition.share().end;
       ++cell) {
    for (std::size_t kind = 0; kind < kinds; ++kind) {
      const Estimate& temperature = found[(cell - context.partition.own().begin) * kinds + kind];
      const double mass = context.model.dust_mass(kind, cell);
      const bool dark = mass > 0 && temperature.value == 0 && temperature.error > 0;
      census.mass += mass;
      census.dark_mass += dark ? mass : 0;
      census.dark += dark ? 1 : 0;
      if (mass > 0 && !dark) census.lit.add(Estimate{temperature.value, temperature.error, 0});
    }
  }
  context.ranks().allreduce(&census);
  if (census.dark > 0) {
    context.log.warning("no packet reached ", census.dark, " cells with ",
                        100 * census.dark_mass / census.mass,
                        "% of the dust; they have 0 K with an infinite error, and emit nothing");
  }
  return census.lit.meets(kConvergenceLimit) && census.dark_mass <= kMostDarkMass * census.mass;
}

}  // namespace

std::vector<SolvedDust> solve_temperatures(const RunContext& context, std::int64_t histories,
                                           Result& result) {
  Iteration iteration(context, histories, result);
  const bool settled = iteration.run();
  result.temperatures = iteration.finish();
  result.stop = context.monitor.stop().value_or(Stop::kHistories);
  result.lanes = context.options.lanes;
  result.threads = context.options.threads;
  result.converged =
      is_well_sampled(context, result.temperatures) && settled && result.is_trusted();
  result.seconds = context.ranks().allreduce_max(context.monitor.seconds());
  context.monitor.report(result.work.histories);
  if (!settled) {
    context.log.warning("the dust temperatures have not settled after ", result.iterations,
                        " iterations; solve again to go on from them");
  }
  context.log.info(result.iterations, " iterations of the dust temperatures in ", result.seconds,
                   " s; ", result.converged ? "converged" : "not converged");

  const std::size_t kinds = context.model.dust.size();
  const std::int64_t cells = context.partition.own().size();
  std::vector<SolvedDust> by_kind(kinds);
  for (std::size_t kind = 0; kind < kinds; ++kind) {
    by_kind[kind].temperature =
        context.partition.gather<float>("the temperatures", [&](float* out) {
          for (std::int64_t i = 0; i < cells; ++i) {
            out[i] = static_cast<float>(result.temperatures[i * kinds + kind].value);
          }
        });
    const auto fill = [&](CellErrorModes* out) {
      for (std::int64_t i = 0; i < cells; ++i) {
        const std::size_t entry = i * kinds + kind;
        out[i] = error_modes_of(result.temperatures[entry], iteration.residuals(entry));
      }
    };
    by_kind[kind].error_modes =
        context.partition.gather<CellErrorModes>("the temperatures' noise", fill);
  }
  return by_kind;
}

}  // namespace amplux
