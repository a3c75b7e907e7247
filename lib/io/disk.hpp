// Regular files, opened for reading or for replacing atomically. An error of the operating system
// becomes an Error with ErrorCode::kFile.
#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <string>

namespace amplux::io {

// A regular file, open for reading. Pipes and devices are refused, since reading them may block.
class InputFile {
 public:
  explicit InputFile(std::string path);
  ~InputFile();
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  int descriptor() const { return descriptor_; }
  std::int64_t size() const { return size_; }
  // `code` is a value of errno.
  [[noreturn]] void fail(int code) const;

 private:
  std::string path_;
  int descriptor_ = -1;
  std::int64_t size_ = 0;
};

// Whether the path leads to nothing, or to a regular file of no bytes.
bool is_vacant(const std::string& path);

// A new file that replaces `path` atomically at commit(), or else leaves no trace. A symbolic link
// is followed, and the permissions of an old file are kept.
class AtomicFile {
 public:
  explicit AtomicFile(std::string path);
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  int descriptor() const { return descriptor_; }
  void commit();
  [[noreturn]] void fail(int code) const;

 private:
  template <class Create>
  void take_temporary_name(const Create& create);

  std::string path_;
  std::string target_, folder_;  // after following any links; the folder ends in a slash
  std::string temporary_;        // empty while the file has no name
  struct stat old_ {};
  int descriptor_ = -1;
};

}  // namespace amplux::io
