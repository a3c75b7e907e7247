// How far the matter of each cell goes on unchanged, so that a jump of the random walk can span
// many cells.
#pragma once

#include "medium/dust/matter.hpp"
#include "model/model.hpp"
#include "model/settings.hpp"
#include "transport/history/doppler_view.hpp"

namespace amplux {

// Whether packets may jump anywhere.
inline bool can_jump(const Method& method, const Matter& matter) {
  return method.random_walk && matter.has(Trait::kThick);
}

// By cell, a lower bound on the distance from it to other matter, to empty space or to an open
// face, in local units. It is empty if no thick scatterer is seen to fill more than a cell.
// `groups` is the number of the matter's wavelength groups, and `gas` may be null. Collective.
NodeBuffer<UniformExtent> homogeneous_distances(const Model& model, const Matter& matter,
                                                std::int32_t groups, const DopplerView* gas,
                                                int threads);

}  // namespace amplux
