// A test for a steady state whose work is that of a few hundred histories, however near k is to 1.
//
// Packets start in the cells with gain, and are followed with the random walk, roulette and
// splitting, through a medium with 1.5 times the gain. They form a branching process. If the medium
// itself were critical, a good share of the packets that start in the critical part would have
// descendants for ever. So it is subcritical if they all die out.
#pragma once

#include <optional>
#include <vector>

#include "context/run_context.hpp"

namespace amplux {

// `sites` is from first_sites(), and `group` the wavelength group that seems to grow fastest. False
// says nothing of the medium. Empty if interrupted. Collective.
std::optional<bool> light_dies_out(const RunContext& context, const Matter& matter,
                                   const std::vector<SourceSite>& sites, std::int32_t group);

}  // namespace amplux
