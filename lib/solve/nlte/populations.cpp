#include "solve/nlte/populations.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

#include "solve/nlte/feedback_monitor.hpp"
#include "solve/nlte/species_solver.hpp"
#include "solve/run/conclude.hpp"

namespace amplux::molecular {
namespace {

// Anderson's method remembers as many steps as fit in so many bytes, within these bounds.
constexpr double kAndersonBytes = 0x1p29;
constexpr double kFewestSteps = 5;
constexpr double kMostSteps = 30;

// The distance to the solution is the last change times an amplification, which Anderson's method
// estimates only from below: these are the margin on it, and its value before there is an estimate.
constexpr double kCaution = 3;
constexpr double kWorstAmplification = 3e4;

// The solution for one batch of rays is found to this share of its distance from that for all rays.
constexpr double kBatchTolerance = 0.3;

// From this saturation on, the noise of a maser's light counts towards convergence.
constexpr double kSaturated = 0.1;

// The norms of a vector of the unknowns, and the unknown at which it is largest.
struct Norms {
  double mean = 0, worst = 0;  // the first is the root of the mean square
  std::int64_t where = 0;

  Norms() = default;
  Norms(const std::vector<double>& vector, const std::vector<Anderson::Term>& terms) {
    for (const Anderson::Term& term : terms) {
      const double size = std::fabs(term.of(vector));
      mean += size * size;
      if (size <= worst) continue;
      worst = size;
      where = term.first;
    }
    mean = std::sqrt(mean / static_cast<double>(std::max<std::size_t>(terms.size(), 1)));
  }
};

// Turns a species' rows by cell into its four tallies, each by [level or line, cell].
void store_by_key(const MoleculeTallies& rows, std::int32_t kind, Result& result) {
  for (int which = 0; MoleculeTally{which} <= MoleculeTally::kSaturation; ++which) {
    const MoleculeTally tally{which};
    StoredTally& stored = result.tallies[{TallyKind::kOfMolecule, kind, {}, tally}];
    for (std::int64_t item = 0; item < rows.length(tally); ++item) {
      for (std::size_t i = rows.start(tally) + item; i < rows.values.size(); i += rows.row())
        stored.push_back({rows.values[i], rows.errors[i], 0});
    }
  }
}

// The fixed point of populations -> mean intensity -> populations, for all species together, on one
// fixed set of rays, with Anderson acceleration.
class Solver {
 public:
  Solver(Setting& setting, std::int64_t rays) : setting_(setting) {
    const Model& model = setting.model;
    std::vector<std::vector<std::int32_t>> cells;
    std::int64_t count = 0;
    double bytes = 0;
    for (const MolecularGas& gas : model.gas.molecules.kinds) {
      std::vector<std::int32_t>& own = cells.emplace_back();
      model.partition.in_order([&](std::int64_t cell) {
        if (gas.density[cell] > 0) own.push_back(static_cast<std::int32_t>(cell));
      });
      count += static_cast<std::int64_t>(own.size());
      // The tallies and the iteration's vectors, the tables of light, and each thread's rates.
      const auto levels = static_cast<double>(gas.levels());
      const auto lines = static_cast<double>(gas.lines());
      bytes += static_cast<double>(own.size()) * (220 * levels + 130 * lines) +
               static_cast<double>(model.partition.cells()) * (64 * levels + 130 * lines) +
               16 * levels * levels * host_threads(setting.options.threads);
      Buffer<double>& start =
          setting.populations.emplace_back("the populations", gas.populations.size());
      std::copy_n(gas.populations.data(), start.size(), start.data());
    }
    const std::int64_t least = std::max<std::int64_t>(kBatches * count, 1);
    if (rays < least || rays > std::int64_t{1} << 50U) {
      refuse("rays is ", rays, "; expected from ", least, " to 2^50, which is at least ", kBatches,
             " for each cell that has molecules");
    }
    rays_ = rays / least * least;
    require_memory(text("the solution for the populations in ", count, " cells"), bytes);
    for (std::size_t kind = 0; kind < cells.size(); ++kind) {
      unknowns_ =
          species_.emplace_back(setting, kind, std::move(cells[kind]), rays / least, unknowns_)
              .end();
    }
    populations_ = unknowns_;
  }

  // Iterates with all the rays. True if the populations settled within the limits.
  bool settle(FeedbackMonitor& loops) {
    bool settled = false;
    for (bool again = true; std::exchange(again, false);) {
      iterate({0, kBatches}, 0, setting_.options.max_iterations - iterations_, [&] {
        settled = note_iteration();
        again = overflow_.empty() && loops.need_tables(species_, values_, iterations_, settled);
        return settled || again;
      });
      if (!again) break;
      settled = false;
      unknowns_ = populations_;
      for (SpeciesSolver& solver : species_) unknowns_ = solver.tabulate(unknowns_);
    }
    if (iterations_ == 0) refuse_early_stop(setting_, "populations");
    if (!overflow_.empty()) {
      throw Error(ErrorCode::kRange,
                  text("the light of ", overflow_, " is beyond all bounds after ", iterations_,
                       " iterations; nothing has saturated its gain"));
    }
    return settled;
  }

