// What a result keeps of the matter in each cell, to make its cell fields from the sums.
#pragma once

#include "context/run_context.hpp"
#include "result/result.hpp"

namespace amplux {

// For a model with wavelengths. Collective.
CellMatter cell_matter(const RunContext& context);

}  // namespace amplux
