// Lyman-alpha scattering in neutral hydrogen. It is coherent in the frame of an atom, whose motion
// redistributes the frequency (reviewed by Dijkstra 2014).
//
// x is the offset from the line centre in Doppler widths, a the damping parameter, and b the
// Doppler width as a speed. The velocities of atoms are in units of b.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>

#include "base/assert.hpp"
#include "base/constants.hpp"
#include "base/random.hpp"
#include "comm/partition.hpp"
#include "exec/alias_table.hpp"
#include "medium/line_profile.hpp"

namespace amplux {

inline constexpr double kLymanAlpha = 1215.67e-10;  // in m
inline constexpr double kLymanAlphaFrequency = kLightSpeed / kLymanAlpha;
inline constexpr double kLymanAlphaRate = 6.2649e8;     // Einstein A, per s (Wiese & Fuhr 2009)
inline constexpr double kHydrogenMass = 1.6735328e-27;  // in kg

// Divided by b / c, these give the damping a, and the cross-section in m^2 at x = 0 for a = 0.
inline constexpr double kDampingByWidth = kLymanAlphaRate / (4 * kPi * kLymanAlphaFrequency);
inline constexpr double kCrossSectionByWidth =
    1.5 * kLymanAlpha * kLymanAlpha * kDampingByWidth / kRootPi;

// The relative loss of frequency to recoil in scattering through a right angle, h nu / (m c^2).
inline constexpr double kLymanAlphaRecoil = kPlanck / (kLymanAlpha * kHydrogenMass * kLightSpeed);

// Draws u, the scattering atom's velocity along the photon, exactly and by rejection from
// e^(-u^2) / ((u - x)^2 + a^2).
//
// For |x| below kGaussianReach, a table has a row for each interval of x, which bounds e^(-u^2) in
// bins of d = u - x. Within a bin d is drawn from 1 / d^2; in the two bins about d = 0, which are
// taken together, it is drawn from the Lorentzian.
struct AtomSampler {
  static constexpr int kPerWidth = 8;            // rows, and bins, per Doppler width
  static constexpr int kBelow = 14 * kPerWidth;  // the bins with d < 0
  static constexpr int kBins = 20 * kPerWidth;
  static constexpr int kRows = static_cast<int>(kGaussianReach) * kPerWidth;
  static constexpr double kStep = 1.0 / kPerWidth;

  struct Row {
    double middle_bound;  // on e^(-u^2), in the two bins about d = 0
    double others;        // the integral of the bound over d^2, in all other bins
  };
  const Row* rows;
  const AliasEntry* bins;  // [row, bin]

  // The least u^2 for any x of a row, and d between `from` and `to`.
  AMPLUX_INLINE static double least_square(int row, double from, double to) {
    const double nearest = clamp(0.0, row * kStep + from, (row + 1) * kStep + to);
    return nearest * nearest;
  }

  AMPLUX_INLINE double draw(double a, double x, std::uint64_t& random) const {
    const double size = std::fabs(x);
    const double u =
        size < kGaussianReach ? draw_in_core(a, size, random) : draw_in_wing(size, random);
    return x < 0 ? -u : u;
  }

  // Draws one component of an atom's velocity across the photon. The square of the velocity in that
  // plane is `least` plus an exponential deviate of the given `mean`; 0 and 1 give a Maxwellian.
  AMPLUX_INLINE static double across(double least, double mean, std::uint64_t& random) {
    const double squared = least - mean * fast_log(static_cast<float>(next_uniform(random)));
    const float cosine = on_unit_circle(static_cast<float>(next_uniform(random))).cos;
    return std::sqrt(max(squared, 0.0)) * cosine;
  }

