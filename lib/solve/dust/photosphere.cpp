#include "solve/dust/photosphere.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "context/cells/wall_taus.hpp"
#include "solve/run/batches.hpp"

namespace amplux {
namespace {

// d ln Y / d ln T is 4 for a black surface, and up to 6 for light that leaks out at long
// wavelengths. Y is measured again after each correction, so this sets the number of rounds and the
// scale of the errors, and not the power that is found.
constexpr double kSlope = 4.5;
// So a correction by that slope leaves about this share of ln(X / Y).
constexpr double kLeftOfMismatch = 0.2;
constexpr int kMostRounds = 12;

// In standard errors: of one of many comparisons, and of one that is made once.
constexpr double kSignificantOfMany = 4, kSignificant = 3;
// As shares of the power: the least mismatch that is corrected, and the least that is warned of.
constexpr double kLeastToCorrect = 0.01, kLeastToWarnOf = 0.05;

// The flights that a round of the audit may take: a share of the solution's, or a least number. A
// correction may take more, if it is large or noisy.
constexpr double kShareOfFlights = 0.02, kLeastFlights = 2.5e5, kCorrectionFlights = 16;
// What point_of_emission() costs in an opaque Voronoi cell.
constexpr std::int64_t kFlightsPerVoronoiLaunch = 8;
// The noise of Y that a correction aims for, if the solution's own is larger, and the largest share
// of the power that may go unchecked. Three times it is about kConvergenceLimit.
constexpr double kMostCorrectionNoise = 0.035;
// A balance that is checked this well needs no correction to carry its noise.
constexpr double kWellChecked = 0.02;

// A sum of independent estimates.
struct Sum {
  double value = 0, variance = 0;

  void add(double more, double more_variance) {
    value += more;
    variance += more_variance;
  }
  // At most 1, which is that of a single score.
  double relative_error() const {
    return value > 0 ? std::min(std::sqrt(variance) / value, 1.0) : 1;
  }
};

// Cells that share one factor on their temperatures.
struct CellGroup {
  std::vector<std::int32_t> cells;
  Sum solved, even;  // X and Y, as shares of the power that the solution launched

  void add(const CellGroup& other) {
    cells.insert(cells.end(), other.cells.begin(), other.cells.end());
    solved.add(other.solved.value, other.solved.variance);
    even.add(other.even.value, other.even.variance);
  }
  double error() const { return std::hypot(solved.relative_error(), even.relative_error()); }
};

class BalanceAudit {
 public:
  BalanceAudit(const RunContext& context, const TemperatureIterate& iterate,
               const NodeBuffer<EmergentPower>& emergent, const WorkCounters& work,
               std::int64_t first_history, DustSolution& solution)
      : context_(context),
        iterate_(iterate),
        emergent_(emergent),
        last_iteration_(work),
        next_history_(first_history),
        solution_(solution) {
    context.partition.in_order([&](std::int64_t cell) {
      all_emergent_ += emergent[cell].value;
      if (taus_[cell] < kLeastUnresolvedTau) return;
      const int size = iterate.is_buried(cell) ? kBuried : std::ilogb(taus_[cell]) / 2;
      classes_[size].push_back(static_cast<std::int32_t>(cell));
    });
  }

  void run(bool precise) {
    if (classes_.empty() || all_emergent_ <= 0) return;
    // First Y is measured well enough to tell which cells need a factor.
    do {
      if (!measure()) return;
      choose_groups();
    } while (grow(check_error(), most_flights_));
    if (const double error = check_error();
        error > std::clamp(2 * goal_, kWellChecked, kMostCorrectionNoise) ||
        mismatch(groups_) > kLeastToCorrect) {
      if (ungrouped_.even.value > 0 || error_of_ungrouped() > kWellChecked)
        groups_.push_back(std::exchange(ungrouped_, {}));
    }
    context_.log.debug("even emission misses the dust's balance by ", mismatch(groups_), " in ",
                       groups_.size(), " groups of cells, +/- ", check_error(), " from ",
                       histories_, " histories, after ", context_.monitor.seconds(), " s");
    warn_of_unresolved_cells();
    const bool takes_more =
        precise && (mismatch(groups_) > kLeastToWarnOf || check_error() > kWellChecked);
    if (!groups_.empty() && !correct((takes_more ? kCorrectionFlights : 1) * most_flights_)) return;
    if (check_error() > kConvergenceLimit || unchecked_share() > kMostCorrectionNoise)
      fail("too few of their packets get out");
  }

