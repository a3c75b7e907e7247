#include "solve/criticality/first_sites.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace amplux {
namespace {

// A quarter of the sites is placed in proportion to each measure of a cell: whether it scatters,
// whether it has gain, gain times volume, and how near it is to being critical alone. The last two
// find a small clump in a large cloud, whether its gain or its scattering sets it apart.
constexpr std::size_t kMeasures = 4;
using Measures = std::array<double, kMeasures>;

Measures measures_of(const Grid& grid, const Matter& matter, std::int64_t cell) {
  const Opacity opacity = matter.most_amplifying(cell);
  const double scatters = opacity.scattering > 0 ? 1 : 0;
  if (!(opacity.absorption < 0)) return {scatters, 0, 0, 0};
  const double gain = -opacity.absorption;
  const double volume = grid.volume(cell);
  // In diffusion theory a clump is critical at a size of about 1 / sqrt(gain x scattering). This is
  // the square of the cell's volume over that clump's.
  const double rate = gain * (gain + opacity.scattering);
  return {scatters, 1, gain * volume, scatters * rate * rate * rate * volume * volume};
}

RandomBlock random_for(const RunContext& context, std::size_t site, std::uint64_t block) {
  return random_block(context.method.seed, kCombStreams + 1 + site, block);
}

std::vector<SourceSite> sites_from_sources(const RunContext& context, std::int64_t count) {
  std::vector<SourceSite> sites;
  for (std::int64_t i = 0; i < count && !context.emitters.empty(); ++i) {
    const RandomBlock third = random_for(context, i, 2);
    std::uint64_t random = join_words(third.a, third.b);
    const Emission emission = emit_aimed(
        context.emitters.view(), context.grid.view(), context.grid.bounds(),
        context.model.boundaries, random_for(context, i, 0), random_for(context, i, 1), random);
    if (emission.enters)
      sites.push_back(site_of(emission, context.grid.view(), context.grid.bounds()));
  }
  return sites;
}

// Gives each site a wavelength group. The group that grows fastest takes over, as the place does.
// Half of the sites are spread evenly over the groups with gain, or over all if none has any, and
// half go by the eighth power of a group's growth.
void assign_groups(const RunContext& context, const Matter& matter,
                   std::vector<SourceSite>& sites) {
  std::vector<double> shares = matter.growth_by_group();
  if (shares.empty()) return;
  const double fastest = *std::max_element(shares.begin(), shares.end());
  double amplifying = 0;
  double crowding = 0;
  for (double& share : shares) {
    share = fastest > 0 ? share / fastest : 1;
    amplifying += share > 0 ? 1 : 0;
    crowding += std::pow(share, 8);
  }
  for (double& share : shares)
    share = share > 0 ? 1 / amplifying + std::pow(share, 8) / crowding : 0;
  const AliasTable choice(shares);
  for (std::size_t i = 0; i < sites.size(); ++i) {
    const RandomBlock random = random_for(context, i, 1);
    sites[i].group = choice.view().draw(wide_uniform(random.a, random.b));
  }
}

}  // namespace

std::vector<SourceSite> first_sites(const RunContext& context, const Matter& matter,
                                    std::int64_t count) {
  // A boundary can turn light back as scattering does.
  if (!matter.has(Trait::kScattering) && context.model.boundaries.are_plain()) return {};
  if (matter.grey().view().two_stream) return sites_from_sources(context, count);

  Measures spacing{};
  context.partition.in_order([&](std::int64_t cell) {
    const Measures measures = measures_of(context.grid, matter, cell);
    for (std::size_t m = 0; m < kMeasures; ++m) spacing[m] += measures[m];
  });
  Measures to_next{};
  for (std::size_t m = 0; m < kMeasures; ++m) {
    spacing[m] *= kMeasures / static_cast<double>(count);
    to_next[m] = spacing[m] > 0 ? 0.5 * spacing[m] : kInfinity;
  }

  std::vector<SourceSite> sites;
  context.partition.in_order([&](std::int64_t number) {
    const auto cell = static_cast<std::int32_t>(number);
    const Measures measures = measures_of(context.grid, matter, cell);
    for (std::size_t m = 0; m < kMeasures; ++m) {
      to_next[m] -= measures[m];
      while (to_next[m] < 0) {
        to_next[m] += spacing[m];
        const RandomBlock random = random_for(context, sites.size(), 0);
        const Vec3 part{uniform(random.a), uniform(random.b), uniform(random.c)};
        const Vec3 position = context.grid.view().point_in(cell, part);
        sites.push_back({position, {0, 0, 1}, cell, PendingEvent::kIsotropic, 1});
      }
    }
  });
  assign_groups(context, matter, sites);
  return sites;
}

}  // namespace amplux
