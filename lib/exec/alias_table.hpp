// Draws from a discrete distribution in constant time (Walker 1977; Vose 1991).
#pragma once

#include <cstdint>
#include <vector>

#include "base/assert.hpp"
#include "exec/buffer.hpp"

namespace amplux {

// One column of an alias table.
struct AliasEntry {
  float keep;  // the probability that this column gives its own index, and not `alias`
  std::int32_t alias;
};

// An alias table as kernels see it.
struct AliasView {
  const AliasEntry* entries;
  std::int32_t size;
  const std::int32_t* labels = nullptr;  // what to return for each index, if not the index

  // `u` is uniform in [0, 1). An index of no probability is never drawn.
  AMPLUX_INLINE std::int32_t draw(double u) const {
    const double scaled = u * size;
    const auto column = static_cast<std::int32_t>(scaled);
    AMPLUX_ASSERT(column >= 0 && column < size);
    const AliasEntry entry = entries[column];
    const std::int32_t index = scaled - column < entry.keep ? column : entry.alias;
    return labels == nullptr ? index : labels[index];
  }
};

// Fills one entry for each share. The shares are relative probabilities: none is negative, and some
// are positive.
void fill_alias_entries(std::vector<double> shares, AliasEntry* entries);

// Owns the table for such shares.
class AliasTable {
 public:
  AliasTable() = default;
  explicit AliasTable(std::vector<double> shares);

  AliasView view() const { return {entries_.data(), static_cast<std::int32_t>(entries_.size())}; }

 private:
  Buffer<AliasEntry> entries_;
};

}  // namespace amplux
