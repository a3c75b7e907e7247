#include "exec/buffer.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cstring>
#include <exception>

#include "exec/kokkos.hpp"
#include "exec/parallel.hpp"

namespace amplux {
namespace {

std::string size_text(double bytes) { return text(bytes / (1 << 30), " GiB"); }

// Rays reach cells at random, so small pages would miss the TLB at almost every step.
void ask_for_huge_pages([[maybe_unused]] void* data, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{1} << 21U;
  if (!kDeviceBuild && std::align(kHugePage, kHugePage, data, bytes) != nullptr) {
    madvise(data, bytes - bytes % kHugePage, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace

void require_memory(const std::string& what, double bytes) {
  static const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (installed > 0 && bytes > installed) {
    throw Error(ErrorCode::kOutOfMemory,
                text(what, " would take ", size_text(bytes), " of memory; this machine has ",
                     size_text(installed)));
  }
}

namespace detail {

void Release::operator()(void* data) const {
  // A device's memory was freed when Kokkos was finalised.
  if (kDeviceBuild && !Kokkos::is_initialized()) return;
  MemorySpace().deallocate(label, data, bytes);
}

Allocation allocate(const char* label, std::int64_t count, std::size_t item_bytes) {
  if (count == 0) return {nullptr, Release{label, 0}};
  const double wanted = static_cast<double>(count) * static_cast<double>(item_bytes);
  require_memory(label, wanted);
  const std::size_t bytes = static_cast<std::size_t>(count) * item_bytes;
  try {
    Allocation allocation(MemorySpace().allocate(label, bytes), Release{label, bytes});
    ask_for_huge_pages(allocation.get(), bytes);
    return allocation;
  } catch (const std::exception&) {
    throw Error(ErrorCode::kOutOfMemory, text("no memory for ", label, ": ", size_text(wanted)));
  }
}

void copy_or_zero(void* to, const void* from, std::size_t bytes, int threads) {
  if (bytes == 0) return;
  const auto count = static_cast<std::int64_t>(bytes);
  const int tasks = tasks_for(count / 64, host_threads(threads));
  const auto fill = [=](std::int64_t begin, std::int64_t end) {
    const auto length = static_cast<std::size_t>(end - begin);
    if (from == nullptr) {
      std::memset(static_cast<char*>(to) + begin, 0, length);
    } else {
      std::memcpy(static_cast<char*>(to) + begin, static_cast<const char*>(from) + begin, length);
    }
  };
  // The system takes up to seconds to supply a gigabyte of fresh pages.
  run_on_host("amplux::fill", tasks, [&](int task) {
    in_cancellable_parts(share_begin(count, task, tasks), share_begin(count, task + 1, tasks),
                         1 << 24, fill);
  });
}

}  // namespace detail
}  // namespace amplux
