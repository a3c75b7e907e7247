// The calls that give a simulation molecules, and find their populations.
#include <algorithm>
#include <utility>

#include "simulation/caveats.hpp"
#include "simulation/simulation.hpp"
#include "solve/dust/dust_temperature.hpp"
#include "solve/nlte/populations.hpp"
#include "solve/run/conclude.hpp"

namespace amplux {

void Simulation::add_molecule(std::shared_ptr<const Molecule> molecule, const Array& density,
                              const Array& temperature, const std::optional<Array>& turbulence) {
  if (model_.wavelengths.empty()) {
    refuse("the simulation has no wavelengths; set them before adding molecules");
  }
  model_.gas.molecules.kinds.emplace_back(std::move(molecule), model_.partition, density,
                                          temperature, turbulence, options_.threads);
  forget_state();
}

void Simulation::set_populations(std::int32_t index, const std::optional<Array>& populations) {
  std::vector<MolecularGas>& kinds = model_.gas.molecules.kinds;
  require_kind(index, kinds.size(), "molecule", "simulation");
  ranks().require_same(
      {{"index", marked_index(index)}, {"populations", populations ? "given" : "null"}});
  MolecularGas& gas = kinds[index];
  gas.populations = populations
                        ? gas.given_populations(model_.partition, *populations, options_.threads)
                        : gas.thermal_populations(model_.partition, options_.threads);
  gas.error_modes = {};
  gas.is_unsound = false;
  forget_state();
}

void Simulation::set_collision_partner(Partner partner, const std::optional<Array>& density) {
  ranks().require_same({{"partner", text(static_cast<int>(partner))},
                        {"number_density", density ? "given" : "null"}});
  model_.gas.molecules.partners[partner] =
      density
          ? model_.partition.gather_amounts("the density of a partner", *density, options_.threads)
          : NodeBuffer<double>();
}

Result Simulation::solve_populations(std::int64_t rays) {
  std::vector<MolecularGas>& kinds = model_.gas.molecules.kinds;
  if (kinds.empty()) refuse("the simulation has no molecules; add some before solving");
  if (model_.boundaries.repeating_axes() == 3) {
    refuse("the grid has no open face; expected one, by which the light of the lines can leave");
  }
  require_agreement(rays);
  // The host may also cancel while k is estimated, which has a monitor of its own.
  bool cancelled = false;
  const Progress ask_host = [&](std::int64_t done, std::int64_t total, double seconds) {
    return cancelled = cancelled || (progress_ && progress_(done, total, seconds));
  };
  const CancelScope only_by_monitor;
  Monitor monitor(ask_host, rays, options_.max_seconds, ranks());
  monitor.report(0);
  ensure_medium();
  if (model_.medium->view().two_stream && model_.medium->has(Trait::kScattering)) {
    refuse(
        "phase_function is two-stream; expected another, since molecules emit in all directions");
  }
  const std::shared_ptr<RunSetup> setup = new_setup();
  setup->kind = ResultKind::kPopulations;
  for (const MolecularGas& gas : kinds) setup->molecules.push_back({gas.levels(), gas.lines()});
  Result result;
  result.setup = setup;
  const Log log = log_.recording();
  molecular::Setting setting{{model_, method_, options_, log, monitor}, {}};
  repeat_dust_caveats(setting);
  repeat_saturation_caveats(setting);
  // One iteration, and one more for the errors.
  forecast_time(setting, 2 * static_cast<double>(rays));
  const auto estimate_k = [&](const molecular::Populations& populations,
                              std::vector<double> between, double factor) {
    Simulation trial = *this;
    for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
      trial.model_.gas.molecules.kinds[kind].populations = populations[kind];
    }
    trial.model_.wavelengths = std::move(between);
    trial.forget_state();
    trial.clear_sources();
    trial.clear_cameras();
    trial.method_.life_cycle = LifeCycle::kExplicit;
    trial.progress_ = [&](auto...) { return ask_host(0, rays, monitor.seconds()); };
    const double limit = options_.max_seconds;
    const std::optional<Measurement> k = trial.rough_multiplication(
        factor, limit > 0 ? std::max(limit - monitor.seconds(), 1e-9) : 0);
    monitor.report(0);
    monitor.agree(0);
    return k;
  };
  molecular::Solution found = molecular::solve_populations(setting, rays, estimate_k, result);
  setup->multiplication = found.multiplication;
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    kinds[kind].populations = std::move(found.populations[kind]);
    kinds[kind].error_modes = std::move(found.error_modes[kind]);
    // Plain noise gives no warning, and a run has it in its errors.
    kinds[kind].is_unsound = result.is_unsettled || result.warnings.audit_failed ||
                             (monitor.stop() && !result.converged);
  }
  forget_state();
  return result;
}

}  // namespace amplux
