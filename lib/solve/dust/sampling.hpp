// What becomes of cells that too few packets reached, and the verdict on the noise of the
// temperatures. All of it is collective.
#pragma once

#include <cstdint>
#include <vector>

#include "solve/dust/radiative_equilibrium.hpp"

namespace amplux {

// What is known of a temperature that rests on few packets, or none.
struct Doubt {
  float nearby = 0;   // the temperature of the nearest cells that many packets reached, in K
  float warmest = 0;  // the lesser of that and of its own with the packets that it may lack
  float unaimed = 1;  // the largest share of the light there that aimed packets do not bring
  // The cell's error is that of the packets which it may lack.
  bool is_widened = false;
  // The cell is so small that fewer than one packet would cross it, even at `nearby`.
  bool is_too_small = false;
  // The cell's own tracks are too few to give a temperature.
  bool is_unsampled = false;
};

// The error of a mean of few scores says nothing of the scores that did not turn up: a cell may
// have had one faint packet, or only aimed ones. So where a cell is colder than those nearby, this
// widens its error to half of the difference, or of what three more packets would add if that is
// less. `one_packet` is what one adds to T^4, in K^4 by cell of this rank. Returns the doubts by
// entry, which are all void if over `most_cells` have few packets.
std::vector<Doubt> widen_errors(const RunContext& context, const RadiativeEquilibrium& equilibrium,
                                const Powers& heating, const std::vector<double>& one_packet,
                                std::int64_t most_cells, Temperatures& found);

// Counts the unsampled cells as not reached, if with those they hold at most 1% of the dust.
void discard_unsampled(const RunContext& context, const std::vector<Doubt>& doubts,
                       Temperatures& found);

// Gives the cells that no packet reached the mean temperature of their neighbours, with an error of
// 100%. If they hold over 1% of the dust, they keep 0 K and the audit fails. After a stop they
// keep it too. `done` is the count of histories that the host is shown.
void fill_unreached_cells(const RunContext& context, const RadiativeEquilibrium& equilibrium,
                          std::int64_t done, Temperatures& found);

// Whether the mean relative error of the cells that have dust and were reached is within
// kConvergenceLimit.
bool is_precise(const RunContext& context, const Temperatures& found);

// Fails the audit if the mean relative error, weighted by the mass of dust or by its emission, is
// beyond that limit.
void audit_weighted_errors(const RunContext& context, const Temperatures& found);

}  // namespace amplux
