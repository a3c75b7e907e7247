// Finds the wavelength group whose light grows fastest, by successive halving. Each group has a
// population of its own. After each round the slower half drops out, and the rest share its work.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "context/run_context.hpp"

namespace amplux {

// A site as it would start in another wavelength group.
inline SourceSite in_group(SourceSite site, std::int32_t group) {
  site.group = group;
  site.frequency = 0;
  return site;
}

class GroupRace {
 public:
  // Each population starts from some of `sites`. `flights` is about the work of a round.
  GroupRace(const RunContext& context, const KernelArgs& args, std::vector<SourceSite> sites,
            int power, double flights)
      : context_(context),
        args_(args),
        sites_(std::move(sites)),
        power_(power),
        flights_(flights) {}

  struct Winner {
    std::int32_t group;
    double error;  // of its ln k, and so about the most by which another may exceed it
  };

  // Nothing if interrupted.
  std::optional<Winner> run(const std::vector<std::int32_t>& groups);

 private:
  // The sites of each population, in a round with so many of them.
  std::int64_t size_for(std::size_t runners) const;

  const RunContext& context_;
  KernelArgs args_;
  std::vector<SourceSite> sites_;
  int power_;
  double flights_;
};

}  // namespace amplux
