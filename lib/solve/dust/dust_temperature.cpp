#include "solve/dust/dust_temperature.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solve/dust/convergence.hpp"
#include "solve/dust/photosphere.hpp"
#include "solve/dust/sampling.hpp"
#include "solve/dust/temperature_iterate.hpp"
#include "solve/run/batches.hpp"
#include "solve/run/conclude.hpp"

namespace amplux {
namespace {

// The batches of a full iteration. A rough one has the histories of one such batch, in two halves.
constexpr int kBatches = 16;

// Once the changes are lost in the noise, rough iterations go on until the feedback between cells
// has shrunk what is left of them to this share.
constexpr double kLeftOfChange = 0.3;

// A history through thinned dust takes fewer flights, and measuring costs about so many a cell.
constexpr std::int64_t kFlightsOfLongHistory = 5000, kFlightsOfMeasuring = 100;

// The time until which the diffusion may go on after the time limit, in seconds.
double end_of_diffusion(double max_seconds) {
  return max_seconds + std::min(0.5 * max_seconds, 0.5 + 0.1 * max_seconds);
}

// The mean of a tally over the batches of one iteration so far.
struct Sample {
  std::vector<Estimate> mean;
  // The residuals of its batches, as CellTally defines them, added to the error modes in turn.
  std::vector<ErrorModes> residuals;
  std::int64_t batches = 0;

  // Takes the mean of `histories` that end with a `batch` of so many, and returns the mean of that
  // batch alone.
  std::vector<Estimate> add(std::vector<Estimate> new_mean, std::int64_t histories,
                            std::int64_t batch) {
    const double lever = static_cast<double>(histories - batch) / static_cast<double>(batch);
    const double to_residual = std::sqrt(lever * static_cast<double>(histories));
    std::vector<Estimate> latest = new_mean;
    residuals.resize(new_mean.size());
    for (std::size_t i = 0; i < mean.size(); ++i) {
      const double change = new_mean[i].value - mean[i].value;
      latest[i].value = std::max(new_mean[i].value + lever * change, 0.0);
      residuals[i].values[kFirstNoiseMode + batches % kNoiseModes] += to_residual * change;
    }
    mean = std::move(new_mean);
    ++batches;
    return latest;
  }
};

// One of the tallies of FieldSinks::dust_surface, by cell of this rank.
std::vector<Estimate> by_own_cell(const Partition& partition, const CellTally& surface,
                                  SurfaceTally which) {
  std::vector<Estimate> found;
  for (std::int64_t cell = partition.own().begin; cell < partition.own().end; ++cell)
    found.push_back(surface.estimate(surface_entry(cell, which), 0));
  return found;
}

double largest_magnitude(const ErrorModes& modes) {
  double largest = 0;
  for (const double value : modes.values) largest = std::max(largest, std::fabs(value));
  return largest;
}

// The error modes of ln T: the residuals of the batches, scaled to the stated relative error. That
// is taken as at most 1, since the modes are propagated to first order only.
CellErrorModes error_modes_of(const Estimate& temperature, const ErrorModes& residuals) {
  CellErrorModes found{};
  if (temperature.value == 0) return found;
  const double error = std::min(temperature.relative_error(), 1.0);
  // As ErrorModes::error(), whose hypot() is too slow for millions of cells after a stop.
  const double scale = 1 / std::max(largest_magnitude(residuals), 0x1p-1000);
  double squares = 0;
  for (const double value : residuals.values) squares += (scale * value) * (scale * value);
  const double size = std::sqrt(squares) / scale;
  if (size == 0) found.values[kFirstNoiseMode] = static_cast<float>(error);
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
        iterate_(
            context, equilibrium_,
            [this] {
              return context_.monitor.poll(shown_) &&
                     (context_.monitor.stop() == Stop::kCancelled ||
                      context_.monitor.seconds() > end_of_diffusion(context_.options.max_seconds));
            }),
        found_{iterate_.powers()} {}

  // True if the temperatures settled within the limits.
  bool run() {
    if (context_.emitters.empty()) {
      found_.heating = equilibrium_.powers(CellTally());
      result_.work.histories = histories_;
      return true;
    }
    const std::int64_t most = context_.options.max_iterations;
    bool settled = false;
    double left = 1;
    while (left > kLeftOfChange && result_.iterations + 1 < most) {
      const Powers before = found_.heating;
      if (!estimate_roughly()) return false;
      // Noise can hide the change from a start at 0 K.
      const bool from_cold = result_.iterations == 1 && !had_temperatures();
      if (from_cold || (!settled && !has_settled(context_, before, found_.heating))) continue;
      // A start that was right from the first needs no more.
      left *= result_.iterations == 1 ? 0 : iterate_.strongest_feedback();
      settled = true;
    }
    while (true) {
      const Powers before = found_.heating;
      if (!estimate_in_full()) return false;
      settled = settled || has_settled(context_, before, found_.heating);
      if (settled && !has_drifted(context_, halfway_, found_.heating)) return true;
      if (result_.iterations == most) return false;
    }
  }

  Temperatures finish() {
    if (result_.work.histories == 0) refuse_early_stop(context_, "temperatures");
    return iterate_.conclude(found_);
  }

  const RadiativeEquilibrium& equilibrium() const { return equilibrium_; }

  // The temperatures of all cells by kind, with the noise of the last iteration.
  DustSolution solution(const Temperatures& found) const {
    const Partition& partition = context_.partition;
    const std::size_t kinds = context_.model.dust.size();
    DustSolution solution;
    for (std::size_t kind = 0; kind < kinds; ++kind) {
      solution.temperatures.push_back(partition.gather<float>("the temperatures", [&](float* out) {
        for (std::size_t entry = kind; entry < found.size(); entry += kinds)
          out[entry / kinds] = static_cast<float>(found[entry].value);
      }));
      const auto fill = [&](CellErrorModes* out) {
        for (std::size_t entry = kind; entry < found.size(); entry += kinds)
          out[entry / kinds] =
              error_modes_of(found[entry], residuals_.empty() ? ErrorModes{} : residuals_[entry]);
      };
      solution.error_modes.push_back(
          partition.gather<CellErrorModes>("the temperatures' noise", fill));
    }
    solution.mean_temperatures = solution.temperatures;
    return solution;
  }

  // Makes the even emission of a solution that has settled keep the balance.
  void audit_balance(bool precise, DustSolution& solution) const {
    if (emergent_.batches < 2) return;
    const double to_mode = 1 / std::sqrt(static_cast<double>(emergent_.batches - 1) *
                                         static_cast<double>(result_.work.histories));
    const auto fill = [&](EmergentPower* out) {
      for (std::size_t i = 0; i < emergent_.mean.size(); ++i) {
        const Estimate& power = emergent_.mean[i];
        out[i] = {static_cast<float>(std::max(power.value, 0.0)),
                  static_cast<float>(std::fabs(power.error)),
                  {}};
        out[i].modes.add(emergent_.residuals[i], to_mode);
      }
    };
    balance_photosphere(context_, iterate_,
                        context_.partition.gather<EmergentPower>("the dust's balance", fill),
                        result_.work, next_history_, precise, solution);
    equilibrium_.audit_emitting_temperatures(solution.temperatures);
  }

 private:
  bool had_temperatures() const {
    const std::vector<DustState>& dust = context_.model.dust;
    return std::any_of(dust.begin(), dust.end(),
                       [](const DustState& kind) { return kind.temperature.size() > 0; });
  }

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
    if (!sample(histories, 2, kPilotStreams, false,
                [](const Tracks&, const Powers&, std::int64_t) {}))
      return false;
    iterate_.relax(found_.heating, 1, found_, 2);
    return true;
  }

