// The wavelength groups that are worth trying for the largest k: those whose dust differs.
#pragma once

#include <cstdint>
#include <vector>

#include "context/run_context.hpp"

namespace amplux {

// It holds only the groups with gain, if any has some.
class DistinctGroups {
 public:
  DistinctGroups(const RunContext& context, const Matter& matter);

  // Whether k may depend on the group. It is not taken to where molecules amplify, since the sites
  // then start in their lines.
  bool differ() const { return groups_.size() > 1; }
  // Groups a few percent apart in some opacity, those at which an opacity peaks or dips, and
  // `also`.
  std::vector<std::int32_t> coarse(std::int32_t also) const;
  // Some groups from the coarse one before `group` to the one after it, and `group` itself.
  std::vector<std::int32_t> around(std::int32_t group) const;

 private:
  std::vector<std::int32_t> groups_;  // in order, without those that equal the one before
  std::vector<std::int32_t> coarse_;  // in order
};

}  // namespace amplux
