// Draws the wavelength of a source's packets.
#pragma once

#include <cstdint>
#include <vector>

#include "exec/alias_table.hpp"
#include "medium/wavelength_groups.hpp"
#include "source/spectrum.hpp"

namespace amplux {

// A group, and a factor on the weight of the packet.
struct GroupDraw {
  std::int32_t group;
  double weight;
  float tilt = 0;  // of the power per unit wavelength across the group, as draw_tilted() takes it
};

struct GroupSamplerView {
  AliasView choice;
  const GroupDraw* draws;  // null without wavelengths
};

// The chance of each of the groups from `first` on, which have these shares of some power. With
// wavelength biasing (Baes et al. 2016), half of the draws are spread evenly over the bins, but for
// those that have far less than the share `faintest`. No weight then exceeds 2.
std::vector<double> group_chances(const WavelengthGroups& groups, std::int32_t first,
                                  const std::vector<double>& shares, bool biased, double faintest);

class GroupSampler {
 public:
  GroupSampler(const Spectrum& spectrum, const WavelengthGroups& groups, bool biased);

  // The share of the luminosity within the groups. The mean weight of a draw is 1.
  double in_range() const { return in_range_; }
  // The shares of that, in the groups from first() on.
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
