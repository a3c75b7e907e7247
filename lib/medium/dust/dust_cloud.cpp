#include "medium/dust/dust_cloud.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "base/math.hpp"

namespace amplux {
namespace {

// An opacity changes by at most this, in its logarithm, within a group, unless that would cut one
// step of a table into more pieces than this.
constexpr double kMostChange = 0.03;
constexpr double kMostPieces = 32;

double pieces_between(double a, double b) {
  if (a == b) return 1;
  return a * b > 0 ? std::min(std::fabs(std::log(a / b)) / kMostChange, kMostPieces) : kMostPieces;
}

}  // namespace

Grains::Grains(std::shared_ptr<const Dust> dust) : dust_(std::move(dust)) {
  const auto angles = static_cast<std::int64_t>(dust_->angles.size());
  if (angles == 0) return;
  const char* const label = "the Mueller matrix of dust";
  elements_ = Buffer<Mueller>(label, dust_->matrix);
  turns_ = Buffer<float>(label, angles);
  for (std::int64_t i = 0; i < angles; ++i) {
    turns_[i] = static_cast<float>(2 * std::pow(std::sin(0.5 * dust_->angles[i]), 2));
  }
  const std::int64_t intervals = angles - 1;
  columns_ = Buffer<AngleColumn>(label, elements_.size() / angles * intervals);
  std::vector<double> shares(static_cast<std::size_t>(intervals));
  std::vector<float> slopes(shares.size());
  std::vector<AliasEntry> entries(shares.size());
  for (std::int64_t row = 0; row < elements_.size() / angles; ++row) {
    for (std::int64_t i = 0; i < intervals; ++i) {
      const double near = elements_[row * angles + i].s11;
      const double far = elements_[row * angles + i + 1].s11;
      shares[i] = (near + far) * (turns_[i + 1] - turns_[i]);
      slopes[i] = near + far > 0 ? static_cast<float>((far - near) / (near + far)) : 0.0F;
    }
    fill_alias_entries(shares, entries.data());
    for (std::int64_t i = 0; i < intervals; ++i) {
      columns_[row * intervals + i] = {entries[i], slopes[i], slopes[entries[i].alias]};
    }
  }
}

MatrixView Grains::matrix() const {
  return {turns_.data(), elements_.data(), columns_.data(),
          static_cast<std::int32_t>(turns_.size())};
}

GroupOptics Grains::optics_at(double wavelength) const {
  const std::vector<double>& table = dust_->wavelengths;
  const double inside = clamp(wavelength, table.front(), table.back());
  const DustOpacity opacity = dust_->at(inside);
  const auto row = std::upper_bound(table.begin(), table.end() - 1, inside) - table.begin() - 1;
  const double beyond = std::log(inside / table[row]) / std::log(table[row + 1] / table[row]);
  return {static_cast<float>(opacity.absorption), static_cast<float>(opacity.scattering),
          clamp(static_cast<float>(opacity.asymmetry), -kLargestAsymmetry, kLargestAsymmetry),
          static_cast<std::int32_t>(row), static_cast<float>(beyond)};
}

std::vector<double> Grains::breaks() const {
  const std::vector<double>& table = dust_->wavelengths;
  std::vector<double> all = table;
  for (std::size_t row = 0; row + 1 < table.size(); ++row) {
    const DustOpacity a = dust_->opacities[row];
    const DustOpacity b = dust_->opacities[row + 1];
    const double pieces = std::ceil(
        std::max(pieces_between(a.absorption, b.absorption),
                 pieces_between(a.absorption + a.scattering, b.absorption + b.scattering)));
    for (int piece = 1; piece < pieces; ++piece) {
      all.push_back(table[row] * std::pow(table[row + 1] / table[row], piece / pieces));
    }
  }
  return all;
}

Digest Grains::digest() const {
  return Digest()
      .add(dust_->phase_function)
      .add_items(dust_->wavelengths.data(), dust_->wavelengths.size())
      .add_items(dust_->opacities.data(), dust_->opacities.size())
      .add_items(dust_->angles.data(), dust_->angles.size())
      .add_items(dust_->matrix.data(), dust_->matrix.size());
}

DustCloud::DustCloud(std::shared_ptr<const Grains> of, const Partition& partition,
                     const Array& density, int threads)
    : grains(std::move(of)) {
  const NodeBuffer<double> given =
      partition.gather_amounts("the density of dust", density, threads);
  densest = *std::max_element(given.data(), given.data() + given.size());
  by_densest = partition.ranks().build<float>(
      "the density of dust", given.size(), [&](float* out, Range cells) {
        for_each_in("amplux::set_dust", cells, threads, [&](Range part) {
          for (std::int64_t cell = part.begin; cell < part.end; ++cell) {
            out[cell] = given[cell] > 0 ? static_cast<float>(given[cell] / densest) : 0.0F;
          }
        });
      });
}

}  // namespace amplux
