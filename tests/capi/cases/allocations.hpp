// The program's operator new, which the library uses too: it counts blocks, and fails on request.
#pragma once

#include <cstdint>

namespace capi_test {

/// Lets so many allocations pass, on any thread, and fails the next. A negative count fails none.
void fail_allocation_after(std::int64_t count);

/// Withdraws that request, and says whether an allocation failed.
bool stop_failing_allocations();

/// Leaves out new[], which only Voro++ uses: it loses a few tables if its own allocation fails.
std::int64_t live_blocks();

}  // namespace capi_test
