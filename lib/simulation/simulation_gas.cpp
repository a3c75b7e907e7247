// The calls that give a simulation gas, and set its matter moving.
#include "setup/velocity.hpp"
#include "simulation/simulation.hpp"

namespace amplux {
namespace {

void require_room_for(const char* gas, bool present, const Model& model) {
  if (model.wavelengths.empty()) {
    refuse("the simulation has no wavelengths; set them before adding ", gas);
  }
  if (present) refuse("the simulation has ", gas, " already; clear the gas to replace it");
}

}  // namespace

void Simulation::set_velocity(const std::optional<Array>& velocity, bool grid_basis) {
  ranks().require_same({{"velocity", velocity ? "given" : "null"}, {"basis", text(grid_basis)}});
  model_.gas.flow =
      velocity ? make_flow(*model_.grid, model_.partition, *velocity, grid_basis, options_.threads)
               : Flow{};
  forget_state();
}

void Simulation::add_lyman_alpha(const Array& density, const Array& temperature,
                                 const std::optional<Array>& turbulence, bool recoil) {
  require_room_for("hydrogen", model_.gas.hydrogen.has_value(), model_);
  model_.gas.hydrogen =
      Hydrogen(model_.partition, density, temperature, turbulence, recoil, options_.threads);
  forget_state();
}

void Simulation::add_electrons(const Array& density, const std::optional<Array>& temperature) {
  require_room_for("electrons", model_.gas.electrons.has_value(), model_);
  model_.gas.electrons = Electrons(model_.partition, density, temperature, options_.threads);
  forget_state();
}

void Simulation::clear_gas() {
  model_.gas = {model_.gas.flow};
  forget_state();
}

}  // namespace amplux
