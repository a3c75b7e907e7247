#include "medium/wavelength_groups.hpp"

#include "base/assert.hpp"
#include "medium/input_checks.hpp"

#include <utility>

namespace amplux {
namespace {

constexpr std::int64_t kMostBins = 1 << 24;

void sort_unique(std::vector<double>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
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
  sort_unique(breaks);
  double from = shortest;
  for (const double to : breaks) {
    if (to <= from || to > longest) continue;
    // Equal steps in ln(wavelength) up to the next break.
    const WavelengthGroup whole = between(from, to);
    const double span = std::log(to / from);
    const auto steps = static_cast<int>(span / kWidest) + 1;
    for (int step = 1; step <= steps; ++step) {
      const double upper = step == steps ? to : whole.lower * std::exp(span * step / steps);
      groups_.push_back({std::exchange(from, upper), upper, whole.bin, whole.in_margin});
    }
  }
  continuum_ = size();

  sort_unique(lines);
  for (const double line : lines) {
    if (line >= shortest && line <= longest) groups_.push_back(between(line, line));
  }
}

std::int32_t WavelengthGroups::group_at(double wavelength) const {
  AMPLUX_EXPECT(continuum_ > 0);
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
  return checked_value(name, wavelength, kAnyWavelength);
}

std::vector<double> checked_bin_edges(const Array& edges) {
  if (edges.shape.size() != 1 || edges.shape[0] < 2 || edges.shape[0] > kMostBins) {
    refuse(edges.name, " has shape ", shape_text(edges.shape),
           "; expected one axis with from 2 to ", kMostBins, " edges");
  }
  std::vector<double> values = checked_values(edges, kAnyWavelength);
  require_order(edges, values);
  return values;
}

}  // namespace amplux
