// Regular files, opened to be read or to replace another. What the system refuses is a
// ErrorCode::kFile.
#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <string>

namespace amplux::io {

class OldFile {
 public:
  explicit OldFile(std::string path);
  ~OldFile();
  OldFile(const OldFile&) = delete;
  OldFile& operator=(const OldFile&) = delete;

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

// A file that takes the place of `path` in one step, or else leaves no trace. A symbolic link is
// followed, and an old file hands on its permissions.
class NewFile {
 public:
  explicit NewFile(std::string path);
  ~NewFile();
  NewFile(const NewFile&) = delete;
  NewFile& operator=(const NewFile&) = delete;

  int descriptor() const { return descriptor_; }
  void commit();
  [[noreturn]] void fail(int code) const;

 private:
  template <class Create>
  void take_a_name(const Create& create);

  std::string path_;
  std::string target_, folder_;  // beyond any links; the folder ends in a slash
  std::string temporary_;        // empty while the file has no name
  struct stat old_ {};
  int descriptor_ = -1;
};

}  // namespace amplux::io
