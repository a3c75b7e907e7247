#include "solve/dust_temperature.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solve/guide.hpp"
#include "solve/run.hpp"
#include "solve/settling.hpp"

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

// What a batch adds to a mean over `before` histories, which became one over `now`.
Powers latest(Powers mean, const Powers& earlier, std::int64_t before, std::int64_t now) {
  const double lever = static_cast<double>(before) / static_cast<double>(now - before);
  for (std::size_t i = 0; i < earlier.size(); ++i) {
    mean[i].value = std::max(mean[i].value + lever * (mean[i].value - earlier[i].value), 0.0);
  }
  return mean;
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
      if (!iterate(false)) return false;
      if (!settled && !has_settled(call_, before, found_)) continue;
      // A start that was right from the first needs no more.
      left *= result_.iterations == 1 ? 0 : guide_.strongest_feedback();
      settled = true;
    }
    while (true) {
      const Powers before = found_;
      if (!iterate(true)) return false;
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

 private:
  // The `final` estimate moves the guide after each batch; another, only at its end. False if it
  // was stopped: the estimate is then the one with the most histories.
  bool iterate(bool final) {
    const std::int64_t histories =
        final ? histories_ : std::max<std::int64_t>(histories_ / kBatches, 2);
    const std::int64_t batches = std::min<std::int64_t>(final ? kBatches : 2, histories);
    const std::int64_t number = ++result_.iterations;
    if (final || number <= 4 || number % 4 == 0) guide_.map_depths();
    const int workers = call_.engine.workers();
    CellTally absorbed(call_.deal, 1, call_.options.threads,
                       static_cast<std::int64_t>(call_.model.dust.size()));
    CellBatch batch(absorbed, workers, call_.options.threads);
    Work work;
    Outcome outcome;
    Powers mean;
    halfway_.clear();
    for (std::int64_t done = 0; done < batches; ++done) {
      const std::int64_t shown = shown_ = final ? work.histories : 0;
      if (call_.monitor.agree(shown)) break;
      Job job = guide_.job(final ? kRunStreams : kPilotStreams);
      job.fields.dust_heating = batch.sink();
      const SharedBatch report =
          call_.follow(job, next_history_, (histories - work.histories) / (batches - done), shown);
      if (report.outcome.overflow) refuse_overflow();
      if (report.abandoned > 0 || report.work.histories == 0) break;
      next_history_ = report.next;
      batch.commit(absorbed, report.work.histories, workers);
      work.add(report.work);
      outcome.add(report.outcome);
      shown_ = final ? work.histories : 0;
      const Powers earlier = std::exchange(mean, balance_.powers(absorbed));
      if (final) guide_.follow(latest(mean, earlier, shown, work.histories), 0.5, mean, done + 1);
      if (done + 1 == kBatches / 2) halfway_ = mean;
    }
    call_.log.debug("iteration ", number, " followed ", work.histories, " histories in ",
                    work.flights, " flights, after ", call_.monitor.seconds(), " s");
    const bool whole = work.histories == histories;
    if (!whole && work.histories <= result_.work.histories) return false;
    if (!final) guide_.follow(mean, 1, mean, absorbed.batches());
    found_ = std::move(mean);
    result_.work = work;
    result_.outcome = outcome;
    return whole;
  }

  const Call& call_;
  std::int64_t histories_;
  Result& result_;
  HeatBalance balance_;
  Guide guide_;
  Powers found_, halfway_;
  std::int64_t shown_ = 0;  // to the host, as progress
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

std::vector<NodeBuffer<float>> solve_temperatures(const Call& call, std::int64_t histories,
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
  std::vector<NodeBuffer<float>> by_kind;
  for (std::size_t kind = 0; kind < kinds; ++kind) {
    by_kind.push_back(call.deal.gather<float>("the temperatures", [&](float* out) {
      for (std::int64_t i = 0; i < call.deal.own().size(); ++i) {
        out[i] = static_cast<float>(result.temperatures[i * kinds + kind].value);
      }
    }));
  }
  return by_kind;
}

}  // namespace amplux
