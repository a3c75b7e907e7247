// Ownership of Kokkos, and what the calling thread may do with it.
#pragma once

namespace amplux {

// Starts Kokkos unless the calling program has. Only a Kokkos started here is finalised here, at
// exit.
void start_runtime();

// How a parallel loop can run from the calling thread.
enum class Dispatch {
  kKokkos,
  kOpenMp,  // Kokkos does not serve this thread or is finalised, or OpenMP's teams may shrink.
  kInline   // In a forked child OpenMP's threads are gone; in a parallel region they are taken.
};
Dispatch current_dispatch();

// The threads that a host loop gets. A positive `limit` lowers it.
int host_threads(int limit);

// The workers that a kernel gets: the host's threads, or one for each of many device threads.
int kernel_workers(int limit);

}  // namespace amplux
