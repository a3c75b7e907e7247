// The choice of vector instructions, made at run time.
#pragma once

#include <initializer_list>

#include "exec/lanes.hpp"

namespace amplux {

enum class Task;
struct KernelArgs;
struct Worker;
using TaskFunction = void (*)(Task task, const KernelArgs& args, Worker& worker, int index,
                              int workers);

// The kernels for vector lanes. Null for scalar ones, and if the build or the processor lacks them.
TaskFunction vector_kernels(Lanes lanes);

inline bool is_available(Lanes lanes) {
  return lanes == Lanes::kScalar || vector_kernels(lanes) != nullptr;
}

inline Lanes widest_lanes() {
  for (const Lanes lanes : {Lanes::kAvx512, Lanes::kAvx2, Lanes::kNeon}) {
    if (is_available(lanes)) return lanes;
  }
  return Lanes::kScalar;
}

}  // namespace amplux
