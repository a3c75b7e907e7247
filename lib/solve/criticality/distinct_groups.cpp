#include "solve/criticality/distinct_groups.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace amplux {
namespace {

constexpr double kCoarseStep = 0.08;  // in an opacity, relative, or in the asymmetry
constexpr std::ptrdiff_t kMostAround = 8;

std::array<double, 3> properties(const MixtureView& dust, std::int32_t kind, std::int32_t group) {
  const GroupOptics& optics = dust.optics_of(kind, group);
  return {optics.absorption, optics.scattering, optics.asymmetry};
}

// The largest difference between the dust of two groups.
double distance(const MixtureView& dust, std::int32_t first, std::int32_t second) {
  double largest = 0;
  for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
    const auto a = properties(dust, kind, first);
    const auto b = properties(dust, kind, second);
    for (std::size_t i = 0; i < a.size(); ++i) {
      const double scale = i == 2 ? 1 : std::max(std::fabs(a[i]), std::fabs(b[i]));
      if (a[i] != b[i]) largest = std::max(largest, std::fabs(a[i] - b[i]) / scale);
    }
  }
  return largest;
}

// Whether some property of the dust stops rising or stops falling at `group`.
bool turns(const MixtureView& dust, std::int32_t before, std::int32_t group, std::int32_t after) {
  for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
    const auto a = properties(dust, kind, before);
    const auto b = properties(dust, kind, group);
    const auto c = properties(dust, kind, after);
    for (std::size_t i = 0; i < a.size(); ++i) {
      if (a[i] != b[i] && (b[i] - a[i]) * (c[i] - b[i]) <= 0) return true;
    }
  }
  return false;
}

std::vector<std::int32_t> with(std::vector<std::int32_t> groups, std::int32_t group) {
  if (std::find(groups.begin(), groups.end(), group) == groups.end()) groups.push_back(group);
  return groups;
}

}  // namespace

DistinctGroups::DistinctGroups(const RunContext& context, const Matter& matter) {
  const MixtureView dust = matter.dust();
  const bool has_maser =
      context.params.doppler && has_trait(context.params.doppler->bounds().traits, Trait::kGain);
  if (dust.kind_count == 0 || has_maser) return;
  const std::vector<double> growth = matter.growth_by_group();
  const bool has_gain = std::any_of(growth.begin(), growth.end(), [](double g) { return g > 0; });
  for (std::int32_t group = 0; group < static_cast<std::int32_t>(growth.size()); ++group) {
    if (has_gain && growth[group] == 0) continue;
    if (groups_.empty() || distance(dust, groups_.back(), group) > 0) groups_.push_back(group);
  }
  for (std::size_t i = 0; i < groups_.size(); ++i) {
    if (i == 0 || i + 1 == groups_.size() ||
        distance(dust, coarse_.back(), groups_[i]) > kCoarseStep ||
        turns(dust, groups_[i - 1], groups_[i], groups_[i + 1])) {
      coarse_.push_back(groups_[i]);
    }
  }
}

std::vector<std::int32_t> DistinctGroups::coarse(std::int32_t also) const {
  return with(coarse_, also);
}

std::vector<std::int32_t> DistinctGroups::around(std::int32_t group) const {
  const auto [same, after] = std::equal_range(coarse_.begin(), coarse_.end(), group);
  const std::int32_t lowest = same == coarse_.begin() ? group : *(same - 1);
  const std::int32_t highest = after == coarse_.end() ? group : *after;
  const auto first = std::lower_bound(groups_.begin(), groups_.end(), lowest);
  const std::ptrdiff_t count = std::upper_bound(first, groups_.end(), highest) - first;
  const std::ptrdiff_t taken = std::min(count, kMostAround - 1);
  std::vector<std::int32_t> near;
  for (std::ptrdiff_t i = 0; i < taken; ++i)
    near.push_back(first[(2 * i + 1) * count / (2 * taken)]);
  return with(std::move(near), group);
}

}  // namespace amplux
