// Finds the small parts of a model that hold much of its gain, scattering or absorption. Launches
// are aimed at them, and a run is audited for having sampled them.
#pragma once

#include <cstdint>
#include <vector>

#include "medium/dust/matter.hpp"
#include "model/model.hpp"
#include "source/emitters.hpp"

namespace amplux {

// A compact clump of cells, or one cell that stands for a scattered set of dense ones.
struct SmallFeature {
  Sphere sphere;      // around it
  std::int32_t cell;  // the one that holds most
  bool amplifies;     // it was found for its gain
  double share;       // of the model's cross-section for gain, scattering or absorption
  double copies = 0;  // the number of cells that it stands for; 0 for a clump

  bool is_clump() const { return copies == 0; }
};

// Gain counts as it is before any saturation. The features depend on the model alone, and not on
// the seed, the threads or the ranks.
std::vector<SmallFeature> find_small_features(const Model& model, const Matter& matter,
                                              const GasBounds& gas, int threads);

// A sphere and its mirror images, and along axes on which the model repeats its nearest images too
// if `with_repeats`.
std::vector<Sphere> images_of(const Sphere& sphere, const Model& model, bool with_repeats);

// The spheres to aim at: those of the clumps, with their mirror images.
std::vector<Aim> aims_for(const std::vector<SmallFeature>& features, const Model& model);

}  // namespace amplux
