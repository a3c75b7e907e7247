#include "exec/runtime.hpp"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <mutex>
#include <thread>

#include "exec/kokkos.hpp"

#ifdef KOKKOS_ENABLE_OPENMP
#include <omp.h>
#endif

namespace amplux {
namespace {

const pid_t kLoadingProcess = getpid();

// Each worker owns a pool of packets, which bounds how many of them a device can hold.
constexpr int kMostDeviceWorkers = 1 << 15;

// Kokkos' Threads back end serves only the thread that started it. A calling program that starts
// Kokkos itself is assumed to do so on the thread that loaded Amplux.
std::atomic<std::thread::id> starting_thread{std::this_thread::get_id()};

bool threads_are_unavailable() {
#if defined(KOKKOS_ENABLE_OPENMP)
  if (omp_get_level() > 0 || omp_get_max_active_levels() == 0) return true;
#elif defined(KOKKOS_ENABLE_THREADS)
  if (std::this_thread::get_id() != starting_thread) return true;
#endif
  return getpid() != kLoadingProcess;
}

// Kokkos 3.4 splits a loop among the threads that it counted at its start. If OpenMP then gives it
// fewer, as OMP_DYNAMIC allows, their part of the loop is skipped.
void initialize_with_every_thread() {
#ifdef KOKKOS_ENABLE_OPENMP
  const int dynamic = omp_get_dynamic();
  omp_set_dynamic(0);
  initialize_kokkos_silently();
  omp_set_dynamic(dynamic);
#else
  initialize_kokkos_silently();
#endif
}

void finalize_at_exit() {
  if (!threads_are_unavailable() && kokkos_serves_this_thread()) Kokkos::finalize();
}

int limited(int available, int limit) {
  return std::max(1, limit > 0 ? std::min(available, limit) : available);
}

}  // namespace

void start_runtime() {
  static std::atomic<bool> started{false};
  static std::mutex mutex;
  if (started || (!kDeviceBuild && threads_are_unavailable())) return;
  const std::lock_guard<std::mutex> lock(mutex);
  if (!started && !Kokkos::is_initialized() && !kokkos_was_finalized()) {
    initialize_with_every_thread();
    starting_thread = std::this_thread::get_id();
    static_cast<void>(std::atexit(finalize_at_exit));
  }
  started = true;
}

Dispatch current_dispatch() {
  if (threads_are_unavailable()) return Dispatch::kInline;
#ifdef KOKKOS_ENABLE_OPENMP
  const bool serves = kokkos_serves_this_thread() && omp_get_dynamic() == 0;
  return serves ? Dispatch::kKokkos : Dispatch::kOpenMp;
#else
  return kokkos_serves_this_thread() ? Dispatch::kKokkos : Dispatch::kInline;
#endif
}

int host_threads(int limit) {
  const Dispatch dispatch = current_dispatch();
  if (dispatch == Dispatch::kKokkos) return limited(HostExecutionSpace().concurrency(), limit);
#ifdef KOKKOS_ENABLE_OPENMP
  if (dispatch == Dispatch::kOpenMp) return limited(omp_get_max_threads(), limit);
#endif
  return 1;
}

int kernel_workers(int limit) {
  if (!kDeviceBuild) return host_threads(limit);
  return limited(std::min(ExecutionSpace().concurrency(), kMostDeviceWorkers), limit);
}

}  // namespace amplux
