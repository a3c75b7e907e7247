#include "solve/dust_temperature.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solve/heat_balance.hpp"
#include "solve/run.hpp"
#include "solve/settling.hpp"
#include "solve/thick_cells.hpp"

namespace amplux {
namespace {

// Of the final estimate. An iteration before it has the histories of one, in two halves.
constexpr int kBatches = 16;

// A later run with the same seed must not follow the same histories.
constexpr std::int64_t kFirstHistory = std::int64_t{1} << 60U;

// The most that cells without a temperature may hold of the mass, in a result that is converged.
constexpr double kMostDarkMass = 0.01;

// Rounded to 0.1%: the last bits of a sum depend on the number of threads, and must not reach the
// histories.
float coarse(double temperature) {
  return static_cast<float>(std::exp(std::round(1024 * std::log(temperature)) / 1024));
}

class Iteration {
 public:
  Iteration(const Call& call, Result& result)
      : call_(call), result_(result), balance_(call), thick_(call), kinds_(call.model.dust.size()) {
    found_ = balance_.temperatures(CellTally());
    guides_.resize(kinds_);
    const Range own = call.deal.own();
    for (std::size_t kind = 0; kind < kinds_; ++kind) {
      const NodeBuffer<float>& given = call.model.dust[kind].temperature;
      for (std::int64_t cell = own.begin; given.size() > 0 && cell < own.end; ++cell) {
        if (given[cell] > 0)
          found_[(cell - own.begin) * kinds_ + kind] = {given[cell], kInfinity, 0};
      }
    }
  }

  // True if the temperatures settled within the limits.
  bool run(std::int64_t histories) {
    if (call_.emitters.empty()) {
      found_ = balance_.temperatures(CellTally());
      result_.work.histories = histories;
      return true;
    }
    const double tolerance = call_.options.tolerance;
    const std::int64_t most = call_.options.max_iterations;
    bool settled = false;
    while (!settled && result_.iterations + 1 < most) {
      const Temperatures before = found_;
      if (!iterate(std::max<std::int64_t>(histories / kBatches, 2), 2)) return false;
      settled = has_settled(call_, before, found_, tolerance);
    }
    while (true) {
      const Temperatures before = found_;
      if (!iterate(histories, kBatches)) return false;
      settled = settled || has_settled(call_, before, found_, tolerance);
      if (settled && !has_drifted(call_, halfway_, found_, tolerance)) return true;
      if (result_.iterations == most) return false;
    }
  }

  Temperatures finish() {
    if (result_.work.histories == 0) {
      throw Error(Fault::kCancelled, "stopped before there was any estimate of the temperatures");
    }
    balance_.hold_to_tables(found_);
    return std::move(found_);
  }

 private:
  // Lets the latest temperatures say what is emitted. A cell that they missed keeps its own.
  void guide(bool map_depths) {
    const Range own = call_.deal.own();
    for (std::size_t kind = 0; kind < kinds_; ++kind) {
      const NodeBuffer<float> old = guides_[kind];
      guides_[kind] = call_.deal.gather<float>("the temperatures", [&](float* out) {
        for_each_in("amplux::guide", {0, own.size()}, call_.options.threads, [&](Range part) {
          for (std::int64_t i = part.begin; i < part.end; ++i) {
            const double value = std::min(found_[i * kinds_ + kind].value, balance_.limit(kind));
            out[i] = value > 0 ? coarse(value) : (old.size() > 0 ? old[own.begin + i] : 0.0F);
          }
        });
      });
      call_.scenery.thermal[static_cast<std::int64_t>(kind)].temperature = guides_[kind].data();
    }
    diffusion_ = thick_.diffusion(guides_);
    if (map_depths) depth_shares_ = thick_.depth_shares(diffusion_);
  }

  Job job(std::uint64_t streams) const {
    const Method& method = call_.method;
    Plan plan;
    plan.life_cycle = method.life_cycle;
    plan.roulette_below = method.roulette ? 0.5 : 0;
    plan.depth_share = depth_shares_.data();
    plan.splits_by_map = plan.depth_share != nullptr;
    if (call_.matter.has(Trait::kGain) && method.population_control) plan.population = 0x1p12;
    Job result = call_.job(plan, streams);
    result.scene.camera_count = 0;
    result.scene.peels_off_launches = false;
    result.equilibrium = {call_.scenery.thermal.data(), diffusion_.for_walk.data(),
                          diffusion_.planck_opacity.data()};
    return result;
  }

  // False if it was stopped. The estimate is then the last that was whole, or that of its batches.
  bool iterate(std::int64_t histories, std::int64_t batches) {
    const bool final = batches == kBatches;
    const int workers = call_.engine.workers();
    const Method& method = call_.method;
    const std::int64_t number = ++result_.iterations;
    // The map costs a few rays a cell, and follows the temperatures only while they change much.
    guide(method.importance_sampling && method.roulette && !call_.matter.has(Trait::kGain) &&
          (final || (number & (number - 1)) == 0) &&
          histories * (final ? 1 : kBatches) > call_.grid.cells());
    CellTally absorbed(call_.deal, 1, call_.options.threads, static_cast<std::int64_t>(kinds_));
    CellBatch batch(absorbed, workers, call_.options.threads);
    Work work;
    Outcome outcome;
    batches = std::min(batches, histories);
    halfway_.clear();
    for (std::int64_t done = 1; done <= batches && !call_.monitor.agree(final ? work.histories : 0);
         ++done) {
      Job flight = job(final ? kRunStreams : kPilotStreams);
      flight.fields.dust_heating = batch.sink();
      const std::int64_t count = (histories - work.histories) / (batches - done + 1);
      const SharedBatch report =
          call_.follow(flight, next_history_, count, final ? work.histories : 0);
      if (report.outcome.overflow) refuse_overflow();
      if (report.abandoned > 0 || report.work.histories == 0) break;
      next_history_ = report.next;
      batch.commit(absorbed, report.work.histories, workers);
      work.add(report.work);
      outcome.add(report.outcome);
      if (!final || done == batches || done < 2 || (done & (done - 1)) != 0) continue;
      halfway_ = found_ = balance_.temperatures(absorbed);
      result_.work = work;
      result_.outcome = outcome;
      guide(false);
    }
    if (work.histories > 0 &&
        work.histories >= (work.histories < histories ? result_.work.histories : 0)) {
      found_ = balance_.temperatures(absorbed);
      result_.work = work;
      result_.outcome = outcome;
    }
    call_.log.debug("iteration ", number, " followed ", work.histories, " histories in ",
                    work.flights, " flights, after ", call_.monitor.seconds(), " s");
    return work.histories == histories;
  }

  const Call& call_;
  Result& result_;
  HeatBalance balance_;
  ThickCells thick_;
  std::size_t kinds_;
  Temperatures found_, halfway_;
  std::vector<NodeBuffer<float>> guides_;
  Diffusion diffusion_;
  NodeBuffer<float> depth_shares_;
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
  Iteration iteration(call, result);
  const bool settled = iteration.run(histories);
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