 private:
  static constexpr int kBuried = -1000;
  struct Measured {
    float value, error;
  };

  // ln(X / Y). An X of 0 counts as half a history.
  double log_ratio(const CellGroup& group) const {
    const double least = 0.5 / static_cast<double>(last_iteration_.histories);
    return group.even.value > 0
               ? std::log((group.solved.value > 0 ? group.solved.value : least) / group.even.value)
               : 0;
  }

  double mismatch(const std::vector<CellGroup>& groups) const {
    double sum = 0;
    for (const CellGroup& group : groups) sum += std::fabs(group.even.value - group.solved.value);
    return sum / all_emergent_;
  }

  // The share of X in the groups of which no packet got out. They have no factor, and may give out
  // any part of it.
  double unchecked_share() const {
    double sum = 0;
    for (const CellGroup& group : groups_) sum += group.even.value > 0 ? 0 : group.solved.value;
    return sum / all_emergent_;
  }

  // The part of check_error() from ungrouped_. A thin cell errs by at most about tau^2 / 8.
  double error_of_ungrouped() const {
    double by_theory = 0;
    for (const std::int32_t cell : ungrouped_.cells)
      by_theory += emergent_[cell].value * std::min(std::pow(taus_[cell], 2) / 8, 1.0);
    return std::min(ungrouped_.solved.value * ungrouped_.even.relative_error(), by_theory) /
           all_emergent_;
  }

  // What the noise of Y leaves uncertain, as a share of all the power that leaves the dust.
  double check_error() const {
    double error = 0;
    for (const CellGroup& group : groups_)
      error = std::hypot(error, group.solved.value * group.even.relative_error());
    if (mismatch({buried_}) > kLeastToWarnOf)
      error = std::hypot(error, buried_.even.value * buried_.even.relative_error());
    return std::hypot(error / all_emergent_, error_of_ungrouped());
  }

  // Raises the histories of a round towards those that the goal needs. False if the goal is met, or
  // if twice as many would take over `most_flights`.
  bool grow(double error, double most_flights) {
    const double affordable = most_flights / static_cast<double>(flights_);
    if (error <= goal_ || affordable < 2) return false;
    const double factor = std::min({2 * std::pow(error / goal_, 2), affordable, 16.0});
    histories_ <<= std::ilogb(factor);
    return true;
  }

  // The even emission of one kind of dust in the thick cells. Half of what launch_share() leaves to
  // choose follows X, and half a rough guess at Y.
  void add_source(std::size_t kind, const NodeBuffer<float>& temperature, const ThermalView* view,
                  std::vector<ThermalSource>& sources) const {
    const NodeBuffer<double> emitted = by_cell<double>(context_, 1, [&](std::int64_t cell) {
      if (taus_[cell] < kLeastUnresolvedTau || temperature[cell] == 0) return 0.0;
      return context_.model.dust_mass(kind, cell) *
             context_.params.spectra[kind].power(temperature[cell]);
    });
    const auto guess = [&](std::int64_t cell) {
      return emitted[cell] * iterate_.escape_chance(cell);
    };
    double luminosity = 0;
    double guesses = 0;
    context_.partition.in_order([&](std::int64_t cell) {
      luminosity += emitted[cell];
      guesses += guess(cell);
    });
    if (!(guesses > 0)) return;
    const auto launches = [&](std::int64_t cell) {
      if (emitted[cell] == 0) return 0.0;
      return std::max(guess(cell) / guesses + emergent_[cell].value / all_emergent_, 0x1p-1000);
    };
    const auto mass = [&](std::int64_t cell) {
      return context_.model.dust_mass(kind, cell) / luminosity;
    };
    sources.push_back({VolumeSource(context_.partition, by_cell<double>(context_, 1, launches)),
                       luminosity, view, by_cell<double>(context_, 1, mass),
                       wall_taus_of_dust(context_.model, context_.matter, context_.params.groups,
                                         temperature, context_.options.threads),
                       guesses / luminosity});
  }

