#include "context/cells/wall_taus.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/constants.hpp"
#include "source/wall_biasing.hpp"
#include "transport/physics/opacities.hpp"

namespace amplux {
namespace {

template <class OpacitiesOf>
NodeBuffer<float> taus_across(const Model& model, int threads, const OpacitiesOf& opacities_of) {
  const Grid& grid = *model.grid;
  const double size = norm(grid.bounds().size());
  const NodeBuffer<float> taus =
      model.partition.by_cell<float>("the opaque cells", threads, [&](std::int64_t number) {
        const auto cell = static_cast<std::int32_t>(number);
        const Opacities kappa = opacities_of(cell);
        const double absorption = std::max(kappa.absorption, 0.0);
        const double decay = std::sqrt(absorption * (absorption + kappa.scattering));
        if (decay * size < kLeastWallBiasTau || grid.volume(cell) == 0) return 0.0F;
        const double tau = 2 * decay * grid.view().clearance(cell, grid.center(cell));
        return tau < kLeastWallBiasTau ? 0 : static_cast<float>(tau);
      });
  const bool any =
      std::any_of(taus.data(), taus.data() + taus.size(), [](float tau) { return tau > 0; });
  return any ? taus : NodeBuffer<float>();
}

}  // namespace

NodeBuffer<float> wall_taus_of_dust(const Model& model, const Matter& matter,
                                    const WavelengthGroups& groups,
                                    const NodeBuffer<float>& temperature, int threads) {
  constexpr double kPeakX = 4;  // h c / (lambda k T) where lambda B_lambda peaks
  const MediumView grey = matter.grey().view();
  const MixtureView dust = matter.dust();
  std::vector<double> wavelengths;
  for (std::int32_t group = 0; group + 1 < groups.continuum(); ++group)
    wavelengths.push_back(groups[group].upper);
  return taus_across(model, threads, [&](std::int32_t cell) {
    if (temperature[cell] == 0) return Opacities{};
    const double peak = kSecondRadiationConstant / (kPeakX * temperature[cell]);
    const auto group = static_cast<std::int32_t>(
        std::lower_bound(wavelengths.begin(), wavelengths.end(), peak) - wavelengths.begin());
    return opacities_at(grey, dust, cell, group);
  });
}

NodeBuffer<float> wall_taus(const Model& model, const Matter& matter,
                            const WavelengthGroups& groups, const MolecularView& molecules,
                            int threads) {
  const MediumView grey = matter.grey().view();
  const MixtureView dust = matter.dust();
  std::vector<Opacity> most(dust.kind_count, {0, 0});
  for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
    for (std::int32_t group = 0; group < groups.size(); ++group) {
      const GroupOptics& optics = dust.optics_of(kind, group);
      most[kind] = {std::max(most[kind].absorption, optics.absorption),
                    std::max(most[kind].scattering, optics.scattering)};
    }
  }
  return taus_across(model, threads, [&](std::int32_t cell) {
    Opacities sum{};
    sum.add(grey.opacity[cell].absorption + molecules.most_absorption(cell),
            grey.opacity[cell].scattering, 0);
    for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
      const double column = dust.column_at(kind, cell);
      sum.add(column * most[kind].absorption, column * most[kind].scattering, 0);
    }
    return sum;
  });
}

}  // namespace amplux