  // One iteration with all the histories, which updates the assumed temperatures after each batch.
  // False if it was stopped.
  bool estimate_in_full() {
    ++result_.iterations;
    if (!measure_optical_depths()) return false;
    halfway_.clear();
    // Cells may yet warm up and grow thicker.
    const bool may_be_unresolved = iterate_.has_cells_as_thick_as(kLeastUnresolvedTau / 2);
    return sample(histories_, kBatches, kRunStreams, may_be_unresolved,
                  [this](const Tracks& so_far, const Powers& latest, std::int64_t batches) {
                    shown_ = so_far.histories;
                    iterate_.relax(latest, 0.5, so_far, batches);
                    if (batches == kBatches / 2) halfway_ = so_far.heating;
                  });
  }

  // Estimates the heating, and the emergent power if `with_emergent`. False if it was stopped, and
  // found_ is then from whichever iteration had the most histories.
  template <class AfterBatch>
  bool sample(std::int64_t histories, std::int64_t batches, std::uint64_t streams,
              bool with_emergent, const AfterBatch& after_batch) {
    const Partition& partition = context_.partition;
    const int workers = context_.engine.workers();
    const int threads = context_.options.threads;
    CellTally absorbed(partition, 1, threads,
                       static_cast<std::int64_t>(context_.model.dust.size()));
    CellTally surface(partition, with_emergent || iterate_.has_skins() ? 1 : 0, threads,
                      kSurfaceTallies);
    CellBatch batch(absorbed, workers, threads);
    CellBatch surface_batch(surface, workers, threads);
    Sample heating;
    Sample emergent;
    Tracks tracks;
    WorkCounters work;
    BatchTotals totals;
    shown_ = 0;
    const auto current_args = [&] {
      KernelArgs args = iterate_.args(streams);
      args.fields.dust_heating = batch.sink();
      args.fields.dust_surface = surface_batch.sink();
      return args;
    };
    KernelArgs args = current_args();
    const auto commit = [&](const SharedBatch& report) {
      const std::int64_t size = report.work.histories;
      next_history_ = report.next;
      totals.add(report.totals);
      batch.commit(absorbed, size, workers);
      surface_batch.commit(surface, size, workers);
      if (with_emergent)
        emergent.add(by_own_cell(partition, surface, SurfaceTally::kEmergent), work.histories,
                     size);
      if (iterate_.has_skins()) tracks.skins = by_own_cell(partition, surface, SurfaceTally::kSkin);
      const Powers latest = heating.add(equilibrium_.powers(absorbed), work.histories, size);
      tracks.histories = work.histories;
      tracks.heating = std::move(heating.mean);
      after_batch(tracks, latest, heating.batches);
      heating.mean = std::move(tracks.heating);
      // Dust that has warmed since its optical depths were measured is not thinned enough.
      if (heating.batches < batches && report.work.flights > kFlightsOfLongHistory * size &&
          report.work.flights > kFlightsOfMeasuring * context_.grid.cells())
        context_.monitor.unless_stopped(shown_, [this] { iterate_.measure_thinning(); });
      args = current_args();
    };
    const BatchLoop loop{histories, equal_batches(histories, batches), commit};
    if (loop.run(context_, args, next_history_, work).totals.overflow) refuse_overflow();
    context_.log.debug("iteration ", result_.iterations, " followed ", work.histories,
                       " histories in ", work.flights, " flights, after ",
                       context_.monitor.seconds(), " s");
    const bool whole = work.histories == histories;
    if (!whole && work.histories <= result_.work.histories) return false;
    found_ = {std::move(heating.mean), std::move(tracks.skins), work.histories};
    residuals_ = std::move(heating.residuals);
    emergent_ = std::move(emergent);
    result_.work = work;
    result_.totals = totals;
    return whole;
  }

