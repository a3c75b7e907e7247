// The grey medium: absorption, scattering and asymmetry by cell, the same at every wavelength.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/portability.hpp"
#include "comm/partition.hpp"
#include "exec/array.hpp"

namespace amplux {

enum class PhaseFunction { kHenyeyGreenstein, kIsotropic, kTwoStream, kRayleigh };

// Absorption and scattering coefficients, per local unit of length. Negative absorption is gain.
// They lie side by side, so that a ray reads both from one cache line.
struct Opacity {
  float absorption, scattering;
};

// A Medium as kernels read it. The phase function is that of Henyey and Greenstein unless a flag
// says otherwise.
struct MediumView {
  const Opacity* opacity;  // by cell
  const float* asymmetry;  // by cell; null if common_asymmetry serves every cell
  float common_asymmetry;
  bool two_stream;
  bool rayleigh = false;

  AMPLUX_INLINE float asymmetry_at(std::int32_t cell) const {
    return asymmetry == nullptr ? common_asymmetry : asymmetry[cell];
  }
};

// Properties that at least one cell of a medium has, as bits. They decide which life cycles are
// valid.
enum class Trait : std::uint32_t {
  kScattering = 1U << 0U,
  kGain = 1U << 1U,        // negative absorption
  kStrongGain = 1U << 2U,  // gain above a quarter of the cell's scattering
  kNegativeExtinction = 1U << 3U,
  kNoCollisions = 1U << 4U,  // negative extinction, or scattering with no extinction
  kLoss = 1U << 5U,          // positive absorption
  kThick = 1U << 6U,         // scattering above kThickScattering
};

// With less scattering than this per local unit of length, a grid has no room for a jump of the
// random walk.
inline constexpr float kThickScattering = 14;

// Optical depths across the grid must fit in a float.
inline constexpr float kLargestOpacity = 1e30F;
// The largest float below 1: at |g| = 1 the Henyey-Greenstein function is singular.
inline constexpr float kLargestAsymmetry = 1 - 0x1p-24F;

constexpr std::uint32_t bit_if(bool condition, Trait trait) {
  return condition ? static_cast<std::uint32_t>(trait) : 0U;
}

constexpr bool has_trait(std::uint32_t traits, Trait trait) {
  return (traits & bit_if(true, trait)) != 0;
}

// The traits of one cell, without a branch.
inline std::uint32_t traits_of(float absorption, float scattering) {
  const float extinction = absorption + scattering;
  return bit_if(scattering > 0, Trait::kScattering) | bit_if(absorption < 0, Trait::kGain) |
         bit_if(absorption > 0, Trait::kLoss) |
         bit_if(scattering > kThickScattering, Trait::kThick) |
         bit_if(-4 * absorption > scattering, Trait::kStrongGain) |
         bit_if(extinction < 0, Trait::kNegativeExtinction) |
         (bit_if(extinction <= 0, Trait::kNoCollisions) &
          bit_if(absorption < 0, Trait::kNoCollisions));
}

// The grey medium of the whole grid. The ranks of a node share one copy, so every member function
// that makes an array is collective.
class Medium {
 public:
  // Empty space. `unit` is the local unit of length, in the unit that the user's coefficients are
  // per.
  Medium(Partition partition, double unit, int threads);
  // Copies a user's arrays, and refuses the first bad cell. With a density, the two coefficients
  // are per unit mass.
  Medium(Partition partition, double unit, const Array& absorption, const Array& scattering,
         const std::optional<Array>& asymmetry, PhaseFunction phase_function, int threads,
         const std::optional<Array>& density = std::nullopt);

  // The same medium with every negative absorption multiplied by `factor`.
  Medium with_gain_times(double factor) const;
  // As above, with a factor from 0 to 1 for each of this rank's cells.
  Medium with_gain_times(const std::vector<double>& factors) const;

  // Absorption plus scattering, by cell.
  NodeBuffer<float> extinction(int threads) const;

  MediumView view() const;
  const Opacity& opacity(std::int64_t cell) const { return opacity_[cell]; }
  // The mean cosine of scattering.
  float asymmetry(std::int64_t cell) const {
    return asymmetry_.size() > 0 ? asymmetry_[cell] : common_asymmetry_;
  }
  // The traits of all cells together; 0 for empty space.
  std::uint32_t traits() const { return traits_; }
  bool has(Trait trait) const { return has_trait(traits_, trait); }
  // The index and opacities of the first cell with a trait that the medium has, for a message.
  std::string first_cell_with(Trait trait) const;

 private:
  void copy_opacities(const Array& absorption, const Array& scattering,
                      const std::optional<Array>& density, int threads);
  void copy_asymmetry(const std::optional<Array>& asymmetry, int threads);

  Partition partition_;
  double unit_;
  NodeBuffer<Opacity> opacity_;
  NodeBuffer<float> asymmetry_;
  float common_asymmetry_ = 0;
  PhaseFunction phase_function_ = PhaseFunction::kIsotropic;
  std::uint32_t traits_ = 0;
};

}  // namespace amplux
