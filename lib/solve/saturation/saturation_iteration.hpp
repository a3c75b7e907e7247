// The iteration for the gain that a fixed set of histories saturates to.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include "solve/saturation/saturation_step.hpp"

namespace amplux {

[[noreturn]] inline void refuse_oscillator(const std::string& evidence) {
  throw Error(ErrorCode::kSupercritical,
              text("saturation does not bring k clearly below 1: ", evidence,
                   ". The medium oscillates by itself, at the power of its pump, 4 pi J_sat g0 V; "
                   "expected sources with about 1% of that power, in or shining on each part that "
                   "oscillates, and 1e5 histories or more; or less gain"));
}

// Returns action(), with advice that suits a saturated medium in any refusal for criticality.
template <class Action>
auto unless_oscillating(const Action& action) {
  try {
    return action();
  } catch (const Error& error) {
    if (error.code() != ErrorCode::kSupercritical) throw;
    const std::string message = error.what();
    const std::size_t growth = message.find(": ") + 2;
    refuse_oscillator(message.substr(growth, message.rfind(';') - growth));
  }
}

// Alternates between a trial, which follows the histories through one gain, and a GainStep, which
// chooses the next. A copy goes on by itself, with the secants of the original.
class GainIteration {
 public:
  // `passive` is a trial without gain, and `start` the first gain to try.
  GainIteration(const RunContext& context, const GainCells& cells, GainTrial passive, Shares start)
      : context_(context),
        cells_(cells),
        passive_flights_(passive.flights),
        best_(std::move(passive)),
        start_(std::move(start)) {}

  const GainTrial& best() const { return best_; }
  std::int64_t iterations() const { return iterations_; }
  bool has_settled() const { return is_current_ && best_.mismatch.size <= 1; }

  // Goes on from the best gain so far, for at most `most` trials, until the mismatch is below
  // `goal`, or has settled and no longer falls. Collective.
  void run(const Histories& histories, double goal, std::int64_t most) {
    Shares shares = start_.empty() ? best_.shares : std::exchange(start_, {});
    std::optional<GainTrial> last;
    double step_length = 1;
    double retreat = kFirstRetreat;
    std::int64_t idle = 0;
    std::int64_t runaways = 0;
    // Where light scatters, a small change of gain alters some histories, so the mismatch cannot
    // fall to 0.
    const std::int64_t patience = context_.matter.has(Trait::kScattering) ? 3 : 10;
    const auto count = static_cast<double>(histories.count);
    const double suspicious = std::clamp(count / 32, 4.0, kOscillation);
    is_current_ = false;
    for (std::int64_t tried = 0; tried < most; ++tried) {
      const double limit = kRunaway * (last ? *last : best_).flights + kSpareFlights / count;
      std::optional<GainTrial> trial = try_gain(context_, cells_, histories, shares, limit);
      if (context_.monitor.agree(0)) return;
      ++iterations_;
      if (!trial) {
        context_.log.debug("the light runs away with this gain");
        if (last && ++runaways % 2 == 0) require_no_oscillation(*last, histories);
        cells_.for_each([&](std::int64_t i) {
          shares[i] = last ? last->shares[i] + (shares[i] - last->shares[i]) / 3
                           : std::max(shares[i] * std::exp(-retreat), kLeastShare);
        });
        step_length /= last ? 3 : 1;
        retreat *= 4;
        continue;
      }
      const Mismatch& now = trial->mismatch;
      context_.log.debug(histories.count, " histories of ", trial->flights, " flights: mismatch ",
                         now.size, ", drift ", now.drift);
      if (trial->flights > suspicious * passive_flights_) require_no_oscillation(*trial, histories);
      idle = !is_current_ || now.size < kProgress * best_.mismatch.size ? 0 : idle + 1;
      if (!has_settled() || now.size < best_.mismatch.size) best_ = *trial;
      is_current_ = true;
      if (now.size <= goal || (has_settled() && idle >= patience)) return;
      if (last) add_secant(secants_, cells_, *last, *trial);
      last = std::move(trial);
      step_length = std::min(1.0, 1.5 * step_length);
      shares = GainStep(cells_, *last, secants_).shares(step_length);
    }
  }

 private:
  // A trial is given up at this many times the flights of the last one.
  static constexpr double kRunaway = 8;
  // If the first trial runs away, ln(gain) is lowered by this, and then by 4 times as much each
  // time.
  static constexpr double kFirstRetreat = 1.0 / 32;
  // A trial is progress if its mismatch is below this share of the best.
  static constexpr double kProgress = 0.8;
  // Histories that gain makes this many times longer may have 1 - k below what can be measured.
  static constexpr double kOscillation = 1000;
  // About the share 1 - k of the histories carries the light, and must be more than this many.
  static constexpr double kFewestSurvivors = 4;

  // A trial may have this many flights more in all, since a few histories may be long by chance.
  static constexpr double kSpareFlights = 1e4;

  // Refuses a medium that oscillates. A trial with a negative drift has less gain than the law
  // allows for its light, so the solution's k is at least the trial's.
  void require_no_oscillation(const GainTrial& trial, const Histories& histories) const {
    if (!histories.method.criticality_check || trial.mismatch.drift > -trial.mismatch.noise) return;
    Model model = context_.model;
    model.medium = cells_.medium_with(trial.shares);
    const auto k = with_model(context_, model, histories.method, {}, [](const RunContext& context) {
      return unless_oscillating([&] { return require_subcritical(context, context.matter); });
    });
    if (!k || (1 - k->value) * static_cast<double>(histories.count) > kFewestSurvivors) return;
    refuse_oscillator(text("k = ", k->value, " while cell ",
                           context_.partition.name_of(trial.mismatch.worst_cell),
                           " has yet to saturate, and hardly any of ", histories.count,
                           " histories lasts long enough to show more"));
  }

  const RunContext& context_;
  const GainCells& cells_;
  double passive_flights_;
  GainTrial best_;           // or the latest, until one has settled
  bool is_current_ = false;  // best_ is of the histories of the last run()
  Shares start_;
  Secants secants_;
  std::int64_t iterations_ = 0;
};

}  // namespace amplux
