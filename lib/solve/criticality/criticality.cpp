#include "solve/criticality/criticality.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <vector>

#include "context/cells/homogeneity.hpp"
#include "solve/criticality/first_sites.hpp"
#include "solve/criticality/light_dies_out.hpp"
#include "solve/criticality/two_stream_bound.hpp"

namespace amplux {
namespace {

using Verdict = Multiplication::Verdict;

// The limit of a full estimate's work is a few seconds on two cores.
constexpr IterationGoal kFull{0.002, 2.5e9};
constexpr IterationGoal kRough{0.01, 5e7};

// Forced flights find the rare scatterings that gain makes up for. Where gain rivals scattering,
// the far part of a path matters too, so paths are stretched.
TransportPolicy policy_for(const Matter& matter) {
  TransportPolicy policy;
  policy.forced = true;
  policy.later_stretch = matter.has(Trait::kStrongGain) ? 0.125F : 0.0F;
  return policy;
}

Multiplication multiplication(const RunContext& context, const Matter& matter,
                              const IterationGoal& goal) {
  return iterate_power(context, matter, policy_for(matter), goal,
                       first_sites(context, matter, kFirstPopulation));
}

Multiplication uninterrupted(const Multiplication& found) {
  if (found.verdict == Verdict::kInterrupted)
    throw Error(ErrorCode::kCancelled, "cancelled by the host");
  return found;
}

std::string describe(const RunContext& context, const Multiplication& found) {
  const WavelengthGroups& groups = context.params.groups;
  const std::string k = is_finite(found.k) ? text("k = ", std::setprecision(6), found.k, " +/- ",
                                                  std::setprecision(2), found.error)
                                           : "k = inf, beyond double precision";
  return text(
      "its light grows by ", k, " with each order of scattering, and the growth is centred near ",
      context.grid.frame().to_user(found.center.position), ", in cell ",
      context.partition.name_of(std::max(found.center.cell, 0)),
      groups.empty() ? ""
                     : text(", at a wavelength near ", groups[found.center.group].middle(), " m"));
}

Multiplication with_gain_times(const RunContext& context, double factor,
                               const IterationGoal& goal) {
  return uninterrupted(multiplication(context, context.matter.with_gain_times(factor), goal));
}

// A factor within a few percent of the critical one, by bisection of its logarithm.
double rough_critical_gain(const RunContext& context) {
  double below = 0;
  double above = kInfinity;
  double factor = 1;
  while (above > 1.04 * below) {
    (with_gain_times(context, factor, kRough).k < 1 ? below : above) = factor;
    if (above == kInfinity) {
      factor *= 4;
    } else {
      factor = below == 0 ? factor / 4 : std::sqrt(below * above);
    }
    if (factor < 1e-30) refuse("the medium holds its light too long for k to be told from 1");
  }
  return factor;
}

// A thick scatterer keeps k too close to 1 to tell. Generations that jump through it then decide on
// which side of 1 it lies, and k is the middle of what four errors leave on that side.
Multiplication decided_multiplication(const RunContext& context, const Matter& matter) {
  const Multiplication plain = multiplication(context, matter, kFull);
  if (plain.verdict != Verdict::kUndecided || !can_jump(context.method, matter)) return plain;
  IterationGoal goal = kFull;
  goal.jumps = true;
  Multiplication found = multiplication(context, matter, goal);
  if (found.verdict == Verdict::kUndecided) return plain;
  if (found.verdict == Verdict::kInterrupted) return found;
  found.error = std::min(std::fabs(found.k - 1), std::fabs(plain.k - 1) + 4 * plain.error) / 2;
  found.k = found.verdict == Verdict::kSubcritical ? 1 - found.error : 1 + found.error;
  return found;
}

// The estimate before a run. It does not wait for k to be told from 1, if the two-stream bound or
// light that dies out shows the medium to be subcritical.
Multiplication prompt_multiplication(const RunContext& context, const Matter& matter) {
  // No flight amplifies much, so that stretching would only add noise.
  constexpr double kWeakGrowth = 2;
  const std::vector<SourceSite> first = first_sites(context, matter, kFirstPopulation);
  IterationGoal goal = kFull;
  goal.ends_near_one = true;
  goal.largest_growth = largest_growth_if_subcritical(context, matter, first);
  const bool is_bounded = goal.largest_growth < kInfinity;
  TransportPolicy policy = policy_for(matter);
  if (goal.largest_growth < kWeakGrowth) policy.later_stretch = 0;
  Multiplication found = iterate_power(context, matter, policy, goal, first);
  found.is_rough = is_bounded;
  if (found.verdict != Verdict::kUndecided) return found;
  if (!is_bounded) {
    const std::optional<bool> dies = light_dies_out(context, matter, first, found.center.group);
    if (!dies) return {0, 0, Verdict::kInterrupted};
    if (!*dies) return decided_multiplication(context, matter);
  }
  const double error = (found.error + std::max(1 - found.k, 0.0)) / 2;
  if (found.k + found.error < 1 - error)
    return {found.k, found.error, Verdict::kSubcritical, found.center, true};
  return {1 - error, error, Verdict::kSubcritical, found.center, true};
}

const Multiplication& remembered_multiplication(const RunContext& context, const Matter& matter) {
  std::optional<Multiplication>& known = context.known_multiplication;
  if (!known || known->verdict == Verdict::kInterrupted)
    known = prompt_multiplication(context, matter);
  return *known;
}

}  // namespace

std::optional<Measurement> require_subcritical(const RunContext& context, const Matter& matter) {
  const Multiplication found = remembered_multiplication(context, matter);
  if (found.verdict == Verdict::kInterrupted) return std::nullopt;
  if (found.verdict == Verdict::kSupercritical) {
    throw Error(ErrorCode::kSupercritical,
                text("the medium is supercritical, so it has no steady state: ",
                     describe(context, found), "; expected k below 1"));
  }
  if (found.verdict == Verdict::kUndecided) {
    throw Error(
        ErrorCode::kSupercritical,
        text("k is too close to 1 to tell whether the medium is supercritical: ",
             describe(context, found), "; lower the gain, or switch the criticality check off"));
  }
  context.log.info("multiplication k = ", found.k, " +/- ", found.error);
  return Measurement{found.k, found.error};
}

std::string error_warning_for(const RunContext& context, const TransportPolicy& policy,
                              const std::optional<Measurement>& k) {
  if (!k) return "the criticality check is off, so there may be no steady state; switch it on";
  const auto iterate = [&](const IterationGoal& goal) {
    return iterate_power(context, context.matter, policy, goal,
                         first_sites(context, context.matter, kFirstPopulation));
  };
  if (!context.method.population_control) {
    IterationGoal goal = kRough;
    goal.power = 2;
    const Multiplication squares = iterate(goal);
    if (squares.verdict != Verdict::kSubcritical) {
      return text("the squared weights grow by ", squares.k, " with each order of scattering, so ",
                  "the variance may be infinite; switch population control on");
    }
  }
  if (!policy.forced && context.matter.has(Trait::kNegativeExtinction)) {
    const Multiplication seen = iterate(kRough);
    if (k->value - seen.k > std::max(0.02, 4 * std::hypot(k->error, seen.error))) {
      return text("free flights find k = ", seen.k, " where it is ", k->value,
                  ", so they miss rare scatterings that matter; force scattering");
    }
  }
  return {};
}

std::optional<Measurement> rough_multiplication(const RunContext& context, double factor) {
  const Multiplication found =
      multiplication(context, context.matter.with_gain_times(factor), kRough);
  if (found.verdict == Verdict::kInterrupted) return std::nullopt;
  return Measurement{found.k, found.error};
}

Measurement estimate_multiplication(const RunContext& context) {
  Multiplication found = uninterrupted(remembered_multiplication(context, context.matter));
  if (found.is_rough) {
    const Multiplication full = uninterrupted(decided_multiplication(context, context.matter));
    if (full.verdict != Verdict::kUndecided) found = full;
  }
  return {found.k, found.error};
}

Measurement estimate_critical_gain(const RunContext& context) {
  if (!context.matter.has(Trait::kGain) || !context.matter.has(Trait::kScattering)) {
    refuse("the medium has no ", context.matter.has(Trait::kGain) ? "scattering" : "gain",
           ", so no factor on the gain makes it critical");
  }
  // ln k is interpolated between the factors 1 - kStep and 1 + kStep. Its curvature moves the root
  // by about kStep^2, which counts as error.
  constexpr double kStep = 0.04;
  constexpr int kMostAttempts = 6;
  double factor = rough_critical_gain(context);
  for (int attempt = 0; attempt < kMostAttempts; ++attempt) {
    const Multiplication low = with_gain_times(context, factor * (1 - kStep), kFull);
    // The precision needed of k depends on the slope of ln k, which `low` gives roughly.
    IterationGoal goal = kFull;
    goal.relative_error = std::min(goal.relative_error, 0.05 * std::fabs(std::log(low.k)));
    const Multiplication left = low.error <= goal.relative_error * low.k
                                    ? low
                                    : with_gain_times(context, factor * (1 - kStep), goal);
    const Multiplication right = with_gain_times(context, factor * (1 + kStep), goal);
    if (!(left.k < 1 && right.k > 1)) {
      factor *= left.k >= 1 ? 1 - 1.5 * kStep : 1 + 1.5 * kStep;
      continue;
    }
    const double rise = std::log(right.k / left.k);
    const double part = -std::log(left.k) / rise;
    // Both ends share their random numbers, so their errors add in full.
    const double noise = ((1 - part) * left.error / left.k + part * right.error / right.k) / rise;
    return {factor * (1 - kStep + 2 * kStep * part),
            factor * std::hypot(2 * kStep * noise, 0.5 * kStep * kStep)};
  }
  throw Error(ErrorCode::kSupercritical,
              text("k is too close to 1 to tell, at all factors on the gain near ", factor));
}

}  // namespace amplux
