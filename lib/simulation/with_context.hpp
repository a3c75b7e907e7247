// What the files share that define the calls which follow a simulation's light.
#pragma once

#include "context/validate.hpp"
#include "exec/runtime.hpp"
#include "simulation/simulation.hpp"
#include "solve/variance/escape_depth.hpp"

namespace amplux {

FieldChoice fields_for(const Model& model, const RunOptions& options);

// `planned` is the histories of the run whose plan the call follows.
template <class Action>
auto Simulation::with_context(Purpose purpose, std::int64_t histories, double max_seconds,
                              const Action& action, std::int64_t planned) {
  require_agreement(histories);
  Monitor monitor(progress_, histories, max_seconds, ranks());
  monitor.report(0);
  if (!model_.medium)
    model_.medium.emplace(model_.partition, model_.grid->frame().unit, options_.threads);
  if (current_dispatch() == Dispatch::kInline) log_.debug("no threads can be started from here");
  if (model_.medium->view().two_stream && !model_.dust.empty()) {
    refuse("phase_function is two-stream, and the simulation has dust; expected one or the other");
  }
  SceneParams params(model_, method_, options_.threads, purpose);
  check_life_cycle(method_.life_cycle, params.matter);
  Engine engine(options_.lanes, kernel_workers(options_.threads));
  // An equilibrium has other wavelengths, and so another k.
  std::optional<Multiplication> of_equilibrium;
  const RunContext context{{model_, method_, options_, log_, monitor},
                           params,
                           engine,
                           purpose == Purpose::kLight ? multiplication_ : of_equilibrium};
  if (is_worth_judging_escape(context, planned))
    params.relight(model_, method_, glows_that_escape(context));
  return action(context);
}

}  // namespace amplux
