// HDF5 files of named arrays, each with a checksum. In a build without HDF5 none can be opened.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "exec/array.hpp"
#include "io/disk.hpp"

namespace amplux::io {

// A dataset or an attribute: numbers in C order, or one text.
struct Data {
  Shape shape;
  std::variant<std::vector<double>, std::vector<float>, std::vector<std::int64_t>,
               std::vector<std::uint64_t>, std::string>
      items;
};

// A sparse dataset of nothing but zeros takes no space, and is read with its shape and no items.
enum class Storage { kDense, kSparse };

class Hdf5Session;

// Writes a new file, which replaces `path` only at commit(). Objects are named by paths without a
// leading slash, and the root by ".".
class Hdf5Writer {
 public:
  explicit Hdf5Writer(const std::string& path);
  ~Hdf5Writer();

  // Both make any groups that are missing.
  void put_dataset(const std::string& name, const Data& data, Storage storage = Storage::kDense);
  void put_attribute(const std::string& object, const std::string& name, const Data& data);
  // Closes the file, and moves it to its path.
  void commit();

 private:
  template <class Action>
  void attempt(const Action& action);

  AtomicFile file_;
  std::unique_ptr<Hdf5Session> session_;
};

// Reads a file, and refuses any damage. It follows only hard links, and reads no other file.
class Hdf5Reader {
 public:
  explicit Hdf5Reader(const std::string& path);
  ~Hdf5Reader();

  bool has(const std::string& object) const;
  bool has_attribute(const std::string& object, const std::string& name) const;
  std::vector<std::string> members(const std::string& group) const;
  Data dataset(const std::string& name, Storage storage = Storage::kDense) const;
  Data attribute(const std::string& object, const std::string& name) const;

  [[noreturn]] void refuse_damage(const std::string& cause) const;

 private:
  template <class Action>
  auto attempt(const std::string& what, const Action& action) const;

  std::string path_;
  InputFile file_;
  std::unique_ptr<Hdf5Session> session_;
};

}  // namespace amplux::io
