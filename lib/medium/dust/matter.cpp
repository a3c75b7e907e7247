#include "medium/dust/matter.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace amplux {

Matter::Matter(Medium grey, std::vector<DustCloud> clouds, const WavelengthGroups& groups,
               double metres, bool equilibrium, GasBounds gas, double gain_factor)
    : grey_(std::move(grey)),
      clouds_(std::move(clouds)),
      groups_(&groups),
      metres_(metres),
      gas_(std::move(gas)),
      gain_factor_(gain_factor),
      traits_(grey_.traits() | gas_.traits),
      kinds_("the kinds of dust", kinds()),
      optics_("the opacities of dust", std::int64_t{groups.size()} * kinds()),
      opacity_("the opacities of dust", optics_.size()),
      extremes_(clouds_.size(), Opacity{0, 0}) {
  for (std::int32_t kind = 0; kind < kinds(); ++kind) {
    const DustCloud& cloud = clouds_[kind];
    const double column = cloud.densest * metres;
    kinds_[kind] = {cloud.relative_density.data(), column, cloud.grains->dust().phase_function,
                    cloud.grains->matrix()};
    for (std::int32_t group = 0; group < groups.size(); ++group) {
      const std::int64_t entry = std::int64_t{group} * kinds() + kind;
      const GroupOptics optics = optics_[entry] = cloud.grains->optics_at(groups[group].middle());
      const double absorption =
          column * optics.absorption * (optics.absorption < 0 ? gain_factor : 1);
      const double scattering = column * optics.scattering;
      if (!(std::fabs(absorption) + scattering <= kLargestOpacity)) {
        refuse(dust_name(kind), " has the optical depth ", std::fabs(absorption) + scattering,
               " across the grid at ", groups[group].middle(), " m; expected at most ",
               kLargestOpacity);
      }
      const double reemitted = equilibrium ? std::max(absorption, 0.0) : 0;
      const Opacity seen = opacity_[entry] = {static_cast<float>(absorption - reemitted),
                                              static_cast<float>(scattering + reemitted)};
      traits_ |= traits_of(seen.absorption, seen.scattering);
      extremes_[kind] = {std::min(extremes_[kind].absorption, seen.absorption),
                         std::max(extremes_[kind].scattering, seen.scattering)};
    }
  }
}

Matter Matter::with_gain_times(double factor) const {
  return {grey_.with_gain_times(factor), clouds_, *groups_, metres_, false, gas_, factor};
}

MixtureView Matter::dust() const {
  return {kinds(), kinds_.data(), optics_.data(), opacity_.data(),
          grey_.traits() == 0 ? nullptr : grey_.view().opacity};
}

std::vector<double> Matter::absorption_of(std::int32_t kind) const {
  std::vector<double> by_group;
  for (std::int64_t entry = kind; entry < optics_.size(); entry += kinds()) {
    by_group.push_back(optics_[entry].absorption);
  }
  return by_group;
}

std::string Matter::first_with(Trait trait) const {
  for (std::int64_t entry = 0; !grey_.has(trait) && entry < opacity_.size(); ++entry) {
    const Opacity o = opacity_[entry];
    if (!has_trait(traits_of(o.absorption, o.scattering), trait)) continue;
    return text(dust_name(entry % kinds()), " has absorption ", optics_[entry].absorption,
                " and scattering ", optics_[entry].scattering, " m^2/kg at ",
                (*groups_)[entry / kinds()].middle(), " m");
  }
  return grey_.has(trait) ? grey_.first_cell_with(trait) : gas_.first_gain_cell;
}

bool Matter::absorbs_every_group() const {
  if (grey_.has(Trait::kLoss)) return true;
  for (const Opacity* group = opacity_.begin(); group != opacity_.end(); group += kinds()) {
    if (std::none_of(group, group + kinds(), [](Opacity o) { return o.absorption > 0; }))
      return false;
  }
  return kinds() > 0;
}

Opacity Matter::most_amplifying(std::int64_t cell) const {
  Opacity sum = grey_.opacity(cell);
  if (gas_.traits != 0) {
    const Opacity gas = gas_.most_amplifying(cell);
    sum = {sum.absorption + static_cast<float>(gain_factor_) * gas.absorption,
           sum.scattering + gas.scattering};
  }
  for (std::int32_t kind = 0; kind < kinds(); ++kind) {
    sum.absorption += clouds_[kind].relative_density[cell] * extremes_[kind].absorption;
    sum.scattering += clouds_[kind].relative_density[cell] * extremes_[kind].scattering;
  }
  return sum;
}

std::vector<double> Matter::growth_by_group() const {
  std::vector<double> growth(static_cast<std::size_t>(groups_->size()));
  for (std::int32_t group = 0; group < groups_->size(); ++group) {
    double gain = 0;
    double scattering = 0;
    for (std::int32_t kind = 0; kind < kinds(); ++kind) {
      const Opacity opacity = opacity_[std::int64_t{group} * kinds() + kind];
      gain -= std::min(opacity.absorption, 0.0F);
      scattering += opacity.scattering;
    }
    // The gain of the grey medium counts as an optical depth of -1 across the grid.
    gain += grey_.has(Trait::kGain) ? 1 : 0;
    growth[group] = gain * (gain + scattering);
  }
  return growth;
}

}  // namespace amplux
