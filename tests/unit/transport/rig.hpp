// A random medium on a grid, with what an engine needs to run on it.
#pragma once

#include <optional>
#include <utility>

#include "exec/runtime.hpp"
#include "helpers.hpp"
#include "transport/engine.hpp"

namespace amplux::test {

inline std::vector<Lanes> available_lanes() {
  std::vector<Lanes> found;
  for (const Lanes lanes : {Lanes::kScalar, Lanes::kAvx2, Lanes::kAvx512, Lanes::kNeon}) {
    if (is_available(lanes)) found.push_back(lanes);
  }
  return found;
}

// Each cell's optical depths, along its thinnest side, are drawn from these ranges.
inline Medium random_medium(const Grid& grid, Dice& dice, double least_absorption, double most) {
  start_runtime();
  std::vector<double> absorption;
  std::vector<double> scattering;
  const CartesianView& view = grid.view().cartesian;
  for (std::int32_t cell = 0; cell < grid.cells(); ++cell) {
    const CartesianIndex i = view.index(cell);
    const double side = std::min({view.x.width(i.x), view.y.width(i.y), view.z.width(i.z)});
    absorption.push_back(dice.between(least_absorption, most) / (side * grid.frame().unit));
    scattering.push_back(dice.between(0, most) / (side * grid.frame().unit));
  }
  return {grid.shape(),
          grid.frame().unit,
          array_of(absorption, grid.shape()),
          array_of(scattering, grid.shape()),
          std::nullopt,
          PhaseFunction::kIsotropic,
          1};
}

inline KernelArgs args_on(const Grid& grid, const Medium& medium) {
  KernelArgs args{};
  args.scene.grid = grid.view();
  args.scene.bounds = grid.bounds();
  args.scene.regions = Regions::over(grid.bounds());
  args.scene.medium = medium.view();
  args.scene.has_gain = medium.has(Trait::kGain);
  args.scene.has_negative_extinction = medium.has(Trait::kNegativeExtinction);
  args.seed = 1;
  return args;
}

}  // namespace amplux::test
