// POSIX shared memory, whose name is removed as soon as the ranks have mapped it. Unlike one of
// MPI's windows, each rank can let go of it alone, and after MPI has been finalised.
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <system_error>

#include "base/digest.hpp"
#include "base/link.hpp"
#include "base/ranks.hpp"

namespace amplux {
namespace {

class Segment {
 public:
  Segment(const char* label, std::size_t bytes) : label_(label), bytes_(bytes) {}
  ~Segment() {
    if (file_ >= 0) close(file_);
    forget_name();
  }
  Segment(const Segment&) = delete;
  Segment& operator=(const Segment&) = delete;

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

  // A page that is found missing only when it is touched would kill the process.
  void reserve([[maybe_unused]] Range part) const {
#ifdef __linux__
    constexpr std::int64_t kStep = 1 << 22;
    while (part.size() > 0) {
      const int status = posix_fallocate(file_, part.begin, std::min(part.size(), kStep));
      if (status != 0 && status != EINTR) fail(status);
      if (status == 0) part.begin += kStep;
    }
#endif
  }

  std::shared_ptr<void> map() const {
    void* const data = mmap(nullptr, bytes_, PROT_READ | PROT_WRITE, MAP_SHARED, file_, 0);
    if (data == MAP_FAILED) fail(errno);
    return {data, [bytes = bytes_](void* mapped) { munmap(mapped, bytes); }};
  }

 private:
  [[noreturn]] void fail(int code) const {
    throw Error(Fault::kOutOfMemory,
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

std::shared_ptr<void> Ranks::node_memory(const char* label, std::int64_t count,
                                         std::size_t item_bytes) const {
  if (count == 0) return nullptr;
  require_memory(label, static_cast<double>(count) * static_cast<double>(item_bytes));
  const std::size_t bytes = static_cast<std::size_t>(count) * item_bytes;
  Segment segment(label, bytes);
  std::uint64_t key = node_size_ > 1 && node_rank_ == 0 ? segment.create() : 0;
  // Not the size: the copies of a tally that a node holds depend on its ranks.
  meet(label, 0);
  std::shared_ptr<void> memory;
  if (node_size_ > 1) {
    link_->broadcast(Link::Group::kNode, 0, &key, sizeof(key));
    if (node_rank_ != 0) segment.open(key, 0);
  }
  meet();
  segment.forget_name();
  if (node_size_ > 1) {
    segment.reserve(node_share(static_cast<std::int64_t>(bytes)));
    memory = segment.map();
  }
  meet();
  return memory;
}

}  // namespace amplux
