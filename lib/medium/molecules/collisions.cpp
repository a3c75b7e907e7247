#include "medium/molecules/collisions.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/constants.hpp"
#include "base/math.hpp"

namespace amplux {
namespace {

// The relative tolerance at the ends of a table, for a temperature that has passed through a float.
constexpr double kTableEndRounding = 1e-6;

const char* name_of(Partner partner) {
  constexpr std::array kNames{"H2", "para-H2", "ortho-H2", "electrons", "H", "He", "protons"};
  return kNames[static_cast<int>(partner) - 1];
}

// The ortho-to-para ratio of H2 in LTE at a temperature in K, for a rigid rotor whose J = 1 lies at
// 170.5 K.
double ortho_over_para(double temperature) {
  constexpr double kRotation = 85.25;
  if (temperature > 10 * kRotation) return 3;
  std::array<double, 2> sums{};
  for (int j = 0; j < 16; ++j) {
    sums[j % 2] += (2 * j + 1) * std::exp(-kRotation * j * (j + 1) / temperature);
  }
  return 3 * sums[1] / sums[0];
}

}  // namespace

Collisions::Collisions(const Molecules& molecules, std::int64_t kind, const Partition& partition,
                       const Log& log)
    : molecules_(molecules), gas_(molecules.kinds[kind]), name_(molecule_name(kind)) {
  std::int64_t first = 0;
  while (first < partition.cells() && gas_.density[first] == 0) ++first;
  if (first == partition.cells()) return;
  const std::string where = text("cell ", partition.name_of(first), " has ", name_);
  match_hydrogen(where, log);
  for (const Partner partner :
       {Partner::kElectrons, Partner::kH, Partner::kHe, Partner::kProtons}) {
    const CollisionRates* const table = table_of(partner);
    if (table != nullptr && density_of(partner) != nullptr) {
      channels_.push_back({table, {density_of(partner)}, Part::kAll});
    } else if (table != nullptr) {
      log.warning(where, ", and no density of its collision partner ", name_of(partner),
                  " is set; it counts as 0; set one, which may be 0");
    } else if (density_of(partner) != nullptr) {
      log.warning(name_, " has no rates for collisions with ", name_of(partner),
                  ", so they are left out; use a file that has them, or set no such density");
    }
  }
  std::string tabulated;
  for (const CollisionRates& table : gas_.molecule->collisions) {
    tabulated += text(tabulated.empty() ? "" : " or ", name_of(table.partner));
  }
  if (channels_.empty() && !tabulated.empty()) {
    refuse(where, " and no collision partner; expected a density of ", tabulated,
           ", which may be 0");
  }

  for (std::int64_t cell = first; cell < partition.cells(); ++cell) {
    if (gas_.density[cell] == 0) continue;
    const double kelvin = gas_.temperature[cell];
    for (const Channel& channel : channels_) {
      const std::vector<double>& table = channel.table->temperatures;
      const bool covered = kelvin >= table.front() * (1 - kTableEndRounding) &&
                           kelvin <= table.back() * (1 + kTableEndRounding);
      if (covered || density_for(channel, cell) == 0) continue;
      refuse("the temperature of ", name_, " is ", kelvin, " K in cell ", partition.name_of(cell),
             ", outside its table of collisions with ", name_of(channel.table->partner),
             ", which covers ", table.front(), " to ", table.back(), " K; nothing is extrapolated");
    }
  }
}

void Collisions::match_hydrogen(const std::string& where, const Log& log) {
  const CollisionRates* const both = table_of(Partner::kH2);
  const CollisionRates* const para = table_of(Partner::kParaH2);
  const CollisionRates* const ortho = table_of(Partner::kOrthoH2);
  const CollisionRates* const any = both != nullptr ? both : (para != nullptr ? para : ortho);
  std::vector<const double*> given;
  for (const Partner partner : {Partner::kH2, Partner::kParaH2, Partner::kOrthoH2}) {
    if (density_of(partner) != nullptr) given.push_back(density_of(partner));
  }
  const bool whole = density_of(Partner::kH2) != nullptr;
  if (whole && given.size() > 1) {
    refuse(
        "H2 is a collision partner, and so is para-H2 or ortho-H2; expected the sum or its parts");
  }
  if (any == nullptr || given.empty()) {
    if (any != nullptr)
      log.warning(where, ", and no density of H2 is set; it counts as 0; set one, which may be 0");
    if (!given.empty())
      log.warning(name_,
                  " has no rates for collisions with H2, so they are left out; use a file that has "
                  "them, or set no such density");
  } else if (para == nullptr || ortho == nullptr || (whole && both != nullptr)) {
    channels_.push_back({any, given, Part::kAll});
    if (any == both) return;
    log.warning(
        name_, " has rates for ", name_of(any->partner),
        " alone; they serve for all H2; use a file with rates for both forms, if they differ");
  } else if (whole) {
    channels_.push_back({para, given, Part::kThermalPara});
    channels_.push_back({ortho, given, Part::kThermalOrtho});
  } else if (given.size() == 2) {
    channels_.push_back({para, {given[0]}, Part::kAll});
    channels_.push_back({ortho, {given[1]}, Part::kAll});
  } else {
    refuse(where, ", and its collision partner ",
           name_of(density_of(Partner::kParaH2) != nullptr ? Partner::kOrthoH2 : Partner::kParaH2),
           " is missing; expected a density for it too, which may be 0");
  }
}

const CollisionRates* Collisions::table_of(Partner partner) const {
  for (const CollisionRates& table : gas_.molecule->collisions) {
    if (table.partner == partner) return &table;
  }
  return nullptr;
}

const double* Collisions::density_of(Partner partner) const {
  const auto found = molecules_.partners.find(partner);
  return found == molecules_.partners.end() ? nullptr : found->second.data();
}

double Collisions::density_for(const Channel& channel, std::int64_t cell) const {
  double sum = 0;
  for (const double* const density : channel.densities) sum += density[cell];
  if (channel.part == Part::kAll) return sum;
  const double ratio = ortho_over_para(gas_.temperature[cell]);
  return sum * (channel.part == Part::kThermalPara ? 1 : ratio) / (1 + ratio);
}

void Collisions::fill(std::int64_t cell, double* rates, double* scratch) const {
  const std::vector<Level>& levels = gas_.molecule->levels;
  const std::int64_t count = gas_.levels();
  const double kelvin = gas_.temperature[cell];
  const auto boltzmann = [&](const Level& upper, const Level& lower) {
    return upper.weight / lower.weight *
           std::exp((lower.energy - upper.energy) / (kBoltzmann * kelvin));
  };
  double* const thermal = scratch;
  for (std::int64_t level = 0; level < count; ++level) {
    thermal[level] = boltzmann(levels[level], levels[0]);
  }
  std::fill_n(rates, count * count, 0.0);
  for (const Channel& channel : channels_) {
    const double density = density_for(channel, cell);
    if (density == 0) continue;
    // Linear in the temperature between two columns.
    const std::vector<double>& table = channel.table->temperatures;
    const auto above = static_cast<std::size_t>(
        std::upper_bound(table.begin(), table.end() - 1, kelvin) - table.begin());
    const std::size_t below = above > 0 ? above - 1 : 0;
    const double far =
        above > 0 ? min((kelvin - table[below]) / (table[above] - table[below]), 1.0) : 0;
    const double* row = channel.table->downward.data();
    for (const auto& [upper, lower] : channel.table->transitions) {
      const double down = density * ((1 - far) * row[below] + far * row[above]);
      // Detailed balance gives the upward rate. Where a Boltzmann factor against the first level
      // has underflowed, that of the pair is computed afresh.
      const double balance = thermal[upper] / thermal[lower];
      const bool is_exact = std::isnormal(thermal[upper]) && std::isnormal(balance);
      rates[upper * count + lower] += down;
      rates[lower * count + upper] +=
          down * (is_exact ? balance : boltzmann(levels[upper], levels[lower]));
      row += table.size();
    }
  }
}

}  // namespace amplux
