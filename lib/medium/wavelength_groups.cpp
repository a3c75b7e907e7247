#include "medium/wavelength_groups.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace amplux {
namespace {

// Planck's law, with its fifth power, stays within double precision between these.
constexpr double kShortest = 1e-30;
constexpr double kLongest = 1e30;

constexpr std::int64_t kMostBins = 1 << 24;

void sort_once(std::vector<double>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

void add_groups(const WavelengthGroup& whole, std::vector<WavelengthGroup>& groups) {
  const double lower = whole.lower;
  const double upper = whole.upper;
  const double span = std::log(upper / lower);
  const auto pieces = static_cast<int>(span / WavelengthGroups::kWidest) + 1;
  double from = lower;
  for (int piece = 1; piece <= pieces; ++piece) {
    const double to = piece == pieces ? upper : lower * std::exp(span * piece / pieces);
    groups.push_back({from, to, whole.bin, whole.in_margin});
    from = to;
  }
}

}  // namespace

WavelengthGroups::WavelengthGroups(const std::vector<double>& edges, std::vector<double> breaks,
                                   std::vector<double> lines, double shortest, double longest) {
  if (edges.empty()) return;
  bins_ = static_cast<std::int32_t>(edges.size() - 1);
  shortest = std::min(shortest, edges.front());
  longest = std::max(longest, edges.back());
  const auto between = [&](double lower, double upper) {
    const auto above = std::upper_bound(edges.begin() + 1, edges.end() - 1, lower) - edges.begin();
    return WavelengthGroup{lower, upper, static_cast<std::int32_t>(above - 1),
                           lower < edges.front() || upper > edges.back()};
  };
  breaks.insert(breaks.end(), edges.begin(), edges.end());
  breaks.push_back(longest);
  sort_once(breaks);
  double from = shortest;
  for (const double to : breaks) {
    if (to <= from || to > longest) continue;
    add_groups(between(from, to), groups_);
    from = to;
  }
  continuum_ = size();

  sort_once(lines);
  for (const double line : lines) {
    if (line >= shortest && line <= longest) groups_.push_back(between(line, line));
  }
}

std::int32_t WavelengthGroups::group_at(double wavelength) const {
  const auto found =
      std::partition_point(groups_.begin(), groups_.begin() + continuum_ - 1,
                           [=](const WavelengthGroup& group) { return group.upper <= wavelength; });
  return static_cast<std::int32_t>(found - groups_.begin());
}

std::int32_t WavelengthGroups::group_of_line(double wavelength) const {
  const auto found =
      std::partition_point(groups_.begin() + continuum_, groups_.end(),
                           [=](const WavelengthGroup& group) { return group.lower < wavelength; });
  if (found == groups_.end() || found->lower != wavelength) return -1;
  return static_cast<std::int32_t>(found - groups_.begin());
}

double checked_wavelength(const std::string& name, double wavelength) {
  if (!(wavelength >= kShortest && wavelength <= kLongest)) {
    refuse(name, " is ", wavelength, "; expected a wavelength from ", kShortest, " to ", kLongest,
           " m");
  }
  return wavelength;
}

std::vector<double> checked_bin_edges(const Array& edges) {
  if (edges.shape.size() != 1 || edges.shape[0] < 2 || edges.shape[0] > kMostBins) {
    refuse(edges.name, " has shape ", shape_text(edges.shape),
           "; expected one axis with from 2 to ", kMostBins, " edges");
  }
  std::vector<double> values = read_array(edges, 1);
  for (std::int64_t i = 0; i < edges.shape[0]; ++i) {
    checked_wavelength(edges.name + index_text(edges.shape, i), values[i]);
    if (i > 0 && !(values[i] > values[i - 1])) {
      edges.refuse_element(i, text("edges that rise, and the one before is ", values[i - 1]));
    }
  }
  return values;
}

}  // namespace amplux
