#include "io/disk.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdio>
#include <system_error>
#include <utility>

#include "base/error.hpp"

namespace amplux::io {
namespace {

constexpr int kMostLinks = 40;
constexpr mode_t kPermissions = 0777, kOpenToAll = 0666;

[[noreturn]] void fail_to(const char* be, const std::string& path, int code) {
  throw Error(
      code == ENOMEM ? ErrorCode::kOutOfMemory : ErrorCode::kFile,
      text(in_quotes(path), " cannot be ", be, ": ", std::generic_category().message(code)));
}

void require_regular(const std::string& path, const struct stat& facts) {
  if (S_ISREG(facts.st_mode)) return;
  const char* kind = S_ISDIR(facts.st_mode) ? "a folder" : "a pipe, a socket or a device";
  throw Error(ErrorCode::kFile, text(in_quotes(path), " is ", kind, "; expected a regular file"));
}

std::string folder_of(const std::string& path) {
  const std::size_t slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

// The end of a chain of links, which need not exist.
std::string target_of(std::string path) {
  std::string link(PATH_MAX, '\0');
  for (int links = 0; links < kMostLinks; ++links) {
    const ssize_t length = readlink(path.c_str(), link.data(), link.size());
    if (length <= 0) break;
    path = link[0] == '/' ? "" : folder_of(path);
    path.append(link, 0, length);
  }
  return path;
}

}  // namespace

InputFile::InputFile(std::string path) : path_(std::move(path)) {
  struct stat facts {};
  if (stat(path_.c_str(), &facts) != 0) fail(errno);
  require_regular(path_, facts);
  descriptor_ = open(path_.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
  if (descriptor_ < 0) fail(errno);
  // Measured again, since another file may have replaced it after stat().
  fstat(descriptor_, &facts);
  size_ = facts.st_size;
}

InputFile::~InputFile() { close(descriptor_); }

void InputFile::fail(int code) const { fail_to("read", path_, code); }

bool is_vacant(const std::string& path) {
  struct stat facts {};
  if (stat(path.c_str(), &facts) != 0) return errno == ENOENT;
  return S_ISREG(facts.st_mode) && facts.st_size == 0;
}

// Tries temporary names until one is free. create(name) returns a negative number, and sets errno,
// if it fails.
template <class Create>
void AtomicFile::take_temporary_name(const Create& create) {
  for (int attempt = 0;; ++attempt) {
    std::string name = text(folder_, ".amplux-", getpid(), '-', attempt, ".tmp");
    if (create(name.c_str()) >= 0) {
      temporary_ = std::move(name);
      return;
    }
    if (errno != EEXIST) fail(errno);
  }
}

AtomicFile::AtomicFile(std::string path)
    : path_(std::move(path)), target_(target_of(path_)), folder_(folder_of(target_)) {
  if (path_.empty()) refuse("path is empty; expected the name of a file");
  if (stat(path_.c_str(), &old_) == 0) {
    require_regular(path_, old_);
    // A rename would replace a file that its owner has protected.
    if (faccessat(AT_FDCWD, path_.c_str(), W_OK, AT_EACCESS) != 0) fail(errno);
  } else if (errno != ENOENT) {
    fail(errno);
  }
  const mode_t mode = S_ISREG(old_.st_mode) ? old_.st_mode & kOpenToAll : kOpenToAll;
#ifdef O_TMPFILE
  // Until it has a name, not even a kill leaves anything behind.
  if (access("/proc/self/fd", X_OK) == 0) {
    descriptor_ = open(folder_.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, mode);
  }
#endif
  if (descriptor_ >= 0) return;
  take_temporary_name([&](const char* name) {
    return descriptor_ = open(name, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode);
  });
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void AtomicFile::commit() {
  if (fsync(descriptor_) != 0 && errno != EINVAL) fail(errno);
  if (temporary_.empty()) {
    const std::string own = text("/proc/self/fd/", descriptor_);
    take_temporary_name([&](const char* name) {
      return linkat(AT_FDCWD, own.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW);
    });
  }
  if (S_ISREG(old_.st_mode)) {
    // Keeps the old owner and permissions, as far as the user and the file system allow.
    [[maybe_unused]] const bool kept = fchown(descriptor_, old_.st_uid, old_.st_gid) == 0 ||
                                       fchown(descriptor_, -1, old_.st_gid) == 0;
    fchmod(descriptor_, old_.st_mode & kPermissions);
  }
  if (close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) fail(errno);
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) fail(errno);
  temporary_.clear();
  // The path leads to a whole file whatever happens here, so a failure to sync the folder is no
  // error.
  const int folder = open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

void AtomicFile::fail(int code) const { fail_to("written", path_, code); }

}  // namespace amplux::io
