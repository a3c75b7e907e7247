// How ranks wait for each other without deadlock. Every message between them follows a meeting, and
// a rank that has failed goes to the next meeting with its failure.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "comm/communicator.hpp"
#include "comm/mpi_backend.hpp"

namespace amplux {

// Starts a round unless one is open. True if it is over, with its sums in link.round.
bool pass_round(MpiBackend& backend, const Round& own);

Round round_of(const StopStatus& status);
StopStatus status_of(const Round& sums);

// Returns once all ranks are at this step of this call. Throws, as all others then do, if one has
// failed or is elsewhere. The last two may be empty.
StopStatus checked_barrier(MpiBackend& backend, const char* step, std::uint64_t detail,
                           const std::function<StopStatus()>& own,
                           const std::function<void(const StopStatus&)>& hear);

// Inside a catch block: tells the other ranks of the exception, and throws what they all throw.
[[noreturn]] void share_failure(MpiBackend& backend);

// After a meeting: "rank 0 has A and rank 2 has B", or nothing if all have the same value.
std::string disagreement(MpiBackend& backend, const char* verb, const std::string& value);

}  // namespace amplux
