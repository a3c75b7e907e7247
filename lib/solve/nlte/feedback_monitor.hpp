// Decides whether the iteration for the populations needs the feedback table, and tests its result
// for criticality.
//
// A loop is a line whose light both scatters and is amplified. The plain random walks through it
// are exact, but are never split. So they miss the high orders of scattering if k > 1, and have
// infinite variance if k > 1 at twice the gain. Such light needs the table of feedback_table.hpp.
#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <optional>

#include "solve/nlte/populations.hpp"
#include "solve/nlte/species_solver.hpp"

namespace amplux::molecular {

// Makes those decisions from estimates of k at the wavelengths of the loops, with the populations
// of the last iteration.
class FeedbackMonitor {
 public:
  FeedbackMonitor(const Setting& setting, const MultiplicationEstimator& estimator)
      : setting_(setting), estimator_(estimator) {}

  // Whether tables must be made, or made anew for more lines. It is called after each iteration
  // with all the rays, whose tallies are `values`. Collective.
  bool need_tables(const std::deque<SpeciesSolver>& species, const Rows& values,
                   std::int64_t iterations, bool settled) {
    if (!setting_.method.feedback_table || !(settled || has_tables_ || iterations == kPatience) ||
        std::none_of(species.begin(), species.end(), std::mem_fn(&SpeciesSolver::has_loose_loop))) {
      return false;
    }
    if (!has_tables_ && setting_.method.criticality_check) {
      const bool weak = is_weak(species, values);
      settled_weak_ = settled && weak;
      if (weak) return false;
    }
    setting_.log.info("scattering feeds a maser back, so its light is kept in a table by cell");
    return has_tables_ = true;
  }

  // After the last iteration: whether the errors can be trusted. Refuses populations whose light
  // has no steady state. Collective.
  bool judge(const std::deque<SpeciesSolver>& species, const Rows& values, bool settled) {
    const auto has_loops = [](const SpeciesSolver& solver) { return !solver.loops().empty(); };
    if (std::none_of(species.begin(), species.end(), has_loops)) return true;
    if (settled_weak_ || setting_.monitor.stop()) return true;
    if (!setting_.method.criticality_check) {
      setting_.log.warning(
          "the criticality check is off, so scattering may feed a maser unseen; switch it on");
      return false;
    }
    if (!has_tables_ && is_weak(species, values)) return true;
    k_ = estimate(species, values, 1);
    if (!k_) return true;
    const double least = k_->value - 3 * k_->error;
    const bool grows = has_tables_ ? least > kMostExcess : k_->value >= 1;
    if (grows && has_fixed_gain()) {
      throw Error(ErrorCode::kSupercritical,
                  text("the light of a line grows by k = ", k_->value,
                       " with each order of scattering, and no molecule can saturate the gain of "
                       "the medium or the dust; expected k below 1"));
    }
    if (grows && settled) {
      throw Error(ErrorCode::kSupercritical,
                  text("scattering feeds a maser its own light, which with the populations found "
                       "still grows by k = ",
                       k_->value, " with each order; ",
                       has_tables_ ? "expected cells that resolve that light, and enough rays"
                                   : "switch the feedback table on to saturate such a loop"));
    }
    if (!has_tables_) {
      setting_.log.warning(
          "scattering feeds a maser its own light, with k = ", k_->value,
          ", so the populations and their errors cannot be trusted; switch the feedback table on");
    } else if (settled && k_->value > kOscillating) {
      setting_.log.warning(
          "scattering holds a maser at k = ", k_->value, " +/- ", k_->error,
          "; a run with these populations would magnify their noise, or be "
          "refused as supercritical; take the maser's light from this result's mean intensity");
    }
    return has_tables_;
  }

  const std::optional<Measurement>& multiplication() const { return k_; }

 private:
  // The plain walks get so many iterations to settle in, before their feedback is tested.
  static constexpr std::int64_t kPatience = 10;
  // Saturation holds k at 1 or below, but for the noise and for the table's error.
  static constexpr double kMostExcess = 1.1;
  static constexpr double kOscillating = 0.95;

  // Whether the grey medium or any dust has gain, which no molecule can saturate.
  bool has_fixed_gain() const {
    bool gain = setting_.model.medium->has(Trait::kGain);
    for (const DustState& dust : setting_.model.dust) {
      for (const DustOpacity& row : dust.cloud.grains->dust().opacities) {
        gain = gain || row.absorption < 0;
      }
    }
    return gain;
  }

  // Whether the plain walks have a finite variance, as far as can be told.
  bool is_weak(const std::deque<SpeciesSolver>& species, const Rows& values) const {
    const std::optional<Measurement> doubled = estimate(species, values, 2);
    return !doubled || doubled->value < 1;
  }

  // k with a `factor` on all gain. Empty if the call was stopped.
  std::optional<Measurement> estimate(const std::deque<SpeciesSolver>& species, const Rows& values,
                                      double factor) const {
    const Gas& gas = setting_.model.gas;
    std::vector<double> between{kInfinity, 0};
    for (std::size_t kind = 0; kind < species.size(); ++kind) {
      const MolecularGas& own = gas.molecules.kinds[kind];
      const double reach = 1 + kGaussianReach * own.widest / kLightSpeed + gas.flow.fastest;
      for (const std::int32_t line : species[kind].loops()) {
        const double wavelength = kLightSpeed / own.molecule->lines[line].frequency;
        between = {std::min(between[0], wavelength / reach),
                   std::max(between[1], wavelength * reach)};
      }
    }
    return estimator_(populations_of(species, values), between, factor);
  }

  const Setting& setting_;
  const MultiplicationEstimator& estimator_;
  bool has_tables_ = false;
  bool settled_weak_ = false;  // is_weak() holds for the settled populations
  std::optional<Measurement> k_;
};

}  // namespace amplux::molecular
