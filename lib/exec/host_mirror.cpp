#include "exec/host_mirror.hpp"

#include <utility>

#include "exec/kokkos.hpp"

namespace amplux {
namespace {

using DeviceBytes = Kokkos::View<char*, ExecutionSpace::memory_space, Kokkos::MemoryUnmanaged>;
using HostBytes = Kokkos::View<char*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;

}  // namespace

HostMirror::HostMirror(Array array, bool on_device) : array_(std::move(array)) {
  if (!kDeviceBuild || !on_device || element_count(array_.shape) == 0) return;
  std::int64_t before = 0;
  std::int64_t after = array_.single ? sizeof(float) : sizeof(double);
  for (std::size_t axis = 0; axis < array_.shape.size(); ++axis) {
    const std::int64_t reach = (array_.shape[axis] - 1) * array_.strides[axis];
    (reach < 0 ? before : after) += reach < 0 ? -reach : reach;
  }
  device_span_ = array_.data - before;
  span_.resize(static_cast<std::size_t>(before + after));
  Kokkos::deep_copy(HostBytes(span_.data(), span_.size()), DeviceBytes(device_span_, span_.size()));
  array_.data = span_.data() + before;
}

void HostMirror::copy_back() {
  if (device_span_ == nullptr) return;
  Kokkos::deep_copy(DeviceBytes(device_span_, span_.size()), HostBytes(span_.data(), span_.size()));
}

}  // namespace amplux
