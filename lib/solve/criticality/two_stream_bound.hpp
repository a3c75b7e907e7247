// A sufficient condition for a steady state, whose cost does not depend on any optical depth.
//
// An order of scattering is a flight T along a line, and then a change of direction P. In the mean
// square of the intensity, P is symmetric with eigenvalues up to 1. If none is negative, k is at
// most the largest eigenvalue of the symmetric part of T on any line, which is the k of two-stream
// scattering on that line. Scattering straight ahead changes no light, and enough of it makes any P
// so. A medium is therefore subcritical if the two-stream problem is on every line through it.
#pragma once

#include <vector>

#include "context/run_context.hpp"

namespace amplux {

// Tries lines through the `sites` of first_sites(). If all are subcritical, returns about the most
// that one flight can multiply a weight by. Infinite otherwise, and for the models that the bound
// does not cover: those with gas, motion, a reflecting floor, or lines that hardly leave. All ranks
// find the same.
double largest_growth_if_subcritical(const RunContext& context, const Matter& matter,
                                     const std::vector<SourceSite>& sites);

}  // namespace amplux
