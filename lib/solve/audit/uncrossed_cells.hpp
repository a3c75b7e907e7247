// Finds the light that small cells lack, and adds it to their errors.
//
// A cell can be too small for the packets that carry its light to cross it, and yet be crossed by
// many of far lower weight: those that it emits itself, or that are aimed at it. They give it a
// mean intensity that is too low, with a small error. So the light in a sample of such cells is
// estimated anew, by rays from the sources and by walks backwards from the cell.
#pragma once

#include "context/run_context.hpp"
#include "result/result.hpp"

namespace amplux {

// Sets FieldTallies::lacking, and warns if some cells lack most of their light. Fails an audit if
// light would diffuse into much matter that no packet reached. Collective.
void audit_uncrossed_cells(const RunContext& context, Result& result);

}  // namespace amplux
