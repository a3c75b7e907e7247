// Launches the kernel for a scene in which frequencies change.
#pragma once

#include "transport/state/worker.hpp"

namespace amplux::moving {

// For histories, or for flights of sites.
void launch_kernel(const char* label, Task task, const Job& job, Worker* all, int workers);

}  // namespace amplux::moving
