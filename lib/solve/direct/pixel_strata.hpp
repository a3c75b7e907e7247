// Divides the pixels in which lines of sight on an even lattice would miss small cells that emit,
// absorb or amplify. Each part is a stratum with lines of sight of its own, so the image is
// unbiased however the pixels are divided, and an even background stays exact.
#pragma once

#include <functional>
#include <vector>

#include "context/run_context.hpp"
#include "solve/direct/cell_importance.hpp"

namespace amplux {

// The strata of the divided pixels, in the order of their bins. `lines` is by camera: the
// lines of sight of a whole pixel. Fails an audit if a cell that matters would still be missed.
std::vector<Stratum> pixel_strata(const RunContext& context, const std::vector<std::int32_t>& lines,
                                  const std::function<CellOptics(std::int32_t cell)>& optics);

}  // namespace amplux
