// The grey medium and all kinds of dust together, with their opacities in each wavelength group.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "medium/dust/dust_cloud.hpp"
#include "medium/medium.hpp"
#include "medium/wavelength_groups.hpp"

namespace amplux {

// "dust 2", for a message.
inline std::string dust_name(std::int64_t kind) { return "dust " + marked_index(kind); }

// What the gas adds to the traits and to the extreme opacities of a Matter.
struct GasBounds {
  std::uint32_t traits = 0;
  // By cell: the least absorption and the most scattering.
  std::function<Opacity(std::int64_t)> most_amplifying{};
  std::string first_gain_cell{};  // the first cell with gain, for a message
};

// The opacities for one call of a solver. It owns the tables behind a MixtureView.
class Matter {
 public:
  // `metres` is the local unit of length in m. In radiative `equilibrium` dust emits again all that
  // it absorbs, so its absorption counts as scattering. `gain_factor` multiplies the negative
  // absorption of dust and gas. The groups must outlive this.
  Matter(Medium grey, std::vector<DustCloud> clouds, const WavelengthGroups& groups, double metres,
         bool equilibrium, GasBounds gas = {}, double gain_factor = 1);

  // The same, with every negative absorption multiplied by `factor`. Collective.
  Matter with_gain_times(double factor) const;
  // The same grey medium and dust without the gas, with absorption counted as absorption.
  Matter out_of_equilibrium() const { return {grey_, clouds_, *groups_, metres_, false}; }

  double gain_factor() const { return gain_factor_; }
  const Medium& grey() const { return grey_; }
  const std::vector<DustCloud>& clouds() const { return clouds_; }
  MixtureView dust() const;
  // One kind's absorption in each group, in m^2/kg.
  std::vector<double> absorption_of(std::int32_t kind) const;

  // Whether some cell may have the trait at some wavelength.
  bool has(Trait trait) const { return has_trait(traits_, trait); }
  // Describes the first cell or kind of dust with a trait that the matter has, for a message.
  std::string first_with(Trait trait) const;
  // Whether, in every wavelength group, some cell absorbs light without emitting it again.
  bool absorbs_every_group() const;

  // Bounds over all wavelengths: the least absorption and the most scattering of a cell.
  Opacity most_amplifying(std::int64_t cell) const;
  // By group, gain (gain + scattering) in optical depths across the grid: a rough measure of how
  // fast scattered light could grow. It is 0 for a group without gain.
  std::vector<double> growth_by_group() const;

 private:
  std::int32_t kinds() const { return static_cast<std::int32_t>(clouds_.size()); }

  Medium grey_;
  std::vector<DustCloud> clouds_;
  const WavelengthGroups* groups_;
  double metres_;
  GasBounds gas_;
  double gain_factor_;
  std::uint32_t traits_;
  Buffer<DustKindView> kinds_;
  Buffer<GroupOptics> optics_;
  Buffer<Opacity> opacity_;
  // By kind, in its densest cell: least absorption, most scattering.
  std::vector<Opacity> extremes_;
};

}  // namespace amplux
