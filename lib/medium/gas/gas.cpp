// Copies hydrogen and electrons from a user's arrays, and makes their tables.
#include "medium/gas/gas.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "exec/chunks.hpp"

namespace amplux {
namespace {

// In K. The damping parameter is 0.15 there, and the error of the Voigt function 0.03%.
constexpr double kColdestHydrogen = 0.1;
constexpr double kHottestElectrons = 10;  // k T / (m c^2)

// A user's cell array of numbers that are not negative and fit in a float. A missing one is all 0.
class CellValues {
 public:
  CellValues(const char* label, const Partition& partition, const std::optional<Array>& array,
             int threads)
      : array_(array), first_(partition.own().begin) {
    partition.ranks().require_same({{label, array ? "given" : "null"}});
    if (array) values_ = partition.gather_amounts(label, *array, threads);
  }

  // Element i of this rank's arrays.
  double operator[](std::int64_t i) const {
    const double value = array_ ? values_[first_ + i] : 0;
    if (value > 1e38) refuse(i, "at most 1e38");
    return value;
  }
  void refuse(std::int64_t i, const std::string& expected) const {
    if (array_) array_->refuse_element(i, expected);
  }

 private:
  std::optional<Array> array_;
  std::int64_t first_;
  NodeBuffer<double> values_;
};

// One row of ElectronView::table: the thermal mean of the relative flux times the cross-section,
// over the cross-section at rest. An electron of rapidity eta sees the photon's energy multiplied
// by exp(y), with y from -eta to eta.
void fill_cross_sections(double theta, float* row) {
  constexpr int kSpeeds = 20;
  constexpr int kAngles = 24;
  constexpr double kFastestRoot = 5.5;  // the largest sqrt(kinetic energy / theta)
  std::vector<double> shifts;
  std::vector<double> weights;
  for (int i = 0; i < kSpeeds; ++i) {
    const double root = (i + 0.5) * kFastestRoot / kSpeeds;
    const double rapidity = std::acosh(1 + theta * root * root);
    for (int j = 0; j < kAngles; ++j) {
      // Two-point Gauss quadrature in each of kAngles / 2 intervals of y.
      const double part = j - j % 2 + 1 + (j % 2 == 0 ? -1 : 1) / std::sqrt(3.0);
      shifts.push_back(std::exp(rapidity * (2 * part / kAngles - 1)));
      weights.push_back(root * std::exp(-root * root) * rapidity * shifts.back() * shifts.back());
    }
  }
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (int column = 0; column < ElectronView::kColumns; ++column) {
    const double e = ElectronView::kLeastEnergy * std::exp(column / ElectronView::kColumnsPerLog);
    double sum = 0;
    for (std::size_t i = 0; i < shifts.size(); ++i)
      sum += weights[i] * klein_nishina(e * shifts[i]);
    row[column] = total > 0 ? static_cast<float>(sum / total / klein_nishina(e)) : 1.0F;
  }
}

// The tables of an AtomSampler. The share of a bin is its bound on e^(-u^2) times the integral of
// 1 / d^2 across it.
void fill_atom_sampler(AtomSampler::Row* rows, AliasEntry* bins) {
  constexpr double kStep = AtomSampler::kStep;
  for (int row = 0; row < AtomSampler::kRows; ++row) {
    std::vector<double> shares;
    for (int bin = -AtomSampler::kBelow; bin < AtomSampler::kBins - AtomSampler::kBelow; ++bin) {
      const double bound =
          std::exp(-AtomSampler::least_square(row, bin * kStep, (bin + 1) * kStep));
      shares.push_back(bin == -1 || bin == 0 ? 0 : bound / (kStep * bin * (bin + 1)));
    }
    rows[row] = {std::exp(-AtomSampler::least_square(row, -kStep, kStep)),
                 std::accumulate(shares.begin(), shares.end(), 0.0)};
    fill_alias_entries(shares, &bins[std::int64_t{row} * AtomSampler::kBins]);
  }
}

}  // namespace

Hydrogen::Hydrogen(const Partition& partition, const Array& density, const Array& temperature,
                   const std::optional<Array>& turbulence, bool recoil, int threads)
    : voigt_(voigt_nodes()),
      sampler_rows_(Buffer<AtomSampler::Row>("the velocities of atoms", AtomSampler::kRows)),
      sampler_bins_(
          Buffer<AliasEntry>("the velocities of atoms", sampler_rows_.size() * AtomSampler::kBins)),
      recoil_(recoil) {
  fill_atom_sampler(sampler_rows_.data(), sampler_bins_.data());
  partition.ranks().require_same({{"recoil", text(recoil)}});
  const CellValues atoms("the density of hydrogen", partition, density, threads);
  const CellValues kelvin("the temperature of hydrogen", partition, temperature, threads);
  const CellValues turbulent("the turbulence of hydrogen", partition, turbulence, threads);
  cells_ = partition.gather<HydrogenCell>("the hydrogen", [&](HydrogenCell* out) {
    for (std::int64_t i = 0; i < partition.own().size(); ++i) {
      out[i] = {};
      if (atoms[i] == 0) continue;
      if (kelvin[i] < kColdestHydrogen) {
        kelvin.refuse(i, text("at least ", kColdestHydrogen, " K where there are atoms"));
      }
      const double thermal = std::sqrt(2 * kBoltzmann * kelvin[i] / kHydrogenMass);
      const double width = std::hypot(thermal, turbulent[i]) / kLightSpeed;
      if (width >= 0.1 * kMaxSpeed) {
        (thermal > turbulent[i] ? kelvin : turbulent)
            .refuse(i, text("a Doppler width below ", 0.1 * kMaxSpeed, " of the speed of light"));
      }
      out[i] = {static_cast<float>(atoms[i]), static_cast<float>(1 / width)};
    }
  });
  for (std::int64_t cell = 0; cell < cells_.size(); ++cell) {
    if (cells_[cell].density > 0)
      narrowest_ = std::min(narrowest_, 1.0 / cells_[cell].inverse_width);
  }
}

HydrogenView Hydrogen::view(double metres) const {
  const AtomSampler atoms{sampler_rows_.data(), sampler_bins_.data()};
  return {cells_.data(), metres, recoil_ ? kLymanAlphaRecoil : 0, {voigt_.data()}, atoms};
}

Electrons::Electrons(const Partition& partition, const Array& density,
                     const std::optional<Array>& temperature, int threads) {
  const CellValues electrons("the density of electrons", partition, density, threads);
  const CellValues kelvin("the temperature of electrons", partition, temperature, threads);
  cells_ = partition.gather<ElectronCell>("the electrons", [&](ElectronCell* out) {
    for (std::int64_t i = 0; i < partition.own().size(); ++i) {
      const double theta = electrons[i] > 0 ? kBoltzmann * kelvin[i] / kElectronEnergy : 0;
      if (theta > kHottestElectrons) {
        kelvin.refuse(i, text("at most ", kHottestElectrons * kElectronEnergy / kBoltzmann, " K"));
      }
      out[i] = {static_cast<float>(electrons[i]), static_cast<float>(theta)};
    }
  });
  for (std::int64_t cell = 0; cell < cells_.size(); ++cell) {
    hottest_ = std::max<double>(hottest_, cells_[cell].theta);
  }
  const auto rows = static_cast<int>(ElectronView::kRowsPerLog *
                                     std::log1p(hottest_ / ElectronView::kThetaScale)) +
                    2;
  table_ = NodeBuffer(
      Buffer<float>("the cross-section of electrons", std::int64_t{rows} * ElectronView::kColumns));
  for_each_chunk("amplux::electrons", rows, 1, host_threads(threads),
                 [&](int /*task*/, std::int64_t row, std::int64_t /*end*/) {
                   const double height = static_cast<double>(row) / ElectronView::kRowsPerLog;
                   fill_cross_sections(ElectronView::kThetaScale * std::expm1(height),
                                       &table_[row * ElectronView::kColumns]);
                 });
}

}  // namespace amplux
