// The lines of molecules as kernels see them. Each has a Gaussian profile, the same in absorption
// and in emission. Frequencies are those in the frame of the gas.
#pragma once

#include <cstdint>

#include "base/assert.hpp"
#include "base/constants.hpp"
#include "base/random.hpp"
#include "medium/line_profile.hpp"

namespace amplux {

// The absorption coefficient, and the emissivity in W / (m^2 sr Hz), both per local unit of length.
struct LineOptics {
  double absorption, emission;
};

// One radiative transition of one kind of molecule.
struct LineView {
  double frequency;           // at the line centre, in Hz
  double strength;            // lambda^3 A / (8 pi), times the metres in the local unit of length
  double ratio;               // g_u / g_l
  std::int32_t upper, lower;  // energy levels
  std::int64_t levels;        // their number in the molecule
  const double *density, *width, *populations;  // as MolecularGas has them

  // strength (n_l g_u / g_l - n_u) and strength n_u: the absorption and the emission per local unit
  // of length, integrated over the profile in m/s. The emission is in photons per mode.
  AMPLUX_INLINE double absorption(std::int64_t cell) const {
    const double* const shares = populations + cell * levels;
    return strength * density[cell] * (ratio * shares[lower] - shares[upper]);
  }
  AMPLUX_INLINE double emission(std::int64_t cell) const {
    return strength * density[cell] * populations[cell * levels + upper];
  }
  // 2 h nu^3 / c^2, the intensity of one photon per mode, in W / (m^2 sr Hz).
  AMPLUX_INLINE double per_photon() const {
    return 2 * kPlanck / (kLightSpeed * kLightSpeed) * frequency * frequency * frequency;
  }
  // The spontaneous emission per steradian, in W / m^2 per local unit of length.
  AMPLUX_INLINE double power(std::int64_t cell) const {
    return emission(cell) * per_photon() * (frequency / kLightSpeed);
  }

  // The offset of a frequency from the line centre, in m/s; positive for a higher frequency.
  AMPLUX_INLINE double offset(double at) const {
    return (at - frequency) * (kLightSpeed / frequency);
  }
  // The mean of the normalised profile between two offsets, per m/s. It is 0 in a cell without the
  // molecule.
  AMPLUX_INLINE double profile(std::int64_t cell, double from, double to) const {
    if (density[cell] == 0) return 0;
    const double per_width = 1 / width[cell];
    return mean_gaussian(from * per_width, to * per_width) * per_width * (1 / kRootPi);
  }
};

// The lines of all kinds of molecule together.
struct MolecularView {
  const LineView* lines = nullptr;  // by rising frequency
  std::int32_t count = 0;
  double reach = 0;  // the largest relative offset in frequency at which any profile is not 0

  // Calls visit(index, mean profile) for each line that reaches into a range of frequency, which
  // may rise, fall or have no width.
  template <class Visit>
  AMPLUX_INLINE void for_each_line(std::int32_t cell, double from, double to,
                                   const Visit& visit) const {
    const double last = max(from, to) / (1 - reach);
    for (std::int32_t i = first_near(min(from, to)); i < count; ++i) {
      const LineView& line = lines[i];
      if (line.frequency > last) break;
      const double profile = line.profile(cell, line.offset(from), line.offset(to));
      if (profile != 0) visit(i, profile);
    }
  }

  // The mean absorption and emissivity over such a range.
  AMPLUX_INLINE LineOptics mean(std::int32_t cell, double from, double to) const {
    LineOptics sum{0, 0};
    for_each_line(cell, from, to, [&](std::int32_t i, double profile) {
      sum.absorption += profile * lines[i].absorption(cell);
      sum.emission += profile * lines[i].emission(cell) * lines[i].per_photon();
    });
    return sum;
  }

