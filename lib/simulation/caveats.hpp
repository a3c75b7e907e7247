// A solver leaves its solution in the model. These give a later call the reasons to doubt it.
#pragma once

#include "context/call_context.hpp"

namespace amplux {

inline void repeat_population_caveats(const CallContext& context) {
  for (const MolecularGas& gas : context.model.gas.molecules.kinds) {
    if (!gas.is_unsound) continue;
    context.log.failed_audit(
        "the molecules have level populations that were not converged, so their lines may be "
        "wrong; solve for them again, as the warnings of that result say");
  }
}

inline void repeat_saturation_caveats(const CallContext& context) {
  if (!context.model.is_saturation_unsound) return;
  context.log.failed_audit(
      "the gain is that of a saturation that did not settle or failed an audit, so it may not be "
      "what its light allows; solve for it again, as the warnings of that result say");
}

}  // namespace amplux
