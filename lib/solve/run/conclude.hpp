// The end of every call that makes a result, and the warnings that all such calls share.
#pragma once

#include "context/call_context.hpp"
#include "result/result.hpp"

namespace amplux {

// Gives each reason, other than plain noise, why the errors of the histories cannot be believed.
void warn_of_sample(const Log& log, const Result& result);

// Gives the result the call's warnings, its verdict, which a failed audit overrules, and the call's
// time, shows the host that the call has `done` so many histories or rays, and logs `summary`.
// Collective.
void conclude(const CallContext& context, Result& result, bool converged, std::int64_t done,
              const std::string& summary);

// For a solver that needs `least` histories or rays in all. If the first of them show that these
// will not fit into the time limit, the log says at once what they would take.
void forecast_time(const CallContext& context, double least);

// For a solver whose iteration has ended unsettled, at a stop or at its limit. The `subject` is
// such as "the populations have", and any `detail` names the worst cell. Collective.
void warn_unsettled(const CallContext& context, Result& result, const char* subject,
                    const std::string& detail = "");

// For a solver that was stopped before it had any estimate of its `unknowns`.
[[noreturn]] void refuse_early_stop(const CallContext& context, const char* unknowns);

// conclude() for a solver that has iterated its `unknowns`.
void conclude_iterations(const CallContext& context, Result& result, bool converged,
                         std::int64_t done, const char* unknowns);

}  // namespace amplux
