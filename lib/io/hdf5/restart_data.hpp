// Restart data: the raw state of a run as named arrays, which rank 0 alone holds.
//
// A class lists its members once, in serialize(self, archive). The archive is a RestartWriter or a
// RestartReader, which have the same member functions. All of those are collective.
#pragma once

#include <algorithm>
#include <cstring>
#include <map>
#include <string>
#include <type_traits>
#include <vector>

#include "base/error.hpp"
#include "comm/rows.hpp"
#include "io/hdf5/hdf5_file.hpp"

namespace amplux {

using RestartData = std::map<std::string, io::Data>;

inline constexpr std::int64_t kBytesOfDouble = sizeof(double);
template <class T>
inline constexpr std::int64_t kDoublesIn = sizeof(T) / kBytesOfDouble;

// The type in which a value of type T is stored.
template <class T>
using KeptAs =
    std::conditional_t<std::is_floating_point_v<T> || std::is_class_v<T>, double,
                       std::conditional_t<std::is_unsigned_v<T>, std::uint64_t, std::int64_t>>;

// Stores values in RestartData. The argument of number(), and the items of a Buffer, are numbers or
// structs of nothing but doubles.
class RestartWriter {
 public:
  RestartWriter(RestartData& restart, const Communicator& ranks, std::string prefix = "")
      : restart_(restart), ranks_(ranks), prefix_(std::move(prefix)) {}
  // An archive that puts "name." before the name of each entry.
  RestartWriter part(const char* name) const { return {restart_, ranks_, prefix_ + name + '.'}; }

  template <class T>
  void number(const char* name, const T& value) const {
    if constexpr (std::is_class_v<T>) {
      put_doubles(name, &value, {kDoublesIn<T>});
    } else {
      put(name, {{}, std::vector{static_cast<KeptAs<T>>(value)}});
    }
  }
  void words(const char* name, const std::string& value) const { put(name, {{}, value}); }
  template <class T>
  void items(const char* name, const Buffer<T>& values) const {
    put_doubles(name, values.data(), {values.size(), kDoublesIn<T>});
  }
  void items(const char* name, const std::vector<std::int32_t>& values) const {
    put(name, {{static_cast<std::int64_t>(values.size())},
               std::vector<std::int64_t>(values.begin(), values.end())});
  }
  // Whether to list entries that only some runs have: those that are `present`.
  static bool lists(const char* /*name*/, bool present) { return present; }
  template <class Map>
  void pairs(const char* name, const Map& map) const {
    std::vector<double> flat;
    for (const auto& [key, value] : map) flat.insert(flat.end(), {1.0 * key, 1.0 * value});
    put_doubles(name, flat.data(), {static_cast<std::int64_t>(map.size()), 2});
  }
  template <class T>
  void cells(const char* name, const NodeBuffer<T>& own, const Rows& rows) const {
    const auto at = [&](std::int64_t i) { return own[i]; };
    put(name, {{rows.count, rows.length}, gather_rows<T>(ranks_, rows, 1, at)});
  }

 private:
  void put(const char* name, io::Data data) const {
    if (ranks_.rank() == 0) restart_[prefix_ + name] = std::move(data);
  }
  void put_doubles(const char* name, const void* from, const Shape& shape) const {
    std::vector<double> all(ranks_.rank() == 0 ? element_count(shape) : 0);
    if (!all.empty()) std::memcpy(all.data(), from, all.size() * sizeof(double));
    put(name, {shape, std::move(all)});
  }

  RestartData& restart_;
  const Communicator& ranks_;
  std::string prefix_;
};

// Restores values on all ranks. Refuses an entry that is missing or has the wrong type or size.
class RestartReader {
 public:
  RestartReader(const RestartData& restart, const Communicator& ranks, std::string prefix = "")
      : restart_(restart), ranks_(ranks), prefix_(std::move(prefix)) {}
  RestartReader part(const char* name) const { return {restart_, ranks_, prefix_ + name + '.'}; }

  template <class T>
  void number(const char* name, T& value) const {
    const auto all = shared<std::vector<KeptAs<T>>>(name);
    if (all.size() != static_cast<std::size_t>(std::is_class_v<T> ? kDoublesIn<T> : 1))
      refuse_entry(name);
    if constexpr (std::is_class_v<T>) {
      std::memcpy(static_cast<void*>(&value), all.data(), sizeof(T));
    } else {
      value = static_cast<T>(all[0]);
    }
  }
  void words(const char* name, std::string& value) const { value = shared<std::string>(name); }
  template <class T>
  void items(const char* name, Buffer<T>& values) const {
    const auto all = shared<std::vector<double>>(name);
    const std::size_t bytes = all.size() * sizeof(double);
    if (bytes % sizeof(T) != 0) refuse_entry(name);
    if (bytes == 0) return;
    values = Buffer<T>("the sums of a saved run", static_cast<std::int64_t>(bytes / sizeof(T)));
    std::memcpy(static_cast<void*>(values.data()), all.data(), bytes);
  }
  void items(const char* name, std::vector<std::int32_t>& values) const {
    const auto all = shared<std::vector<std::int64_t>>(name);
    values.assign(all.begin(), all.end());
  }
  bool lists(const char* name, bool /*present*/) const {
    return ranks_.any(ranks_.rank() == 0 && restart_.count(prefix_ + name) > 0);
  }
  template <class Map>
  void pairs(const char* name, Map& map) const {
    const auto flat = shared<std::vector<double>>(name);
    for (std::size_t i = 1; i < flat.size(); i += 2) {
      map[static_cast<std::int32_t>(flat[i - 1])] = static_cast<typename Map::mapped_type>(flat[i]);
    }
  }
  // Ranks that each have all cells share the buffer within a node.
  template <class T>
  void cells(const char* name, const NodeBuffer<T>& own, const Rows& rows) const {
    const auto* const whole = find<std::vector<T>>(name);
    const auto count = static_cast<std::size_t>(rows.count * rows.length);
    if (whole != nullptr && whole->size() != count) refuse_entry(name);
    const bool writes = ranks_.any(rows.own.size() < rows.length) || ranks_.node_rank() == 0;
    std::vector<T> run;
    rows.for_each_run([&](std::int64_t first, std::int64_t size, Range mine, std::int64_t place) {
      run.assign(size, 0);
      if (whole != nullptr) std::copy_n(whole->data() + first, size, run.data());
      ranks_.allreduce_or(run.data(), size * sizeof(T));
      if (writes) std::copy_n(run.data() + mine.begin, mine.size(), own.data() + place);
    });
    ranks_.barrier();
  }

 private:
  [[noreturn]] void refuse_entry(const char* name) const {
    refuse("the saved run is damaged: resume/", prefix_, name, " is missing or does not fit it");
  }
  // Null on all ranks but the first.
  template <class Items>
  const Items* find(const char* name) const {
    if (ranks_.rank() != 0) return nullptr;
    const auto entry = restart_.find(prefix_ + name);
    const auto* items =
        entry == restart_.end() ? nullptr : std::get_if<Items>(&entry->second.items);
    if (items == nullptr) refuse_entry(name);
    return items;
  }
  // An entry, broadcast from rank 0 to all ranks.
  template <class Items>
  Items shared(const char* name) const {
    const Items* const found = find<Items>(name);
    Items all = found == nullptr ? Items() : *found;
    all.resize(ranks_.allreduce_max(all.size()));
    if (!all.empty()) ranks_.allreduce_or(all.data(), all.size() * sizeof(all[0]));
    return all;
  }

  const RestartData& restart_;
  const Communicator& ranks_;
  std::string prefix_;
};

}  // namespace amplux
