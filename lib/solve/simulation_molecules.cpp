// The calls that give a simulation molecules, and find their populations.
#include <algorithm>
#include <utility>

#include "medium/molecular_lines.hpp"
#include "solve/populations.hpp"
#include "solve/simulation.hpp"

namespace amplux {
namespace {

// One bin that holds every inverted line, if anything scatters; or else none.
std::vector<double> bin_of_feedback(const Model& model) {
  bool scatters = model.medium->has(Trait::kScattering) || model.gas.electrons.has_value() ||
                  model.boundaries.floor_albedo > 0;
  for (const DustState& dust : model.dust) {
    for (const DustOpacity& row : dust.cloud.grains->dust().opacities) {
      scatters = scatters || row.scattering > 0;
    }
  }
  std::vector<double> edges;
  for (const MolecularGas& gas : model.gas.molecules.kinds) {
    const double reach = 1 + kGaussianReach * gas.widest / kLightSpeed + model.gas.flow.fastest;
    for (const MolecularLine& line : gas.molecule->lines) {
      const LineView view = view_of(gas, line, 1);
      for (std::int64_t cell = 0; scatters && cell < gas.density.size(); ++cell) {
        if (view.absorption(cell) >= 0) continue;
        edges.push_back(kLightSpeed / line.frequency / reach);
        edges.push_back(kLightSpeed / line.frequency * reach);
        break;
      }
    }
  }
  if (edges.empty()) return edges;
  const auto [least, most] = std::minmax_element(edges.begin(), edges.end());
  return {*least, *most};
}

}  // namespace

void Simulation::add_molecule(std::shared_ptr<const Molecule> molecule, const Array& density,
                              const Array& temperature, const std::optional<Array>& turbulence) {
  if (model_.wavelengths.empty()) {
    refuse("the simulation has no wavelengths; set them before adding molecules");
  }
  model_.gas.molecules.kinds.emplace_back(std::move(molecule), model_.deal, density, temperature,
                                          turbulence, options_.threads);
  forget_state();
}

void Simulation::set_populations(std::int32_t index, const std::optional<Array>& populations) {
  std::vector<MolecularGas>& kinds = model_.gas.molecules.kinds;
  require_molecule(index, kinds.size(), "simulation");
  ranks().require_same(
      {{"index", marked_index(index)}, {"populations", populations ? "given" : "null"}});
  MolecularGas& gas = kinds[index];
  gas.populations = populations ? gas.given_populations(model_.deal, *populations, options_.threads)
                                : gas.thermal_populations(model_.deal, options_.threads);
  forget_state();
}

void Simulation::set_collision_partner(Partner partner, const std::optional<Array>& density) {
  ranks().require_same({{"partner", text(static_cast<int>(partner))},
                        {"number_density", density ? "given" : "null"}});
  model_.gas.molecules.partners[partner] =
      density ? model_.deal.gather_amounts("the density of a partner", *density, options_.threads)
              : NodeBuffer<double>();
}

// The solver's walks through a scattering maser are never split. So they miss the high orders of
// scattering if those grow, and have no finite variance if they would at twice the gain.
bool Simulation::has_sound_feedback() {
  model_.wavelengths = bin_of_feedback(model_);
  if (model_.wavelengths.empty()) return true;
  if (!method_.criticality_check) {
    log_.warning("the criticality check is off, so scattering may feed a maser unseen");
    return false;
  }
  clear_sources();
  clear_cameras();
  method_.life_cycle = LifeCycle::kExplicit;
  Simulation doubled = *this;
  for (MolecularGas& gas : doubled.model_.gas.molecules.kinds) {
    gas.density =
        ranks().build<double>("the density", gas.density.size(), [&](double* out, Range cells) {
          for (std::int64_t cell = cells.begin; cell < cells.end; ++cell)
            out[cell] = 2 * gas.density[cell];
        });
  }
  doubled.forget_state();
  if (doubled.multiplication().value < 1) return true;
  forget_state();
  const double k = multiplication().value;
  if (k >= 1) {
    throw Error(Fault::kSupercritical,
                text("scattering feeds a maser its own light, which with the populations found "
                     "still grows by k = ",
                     k, " with each order; the solver cannot saturate such a loop"));
  }
  log_.warning("scattering feeds a maser its own light, with k = ", k,
               ", so the populations and their errors cannot be trusted");
  return false;
}

Result Simulation::solve_populations(std::int64_t rays) {
  std::vector<MolecularGas>& kinds = model_.gas.molecules.kinds;
  if (kinds.empty()) refuse("the simulation has no molecules; add some before solving");
  if (model_.boundaries.repeating_axes() == 3) {
    refuse("the grid has no open face; expected one, by which the light of the lines can leave");
  }
  require_agreement(rays);
  Monitor monitor(progress_, rays, options_.max_seconds, ranks());
  monitor.report(0);
  if (!model_.medium) {
    model_.medium.emplace(model_.deal, model_.grid->frame().unit, options_.threads);
  }
  if (model_.medium->view().two_stream && model_.medium->has(Trait::kScattering)) {
    refuse(
        "phase_function is two-stream; expected another, since molecules emit in all directions");
  }
  const std::shared_ptr<RunSetup> setup = new_setup();
  Result result;
  result.setup = setup;
  molecular::Setting setting{model_, method_, options_, log_, monitor, {}};
  const std::vector<NodeBuffer<double>> found = molecular::solve_populations(setting, rays, result);
  Simulation probe = *this;
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    probe.model_.gas.molecules.kinds[kind].populations = found[kind];
  }
  if (progress_) {
    probe.progress_ = [&](std::int64_t, std::int64_t, double) {
      return progress_(rays, rays, monitor.seconds());
    };
  }
  if (result.stop == Stop::kHistories && !probe.has_sound_feedback()) result.converged = false;
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) kinds[kind].populations = found[kind];
  forget_state();
  return result;
}

}  // namespace amplux