  // Sets measured_ to each cell's Y at the solution's temperatures. False if it was stopped, or if
  // nothing emits.
  bool measure() {
    const std::size_t kinds = solution_.temperatures.size();
    const Buffer<ThermalView> views("the emission of dust", static_cast<std::int64_t>(kinds));
    std::vector<ThermalSource> sources;
    for (std::size_t kind = 0; kind < kinds; ++kind) {
      ThermalView& view = views[static_cast<std::int64_t>(kind)];
      view = context_.params.spectra[kind].view(solution_.temperatures[kind].data());
      add_source(kind, solution_.temperatures[kind], &view, sources);
    }
    if (sources.empty()) return false;
    const Emitters emitters({}, sources,
                            {context_.grid.bounds(), context_.model.boundaries,
                             context_.model.metres(), false, false, &context_.params.groups});
    const int workers = context_.engine.workers();
    CellTally tally(context_.partition, 1, context_.options.threads, kSurfaceTallies);
    CellBatch batch(tally, workers, context_.options.threads);
    KernelArgs args = iterate_.args(kPilotStreams);
    args.scene.sources = emitters.view();
    args.scene.dust.thinning = args.scene.dust.least_upper_limit = nullptr;
    args.equilibrium = {views.data()};
    args.equilibrium.reemits = false;
    args.fields.dust_surface = batch.sink();
    const auto commit = [&](const SharedBatch& report) {
      next_history_ = report.next;
      batch.commit(tally, report.work.histories, workers);
    };
    WorkCounters work;
    const BatchLoop loop{histories_, equal_batches(histories_, kFewestSamples), commit};
    if (loop.run(context_, args, next_history_, work).totals.overflow) refuse_overflow();
    if (work.histories < histories_) return fail("the call was stopped first");
    const bool is_costly =
        context_.grid.view().kind == GridKind::kVoronoi && sources[0].taus.size() > 0;
    flights_ = work.flights + (is_costly ? kFlightsPerVoronoiLaunch * histories_ : 0);
    context_.log.debug("the dust's balance took ", histories_, " histories and ", work.flights,
                       " flights, after ", context_.monitor.seconds(), " s");
    const double unit = emitters.launched_power() / context_.emitters.launched_power();
    const Range own = context_.partition.own();
    measured_ = context_.partition.gather<Measured>("the dust's balance", [&](Measured* out) {
      for (std::int64_t i = 0; i < own.size(); ++i) {
        const Estimate y =
            tally.estimate(surface_entry(own.begin + i, SurfaceTally::kEmergent), 0).times(unit);
        out[i] = {static_cast<float>(y.value), static_cast<float>(y.error)};
      }
    });
    return true;
  }

  CellGroup group_of(std::vector<std::int32_t> cells) const {
    CellGroup group{std::move(cells), {}, {}};
    for (const std::int32_t cell : group.cells) {
      group.solved.add(emergent_[cell].value, std::pow(emergent_[cell].error, 2));
      group.even.add(measured_[cell].value, std::pow(measured_[cell].error, 2));
    }
    return group;
  }

  // Joins runs of cells, from single ones up, wherever their X / Y agree within the noise.
  std::vector<CellGroup> join(const std::vector<std::int32_t>& cells) const {
    std::vector<CellGroup> groups;
    for (const std::int32_t cell : cells) {
      if (groups.empty() || emergent_[cell].value > 0 || measured_[cell].value > 0) {
        groups.push_back(group_of({cell}));
      } else {
        groups.back().cells.push_back(cell);
      }
    }
    for (std::size_t before = 0; groups.size() != before;) {
      before = groups.size();
      std::vector<CellGroup> joined;
      bool is_free = false;  // whether the last of `joined` has no partner yet
      for (CellGroup& group : groups) {
        if (is_free && agree(joined.back(), group)) {
          joined.back().add(group);
          is_free = false;
        } else {
          joined.push_back(std::move(group));
          is_free = true;
        }
      }
      groups = std::move(joined);
    }
    return groups;
  }

  bool agree(const CellGroup& a, const CellGroup& b) const {
    const double noise = kSignificantOfMany * std::hypot(a.error(), b.error());
    return a.even.value <= 0 || b.even.value <= 0 ||
           std::fabs(log_ratio(a) - log_ratio(b)) <= std::max(noise, kLeastToCorrect);
  }

  bool is_off(const CellGroup& group, double errors) const {
    return std::fabs(log_ratio(group)) > std::max(errors * group.error(), kLeastToCorrect);
  }

