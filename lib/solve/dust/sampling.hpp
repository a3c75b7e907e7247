// What becomes of cells that too few packets reached, and the verdict on the noise of the
// temperatures. All of it is collective.
#pragma once

#include <vector>

#include "solve/dust/radiative_equilibrium.hpp"

namespace amplux {

// The track length in an opaque cell rests on rare, long walks, so a noisy estimate of it is mostly
// too low, and so is its error. This widens the error of such cells, which are `doubtful` by cell
// of this rank, to half of what they are colder than their neighbours.
void widen_errors(const RunContext& context, const RadiativeEquilibrium& equilibrium,
                  const std::vector<bool>& doubtful, Temperatures& found);

// Gives the cells that no packet reached the mean temperature of their neighbours, with an error of
// 100%. If they hold over 1% of the dust, they keep 0 K and the audit fails.
void fill_unreached_cells(const RunContext& context, const RadiativeEquilibrium& equilibrium,
                          Temperatures& found);

// Whether the mean relative error of the cells that have dust and were reached is within
// kConvergenceLimit.
bool is_precise(const RunContext& context, const Temperatures& found);

// Fails the audit if the mean relative error, weighted by the mass of dust or by its emission, is
// beyond that limit.
void audit_weighted_errors(const RunContext& context, const Temperatures& found);

}  // namespace amplux
