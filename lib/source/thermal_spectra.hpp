// The thermal emission of one kind of dust, 4 pi kappa B(T) per unit mass, tabulated by wavelength
// group on a logarithmic grid of temperatures.
#pragma once

#include <cstdint>
#include <vector>

#include "base/assert.hpp"
#include "base/random.hpp"
#include "source/error_modes.hpp"
#include "source/group_sampler.hpp"

namespace amplux {

// A wavelength group emits `scale` / (e^x - 1) in W/kg, with x = `quantum` / T. So `quantum` is
// h c / (wavelength k), in K.
struct ThermalGroup {
  double scale, quantum;
};

// How a packet's weight responds to the noise in the temperature of the cell that emitted it.
struct TemperatureSensitivity {
  const CellErrorModes* error_modes;  // of ln T in that cell; null for none
  float slope;                        // d ln B / d ln T
};

// A ThermalSpectra and the cells' temperatures, as kernels read them.
struct ThermalView {
  static constexpr float kStepsPerLog = 40;  // of the temperature grid, per unit of ln T

  const AliasEntry* entries;  // alias tables, by [temperature index, group]
  const float* chances;       // the chance of each draw, in the same order
  const ThermalGroup* groups;
  std::int32_t group_count;
  std::int32_t temperature_count;
  float lowest;                                 // the first temperature of the grid, in K
  const float* temperature;                     // by cell, in K
  const CellErrorModes* error_modes = nullptr;  // by cell, or null

  // Draws the index of one of the two grid temperatures about the cell's own, with the weights of
  // linear interpolation in ln T.
  AMPLUX_INLINE std::int32_t draw_temperature_index(std::int32_t cell,
                                                    std::uint64_t& random) const {
    const float place = kStepsPerLog * fast_log(max(temperature[cell] / lowest, 1.0F));
    return min(static_cast<std::int32_t>(place + (1 - next_uniform(random))),
               temperature_count - 1);
  }

  // Draws a wavelength group from the spectrum at one temperature of the grid.
  AMPLUX_INLINE std::int32_t draw_group(std::int32_t index, std::uint64_t& random) const {
    AMPLUX_EXPECT(index >= 0 && index < temperature_count);
    const AliasView choice{entries + std::int64_t{index} * group_count, group_count};
    return choice.draw(1 - next_uniform(random));
  }

  // Draws a group, with the weight that makes the spectrum exact at the cell's own temperature. The
  // mean weight is the power per unit mass, in W/kg.
  AMPLUX_INLINE GroupDraw draw_weighted(std::int32_t cell, std::uint64_t& random) const {
    const std::int32_t index = draw_temperature_index(cell, random);
    const std::int32_t group = draw_group(index, random);
    const auto x = static_cast<float>(groups[group].quantum / temperature[cell]);
    const double chance = chances[std::int64_t{index} * group_count + group];
    return {group, groups[group].scale * wide_exp(-x) / (one_minus_exp(x) * chance)};
  }

  AMPLUX_INLINE TemperatureSensitivity sensitivity(std::int32_t cell, std::int32_t group) const {
    if (error_modes == nullptr) return {};
    const auto x = static_cast<float>(groups[group].quantum / temperature[cell]);
    return {error_modes + cell, x / one_minus_exp(x)};
  }
};

// Owns those tables, and converts between temperature and emitted power.
class ThermalSpectra {
 public:
  // `absorption` is by group, in m^2/kg; where it is negative, nothing is emitted. The temperature
  // grid reaches from `coldest` to `hottest` in K, less any cold part in which the spectrum keeps
  // its shape.
  ThermalSpectra(const WavelengthGroups& groups, const std::vector<double>& absorption,
                 double coldest, double hottest, bool biased, int threads);

  // Whether any group emits. If none does, power() and temperature() have no table to use.
  bool emits() const { return !log_power_.empty(); }
  // The power emitted within the groups, in W/kg, at a temperature up to `hottest`; and its
  // inverse, which is infinite beyond the temperature grid.
  double power(double temperature) const;
  double temperature(double power) const;
  // The share of the emission that would lie at `shorter` wavelengths than the groups, or at longer
  // ones, with the opacity extrapolated as TableEnd says.
  double share_beyond(double temperature, bool shorter) const;

  ThermalView view(const float* temperature_by_cell) const;

 private:
  void fill_spectrum(const WavelengthGroups& groups, std::int32_t index, bool biased);
  double log_power_at(double place) const;

  double lowest_ = 0;
  double least_quantum_ = 0;       // that of the longest wavelength that emits
  std::vector<double> log_power_;  // ln(power), by temperature index
  Buffer<ThermalGroup> groups_;
  Buffer<AliasEntry> entries_;
  Buffer<float> chances_;

  // Beyond an end of the groups, the opacity is absorption exp(-slope |ln(lambda / wavelength)|).
  struct TableEnd {
    double wavelength, absorption, slope;
  };
  TableEnd short_end_{}, long_end_{};
};

}  // namespace amplux
