// Carries a density from one grid to another, of any kinds.
#pragma once

#include "setup/particles.hpp"

namespace amplux {

// `density` is a cell array of `source`, or a scalar.
CellDensity resample(const Grid& grid, const Grid& source, const Array& density);

}  // namespace amplux
