#include "medium/medium.hpp"

#include <atomic>
#include <cmath>
#include <utility>

#include "base/assert.hpp"
#include "medium/input_checks.hpp"

namespace amplux {
namespace {

// A bit beside those of Trait, which marks invalid input.
constexpr std::uint32_t kBadCell = 1U << 31U;

inline std::uint32_t bad_unless(bool good) { return good ? 0U : kBadCell; }
inline bool is_in_range(float opacity) { return std::fabs(opacity) <= kLargestOpacity; }

// Stores a row of opacities in the local unit of length, and returns their traits. It has no
// branch, so that it is vectorised.
std::uint32_t store_row(const double* absorption, const double* scattering, double unit,
                        std::int64_t count, Opacity* out) {
  std::uint32_t traits = 0;
  for (std::int64_t i = 0; i < count; ++i) {
    const auto a = static_cast<float>(absorption[i] * unit);
    const auto s = static_cast<float>(scattering[i] * unit);
    // Scaled up, so that a negative value that underflows in a float is still refused.
    const auto sign = static_cast<float>(scattering[i] * 1e300);
    out[i].absorption = a;
    out[i].scattering = s;
    traits |= traits_of(a, s) | bad_unless(is_in_range(a)) | bad_unless(is_in_range(s)) |
              bad_unless(sign >= 0);
  }
  return traits;
}

// Stores a row of asymmetries, and returns whether all are less than `bound` in size.
bool store_asymmetry(const double* g, double bound, std::int64_t count, float* out) {
  std::uint32_t bad = 0;
  for (std::int64_t i = 0; i < count; ++i) {
    out[i] = clamp(static_cast<float>(g[i]), -kLargestAsymmetry, kLargestAsymmetry);
    bad |= bad_unless(static_cast<float>(std::fabs(g[i]) < bound ? 1.0 : 0.0) > 0);
  }
  return bad == 0;
}

// Multiplies a tile of opacities per unit mass by its densities. An invalid factor gives NaN, even
// if the other is 0.
void multiply_by_density(const Tile& tile, const Tile::Values& density, bool may_be_negative,
                         Tile::Values& values) {
  const double least = may_be_negative ? -kInfinity : 0;
  for (std::int64_t row = 0; row < tile.rows; ++row) {
    for (std::int64_t i = 0; i < tile.columns; ++i) {
      const bool good = std::min(density[row][i], values[row][i] - least) >= 0;
      values[row][i] = good ? values[row][i] * density[row][i] : std::nan("");
    }
  }
}

void refuse_first_bad_number(const Partition& partition, const Array& array,
                             const Allowed& allowed) {
  for (std::int64_t i = 0; i < partition.own().size(); ++i) {
    if (partition.uses(i) && !allowed.holds(array.at(i)))
      array.refuse_element(i, allowed.description);
  }
}

void refuse_first_bad_opacity(const Partition& partition, const Array& array,
                              const std::optional<Array>& density, double unit,
                              const Allowed& allowed) {
  refuse_first_bad_number(partition, array, allowed);
  for (std::int64_t i = 0; i < partition.own().size(); ++i) {
    const double mass = density ? density->at(i) : 1;
    if (!partition.uses(i) || is_in_range(static_cast<float>(array.at(i) * mass * unit))) continue;
    array.refuse_element(
        i,
        text("at most ", kLargestOpacity / unit / mass, " in a grid this size",
             density ? text(", where density", index_text(density->shape, i), " is ", mass) : ""));
  }
}

// Multiplies the absorption by `factor` if it is negative.
Opacity gain_times(Opacity o, double factor) {
  return {static_cast<float>(o.absorption * (o.absorption < 0 ? factor : 1)), o.scattering};
}

}  // namespace

Medium::Medium(Partition partition, double unit, int threads)
    : partition_(std::move(partition)),
      unit_(unit),
      opacity_(partition_.ranks().zeros<Opacity>("the medium", partition_.cells(), threads)) {}

Medium::Medium(Partition partition, double unit, const Array& absorption, const Array& scattering,
               const std::optional<Array>& asymmetry, PhaseFunction phase_function, int threads,
               const std::optional<Array>& density)
    : partition_(std::move(partition)), unit_(unit), phase_function_(phase_function) {
  partition_.ranks().require_same({{"phase_function", text(static_cast<int>(phase_function))}});
  copy_opacities(absorption, scattering, density, threads);
  copy_asymmetry(asymmetry, threads);
}

void Medium::copy_opacities(const Array& absorption, const Array& scattering,
                            const std::optional<Array>& density, int threads) {
  const Array all_density = density ? density->filling(partition_.shape()) : Array{};
  const Array all_absorption = absorption.filling(partition_.shape());
  const Array all_scattering = scattering.filling(partition_.shape());
  std::atomic<std::uint32_t> traits{0};
  opacity_ = partition_.gather<Opacity>("the medium", [&](Opacity* out) {
    for_each_tile("amplux::set_medium", partition_.shape(), threads, [&](const Tile& tile) {
      Tile::Values a;
      Tile::Values s;
      partition_.load(tile, all_absorption, a);
      partition_.load(tile, all_scattering, s);
      if (density) {
        Tile::Values mass;
        partition_.load(tile, all_density, mass);
        multiply_by_density(tile, mass, true, a);
        multiply_by_density(tile, mass, false, s);
      }
      std::uint32_t found = 0;
      for (std::int64_t row = 0; row < tile.rows; ++row) {
        found |= store_row(a[row].data(), s[row].data(), unit_, tile.columns, out + tile.flat(row));
      }
      if ((found & ~traits.load(std::memory_order_relaxed)) != 0) traits |= found;
    });
    if ((traits & kBadCell) == 0) return;
    if (density) refuse_first_bad_number(partition_, *density, kNotNegative);
    refuse_first_bad_opacity(partition_, absorption, density, unit_, kAnyFinite);
    refuse_first_bad_opacity(partition_, scattering, density, unit_, kNotNegative);
    refuse("absorption or scattering changed while it was being copied");
  });
  traits_ = partition_.ranks().any_bits(traits);
}

void Medium::copy_asymmetry(const std::optional<Array>& asymmetry, int threads) {
  double zero = 0;
  const Array given = asymmetry.value_or(Array{"", reinterpret_cast<char*>(&zero), false, {}, {}});
  const Array all = given.filling(partition_.shape());
  const bool any_value = phase_function_ == PhaseFunction::kHenyeyGreenstein;
  const double bound = any_value ? 1 : 1e-300;
  const auto check = [&](std::int64_t i) {
    if (std::fabs(given.at(i)) < bound) return;
    given.refuse_element(i, any_value ? "a number above -1 and below 1"
                                      : "0, since only Henyey-Greenstein scattering has one");
  };
  if (given.shape.empty()) {
    check(0);
    const double g = given.at(0);
    store_asymmetry(&g, bound, 1, &common_asymmetry_);
  }
  // One value serves all cells only if every rank gave the same scalar.
  const Communicator& ranks = partition_.ranks();
  if (!ranks.any(!given.shape.empty()) && ranks.all_same(Digest().add(common_asymmetry_).value())) {
    return;
  }
  asymmetry_ = partition_.gather<float>("the medium's asymmetry", [&](float* out) {
    std::atomic<bool> good{true};
    for_each_tile("amplux::set_asymmetry", partition_.shape(), threads, [&](const Tile& tile) {
      Tile::Values g;
      partition_.load(tile, all, g);
      for (std::int64_t row = 0; row < tile.rows; ++row) {
        if (!store_asymmetry(g[row].data(), bound, tile.columns, out + tile.flat(row)))
          good = false;
      }
    });
    for (std::int64_t i = 0; !good && i < partition_.own().size(); ++i) {
      if (partition_.uses(i)) check(i);
    }
  });
}

Medium Medium::with_gain_times(double factor) const {
  Medium scaled = *this;
  std::uint32_t traits = 0;
  const auto fill = [&](Opacity* out, Range cells) {
    for (std::int64_t cell = cells.begin; cell < cells.end; ++cell) {
      out[cell] = gain_times(opacity_[cell], factor);
      traits |= traits_of(out[cell].absorption, out[cell].scattering);
      if (is_in_range(out[cell].absorption)) continue;
      throw Error(ErrorCode::kRange,
                  text("the gain times ", factor, " is beyond the medium's range"));
    }
  };
  scaled.opacity_ = partition_.ranks().build<Opacity>("the medium", opacity_.size(), fill);
  scaled.traits_ = partition_.ranks().any_bits(traits);
  return scaled;
}

Medium Medium::with_gain_times(const std::vector<double>& factors) const {
  AMPLUX_EXPECT(static_cast<std::int64_t>(factors.size()) == partition_.own().size());
  Medium scaled = *this;
  std::uint32_t traits = 0;
  scaled.opacity_ = partition_.gather<Opacity>("the medium", [&](Opacity* out) {
    for (std::int64_t i = 0; i < partition_.own().size(); ++i) {
      out[i] = gain_times(opacity_[partition_.own().begin + i], factors[i]);
      traits |= traits_of(out[i].absorption, out[i].scattering);
    }
  });
  scaled.traits_ = partition_.ranks().any_bits(traits);
  return scaled;
}

NodeBuffer<float> Medium::extinction(int threads) const {
  return partition_.ranks().build<float>(
      "the extinction", opacity_.size(), [&](float* all, Range cells) {
        for_each_in("amplux::extinction", cells, threads, [&](Range part) {
          const Opacity* const opacity = opacity_.data();
          for (std::int64_t i = part.begin; i < part.end; ++i)
            all[i] = opacity[i].scattering + opacity[i].absorption;
        });
      });
}

MediumView Medium::view() const {
  return {opacity_.data(), asymmetry_.data(), common_asymmetry_,
          phase_function_ == PhaseFunction::kTwoStream,
          phase_function_ == PhaseFunction::kRayleigh};
}

std::string Medium::first_cell_with(Trait trait) const {
  for (std::int64_t cell = 0; cell < opacity_.size(); ++cell) {
    const Opacity& o = opacity_[cell];
    if (has_trait(traits_of(o.absorption, o.scattering), trait)) {
      return text("cell ", partition_.name_of(cell), " has absorption ", o.absorption / unit_,
                  " and scattering ", o.scattering / unit_);
    }
  }
  return "no cell";
}

}  // namespace amplux
