// The memory of a NodeBuffer: POSIX shared memory, whose name is removed as soon as the ranks have
// opened it. Unlike an MPI window, each rank can release it alone, and after MPI has been
// finalised.
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <system_error>

#include "base/digest.hpp"
#include "comm/communicator.hpp"
namespace amplux {
namespace {

constexpr std::size_t kHugePage = std::size_t{1} << 21U;

// One shared memory object, while the ranks of a node create, open and map it.
class SharedMemory {
 public:
  SharedMemory(const char* label, std::size_t bytes) : label_(label), bytes_(bytes) {}
  ~SharedMemory() {
    if (file_ >= 0) close(file_);
    forget_name();
  }
  SharedMemory(const SharedMemory&) = delete;
  SharedMemory& operator=(const SharedMemory&) = delete;

  // Returns the key that opens it.
  std::uint64_t create() {
    const auto now = std::chrono::steady_clock::now().time_since_epoch().count();
    const std::uint64_t key =
        Digest().add(getpid(), now, reinterpret_cast<std::uintptr_t>(this)).value();
    open(key, O_CREAT | O_EXCL);
    named_ = true;
    if (ftruncate(file_, static_cast<off_t>(bytes_)) != 0) fail(errno);
    return key;
  }

  void open(std::uint64_t key, int flags) {
    name_ = text("/amplux-", std::hex, key);
    file_ = shm_open(name_.c_str(), O_RDWR | flags, S_IRUSR | S_IWUSR);
    if (file_ < 0) fail(errno);
  }

  void forget_name() {
    if (std::exchange(named_, false)) shm_unlink(name_.c_str());
  }

  // Maps the memory, aligned to a huge page.
  std::shared_ptr<void> map() const {
    const std::size_t span = bytes_ + kHugePage;
    void* const room = mmap(nullptr, span, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED) fail(errno);
    const std::shared_ptr<void> owner(room, [span](void* mapped) { munmap(mapped, span); });
    void* data = room;
    std::size_t left = span;
    std::align(kHugePage, bytes_, data, left);
    if (mmap(data, bytes_, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, file_, 0) ==
        MAP_FAILED) {
      fail(errno);
    }
    return {owner, data};
  }

  std::int64_t huge_pages() const {
    return static_cast<std::int64_t>((bytes_ + kHugePage - 1) / kHugePage);
  }

  // Allocates one huge page. A page found missing only when touched would kill the process.
  void reserve([[maybe_unused]] void* data, [[maybe_unused]] std::int64_t huge_page) const {
#ifdef __linux__
    const std::size_t first = static_cast<std::size_t>(huge_page) * kHugePage;
    const std::size_t length = std::min(kHugePage, bytes_ - first);
    const auto allocate = [&](std::size_t bytes) {
      int status = EINTR;
      while (status == EINTR) {
        status = posix_fallocate(file_, static_cast<off_t>(first), static_cast<off_t>(bytes));
      }
      if (status != 0) fail(status);
    };
    // Rays reach cells at random, and shared memory ignores the usual request for huge pages. From
    // Linux 6.1 on, MADV_COLLAPSE makes one around a small page; before, it fails and does no harm.
    constexpr int kCollapse = 25;
    if (length == kHugePage) {
      allocate(1);
      madvise(static_cast<char*>(data) + first, length, kCollapse);
    }
    allocate(length);
#endif
  }

 private:
  [[noreturn]] void fail(int code) const {
    throw Error(ErrorCode::kOutOfMemory,
                text("no shared memory for ", label_, ", ", static_cast<double>(bytes_) / (1 << 30),
                     " GiB: ", std::generic_category().message(code),
                     "; if /dev/shm is too small, AMPLUX_RANKS_PER_NODE=1 does without it"));
  }

  const char* label_;
  std::size_t bytes_;
  std::string name_;
  int file_ = -1;
  bool named_ = false;
};

}  // namespace

std::shared_ptr<void> Communicator::node_memory(const char* label, std::int64_t count,
                                                std::size_t item_bytes) const {
  if (count == 0) return nullptr;
  require_memory(label, static_cast<double>(count) * static_cast<double>(item_bytes));
  const std::size_t bytes = static_cast<std::size_t>(count) * item_bytes;
  SharedMemory shared(label, bytes);
  std::uint64_t key = node_size_ > 1 && node_rank_ == 0 ? shared.create() : 0;
  // The size is not compared: the copies of a tally that a node holds depend on its number of
  // ranks.
  barrier(label, 0);
  std::shared_ptr<void> memory;
  if (node_size_ > 1) {
    backend_->broadcast(RankGroup::kNode, 0, &key, sizeof(key));
    if (node_rank_ != 0) shared.open(key, 0);
  }
  barrier();
  shared.forget_name();
  if (node_size_ > 1) {
    memory = shared.map();
    const Range pages = node_share(shared.huge_pages());
    for (std::int64_t page = pages.begin; page < pages.end; ++page)
      shared.reserve(memory.get(), page);
  }
  barrier();
  return memory;
}

}  // namespace amplux