  const std::deque<SpeciesSolver>& species() const { return species_; }
  const Rows& values() const { return values_; }

  // The standard errors, from the spread of the solutions for each batch of rays on its own. They
  // are infinite if a stop leaves fewer than two of those.
  Rows errors() {
    Rows means = values_;
    Rows squares;
    for (const std::vector<double>& rows : values_) squares.emplace_back(rows.size());
    Rows previous;
    for (; batches_ < kBatches && solve_batch(); ++batches_) {
      if (batches_ % 2 == 0) {
        previous = rows();
      } else {
        note_difference(previous);
      }
      for (std::size_t kind = 0; kind < species_.size(); ++kind) {
        const std::vector<double>& found = species_[kind].rows();
        for (std::size_t i = 0; i < found.size(); ++i) {
          const double step = found[i] - means[kind][i];
          means[kind][i] =
              batches_ == 0 ? found[i] : means[kind][i] + step / static_cast<double>(batches_ + 1);
          squares[kind][i] += step * (found[i] - means[kind][i]);
        }
      }
    }
    for (std::vector<double>& rows : squares) {
      for (double& sum : rows) {
        sum = batches_ > 1 ? std::sqrt(sum / static_cast<double>((batches_ - 1) * kBatches))
                           : kInfinity;
      }
    }
    return squares;
  }

  // The noise of the populations, after errors(). The difference of two batches has 2 kBatches
  // times the variance of the solution, so each pair gives one mode. Collective.
  std::vector<NodeBuffer<float>> error_modes() const {
    std::vector<NodeBuffer<float>> all(species_.size());
    const std::int64_t pairs = batches_ / 2;
    for (std::size_t kind = 0; kind < differences_.size(); ++kind) {
      all[kind] = species_[kind].error_modes(
          differences_[kind], 1 / std::sqrt(static_cast<double>(2 * kBatches * pairs)));
    }
    return all;
  }

  // Stores the tallies and the counts. True if the populations are settled and precise enough.
  bool store(bool settled, const Rows& errors, Result& result) const {
    Summary noise;
    Summary maser_noise;
    for (std::size_t kind = 0; kind < species_.size(); ++kind) {
      const std::vector<double>& values = values_[kind];
      const MoleculeTallies tallies = species_[kind].tallies(values, errors[kind]);
      store_by_key(tallies, static_cast<std::int32_t>(kind), result);
      for (std::size_t i = 0; i < values.size(); ++i) {
        const std::int64_t place = static_cast<std::int64_t>(i) % tallies.row();
        const Estimate found{values[i], errors[kind][i], 0};
        if (place < tallies.levels) {
          if (found.value > 0) noise.add(found);
        } else if (place < tallies.start(MoleculeTally::kAbsorption) &&
                   values[i + 2 * tallies.lines] > kSaturated) {
          maser_noise.add(found);
        }
      }
    }
    result.iterations = iterations_;
    result.work.histories = rays_;
    result.solved_batches = batches_;
    const bool is_quiet = noise.meets(kConvergenceLimit) && maser_noise.meets(kConvergenceLimit);

    if (!unmet_.empty()) {
      setting_.log.failed_audit(
          "no ray met ", unmet_,
          ", whose populations are therefore those without light; the cell is below the rounding "
          "of a position, so merge it with its neighbours");
    }
    if (!is_quiet && batches_ == kBatches) {
      setting_.log.noise("the populations, or the light of masers, are too noisy; use more rays");
    }
    if (!settled) {
      warn_unsettled(
          setting_, result, "the populations have",
          text(largest_change_,
               unknowns_ > populations_ ? ", with a feedback table that no later call keeps" : ""));
    }
    return settled && batches_ == kBatches && is_quiet;
  }

 private:
  // Records the difference of the batch that was just solved from the one before.
  void note_difference(const Rows& previous) {
    static_assert(kBatches == 2 * std::int64_t{kErrorModes});
    differences_.resize(species_.size());
    for (std::size_t kind = 0; kind < species_.size(); ++kind) {
      const MolecularGas& gas = setting_.model.gas.molecules.kinds[kind];
      const std::int64_t row = MoleculeTallies{gas.levels(), gas.lines(), {}, {}}.row();
      const std::vector<double>& found = species_[kind].rows();
      const std::int64_t count = static_cast<std::int64_t>(found.size()) / row * gas.levels();
      differences_[kind].resize(static_cast<std::size_t>(count * kErrorModes));
      for (std::int64_t i = 0; i < count; ++i) {
        const std::int64_t at = i / gas.levels() * row + i % gas.levels();
        const double size =
            std::max(values_[kind][at], 1e-30 * std::max(found[at], previous[kind][at]));
        if (size > 0)
          differences_[kind][i * kErrorModes + batches_ / 2] =
              static_cast<float>((found[at] - previous[kind][at]) / size);
      }
    }
  }

