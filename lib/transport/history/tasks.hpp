// Launches the history-based kernel, which serves scenes in which frequencies change.
#pragma once

#include "transport/state/worker.hpp"

namespace amplux::history {

// The task is kFollowHistories or kFlySites.
void launch_kernel(const char* label, Task task, const KernelArgs& args, Worker* all, int workers);

}  // namespace amplux::history
