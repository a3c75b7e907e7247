// Chooses how packets are split by their age in thick scatterers.
//
// Of the light that falls on a scatterer, a share of about 1 / tau gets to the optical depth tau,
// and stays for tau^2 scatterings. Those rare histories carry the mean intensity and the absorption
// in the interior. Pilot runs measure the share of the packets that reach each class of ages. Where
// that is small, the run splits them, so that all later classes have the same number.
#pragma once

#include "context/run_context.hpp"
#include "context/run_plan.hpp"

namespace amplux {

// Adds the splits to a plan that is otherwise complete, for a run of about so many `histories`. It
// also corrects the guess at the cost of a history. Collective.
void choose_age_splits(const RunContext& context, double histories, RunPlan& plan);

}  // namespace amplux
