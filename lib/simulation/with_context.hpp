// Sets up the tables, the workers and the clock for a call that follows histories.
#pragma once

#include "context/validate.hpp"
#include "exec/runtime.hpp"
#include "simulation/simulation.hpp"
#include "solve/variance/escape_depth.hpp"

namespace amplux {

// The components of the cell fields that a run with these options keeps.
FieldChoice fields_for(const Model& model, const RunOptions& options);

// Returns action(context). `histories` is the total that the host is shown, and `planned` the size
// of the run whose plan the call follows, if any.
template <class Action>
auto Simulation::with_context(Purpose purpose, std::int64_t histories, double max_seconds,
                              const Action& action, std::int64_t planned) {
  require_agreement(histories);
  const CancelScope only_by_monitor;
  Monitor monitor(progress_, histories, max_seconds, ranks());
  monitor.report(0);
  ensure_medium();
  if (current_dispatch() == Dispatch::kInline) log_.debug("no threads can be started from here");
  if (model_.medium->view().two_stream && !model_.dust.empty()) {
    refuse("phase_function is two-stream, and the simulation has dust; expected one or the other");
  }
  SceneParams params(model_, method_, options_.threads, purpose, monitor, &kept_);
  check_life_cycle(method_.life_cycle, params.matter);
  Engine engine(options_.lanes, kernel_workers(options_.threads));
  // An equilibrium has other wavelengths, and so another k.
  std::optional<Multiplication> of_equilibrium;
  const Log log = log_.recording();
  const RunContext context{{model_, method_, options_, log, monitor},
                           params,
                           engine,
                           purpose == Purpose::kLight ? multiplication_ : of_equilibrium};
  // After a stop no history is followed, so the sources need no bias.
  std::vector<ThermalSource> biased;
  if (is_worth_judging_escape(context, planned) &&
      monitor.unless_stopped(0, [&] { biased = biased_dust_sources(context); }))
    params.replace_thermal_sources(model_, method_, std::move(biased));
  return action(context);
}

}  // namespace amplux