  const RunContext& context_;
  std::int64_t histories_;
  Result& result_;
  RadiativeEquilibrium equilibrium_;
  TemperatureIterate iterate_;
  Tracks found_;
  Powers halfway_;
  Sample emergent_;                    // of the same iteration as found_
  std::vector<ErrorModes> residuals_;  // of found_
  std::int64_t shown_ = 0;             // to the host, as progress
  std::int64_t next_history_ = kFirstSolverHistory;
};

}  // namespace

DustSolution solve_temperatures(const RunContext& context, std::int64_t histories, Result& result) {
  Iteration iteration(context, histories, result);
  const bool settled = iteration.run();
  Temperatures found = iteration.finish();
  const std::int64_t done = result.work.histories;
  bool precise = !context.monitor.agree(done) && is_precise(context, found);
  fill_unreached_cells(context, iteration.equilibrium(), done, found);
  // A stop may have cut short what is done for the cells that few packets reached.
  if (context.monitor.agree(done)) precise = false;
  iteration.equilibrium().hold_to_tables(found);
  audit_weighted_errors(context, found);
  DustSolution solution = iteration.solution(found);
  if (settled) iteration.audit_balance(precise && !context.log.recorded().audit_failed, solution);
  if (!settled) warn_unsettled(context, result, "the dust temperatures have");
  solution.caveats.audit_failed = !settled || context.log.recorded().audit_failed;
  result.lanes = context.options.lanes;
  conclude_iterations(context, result, precise && settled && result.is_trusted(), done,
                      "dust temperatures");

  const std::size_t kinds = context.model.dust.size();
  StoredTally& stored = result.tallies[{TallyKind::kDustTemperature}];
  stored.trusted = result.converged;
  for (std::size_t kind = 0; kind < kinds; ++kind) {
    for (std::size_t entry = kind; entry < found.size(); entry += kinds)
      stored.push_back(found[entry]);
  }
  return solution;
}

void repeat_dust_caveats(const CallContext& context) {
  // The kinds that were solved for have the same ones.
  for (const DustState& dust : context.model.dust) {
    if (dust.error_modes.size() == 0) continue;
    for (const std::string& sentence : dust.caveats.sentences) context.log.warning(sentence);
    if (dust.caveats.audit_failed) {
      context.log.failed_audit(
          "the dust emits at temperatures that did not settle or failed an audit, so it may not "
          "give out what it takes in; solve for them again, as the warnings of that result say");
    }
    return;
  }
}

}  // namespace amplux
