#include "medium/molecules/molecular_gas.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "medium/molecules/molecular_lines.hpp"

namespace amplux {
namespace {

// The range of Doppler widths, in m/s. A double still resolves the narrowest in a frequency, and
// the widest keeps Doppler shifts of first order valid.
constexpr double kNarrowestLine = 1e-3;
constexpr double kWidestLine = 0.01 * kLightSpeed;

// By how much a user's fractional populations may miss a sum of 1.
constexpr double kSumTolerance = 1e-3;

Digest digest_of(const Molecule& molecule) {
  Digest digest;
  digest.add(molecule.mass).add_items(molecule.levels.data(), molecule.levels.size());
  digest.add_items(molecule.lines.data(), molecule.lines.size());
  for (const CollisionRates& rates : molecule.collisions) {
    digest.add(rates.partner).add_items(rates.downward.data(), rates.downward.size());
  }
  return digest;
}

// The slice of a user's populations for one energy level.
Array level_of(const Array& shares, std::int64_t level) {
  Array part = shares;
  part.name += text("[", marked_index(level), "]");
  part.data += level * shares.strides[0];
  part.shape.erase(part.shape.begin());
  part.strides.erase(part.strides.begin());
  return part;
}

}  // namespace

MolecularGas::MolecularGas(std::shared_ptr<const Molecule> of, const Partition& partition,
                           const Array& number_density, const Array& kelvin,
                           const std::optional<Array>& turbulence, int threads)
    : molecule(std::move(of)) {
  partition.ranks().require_same({{"the molecule", digest_of(*molecule).shown()},
                                  {"turbulence", turbulence ? "given" : "null"}});
  density = partition.gather_amounts("the density of molecules", number_density, threads);
  temperature = partition.gather_amounts("the temperature of molecules", kelvin, threads);
  const NodeBuffer<double> turbulent =
      turbulence ? partition.gather_amounts("the turbulence", *turbulence, threads)
                 : NodeBuffer<double>();
  width = partition.gather<double>("the widths of lines", [&](double* out) {
    for (std::int64_t i = 0; i < partition.own().size(); ++i) {
      const std::int64_t cell = partition.own().begin + i;
      const double thermal = std::sqrt(2 * kBoltzmann * temperature[cell] / molecule->mass);
      out[i] = turbulence ? std::hypot(thermal, turbulent[cell]) : thermal;
      if (density[cell] == 0) continue;
      if (temperature[cell] == 0) kelvin.refuse_element(i, "more than 0 where there are molecules");
      if (out[i] >= kNarrowestLine && out[i] <= kWidestLine) continue;
      (turbulence && turbulent[cell] > thermal ? *turbulence : kelvin)
          .refuse_element(i, text("one that gives a Doppler width from ", kNarrowestLine, " to ",
                                  kWidestLine, " m/s, and not ", out[i]));
    }
  });
  for (std::int64_t cell = 0; cell < partition.cells(); ++cell) {
    if (density[cell] == 0) continue;
    narrowest = std::min(narrowest, width[cell]);
    widest = std::max(widest, width[cell]);
  }
  populations = thermal_populations(partition, threads);
}

NodeBuffer<double> MolecularGas::thermal_populations(const Partition& partition,
                                                     int threads) const {
  const std::vector<Level>& all = molecule->levels;
  double ground = kInfinity;
  for (const Level& level : all) ground = std::min(ground, level.energy);
  NodeBuffer<double> shares =
      partition.ranks().zeros<double>("the populations", partition.cells() * levels(), threads);
  const Range cells = partition.ranks().node_share(partition.cells());
  for_each_in("amplux::lte", cells, threads, [&](Range part) {
    for (std::int64_t cell = part.begin; cell < part.end; ++cell) {
      double* const own = &shares[cell * levels()];
      double sum = 0;
      for (std::int64_t level = 0; level < levels(); ++level) {
        const double above = (all[level].energy - ground) / kBoltzmann;
        own[level] = all[level].weight * (above > 0 ? std::exp(-above / temperature[cell]) : 1);
        sum += own[level];
      }
      for (std::int64_t level = 0; level < levels(); ++level) own[level] /= sum;
    }
  });
  partition.ranks().barrier();
  return shares;
}

NodeBuffer<double> MolecularGas::given_populations(const Partition& partition, const Array& shares,
                                                   int threads) const {
  Shape shape = shares.shape.size() == 1 ? Shape{} : partition.shape();
  shape.insert(shape.begin(), levels());
  shares.require_shape(shape);
  const Range cells = partition.ranks().node_share(partition.cells());
  NodeBuffer<double> all =
      partition.ranks().zeros<double>("the populations", partition.cells() * levels(), threads);
  for (std::int64_t level = 0; level < levels(); ++level) {
    const NodeBuffer<double> given =
        partition.gather_amounts("the populations", level_of(shares, level), threads);
    for (std::int64_t cell = cells.begin; cell < cells.end; ++cell) {
      all[cell * levels() + level] = given[cell];
    }
  }
  partition.ranks().barrier();
  for (std::int64_t cell = 0; cell < partition.cells(); ++cell) {
    double sum = 0;
    for (std::int64_t level = 0; level < levels(); ++level) sum += all[cell * levels() + level];
    if (density[cell] == 0 || std::fabs(sum - 1) <= kSumTolerance) continue;
    refuse(shares.name, " add up to ", sum, " in cell ", partition.name_of(cell),
           "; expected shares that add up to 1, within ", kSumTolerance);
  }
  return all;
}

MolecularLines::MolecularLines(const std::vector<MolecularGas>& kinds, double metres,
                               double least_frequency, double most_frequency) {
  std::vector<LineView> lines;
  for (const MolecularGas& gas : kinds) {
    const double reach = kGaussianReach * gas.widest / kLightSpeed;
    reach_ = std::max(reach_, reach);
    for (const MolecularLine& line : gas.molecule->lines) {
      const bool in_range = line.frequency * (1 + reach) >= least_frequency &&
                            line.frequency * (1 - reach) <= most_frequency;
      if (reach > 0 && in_range) lines.push_back(view_of(gas, line, metres));
    }
  }
  std::stable_sort(lines.begin(), lines.end(),
                   [](const LineView& a, const LineView& b) { return a.frequency < b.frequency; });
  lines_ = {"the lines of molecules", lines};
}

LineView view_of(const MolecularGas& gas, const MolecularLine& line, double metres) {
  const std::vector<Level>& levels = gas.molecule->levels;
  return {line.frequency,
          std::pow(kLightSpeed / line.frequency, 3) * line.einstein_a / (8 * kPi) * metres,
          levels[line.upper].weight / levels[line.lower].weight,
          line.upper,
          line.lower,
          gas.levels(),
          gas.density.data(),
          gas.width.data(),
          gas.populations.data()};
}

}  // namespace amplux
