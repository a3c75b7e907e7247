// The optical depth from each cell to the outside, and source biasing by it: thick dust launches
// its packets where their light can escape. Whatever makes an array is collective.
#pragma once

#include <vector>

#include "context/run_context.hpp"
#include "numerics/host_loops.hpp"

namespace amplux {

// An array of `each` values for every cell, of which set(i) gives the i-th.
template <class T, class Set>
NodeBuffer<T> by_cell(const RunContext& context, std::int64_t each, const Set& set) {
  return context.partition.by_cell<T>("the thick cells", context.options.threads, set, each);
}

// kappa + (1 - g) sigma, in m^2/kg: the extinction that sets the rate of diffusion.
inline double transport_of(const GroupOptics& optics) {
  return optics.absorption + (1.0 - optics.asymmetry) * optics.scattering;
}

// By cell, the distance from its centre to its nearest wall, or a lower bound on that.
NodeBuffer<float> cell_clearances(const RunContext& context);

// By cell, the least optical depth from its centre to the outside, of up to 14 directions. The
// `extinction` is given as a scattering coefficient. Below 0.1 the answer may be too high; in a box
// that is thin throughout or has no open face, it is the optical depth to the cell's own wall.
NodeBuffer<float> least_optical_depths(const RunContext& context,
                                       const NodeBuffer<Opacity>& extinction,
                                       const NodeBuffer<float>& clearance);

// The same from one point, which may be in empty space. A ray that ends on a face that is not open
// does not count.
double least_optical_depth(const RunContext& context, const NodeBuffer<Opacity>& extinction,
                           Vec3 from);

// The `most` cells that send out most light at wavelengths at which their dust is optically thick.
// Empty if all such light is a small share of what the dust sends out.
std::vector<std::int64_t> bright_thick_cells(const RunContext& context, std::size_t most);

// Whether the biasing applies to a run of `histories`, and is worth its few rays a cell.
bool is_worth_judging_escape(const RunContext& context, std::int64_t histories);

// The thermal sources of the dust, with most of their launches moved to the cells whose light can
// escape. Thick dust emits far more than escapes, and absorbs it again.
std::vector<ThermalSource> biased_dust_sources(const RunContext& context);

}  // namespace amplux
