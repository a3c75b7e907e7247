// How deep cells lie, and what that leaves of their light. All of it is collective.
#pragma once

#include <vector>

#include "context/run_context.hpp"

namespace amplux {

// `each` values for every cell, of which set(i) gives the i-th.
template <class T, class Set>
NodeBuffer<T> by_cell(const RunContext& context, std::int64_t each, const Set& set) {
  return context.ranks().build<T>(
      "the thick cells", context.grid.cells() * each, [&](T* out, Range all) {
        for_each_in("amplux::thick_cells", all, context.options.threads, [&](Range part) {
          for (std::int64_t i = part.begin; i < part.end; ++i) out[i] = set(i);
        });
      });
}

// By cell, the clearance at its centre.
NodeBuffer<float> reach_of_cells(const RunContext& context);

// By cell, the least depth from its centre to the outside, in an `extinction` that is given as a
// scattering coefficient. It is only a bound where it is far below 1, and in a closed box.
NodeBuffer<float> least_depths(const RunContext& context, const NodeBuffer<Opacity>& extinction,
                               const NodeBuffer<float>& reach);

// For a run of `histories`. It takes a few rays a cell.
bool is_worth_judging_escape(const RunContext& context, std::int64_t histories);

// The scenery's glows, with most of their launches in the cells whose light can get out. Thick dust
// emits far more than that, and absorbs it again.
std::vector<ThermalSource> glows_that_escape(const RunContext& context);

}  // namespace amplux
