#include "exec/parallel.hpp"

#include <exception>
#include <mutex>

#include "base/float_mode.hpp"
#include "exec/kokkos.hpp"

#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace amplux {

void run_on_host(const char* label, int tasks, const std::function<void(int)>& task) {
  std::mutex mutex;
  std::exception_ptr failure;
  int failed_task = tasks;
  CancelScope* const scope = CancelScope::current();
  const auto guarded = [&](int i) {
    const CancelScope of_task(scope);
    const ScopedFloatMode mode;
#ifdef __SSE__
    // One subnormal result would slow a whole vector a hundredfold.
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
#endif
    // An exception that left a parallel region would end the process.
    try {
      task(i);
    } catch (...) {
      const std::lock_guard<std::mutex> lock(mutex);
      if (i > failed_task) return;
      failed_task = i;
      failure = std::current_exception();
    }
  };
  const Dispatch dispatch = tasks > 1 ? current_dispatch() : Dispatch::kInline;
  if (dispatch == Dispatch::kKokkos) {
    const HostExecutionSpace space;
    Kokkos::parallel_for(label, Kokkos::RangePolicy<HostExecutionSpace>(space, 0, tasks), guarded);
    space.fence();
  } else if (dispatch == Dispatch::kOpenMp) {
#ifdef KOKKOS_ENABLE_OPENMP
#pragma omp parallel for schedule(static, 1)
#endif
    for (int i = 0; i < tasks; ++i) guarded(i);
  } else {
    for (int i = 0; i < tasks; ++i) guarded(i);
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace amplux
