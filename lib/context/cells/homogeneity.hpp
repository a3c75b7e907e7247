// How far the matter of each cell goes on unchanged, so that a jump of the random walk can span
// many cells.
#pragma once

#include "medium/dust/matter.hpp"
#include "model/model.hpp"
#include "model/settings.hpp"
#include "transport/history/doppler_view.hpp"
#include "transport/state/homogeneity_view.hpp"

namespace amplux {

// Whether packets may jump anywhere.
inline bool can_jump(const Method& method, const Matter& matter) {
  return method.random_walk && matter.has(Trait::kThick);
}

// A HomogeneityView and its memory, which copies share.
struct Homogeneity {
  NodeBuffer<UniformExtent> by_cell;
  NodeBuffer<float> by_box;
  NodeBuffer<double> edges;
  HomogeneityView view;
};

// It is empty if no thick scatterer is seen to fill more than a cell. `groups` is the number of the
// matter's wavelength groups, and `gas` may be null. Collective.
Homogeneity homogeneous_distances(const Model& model, const Matter& matter, std::int32_t groups,
                                  const DopplerView* gas, int threads);

}  // namespace amplux
