// A population of source sites, which flies and is resampled once in each generation.
#pragma once

#include <cstdint>
#include <vector>

#include "context/run_context.hpp"

namespace amplux {

// The random streams that each of several populations may use up.
inline constexpr std::uint64_t kStreamsOfPopulation = std::uint64_t{1} << 40U;

// The growth of a population's total weight in one flight.
struct Generation {
  double log_growth;
  double variance;  // of log_growth, from the spread of the weights
};

// The source sites of one generation.
class SitePopulation {
 public:
  SitePopulation(const RunContext& context, const KernelArgs& args,
                 const std::vector<SourceSite>& first, int power)
      : context_(context), args_(args), power_(power), sites_(kLabel, first) {
    before_.assign(first.size(), 1.0);
  }

  const Buffer<SourceSite>& sites() const { return sites_; }
  double work() const { return work_; }

  // Moves every site to its next collision point, and scales the weights to the sum 1. After a
  // growth of 0 or infinity the population is of no further use.
  Generation fly();

  // Systematic resampling: a comb of `size` evenly spaced teeth over the sites' shares. A site's
  // share goes mostly by its weight and is partly even, since a faint site may be amplified next.
  void comb(std::int64_t size);

 private:
  static constexpr const char* kLabel = "the sites of a power iteration";

  const RunContext& context_;
  KernelArgs args_;
  int power_;
  Buffer<SourceSite> sites_, spare_;
  std::vector<double> before_;  // the weights that the sites set out with
  double work_ = 0, last_cost_ = 0;
  std::uint64_t combs_ = 0;
};

}  // namespace amplux