  // Sets groups_ to those whose X and Y differ, and ungrouped_ to the other cells near the surface.
  // Buried cells are seen only where they are thin, so they keep their temperatures unless they
  // upset the whole balance.
  void choose_groups() {
    groups_.clear();
    ungrouped_ = buried_ = {};
    for (const auto& [size, cells] : classes_) {
      for (CellGroup& group : join(cells)) {
        const bool matters = size != kBuried || mismatch({group}) > kLeastToWarnOf;
        if (matters && is_off(group, kSignificantOfMany)) {
          groups_.push_back(std::move(group));
        } else {
          (size == kBuried ? buried_ : ungrouped_).add(group);
        }
      }
    }
    if (is_off(ungrouped_, kSignificant)) groups_.push_back(std::exchange(ungrouped_, {}));
    if (mismatch({buried_}) > kLeastToWarnOf && is_off(buried_, kSignificant))
      groups_.push_back(std::exchange(buried_, {}));
  }

  // The error modes of ln T of one kind, averaged over a group with the weights Y.
  ErrorModes mean_modes(const CellGroup& group, std::size_t kind) const {
    ErrorModes mean{};
    for (const std::int32_t cell : group.cells) {
      if (group.even.value > 0)
        mean.add(solution_.error_modes[kind][cell], measured_[cell].value / group.even.value);
    }
    return mean;
  }

  // Of the groups whose mismatch is more than the noise of their temperatures explains.
  void warn_of_unresolved_cells() {
    constexpr std::size_t kMostNamed = 3;
    CellGroup all;
    double missed = 0;
    for (const CellGroup& group : groups_) {
      const double noise = std::hypot(kSlope * mean_modes(group, 0).error(), group.error());
      if (std::fabs(log_ratio(group)) <= kSignificant * noise) continue;
      missed += std::fabs(group.even.value - group.solved.value);
      all.add(group);
    }
    if (missed <= kLeastToWarnOf * all_emergent_) return;
    const auto excess = [&](std::int32_t cell) {
      return std::fabs(measured_[cell].value - emergent_[cell].value);
    };
    std::stable_sort(all.cells.begin(), all.cells.end(),
                     [&](std::int32_t a, std::int32_t b) { return excess(a) > excess(b); });
    std::string names;
    for (std::size_t i = 0; i < std::min(kMostNamed, all.cells.size()); ++i) {
      if (excess(all.cells[i]) < kLeastToWarnOf * excess(all.cells[0])) break;
      names += text(i == 0 ? "" : ", ", "cell ", context_.partition.name_of(all.cells[i]));
    }
    const std::string sentence =
        text("the cells do not resolve the photosphere of the dust, above all ", names,
             ": at their mean temperatures the dust would give out ",
             1 + (all.even.value - all.solved.value) / all_emergent_,
             " times the power that it takes in; they emit at temperatures that give the right "
             "power, but "
             "the colour of the light depends on the cells; refine them towards the surface, to an "
             "optical depth of ",
             kLeastUnresolvedTau, " a cell");
    context_.log.warning(sentence);
    solution_.caveats.sentences.push_back(sentence);
  }

  // Scales the temperatures of groups_ until Y is X. False if the audit has failed.
  bool correct(double most_flights) {
    goal_ = std::min(goal_, kMostCorrectionNoise);
    for (int round = 0; round < kMostRounds; ++round) {
      scale_temperatures();
      double remaining = 0;
      for (const CellGroup& group : groups_) {
        remaining += kLeftOfMismatch * log_ratio(group) * group.solved.value / all_emergent_;
        if (std::fabs(log_ratio(group)) > std::max(1.0, kSignificant * group.even.relative_error()))
          remaining = kInfinity;
      }
      // The histories that chose the groups are not those that set their factors.
      const bool is_close = round > 0 && std::fabs(remaining) <= std::max(check_error(), goal_) / 2;
      if (is_close && !grow(check_error(), most_flights)) {
        replace_error_modes();
        return true;
      }
      if (!measure()) return false;
      for (CellGroup& group : groups_) group = group_of(std::move(group.cells));
    }
    return fail("no temperatures were found at which they keep it");
  }

