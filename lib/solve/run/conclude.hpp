// The end of every call that makes a result.
#pragma once

#include "context/call_context.hpp"
#include "result/result.hpp"

namespace amplux {

// Gives the result the call's warnings, its verdict, which a failed audit overrules, and the call's
// time, shows the host that the call has `done` so many histories or rays, and logs `summary`.
// Collective.
inline void conclude(const CallContext& context, Result& result, bool converged, std::int64_t done,
                     const std::string& summary) {
  result.warnings = context.log.recorded();
  result.converged = converged && !result.warnings.audit_failed;
  result.threads = context.options.threads;
  result.seconds += context.ranks().allreduce_max(context.monitor.seconds());
  context.monitor.report(done);
  context.log.info(summary, " in ", result.seconds, " s; ",
                   result.converged ? "converged" : "not converged");
}

// The same for a solver that has iterated its `unknowns`.
inline void conclude_iterations(const CallContext& context, Result& result, bool converged,
                                std::int64_t done, const char* unknowns) {
  result.stop = context.monitor.stop().value_or(Stop::kHistories);
  conclude(context, result, converged, done,
           text(result.iterations, " iterations of the ", unknowns));
}

}  // namespace amplux
