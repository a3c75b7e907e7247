// The Navigator that walks rays through a model's grid and velocity field.
#pragma once

#include <algorithm>

#include "model/model.hpp"
#include "model/settings.hpp"
#include "transport/navigate/navigator.hpp"

namespace amplux {

// On a curved grid, the Doppler factor is followed to this share of the narrowest line or bin.
inline constexpr double kBendInWidths = 0.03;

inline Navigator make_navigator(const Model& model, const Method& method) {
  double narrowest = model.gas.narrowest();
  const std::vector<double>& edges = model.wavelengths;
  for (std::size_t i = 1; i < edges.size(); ++i) {
    narrowest = std::min(narrowest, edges[i] / edges[i - 1] - 1);
  }
  return {model.grid->view(), model.grid->bounds(), model.boundaries,
          model.gas.flow.view(method.velocity_gradients), kBendInWidths * narrowest};
}

}  // namespace amplux
