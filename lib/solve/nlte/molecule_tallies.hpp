// The tallies that a solution for the level populations has for one kind of molecule.
#pragma once

#include <cstdint>
#include <vector>

#include "result/tally_key.hpp"

namespace amplux {

// Each cell of this rank has a row: the populations by level, and then each other MoleculeTally by
// line.
struct MoleculeTallies {
  std::int64_t levels = 0, lines = 0;
  std::vector<double> values, errors;

  std::int64_t row() const { return levels + 3 * lines; }
  std::int64_t length(MoleculeTally tally) const {
    return tally == MoleculeTally::kPopulations ? levels : lines;
  }
  std::int64_t start(MoleculeTally tally) const {
    return tally == MoleculeTally::kPopulations ? 0
                                                : levels + (static_cast<int>(tally) - 1) * lines;
  }
};

}  // namespace amplux
