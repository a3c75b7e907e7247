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
  std::vector<Deviations> residuals;
  std::int64_t batches = 0;
  Work work;
  Outcome outcome;

  // Returns the powers of the new batch alone.
  Powers add(Powers new_mean, const SharedBatch& batch) {
    const auto before = static_cast<double>(work.histories);
    const double lever = before / static_cast<double>(batch.work.histories);
    work.add(batch.work);
    outcome.add(batch.outcome);
    const double to_residual = std::sqrt(lever * static_cast<double>(work.histories));
    Powers latest = new_mean;
    residuals.resize(new_mean.size());
    for (std::size_t i = 0; i < mean.size(); ++i) {
      const double change = new_mean[i].value - mean[i].value;
      latest[i].value = std::max(new_mean[i].value + lever * change, 0.0);
      residuals[i].values[batches % kDeviations] += to_residual * change;
    }
    mean = std::move(new_mean);
    ++batches;
    return latest;
  }
};

// They take the pattern of the residuals, and the size of the stated error. The first order in
// which they act means nothing beyond a factor of e.
CellDeviations deviations_of(const Estimate& temperature, const Deviations& residuals) {
  CellDeviations found{};
  if (temperature.value == 0) return found;
  const double error = std::min(temperature.relative_error(), 1.0);
  const double size = residuals.error();
  if (size == 0) found.values[0] = static_cast<float>(error);
  for (int k = 0; size > 0 && k < kDeviations; ++k) {
    found.values[k] = static_cast<float>(error * (residuals.values[k] / size));
  }
  return found;
}

class Iteration {
 public:
  Iteration(const Call& call, std::int64_t histories, Result& result)
      : call_(call),
        histories_(histories),
        result_(result),
        balance_(call),
        guide_(call, balance_,
               [this] {
                 return call_.monitor.poll(shown_) && call_.monitor.stop() == Stop::kCancelled;
               }),
        found_(guide_.powers()) {}

  // True if the temperatures settled within the limits.
  bool run() {
    if (call_.emitters.empty()) {
      found_ = balance_.powers(CellTally());
      result_.work.histories = histories_;
      return true;
    }
    const std::int64_t most = call_.options.max_iterations;
    bool settled = false;
    double left = 1;
    while (left > kLeftOfChange && result_.iterations + 1 < most) {
      const Powers before = found_;
      if (!estimate_roughly()) return false;
      if (!settled && !has_settled(call_, before, found_)) continue;
      // A start that was right from the first needs no more.
      left *= result_.iterations == 1 ? 0 : guide_.strongest_feedback();
      settled = true;
    }
    while (true) {
      const Powers before = found_;
      if (!estimate_in_full()) return false;
      settled = settled || has_settled(call_, before, found_);
      if (settled && !has_drifted(call_, halfway_, found_)) return true;
      if (result_.iterations == most) return false;
    }
  }

  Temperatures finish() {
    if (result_.work.histories == 0) {
      throw Error(Fault::kCancelled, "stopped before there was any estimate of the temperatures");
    }
    Temperatures temperatures = guide_.conclude(found_);
    balance_.hold_to_tables(temperatures);
    return temperatures;
  }

  // By entry of the temperatures.
  Deviations residuals(std::size_t entry) const {
    return residuals_.empty() ? Deviations{} : residuals_[entry];
  }

 private:
  // This and the next are false if they were stopped. This moves the guide only at its end.
  bool estimate_roughly() {
    const std::int64_t number = ++result_.iterations;
    if (number <= 4 || number % 4 == 0) guide_.map_depths();
    const std::int64_t histories = std::max<std::int64_t>(histories_ / kBatches, 2);
    if (!sample(histories, 2, kPilotStreams, [](const Sample&, const Powers&) {})) return false;
    guide_.follow(found_, 1, found_, 2);
    return true;
  }

  // Moves the guide after each batch, and shows its progress.
  bool estimate_in_full() {
    ++result_.iterations;
    guide_.map_depths();
    halfway_.clear();
    return sample(histories_, std::min<std::int64_t>(kBatches, histories_), kRunStreams,
                  [this](const Sample& so_far, const Powers& latest) {
                    shown_ = so_far.work.histories;
                    guide_.follow(latest, 0.5, so_far.mean, so_far.batches);
                    if (so_far.batches == kBatches / 2) halfway_ = so_far.mean;
                  });
  }