  // The largest step in frequency from `at`, up or down, over which the absorption and the
  // emissivity are smooth: a quarter of a Doppler width within a line, and else the gap to the next
  // line. It may be infinite.
  AMPLUX_INLINE double smooth_step(std::int32_t cell, double at, bool rising) const {
    double step = kInfinity;
    const std::int32_t sense = rising ? 1 : -1;
    const std::int32_t first = rising ? first_near(at) : first_from(at / (1 - reach)) - 1;
    for (std::int32_t i = first; i >= 0 && i < count; i += sense) {
      const LineView& line = lines[i];
      const double ahead = sense * (line.frequency - at);
      if (ahead - reach * line.frequency > step) break;
      if (line.density[cell] == 0) continue;
      const double width = line.frequency * line.width[cell] / kLightSpeed;
      if (ahead < -kGaussianReach * width) continue;
      step = min(step, max(ahead - kGaussianReach * width, 0.25 * width));
    }
    return step;
  }

  // The sum of LineView::power() over all lines. Times 4 pi, the cell's volume in the local unit
  // and the square of that unit in metres, it is the cell's luminosity.
  AMPLUX_INLINE double power(std::int64_t cell) const {
    double sum = 0;
    for (std::int32_t i = 0; i < count; ++i) sum += lines[i].power(cell);
    return sum;
  }

  // Draws a frequency from the spontaneous emission of a cell, which must have some. The light of
  // thick gas is in the wings of its lines. So `wing_share` of the draws are spread evenly over the
  // profile, and `weight` is corrected for that.
  AMPLUX_INLINE double draw_frequency(std::int32_t cell, double wing_share, double& weight,
                                      std::uint64_t& random) const {
    constexpr double kWings = 4.5;  // in Doppler widths; the profile has fallen by 2e-9 there
    AMPLUX_EXPECT(count > 0);
    double left = next_uniform(random) * power(cell);
    const LineView* line = lines;
    for (std::int32_t i = 0; i < count && left > 0; ++i) {
      const double share = lines[i].power(cell);
      if (share > 0) line = lines + i;
      left -= share;
    }
    const double radius = std::sqrt(-std::log(next_uniform(random)));
    double x = radius * on_unit_circle(static_cast<float>(next_uniform(random))).cos;
    if (wing_share > 0) {
      if (next_uniform(random) <= wing_share) x = kWings * (2 * next_uniform(random) - 1);
      const double even = std::fabs(x) <= kWings ? kRootPi * std::exp(x * x) / (2 * kWings) : 0;
      weight /= 1 + wing_share * (even - 1);
    }
    return line->frequency * (1 + x * line->width[cell] / kLightSpeed);
  }

  // The absorption coefficient and the frequency at the centre of the line with the most gain. Both
  // are 0 if no line has gain.
  struct Peak {
    double absorption, frequency;
  };
  AMPLUX_INLINE Peak most_amplifying(std::int64_t cell) const {
    Peak peak{0, 0};
    for (std::int32_t i = 0; i < count; ++i) {
      const double absorption = lines[i].absorption(cell) * lines[i].profile(cell, 0, 0);
      if (absorption < peak.absorption) peak = {absorption, lines[i].frequency};
    }
    return peak;
  }

  // The absorption at the centre of the line that absorbs most in a cell; 0 if none does.
  AMPLUX_INLINE double most_absorption(std::int64_t cell) const {
    double most = 0;
    for (std::int32_t i = 0; i < count; ++i)
      most = max(most, lines[i].absorption(cell) * lines[i].profile(cell, 0, 0));
    return most;
  }

 private:
  // The first line whose profile may reach up to the frequency `at`.
  AMPLUX_INLINE std::int32_t first_near(double at) const { return first_from(at / (1 + reach)); }

  // The first line whose centre is not below `frequency`, by bisection.
  AMPLUX_INLINE std::int32_t first_from(double frequency) const {
    std::int32_t first = 0;
    for (std::int32_t end = count; first < end;) {
      const std::int32_t middle = (first + end) / 2;
      if (lines[middle].frequency < frequency) {
        first = middle + 1;
      } else {
        end = middle;
      }
    }
    return first;
  }
};

}  // namespace amplux
