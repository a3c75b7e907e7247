// What one kind of dust emits, 4 pi kappa B(T) per unit of mass, on a ladder of temperature_count.
#pragma once

#include <cstdint>
#include <vector>

#include "base/assert.hpp"
#include "base/random.hpp"
#include "source/error_modes.hpp"
#include "source/group_sampler.hpp"

namespace amplux {

// A group emits `scale` / (e^x - 1), with x = `quantum` / T.
struct ThermalGroup {
  double scale, quantum;
};

// How light responds to the noise of the temperature that it was emitted at.
struct TemperatureSensitivity {
  const CellErrorModes* error_modes;  // null for none
  float slope;                        // of ln B against ln T
};

struct ThermalView {
  static constexpr float kStepsPerLog = 40;

  const AliasEntry* entries;  // [index, group]
  const float* chances;       // likewise
  const ThermalGroup* groups;
  std::int32_t group_count;
  std::int32_t temperature_count;
  float lowest;                                 // the temperature of the first index
  const float* temperature;                     // by cell
  const CellErrorModes* error_modes = nullptr;  // likewise, or null

  // One of the two temperature_count about the cell's temperature, with the chance of its nearness.
  AMPLUX_INLINE std::int32_t draw_rung(std::int32_t cell, std::uint64_t& random) const {
    const float place = kStepsPerLog * fast_log(max(temperature[cell] / lowest, 1.0F));
    return min(static_cast<std::int32_t>(place + (1 - next_uniform(random))),
               temperature_count - 1);
  }

  AMPLUX_INLINE std::int32_t draw_group(std::int32_t index, std::uint64_t& random) const {
    AMPLUX_EXPECT(index >= 0 && index < temperature_count);
    const AliasView choice{entries + std::int64_t{index} * group_count, group_count};
    return choice.draw(1 - next_uniform(random));
  }

  // With the weight that makes the spectrum exact: its mean is the power per unit of mass.
  AMPLUX_INLINE GroupDraw draw_weighted(std::int32_t cell, std::uint64_t& random) const {
    const std::int32_t index = draw_rung(cell, random);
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

class ThermalSpectra {
 public:
  // `absorption` is by group, in m^2/kg; where it is negative, nothing is emitted. The ladder
  // reaches from `coldest` to `hottest`, or over as much of that as has a changing spectrum.
  ThermalSpectra(const WavelengthGroups& groups, const std::vector<double>& absorption,
                 double coldest, double hottest, bool biased, int threads);

  // Whether any group emits. If none does, only this may be asked.
  bool emits() const { return !log_power_.empty(); }
  // Within the groups, in W/kg, for a temperature up to `hottest`; and the inverse, which is
  // infinite beyond the ladder.
  double power(double temperature) const;
  double temperature(double power) const;
  // The share of the emission that would lie at shorter wavelengths than the groups, or at longer
  // ones, if the opacity went on as it ends.
  double share_beyond(double temperature, bool shorter) const;

  ThermalView view(const float* temperature_by_cell) const;

 private:
  void fill_spectrum(const WavelengthGroups& groups, std::int32_t index, bool biased);
  double log_power_at(double place) const;

  double lowest_ = 0;
  double least_quantum_ = 0;
  std::vector<double> log_power_;  // by index
  Buffer<ThermalGroup> groups_;
  Buffer<AliasEntry> entries_;
  Buffer<float> chances_;

  struct TableEnd {
    double wavelength, absorption, slope;
  };
  TableEnd short_end_{}, long_end_{};
};

}  // namespace amplux