  void scale_temperatures() {
    std::vector<float> factors(static_cast<std::size_t>(context_.grid.cells()), 1);
    for (const CellGroup& group : groups_) {
      // Rounded, since the last bits of a sum depend on the number of threads.
      const double factor = std::exp(std::round(0x1p13 * log_ratio(group) / kSlope) * 0x1p-13);
      for (const std::int32_t cell : group.cells) factors[cell] = static_cast<float>(factor);
    }
    for (NodeBuffer<float>& temperature : solution_.temperatures) {
      temperature = by_cell<float>(
          context_, 1, [&](std::int64_t cell) { return temperature[cell] * factors[cell]; });
    }
  }

  // The power of a group has the noise of X and Y, in place of that of its mean temperature.
  void replace_error_modes() {
    std::vector<std::int32_t> group_by_cell(static_cast<std::size_t>(context_.grid.cells()), -1);
    std::vector<ErrorModes> common(groups_.size());
    std::uint64_t random = context_.method.seed;
    for (std::size_t i = 0; i < groups_.size(); ++i) {
      const CellGroup& group = groups_[i];
      for (const std::int32_t cell : group.cells) {
        group_by_cell[cell] = static_cast<std::int32_t>(i);
        if (group.solved.value > 0)
          common[i].add(emergent_[cell].modes, 1 / (kSlope * group.solved.value));
      }
      const double own = std::hypot(group.even.relative_error(), kLeftOfMismatch * log_ratio(group),
                                    group.solved.value > 0 ? 0.0 : 1.0);
      for (int k = kFirstNoiseMode; k < kErrorModes; ++k) {
        common[i].values[k] +=
            (next_uniform(random) < 0.5 ? own : -own) / (kSlope * std::sqrt(kNoiseModes));
      }
    }
    for (std::size_t kind = 0; kind < solution_.error_modes.size(); ++kind) {
      std::vector<ErrorModes> changes = common;
      for (std::size_t i = 0; i < groups_.size(); ++i)
        changes[i].add(mean_modes(groups_[i], kind), -1);
      solution_.error_modes[kind] = by_cell<CellErrorModes>(context_, 1, [&](std::int64_t cell) {
        CellErrorModes modes = solution_.error_modes[kind][cell];
        if (group_by_cell[cell] >= 0) modes.add(changes[group_by_cell[cell]]);
        return modes;
      });
    }
  }

  bool fail(const char* reason) const {
    std::int32_t brightest = classes_.begin()->second.front();
    for (const auto& [size, cells] : classes_) {
      for (const std::int32_t cell : cells)
        brightest = emergent_[cell].value > emergent_[brightest].value ? cell : brightest;
    }
    context_.log.failed_audit(
        "the balance of the dust could not be checked in its optically thick cells, "
        "above all cell ",
        context_.partition.name_of(brightest), ", since ", reason,
        "; later runs may give out more power than it takes in; refine the cells towards the "
        "surface, "
        "or allow more histories and time");
    return false;
  }

  const RunContext& context_;
  const TemperatureIterate& iterate_;
  const NodeBuffer<EmergentPower>& emergent_;
  WorkCounters last_iteration_;
  std::int64_t next_history_;
  DustSolution& solution_;
  NodeBuffer<float> taus_ = iterate_.optical_widths(solution_.temperatures);
  // The cells that may be unresolved: those that are buried, and the others by factors of 4 in
  // taus_.
  std::map<int, std::vector<std::int32_t>> classes_;
  double all_emergent_ = 0;
  // The check_error() to aim for, which is about the solution's own noise.
  double goal_ = std::max(0.005, 1 / std::sqrt(static_cast<double>(last_iteration_.histories)));

  std::int64_t histories_ = std::min<std::int64_t>(4 * last_iteration_.histories, 2048) + 16 +
                            last_iteration_.histories / 32;
  double most_flights_ =
      std::max(kLeastFlights, kShareOfFlights* static_cast<double>(last_iteration_.flights));
  std::int64_t flights_ = 0;  // of the last round
  NodeBuffer<Measured> measured_;
  std::vector<CellGroup> groups_;
  CellGroup ungrouped_, buried_;  // the cells in no group: near the surface, and buried
};

}  // namespace

void balance_photosphere(const RunContext& context, const TemperatureIterate& iterate,
                         const NodeBuffer<EmergentPower>& emergent, const WorkCounters& work,
                         std::int64_t first_history, bool precise, DustSolution& solution) {
  BalanceAudit(context, iterate, emergent, work, first_history, solution).run(precise);
}

}  // namespace amplux
