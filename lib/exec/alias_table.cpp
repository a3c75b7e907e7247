#include "exec/alias_table.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace amplux {

AliasTable::AliasTable(std::vector<double> shares)
    : entries_("a source's table", static_cast<std::int64_t>(shares.size())) {
  fill_alias_entries(std::move(shares), entries_.data());
}

void fill_alias_entries(std::vector<double> shares, AliasEntry* entries) {
  const auto size = static_cast<std::int32_t>(shares.size());
  const double scale = size / std::accumulate(shares.begin(), shares.end(), 0.0);
  const auto likeliest =
      static_cast<std::int32_t>(std::max_element(shares.begin(), shares.end()) - shares.begin());
  for (std::int32_t i = 0; i < size; ++i) {
    shares[i] *= scale;
    // This entry remains in the columns that rounding leaves unpaired.
    entries[i] = {shares[i] > 0 ? 1.0F : 0.0F, likeliest};
  }

  // One pass pairs each column below the mean with a taller one, which fills it up.
  std::int32_t tall = 0;
  for (std::int32_t next = 0; next < size; ++next) {
    std::int32_t low = next;
    while (low <= next && shares[low] < 1) {
      while (tall < size && shares[tall] < 1) ++tall;
      if (tall == size) return;
      entries[low] = {static_cast<float>(shares[low]), tall};
      shares[tall] -= 1 - shares[low];
      low = tall;
    }
  }
}

}  // namespace amplux
