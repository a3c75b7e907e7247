// Launches the kernel for a scene in which frequencies change.
#pragma once

#include "transport/state/worker.hpp"

namespace amplux::history {

// For histories, or for flights of sites.
void launch_kernel(const char* label, Task task, const KernelArgs& args, Worker* all, int workers);

}  // namespace amplux::history
