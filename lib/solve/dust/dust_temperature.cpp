#include "solve/dust/dust_temperature.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solve/dust/convergence.hpp"
#include "solve/dust/temperature_iterate.hpp"
#include "solve/run/batches.hpp"
#include "solve/run/conclude.hpp"

namespace amplux {
namespace {

// The batches of a full iteration. A rough one has the histories of one such batch, in two halves.
constexpr int kBatches = 16;

// The most that cells without a temperature may hold of the mass, in a result that is converged.
constexpr double kMostDarkMass = 0.01;

// Once the changes are lost in the noise, rough iterations go on until the feedback between cells
// has shrunk what is left of them to this share.
constexpr double kLeftOfChange = 0.3;

// The heating that one iteration has found so far.
struct Sample {
  Powers mean;
  // The residuals of its batches, as CellTally defines them, added to the error modes in turn.
  std::vector<ErrorModes> residuals;
  std::int64_t batches = 0;
  WorkCounters work;
  BatchTotals totals;

  // Takes the mean after a batch that `work` includes, and returns the powers of that batch alone.
  Powers add(Powers new_mean, const SharedBatch& batch) {
    const auto before = static_cast<double>(work.histories - batch.work.histories);
    const double lever = before / static_cast<double>(batch.work.histories);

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

// The error modes of ln T: the residuals of the batches, scaled to the stated relative error. That
// is taken as at most 1, since the modes are propagated to first order only.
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

// Rough iterations until the heating stops changing, and then full ones until one shows no drift
// from its first half to its whole.
class Iteration {
 public:
  Iteration(const RunContext& context, std::int64_t histories, Result& result)
      : context_(context),
        histories_(histories),
        result_(result),
        equilibrium_(context),
        iterate_(context, equilibrium_,
                 [this] {
                   return context_.monitor.poll(shown_) &&
                          context_.monitor.stop() == Stop::kCancelled;
                 }),
        found_(iterate_.powers()) {}

  // True if the temperatures settled within the limits.
  bool run() {
    if (context_.emitters.empty()) {
      found_ = equilibrium_.powers(CellTally());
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
    equilibrium_.hold_to_tables(temperatures);
    return temperatures;
  }

  // By [cell, kind].
  ErrorModes residuals(std::size_t entry) const {
    return residuals_.empty() ? ErrorModes{} : residuals_[entry];
  }

 private:
  // False if it was stopped, which leaves the last measurement in place.
  bool measure_optical_depths() {
    return context_.monitor.unless_stopped(shown_, [this] { iterate_.measure_optical_depths(); });
  }

  // One iteration with few histories, which updates the assumed temperatures at its end. False if
  // it was stopped.
  bool estimate_roughly() {
    const std::int64_t number = ++result_.iterations;
    if ((number <= 4 || number % 4 == 0) && !measure_optical_depths()) return false;
    const std::int64_t histories = std::max<std::int64_t>(histories_ / kBatches, 2);
    if (!sample(histories, 2, kPilotStreams, [](const Sample&, const Powers&) {})) return false;
    iterate_.relax(found_, 1, found_, 2);
    return true;
  }

  // One iteration with all the histories, which updates the assumed temperatures after each batch.
  // False if it was stopped.
  bool estimate_in_full() {
    ++result_.iterations;
    if (!measure_optical_depths()) return false;
    halfway_.clear();
    return sample(histories_, kBatches, kRunStreams,
                  [this](const Sample& so_far, const Powers& latest) {
                    shown_ = so_far.work.histories;
                    iterate_.relax(latest, 0.5, so_far.mean, so_far.batches);
                    if (so_far.batches == kBatches / 2) halfway_ = so_far.mean;
                  });
  }

  // Estimates the heating. False if it was stopped, and found_ is then from whichever iteration had
  // the most histories.
  template <class AfterBatch>
  bool sample(std::int64_t histories, std::int64_t batches, std::uint64_t streams,
              const AfterBatch& after_batch) {
    const int workers = context_.engine.workers();
    CellTally absorbed(context_.partition, 1, context_.options.threads,
                       static_cast<std::int64_t>(context_.model.dust.size()));
    CellBatch batch(absorbed, workers, context_.options.threads);
    Sample taken;
    shown_ = 0;
    KernelArgs args = iterate_.args(streams);
    args.fields.dust_heating = batch.sink();
    const auto commit = [&](const SharedBatch& report) {
      next_history_ = report.next;
      batch.commit(absorbed, report.work.histories, workers);
      after_batch(taken, taken.add(equilibrium_.powers(absorbed), report));
      args = iterate_.args(streams);
      args.fields.dust_heating = batch.sink();
    };
    const BatchLoop loop{histories, equal_batches(histories, batches), commit};
    if (loop.run(context_, args, next_history_, taken.work).totals.overflow) refuse_overflow();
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
  RadiativeEquilibrium equilibrium_;
  TemperatureIterate iterate_;
  Powers found_, halfway_;
  std::vector<ErrorModes> residuals_;  // of found_
  std::int64_t shown_ = 0;             // to the host, as progress
  std::int64_t next_history_ = kFirstSolverHistory;
};

// Whether the temperatures are precise enough, and nearly all of the dust has one. Warns of cells
// that no packet reached.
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
                        "% of the dust; they have 0 K with an infinite error, and emit nothing; "
                        "follow more histories");
  }
  return census.lit.meets(kConvergenceLimit) && census.dark_mass <= kMostDarkMass * census.mass;
}

}  // namespace

std::vector<SolvedDust> solve_temperatures(const RunContext& context, std::int64_t histories,
                                           Result& result) {
  Iteration iteration(context, histories, result);
  const bool settled = iteration.run();
  const Temperatures found = iteration.finish();
  const bool converged = is_well_sampled(context, found) && settled && result.is_trusted();
  if (!settled) warn_unsettled(context, result, "the dust temperatures have");
  result.lanes = context.options.lanes;
  conclude_iterations(context, result, converged, result.work.histories, "dust temperatures");

  const std::size_t kinds = context.model.dust.size();
  const std::int64_t cells = context.partition.own().size();
  StoredTally& stored = result.tallies[{TallyKind::kDustTemperature}];
  stored.trusted = result.converged;
  std::vector<SolvedDust> by_kind(kinds);
  for (std::size_t kind = 0; kind < kinds; ++kind) {
    for (std::int64_t i = 0; i < cells; ++i) stored.push_back(found[i * kinds + kind]);
    by_kind[kind].temperature =
        context.partition.gather<float>("the temperatures", [&](float* out) {
          for (std::int64_t i = 0; i < cells; ++i) {
            out[i] = static_cast<float>(found[i * kinds + kind].value);
          }
        });
    const auto fill = [&](CellErrorModes* out) {
      for (std::int64_t i = 0; i < cells; ++i) {
        const std::size_t entry = i * kinds + kind;
        out[i] = error_modes_of(found[entry], iteration.residuals(entry));
      }
    };
    by_kind[kind].error_modes =
        context.partition.gather<CellErrorModes>("the temperatures' noise", fill);
  }
  return by_kind;
}

}  // namespace amplux
