#include "medium/dust/dust_cloud.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/math.hpp"

namespace amplux {
namespace {

// Within a wavelength group, ln(opacity) changes by at most kMostLogChange, unless that would cut
// one interval of the dust's table into more than kMostGroupsPerInterval groups.
constexpr double kMostLogChange = 0.03;
constexpr double kMostGroupsPerInterval = 32;

double groups_between(double a, double b) {
  if (a == b) return 1;
  return a * b > 0 ? std::min(std::fabs(std::log(a / b)) / kMostLogChange, kMostGroupsPerInterval)
                   : kMostGroupsPerInterval;
}

}  // namespace

Grains::Grains(std::shared_ptr<const Dust> dust) : dust_(std::move(dust)) {
  const auto angles = static_cast<std::int64_t>(dust_->angles.size());
  if (angles == 0) return;
  const char* const label = "the Mueller matrix of dust";
  elements_ = Buffer<Mueller>(label, dust_->matrix);
  versines_ = Buffer<float>(label, angles);
  std::transform(dust_->angles.begin(), dust_->angles.end(), versines_.begin(), versine);
  const std::int64_t intervals = angles - 1;
  columns_ = Buffer<AngleColumn>(label, elements_.size() / angles * intervals);
  std::vector<double> shares(static_cast<std::size_t>(intervals));
  std::vector<float> slopes(shares.size());
  std::vector<AliasEntry> entries(shares.size());
  for (std::int64_t row = 0; row < elements_.size() / angles; ++row) {
    for (std::int64_t i = 0; i < intervals; ++i) {
      const double near = elements_[row * angles + i].s11;
      const double far = elements_[row * angles + i + 1].s11;
      shares[i] = (near + far) * (versines_[i + 1] - versines_[i]);
      slopes[i] = near + far > 0 ? static_cast<float>((far - near) / (near + far)) : 0.0F;
    }
    fill_alias_entries(shares, entries.data());
    for (std::int64_t i = 0; i < intervals; ++i) {
      columns_[row * intervals + i] = {entries[i], slopes[i], slopes[entries[i].alias]};
    }
  }
}

MatrixView Grains::matrix() const {
  return {versines_.data(), elements_.data(), columns_.data(),
          static_cast<std::int32_t>(versines_.size())};
}

GroupOptics Grains::optics_at(double wavelength) const {
  const double inside = clamp(wavelength, dust_->wavelengths.front(), dust_->wavelengths.back());
  const DustOpacity opacity = dust_->at(inside);
  const auto [row, beyond] = dust_->interval_of(inside);
  return {static_cast<float>(opacity.absorption), static_cast<float>(opacity.scattering),
          clamp(static_cast<float>(opacity.asymmetry), -kLargestAsymmetry, kLargestAsymmetry), row,
          static_cast<float>(beyond)};
}

std::vector<double> Grains::breaks() const {
  const std::vector<double>& table = dust_->wavelengths;
  std::vector<double> all = table;
  for (std::size_t row = 0; row + 1 < table.size(); ++row) {
    const DustOpacity a = dust_->opacities[row];
    const DustOpacity b = dust_->opacities[row + 1];
    const double groups = std::ceil(
        std::max(groups_between(a.absorption, b.absorption),
                 groups_between(a.absorption + a.scattering, b.absorption + b.scattering)));
    for (int group = 1; group < groups; ++group) {
      all.push_back(table[row] * std::pow(table[row + 1] / table[row], group / groups));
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
  relative_density = partition.ranks().build<float>(
      "the density of dust", given.size(), [&](float* out, Range cells) {
        for_each_in("amplux::set_dust", cells, threads, [&](Range part) {
          for (std::int64_t cell = part.begin; cell < part.end; ++cell) {
            out[cell] = given[cell] > 0 ? static_cast<float>(given[cell] / densest) : 0.0F;
          }
        });
      });
}

}  // namespace amplux
