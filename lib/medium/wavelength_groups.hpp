// The narrow groups of wavelength that packets belong to, inside the user's bins.
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "base/math.hpp"
#include "exec/array.hpp"

namespace amplux {

// All its light has the opacities of its middle. A line has a group of its own, of no width.
struct WavelengthGroup {
  double lower, upper;
  std::int32_t bin;
  bool in_margin = false;  // beyond the bins, of which `bin` is the nearest

  double middle() const { return lower == upper ? lower : std::sqrt(lower) * std::sqrt(upper); }
};

class WavelengthGroups {
 public:
  // No group is wider than this in ln(wavelength).
  static constexpr double kWidest = 0.01;

  WavelengthGroups() = default;
  // Groups also end at `breaks`. Those and `lines` may be in any order, and beyond the edges.
  // Margins reach from the edges out to `shortest` and `longest`.
  WavelengthGroups(const std::vector<double>& edges, std::vector<double> breaks,
                   std::vector<double> lines, double shortest = kInfinity, double longest = 0);

  bool empty() const { return groups_.empty(); }
  std::int32_t size() const { return static_cast<std::int32_t>(groups_.size()); }
  const WavelengthGroup& operator[](std::int64_t i) const { return groups_[i]; }
  std::int32_t bins() const { return bins_; }
  // The first so many have a width, and rise. The lines follow, also rising.
  std::int32_t continuum() const { return continuum_; }
  // The one with a width that is nearest to a wavelength.
  std::int32_t group_at(double wavelength) const;
  // -1 for a line beyond the margins.
  std::int32_t group_of_line(double wavelength) const;

 private:
  std::vector<WavelengthGroup> groups_;
  std::int32_t bins_ = 0;
  std::int32_t continuum_ = 0;
};

// Refuses a wavelength, in metres, that nothing physical has.
double checked_wavelength(const std::string& name, double wavelength);

// The edges of a user's bins. Refuses any that do not rise.
std::vector<double> checked_bin_edges(const Array& edges);

}  // namespace amplux
