// All that light meets in one call: the grey medium, and any dust in each group of wavelength.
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

// What gas adds to the matter at the most, as Matter::boldest() has it.
struct GasBounds {
  std::uint32_t traits = 0;
  std::function<Opacity(std::int64_t)> boldest{};
  std::string amplifier{};  // the first cell with gain, for a message
};

class Matter {
 public:
  // `metres` are those in the local unit of length. In `equilibrium`, what dust absorbs it emits
  // again, which to the tracer is scattering. The groups must outlive this.
  Matter(Medium grey, std::vector<DustCloud> clouds, const WavelengthGroups& groups, double metres,
         bool equilibrium, GasBounds gas = {}, double gain_factor = 1);

  // The same, with every negative absorption multiplied by `factor`. Collective.
  Matter with_gain_times(double factor) const;
  Matter out_of_equilibrium() const { return {grey_, clouds_, *groups_, metres_, false}; }

  double gain_factor() const { return gain_factor_; }
  const Medium& grey() const { return grey_; }
  const std::vector<DustCloud>& clouds() const { return clouds_; }
  MixtureView dust() const;
  // One kind's absorption in each group, in m^2/kg.
  std::vector<double> absorption_of(std::int32_t kind) const;

  // With dust, whether some cell may have it at some wavelength.
  bool has(Trait trait) const { return has_trait(traits_, trait); }
  // What has a trait that the matter has, for a message.
  std::string first_with(Trait trait) const;
  // Whether some cell absorbs for good at each wavelength.
  bool absorbs_every_group() const;

  // The least absorption and the most scattering that a cell has at any wavelength.
  Opacity boldest(std::int64_t cell) const;
  // By group, a measure of how fast light could grow; 0 for a group that has no gain.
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
  Buffer<KindView> kinds_;
  Buffer<GroupOptics> optics_;
  Buffer<Opacity> opacity_;
  std::vector<Opacity> extremes_;  // by kind, in its densest cell
};

}  // namespace amplux
