// The refusals that depend on the model as a whole, made before any light is followed.
#pragma once

#include "context/run_context.hpp"

namespace amplux {

// Refuses a life cycle that cannot follow the matter's negative absorption or extinction.
void check_life_cycle(LifeCycle life_cycle, const Matter& matter);

// Refuses a model in which a packet could neither escape nor be absorbed.
void require_an_end(const RunContext& context);

// Refuses cameras that no light could be peeled off to, and tallies that would not fit in memory.
void require_room_for_tallies(const RunContext& context, const FieldChoice& fields);

}  // namespace amplux
