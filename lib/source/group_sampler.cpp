#include "source/group_sampler.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace amplux {

std::vector<double> group_chances(const WavelengthGroups& groups, std::int32_t first,
                                  const std::vector<double>& shares, bool biased, double faintest) {
  if (!biased) return shares;
  const auto count = static_cast<std::int32_t>(shares.size());
  const auto bin_of = [&](std::int32_t i) { return groups[first + i].bin - groups[first].bin; };
  std::vector<double> by_bin(bin_of(count - 1) + 1);
  for (std::int32_t i = 0; i < count; ++i) by_bin[bin_of(i)] += shares[i];
  double bins = 0;
  for (const double share : by_bin) bins += share / std::max(share, faintest);
  std::vector<double> chances(shares.size());
  for (std::int32_t i = 0; i < count; ++i) {
    const double in_bin = shares[i] / std::max(by_bin[bin_of(i)], faintest);
    chances[i] = 0.5 * (shares[i] + in_bin / bins);
  }
  return chances;
}

GroupSampler::GroupSampler(const Spectrum& spectrum, const WavelengthGroups& groups, bool biased) {
  if (spectrum.line_wavelength() > 0) {
    first_ = groups.group_of_line(spectrum.line_wavelength());
    if (first_ >= 0) shares_ = {1};
  } else {
    for (std::int32_t i = 0; i < groups.continuum(); ++i) {
      shares_.push_back(spectrum.share(groups[i].lower, groups[i].upper));
    }
  }
  in_range_ = std::accumulate(shares_.begin(), shares_.end(), 0.0);
  if (in_range_ == 0) return;
  for (double& share : shares_) share /= in_range_;

  std::vector<double> chances = group_chances(groups, first_, shares_, biased, 1e-280);
  draws_ = Buffer<GroupDraw>("a source's spectrum", static_cast<std::int64_t>(shares_.size()));
  for (std::int32_t i = 0; i < draws_.size(); ++i) {
    draws_[i] = {first_ + i, shares_[i] > 0 ? shares_[i] / chances[i] : 0};
    const WavelengthGroup& group = groups[first_ + i];
    if (shares_[i] == 0 || group.lower == group.upper) continue;
    const double first_half = spectrum.share(group.lower, 0.5 * (group.lower + group.upper));
    draws_[i].tilt =
        static_cast<float>(std::clamp(2 - 4 * first_half / in_range_ / shares_[i], -1.0, 1.0));
  }
  choice_ = AliasTable(std::move(chances));
}

}  // namespace amplux
