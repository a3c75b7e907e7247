// Everything that differs between Kokkos 3.4 and 5, or between its back ends.
#pragma once

#include <Kokkos_Core.hpp>
#include <new>

#include "base/portability.hpp"

namespace amplux {

using ExecutionSpace = Kokkos::DefaultExecutionSpace;
using HostExecutionSpace = Kokkos::DefaultHostExecutionSpace;

// The heap, as Kokkos' tools see it. Kokkos::HostSpace fences at each release from version 3.6 on,
// and from 4.4 on a fence takes a lock that every running kernel holds. A release would then hang
// inside any kernel, and in a child that was forked during one.
struct UnfencedHostSpace {
  static constexpr std::align_val_t kAlignment{64};

  static void* allocate(const char* label, std::size_t bytes) {
    void* const data = operator new(bytes, kAlignment);
    if (Kokkos::Tools::profileLibraryLoaded() && Kokkos::is_initialized()) {
      Kokkos::Tools::allocateData(Kokkos::Tools::make_space_handle("Host"), label, data, bytes);
    }
    return data;
  }

  static void deallocate(const char* label, void* data, std::size_t bytes) {
    if (Kokkos::Tools::profileLibraryLoaded() && Kokkos::is_initialized()) {
      Kokkos::Tools::deallocateData(Kokkos::Tools::make_space_handle("Host"), label, data, bytes);
    }
    operator delete(data, kAlignment);
  }
};

// Memory that both kernels and the host can reach, so that no table needs a mirror.
#if !AMPLUX_DEVICE_BUILD
using MemorySpace = UnfencedHostSpace;
#elif KOKKOS_VERSION >= 40000
using MemorySpace = Kokkos::SharedSpace;
#elif defined(KOKKOS_ENABLE_CUDA)
using MemorySpace = Kokkos::CudaUVMSpace;
#else
#error "With HIP or SYCL, Amplux needs Kokkos 4 or later, for its SharedSpace"
#endif

#if KOKKOS_VERSION >= 30700
inline void initialize_kokkos_silently() {
  Kokkos::initialize(Kokkos::InitializationSettings().set_disable_warnings(true));
}
inline bool kokkos_was_finalized() { return Kokkos::is_finalized(); }
#else
inline void initialize_kokkos_silently() {
  Kokkos::InitArguments arguments;
  arguments.disable_warnings = true;
  Kokkos::initialize(arguments);
}
inline bool kokkos_was_finalized() { return false; }
#endif

// Before version 4, the OpenMP back end serves only the thread that started it.
inline bool kokkos_serves_this_thread() {
#if defined(KOKKOS_ENABLE_OPENMP) && KOKKOS_VERSION < 40000
  return Kokkos::is_initialized() && Kokkos::Impl::t_openmp_instance != nullptr;
#else
  return Kokkos::is_initialized();
#endif
}

}  // namespace amplux
