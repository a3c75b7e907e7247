// The interface of an estimator of direct light: the light that reaches a camera unscattered.
//
// Peeling off at each launch finds that light with much noise. An estimator integrates the light of
// one kind of emitter by quadrature instead, on a lattice that has a fresh random shift in each
// sample. All work is in the units of WorkCounters::cost().
#pragma once

#include <functional>

#include "context/run_context.hpp"
#include "context/run_plan.hpp"
#include "tally/images/direct_tallies.hpp"

namespace amplux {

// Takes samples until the tally has those that go with `histories`, or until the run is stopped.
// `done` is the progress that the host is shown meanwhile. Collective.
using CatchUp = std::function<WorkCounters(std::int64_t histories, std::int64_t done)>;

// Plans and starts the quadrature of one kind of emitter.
struct DirectLightEstimator {
  // For a run of about `histories`, with cameras and open boundaries. The default plan says that
  // the model has no such light, or that peeling off finds it better.
  DirectLightPlan (*plan)(const RunContext& context, double histories, double cost_per_history);
  // Switches off in `args` the peel-offs that the estimator replaces. All arguments outlive the
  // function that is returned. Collective.
  CatchUp (*start)(const RunContext& context, const DirectLightPlan& plan, KernelArgs& args,
                   DirectTallies& tallies);
};

extern const DirectLightEstimator kVolumeLight, kDustLight, kStarLight, kLineLight;

// The work that all the samples of a run of about `histories` may take.
struct SampleBudget {
  // A run of the planned length has this many samples, which keeps the VOV of its errors small.
  // Fewer and denser ones would be more exact. If they would be too long, it has more instead.
  static constexpr double kSamples = 40;
  static constexpr double kMostWorkPerSample = 2e8;

  double histories, work;

  double work_per_sample() const { return std::min(work / kSamples, kMostWorkPerSample); }
  // For samples that each take the work `each`.
  double histories_per_sample(double each) const {
    return histories * std::min(each / work, 1 / kSamples);
  }
};

// The samples that go with `histories`. The fewest that give an error come before any history.
inline std::int64_t samples_due(std::int64_t histories, const DirectLightPlan& plan) {
  const double due = std::ceil(static_cast<double>(histories) / plan.histories_per_sample - 1e-6);
  return std::max(kFewestSamples, static_cast<std::int64_t>(due));
}

// The number of cells that a ray along an axis crosses; roughly, for a grid that is not Cartesian.
double cells_along(const Grid& grid, int axis);

}  // namespace amplux
