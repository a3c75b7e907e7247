// The small cells that hold much of the mass of dust. An opaque one may have next to none of the
// model's cross-section, but its temperature counts by its mass.
#pragma once

#include <vector>

#include "context/cells/small_features.hpp"

namespace amplux {

// Adds the most massive of them as clumps, unless `features` has one as small about them.
void add_massive_cells(const Model& model, std::vector<SmallFeature>& features);

}  // namespace amplux