  // False if it was stopped: the estimate is then the one with the most histories.
  template <class AfterBatch>
  bool sample(std::int64_t histories, std::int64_t batches, std::uint64_t streams,
              const AfterBatch& after_batch) {
    const int workers = call_.engine.workers();
    CellTally absorbed(call_.deal, 1, call_.options.threads,
                       static_cast<std::int64_t>(call_.model.dust.size()));
    CellBatch batch(absorbed, workers, call_.options.threads);
    Sample taken;
    shown_ = 0;
    while (taken.batches < batches && !call_.monitor.agree(shown_)) {
      Job job = guide_.job(streams);
      job.fields.dust_heating = batch.sink();
      const std::int64_t count = (histories - taken.work.histories) / (batches - taken.batches);
      const SharedBatch report = call_.follow(job, next_history_, count, shown_);
      if (report.outcome.overflow) refuse_overflow();
      if (report.abandoned > 0 || report.work.histories == 0) break;
      next_history_ = report.next;
      batch.commit(absorbed, report.work.histories, workers);
      after_batch(taken, taken.add(balance_.powers(absorbed), report));
    }
    call_.log.debug("iteration ", result_.iterations, " followed ", taken.work.histories,
                    " histories in ", taken.work.flights, " flights, after ",
                    call_.monitor.seconds(), " s");
    const bool whole = taken.work.histories == histories;
    if (!whole && taken.work.histories <= result_.work.histories) return false;
    found_ = std::move(taken.mean);
    residuals_ = std::move(taken.residuals);
    result_.work = taken.work;
    result_.outcome = taken.outcome;
    return whole;
  }

  const Call& call_;
  std::int64_t histories_;
  Result& result_;
  HeatBalance balance_;
  Guide guide_;
  Powers found_, halfway_;
  std::vector<Deviations> residuals_;  // of found_
  std::int64_t shown_ = 0;             // to the host, as progress
  std::int64_t next_history_ = kFirstHistory;
};

// Whether the cells with dust have temperatures that can be believed; if not, it says why.
bool is_well_sampled(const Call& call, const Temperatures& found) {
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
  const std::size_t kinds = call.model.dust.size();
  for (std::int64_t cell = call.deal.share().begin; cell < call.deal.share().end; ++cell) {
    for (std::size_t kind = 0; kind < kinds; ++kind) {
      const Estimate& temperature = found[(cell - call.deal.own().begin) * kinds + kind];
      const double mass = call.model.dust_mass(kind, cell);
      const bool dark = mass > 0 && temperature.value == 0 && temperature.error > 0;
      census.mass += mass;
      census.dark_mass += dark ? mass : 0;
      census.dark += dark ? 1 : 0;
      if (mass > 0 && !dark) census.lit.add(Estimate{temperature.value, temperature.error, 0});
    }
  }
  call.ranks().merge(&census);
  if (census.dark > 0) {
    call.log.warning("no packet reached ", census.dark, " cells with ",
                     100 * census.dark_mass / census.mass,
                     "% of the dust; they have 0 K with an infinite error, and emit nothing");
  }
  return census.lit.meets(kConvergenceLimit) && census.dark_mass <= kMostDarkMass * census.mass;
}

}  // namespace

std::vector<SolvedDust> solve_temperatures(const Call& call, std::int64_t histories,
                                           Result& result) {
  Iteration iteration(call, histories, result);
  const bool settled = iteration.run();
  result.temperatures = iteration.finish();
  result.stop = call.monitor.stop().value_or(Stop::kHistories);
  result.lanes = call.options.lanes;
  result.threads = call.options.threads;
  result.converged = is_well_sampled(call, result.temperatures) && settled && result.is_trusted();
  result.seconds = call.ranks().largest(call.monitor.seconds());
  call.monitor.report(result.work.histories);
  if (!settled) {
    call.log.warning("the dust temperatures have not settled after ", result.iterations,
                     " iterations; solve again to go on from them");
  }
  call.log.info(result.iterations, " iterations of the dust temperatures in ", result.seconds,
                " s; ", result.converged ? "converged" : "not converged");

  const std::size_t kinds = call.model.dust.size();
  const std::int64_t cells = call.deal.own().size();
  std::vector<SolvedDust> by_kind(kinds);
  for (std::size_t kind = 0; kind < kinds; ++kind) {
    by_kind[kind].temperature = call.deal.gather<float>("the temperatures", [&](float* out) {
      for (std::int64_t i = 0; i < cells; ++i) {
        out[i] = static_cast<float>(result.temperatures[i * kinds + kind].value);
      }
    });
    const auto fill = [&](CellDeviations* out) {
      for (std::int64_t i = 0; i < cells; ++i) {
        const std::size_t entry = i * kinds + kind;
        out[i] = deviations_of(result.temperatures[entry], iteration.residuals(entry));
      }
    };
    by_kind[kind].deviations = call.deal.gather<CellDeviations>("the temperatures' noise", fill);
  }
  return by_kind;
}

}  // namespace amplux
