#include "base/wavelength_groups.hpp"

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

void add_groups(double lower, double upper, std::int32_t bin,
                std::vector<WavelengthGroup>& groups) {
  const double span = std::log(upper / lower);
  const auto pieces = static_cast<int>(span / WavelengthGroups::kWidest) + 1;
  double from = lower;
  for (int piece = 1; piece <= pieces; ++piece) {
    const double to = piece == pieces ? upper : lower * std::exp(span * piece / pieces);
    groups.push_back({from, to, bin});
    from = to;
  }
}

}  // namespace

WavelengthGroups::WavelengthGroups(const std::vector<double>& edges, std::vector<double> breaks,
                                   std::vector<double> lines) {
  if (edges.empty()) return;
  bins_ = static_cast<std::int32_t>(edges.size() - 1);
  sort_once(breaks);
  auto next = breaks.begin();
  for (std::int32_t bin = 0; bin < bins_; ++bin) {
    double from = edges[bin];
    for (; next != breaks.end() && *next < edges[bin + 1]; ++next) {
      if (*next <= from) continue;
      add_groups(from, *next, bin, groups_);
      from = *next;
    }
    add_groups(from, edges[bin + 1], bin, groups_);
  }
  continuum_ = size();

  sort_once(lines);
  for (const double line : lines) {
    if (line < edges.front() || line > edges.back()) continue;
    const auto above = std::upper_bound(edges.begin(), edges.end() - 1, line) - edges.begin();
    groups_.push_back({line, line, static_cast<std::int32_t>(above - 1)});
  }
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
