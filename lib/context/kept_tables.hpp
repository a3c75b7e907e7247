// Tables that are kept from one call to the next, until something that they were made from changes.
#pragma once

#include <any>
#include <cstdint>
#include <iterator>
#include <map>
#include <memory>
#include <string>

#include "base/digest.hpp"
#include "comm/communicator.hpp"

namespace amplux {

// The parts of a simulation that a table may be made from, as bits.
enum TableInput : std::uint32_t {
  kFromMatter = 1U << 0U,   // with its motion, the grid, the boundaries and the wavelengths
  kFromSources = 1U << 1U,  // with the temperatures and the heating of dust
  kFromCameras = 1U << 2U,
  kFromMethod = 1U << 3U,  // but for the seed
  kFromAnything = kFromMatter | kFromSources | kFromCameras | kFromMethod,
};

// Names a table, and all that it is made from.
struct TableKey {
  std::string name;
  std::uint32_t inputs;  // of TableInput
  Digest arguments;      // the rest, such as the seed or a plan
};

// Holds the latest table of each name. A copy shares the tables, which are never changed.
class KeptTables {
 public:
  // The kept table of this key, or else make(), which is then kept. Collective, so make() may be.
  template <class Make>
  auto get(const TableKey& key, const Communicator& ranks, const Make& make) {
    using Table = const decltype(make());
    const auto found = entries_.find(key.name);
    if (!ranks.any(found == entries_.end() || found->second.arguments != key.arguments.value()))
      return std::any_cast<std::shared_ptr<Table>>(found->second.table);
    entries_.erase(key.name);
    auto table = std::make_shared<Table>(make());
    entries_.emplace(key.name, Entry{key.inputs, key.arguments.value(), table});
    return table;
  }

  // Drops the tables that were made from any of these inputs.
  void forget(std::uint32_t changed) {
    for (auto entry = entries_.begin(); entry != entries_.end();)
      entry = (entry->second.inputs & changed) != 0 ? entries_.erase(entry) : std::next(entry);
  }

 private:
  struct Entry {
    std::uint32_t inputs;
    std::uint64_t arguments;
    std::any table;
  };

  std::map<std::string, Entry> entries_;
};

}  // namespace amplux
