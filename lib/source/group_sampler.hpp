// Draws the wavelength group of a source's packets.
#pragma once

#include <cstdint>
#include <vector>

#include "exec/alias_table.hpp"
#include "medium/wavelength_groups.hpp"
#include "source/spectrum.hpp"

namespace amplux {

// A wavelength group, and the factor on the packet's weight that corrects for biasing.
struct GroupDraw {
  std::int32_t group;
  double weight;
  float tilt = 0;  // the slope of the spectrum across the group, as draw_linear() takes it
};

// A GroupSampler as kernels read it: `choice` draws an index into `draws`.
struct GroupSamplerView {
  AliasView choice;
  const GroupDraw* draws;  // null without wavelengths
};

// The chance of drawing each of the groups from `first` on, which have these `shares` of a power.
// With wavelength biasing (Baes et al. 2016), half of the draws are spread evenly over the user's
// bins; a bin whose share is below `faintest` gets fewer in proportion. No weight then exceeds 2.
std::vector<double> group_chances(const WavelengthGroups& groups, std::int32_t first,
                                  const std::vector<double>& shares, bool biased, double faintest);

// One spectrum, divided among the wavelength groups.
class GroupSampler {
 public:
  GroupSampler(const Spectrum& spectrum, const WavelengthGroups& groups, bool biased);

  // The share of the luminosity within the groups. The mean weight of a draw is 1.
  double in_range() const { return in_range_; }
  // The share of in_range() in each group from first() on.
  const std::vector<double>& shares() const { return shares_; }
  std::int32_t first() const { return first_; }
  GroupSamplerView view() const { return {choice_.view(), draws_.data()}; }

 private:
  double in_range_ = 0;
  std::int32_t first_ = 0;
  std::vector<double> shares_;
  AliasTable choice_;
  Buffer<GroupDraw> draws_;
};

}  // namespace amplux
