// A model in a cube of 1 m, with what a solver needs to run on it.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "context/run_context.hpp"
#include "exec/runtime.hpp"
#include "helpers.hpp"

namespace amplux::test {

// One value for all cells. It lasts until the end of the statement.
inline Array scalar(const double& value) {
  return {"value", const_cast<char*>(reinterpret_cast<const char*>(&value)), false, {}, {}};
}

inline std::shared_ptr<const Grid> cube_of(int cells_across) {
  start_runtime();
  std::vector<double> edges;
  for (int i = 0; i <= cells_across; ++i) edges.push_back(static_cast<double>(i) / cells_across);
  const Array axis = array_of(edges, {cells_across + 1}, "edges");
  return std::make_shared<const CartesianGrid>(std::array{axis, axis, axis});
}

struct UnitCube {
  Model model;
  Method method;
  RunOptions options;
  Log log;
  Monitor monitor{{}, 0, 0};

  // With an even grey medium that scatters isotropically.
  explicit UnitCube(int cells_across, double absorption = 0, double scattering = 0) {
    options.threads = 1;
    model.grid = cube_of(cells_across);
    model.partition = Partition(model.grid->shape());
    model.medium = Medium(model.partition, model.grid->frame().unit, scalar(absorption),
                          scalar(scattering), std::nullopt, PhaseFunction::kIsotropic, 1);
  }

  CallContext call() { return {model, method, options, log, monitor}; }

  // Calls action(context).
  template <class Action>
  void with_context(Purpose purpose, const Action& action) {
    const SceneParams params(model, method, options.threads, purpose, monitor);
    Engine engine(options.lanes, 1);
    std::optional<Multiplication> k;
    action(RunContext{call(), params, engine, k});
  }
};

}  // namespace amplux::test