  // Records an iteration with all the rays. True if the populations have settled.
  bool note_iteration() {
    values_ = rows();
    solution_ = mapped_;
    ++iterations_;
    largest_change_ = text(name_of(change_.where), " still changed by ", change_.worst);
    setting_.log.debug("iteration ", iterations_, ": ", largest_change_, ", all by ", change_.mean,
                       "; errors may be ", amplification_, " times that");
    overflow_.clear();
    unmet_.clear();
    for (SpeciesSolver& solver : species_) {
      solver.keep();
      if (overflow_.empty()) overflow_ = solver.overflow();
      if (unmet_.empty()) unmet_ = solver.unmet();
    }
    return overflow_.empty() && change_.worst < setting_.options.tolerance / amplification_;
  }

  // Iterates with some batches of rays, `most` times or until is_enough(). `done` is shown as
  // progress.
  template <class IsEnough>
  void iterate(Range batches, std::int64_t done, std::int64_t most, const IsEnough& is_enough) {
    const double steps = kAndersonBytes / (2 * sizeof(float) * static_cast<double>(unknowns_ + 1));
    Anderson anderson(static_cast<std::size_t>(clamp(steps, kFewestSteps, kMostSteps)),
                      setting_.options.threads);
    std::vector<double> residual(static_cast<std::size_t>(unknowns_));
    mapped_.resize(residual.size());

    for (std::int64_t iteration = 0; iteration < most; ++iteration) {
      terms_.clear();
      for (SpeciesSolver& solver : species_) {
        if (!solver.balance(batches, done)) return;
        solver.compare(mapped_, residual, terms_);
      }
      change_ = {residual, terms_};
      const std::vector<double> correction = anderson.correction(mapped_, residual, terms_);
      amplification_ = kCaution * anderson.amplification().value_or(kWorstAmplification);
      for (SpeciesSolver& solver : species_) {
        if (batches.size() < kBatches) continue;
        const bool has_paired = solver.pair_masers();
        if (!solver.aim_at_small_cells() && !has_paired) continue;
        anderson.restart();
        amplification_ = kInfinity;
      }
      if (is_enough()) return;
      for (SpeciesSolver& solver : species_) solver.advance(correction);
    }
  }

  // Finds the solution for the next batch of rays alone. False if it was stopped.
  bool solve_batch() {
    for (std::size_t kind = 0; kind < species_.size(); ++kind)
      species_[kind].restore(values_[kind]);
    const std::int64_t most = std::min(setting_.options.max_iterations, 2 * iterations_ + 10);
    std::int64_t taken = 0;
    iterate({batches_, batches_ + 1}, rays_ / kBatches * batches_, most, [&] {
      ++taken;
      std::vector<double> moved = mapped_;
      solution_.resize(moved.size());  // if the last iteration made a table
      for (std::size_t i = 0; i < moved.size(); ++i) moved[i] -= solution_[i];
      return amplification_ * change_.mean <= kBatchTolerance * Norms(moved, terms_).mean ||
             change_.worst < kRoundingSpread;
    });
    setting_.log.debug("batch ", batches_, " took ", taken, " iterations");
    return !setting_.monitor.stop();
  }

  Rows rows() const {
    Rows all;
    for (const SpeciesSolver& solver : species_) all.push_back(solver.rows());
    return all;
  }

  std::string name_of(std::int64_t unknown) const {
    std::string name;
    for (const SpeciesSolver& solver : species_) name += solver.name_of(unknown);
    return name.empty() ? "nothing" : name;
  }

  const Setting& setting_;
  std::deque<SpeciesSolver> species_;
  std::int64_t rays_ = 0, unknowns_ = 0;
  std::int64_t populations_ = 0;  // the unknowns that come before those of any feedback table

  // Of the last iteration.
  std::vector<double> mapped_;  // the unknowns that balance the light
  std::vector<Anderson::Term> terms_;
  Norms change_;
  double amplification_ = 0;  // the distance to the solution over the change, at most

  // Of the last iteration with all the rays.
  Rows values_;
  std::vector<double> solution_;
  std::string largest_change_, overflow_, unmet_;

  // By kind and [slot, level, mode]: the relative difference of batches 2 mode and 2 mode + 1.
  std::vector<std::vector<float>> differences_;
  std::int64_t iterations_ = 0, batches_ = 0;
};

}  // namespace

Solution solve_populations(Setting& setting, std::int64_t rays,
                           const MultiplicationEstimator& estimator, Result& result) {
  Solver solver(setting, rays);
  FeedbackMonitor loops(setting, estimator);
  const bool settled = solver.settle(loops);
  const bool is_sound = loops.judge(solver.species(), solver.values(), settled);
  const bool converged = solver.store(settled, solver.errors(), result) && is_sound;
  conclude_iterations(setting, result, converged, rays, "populations");
  for (auto& [key, stored] : result.tallies) stored.trusted = result.converged;
  return {populations_of(solver.species(), solver.values()), solver.error_modes(),
          loops.multiplication()};
}

}  // namespace amplux::molecular