 private:
  AMPLUX_INLINE double draw_in_core(double a, double x, std::uint64_t& random) const {
    const auto row = static_cast<int>(x * kPerWidth);
    AMPLUX_ASSERT(row >= 0 && row < kRows);
    const double angle = std::atan(kStep / a);
    const double middle = rows[row].middle_bound * 2 * angle / a;
    const AliasView choice{bins + std::int64_t{row} * kBins, kBins};
    while (true) {
      double d = 0;
      double least = least_square(row, -kStep, kStep);
      double chance = 1;
      const double pick = next_uniform(random) * (middle + rows[row].others);
      if (pick <= middle) {
        d = a * std::tan(angle * (2 * pick / middle - 1));
      } else {
        const double from = (choice.draw(1 - next_uniform(random)) - kBelow) * kStep;
        d = from * (from + kStep) / (from + kStep * next_uniform(random));
        least = least_square(row, from, from + kStep);
        chance = d * d / (d * d + a * a);
      }
      const double u = x + d;
      if (next_uniform(random) <= chance * wide_exp(static_cast<float>(least - u * u))) return u;
    }
  }

  // With t = u / x, 1 / (1 - t)^2 is below e^(2 t + kCurvature t^2) up to t = 3/4, past which
  // e^(-u^2) is below 3e-16. So a Gaussian bounds the distribution.
  AMPLUX_INLINE static double draw_in_wing(double x, std::uint64_t& random) {
    constexpr double kCurvature = 2.3;
    const double inverse = 1 / x;
    const double variance = 1 / (1 - kCurvature * inverse * inverse);
    while (true) {
      const double u = variance * inverse + across(0, variance, random);
      const double t = u * inverse;
      const double chance = next_uniform(random);
      if (t > 0.75) continue;
      if (chance <= 1 - kCurvature * t * t) return u;
      if (chance * (1 - t) * (1 - t) <= std::exp(-t * (2 + kCurvature * t))) return u;
    }
  }
};

// The neutral hydrogen of one cell.
struct HydrogenCell {
  float density;        // per m^3
  float inverse_width;  // c / b

  AMPLUX_INLINE double damping() const { return kDampingByWidth * inverse_width; }
  // x, for a frequency in Hz in the frame of the gas.
  AMPLUX_INLINE double offset(double frequency) const {
    return (frequency * (1 / kLymanAlphaFrequency) - 1) * inverse_width;
  }
};

// The hydrogen as kernels read it.
struct HydrogenView {
  const HydrogenCell* cells = nullptr;  // null without hydrogen
  double metres = 0;                    // in the local unit of length
  double recoil = 0;                    // kLymanAlphaRecoil, or 0 without recoil
  VoigtView voigt{};
  AtomSampler atoms{};

  AMPLUX_INLINE bool is_in(std::int32_t cell) const {
    return cells != nullptr && cells[cell].density > 0;
  }
  // The scattering coefficient per local unit of length, at the line centre and for a = 0.
  AMPLUX_INLINE double strength(std::int32_t cell) const {
    return kCrossSectionByWidth * metres * cells[cell].density * cells[cell].inverse_width;
  }
  // The mean scattering coefficient over a range of frequency, in Hz in the frame of the gas.
  AMPLUX_INLINE double scattering(std::int32_t cell, double from, double to) const {
    if (!is_in(cell)) return 0;
    const HydrogenCell gas = cells[cell];
    return strength(cell) * voigt.mean(gas.damping(), gas.offset(from), gas.offset(to));
  }
};

// The neutral hydrogen of the whole grid, and the tables of its line.
class Hydrogen {
 public:
  // Copies a user's arrays, and refuses the first bad cell. Collective.
  Hydrogen(const Partition& partition, const Array& density, const Array& temperature,
           const std::optional<Array>& turbulence, bool recoil, int threads);

  HydrogenView view(double metres) const;
  // The least Doppler width over c; infinite without atoms.
  double narrowest() const { return narrowest_; }

 private:
  NodeBuffer<HydrogenCell> cells_;
  NodeBuffer<VoigtView::Node> voigt_;
  NodeBuffer<AtomSampler::Row> sampler_rows_;
  NodeBuffer<AliasEntry> sampler_bins_;
  bool recoil_;
  double narrowest_ = kInfinity;
};

}  // namespace amplux
