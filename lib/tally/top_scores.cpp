#include "tally/top_scores.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "tally/estimate.hpp"

namespace amplux {

TopScores::Tail TopScores::tail(std::int64_t histories) const {
  double scores[kKept];
  std::partial_sort_copy(heap, heap + kKept, scores, scores + kKept, std::greater<>());
  const std::int64_t positive = std::find(scores, scores + kKept, 0.0) - scores;
  const std::int64_t used = std::min(positive, histories / 20);
  double excess = 0;
  for (std::int64_t i = 0; i < used; ++i) excess += std::log(scores[i] / scores[used - 1]);
  if (used < kFewestSamples || excess == 0) return {kInfinity, 0};
  const auto samples = static_cast<double>(used - 1);
  return {samples / excess, std::sqrt(samples) / excess};
}

}  // namespace amplux
