// The refusals that depend on the model as a whole, made before any light is followed.
#pragma once

#include "context/run_context.hpp"

namespace amplux {

// Refuses a life cycle that cannot take the matter.
void check_life_cycle(LifeCycle life_cycle, const Matter& matter);

// Refuses a model whose light could never end.
void require_an_end(const RunContext& context);

// Refuses cameras that could not be served, and tallies that would not fit.
void require_room_for_tallies(const RunContext& context, const FieldChoice& fields);

}  // namespace amplux
