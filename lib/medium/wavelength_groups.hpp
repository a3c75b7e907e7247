// Wavelength groups: the narrow intervals that divide the user's wavelength bins. A packet belongs
// to one group, which decides its dust opacities.
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "base/math.hpp"
#include "exec/array.hpp"

namespace amplux {

// An interval of wavelength, all of whose light has the opacities at middle(). A source's spectral
// line has a group of its own, with lower == upper.
struct WavelengthGroup {
  double lower, upper;     // in m
  std::int32_t bin;        // the user's bin that holds it
  bool in_margin = false;  // it lies outside the user's bins, and `bin` is the nearest

  double middle() const { return lower == upper ? lower : std::sqrt(lower) * std::sqrt(upper); }
};

// All groups of a run: first those of the continuum, which cover the range without gaps, then those
// of the lines. Both parts rise in wavelength.
class WavelengthGroups {
 public:
  // No group is wider than this in ln(wavelength).
  static constexpr double kWidest = 0.01;

  WavelengthGroups() = default;
  // Groups end at the `edges` of the bins, and at `breaks`. `breaks` and `lines` may be in any
  // order, and may lie outside the edges. Margins extend the groups from the outer edges to
  // `shortest` and `longest`, for light that is shifted into the bins. All are in m.
  WavelengthGroups(const std::vector<double>& edges, std::vector<double> breaks,
                   std::vector<double> lines, double shortest = kInfinity, double longest = 0);

  bool empty() const { return groups_.empty(); }
  std::int32_t size() const { return static_cast<std::int32_t>(groups_.size()); }
  const WavelengthGroup& operator[](std::int64_t i) const { return groups_[i]; }
  std::int32_t bins() const { return bins_; }
  // The number of continuum groups.
  std::int32_t continuum() const { return continuum_; }
  // The continuum group that holds a wavelength, or else the nearest.
  std::int32_t group_at(double wavelength) const;
  // The group of the line at exactly this wavelength; -1 for a line beyond the margins.
  std::int32_t group_of_line(double wavelength) const;

 private:
  std::vector<WavelengthGroup> groups_;
  std::int32_t bins_ = 0;
  std::int32_t continuum_ = 0;
};

// Refuses a wavelength outside 1e-30 to 1e30 m.
double checked_wavelength(const std::string& name, double wavelength);

// The edges of a user's wavelength bins, in m. Refuses edges that do not rise.
std::vector<double> checked_bin_edges(const Array& edges);

}  // namespace amplux
