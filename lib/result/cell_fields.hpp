// The cell fields of a result, in the user's units.
#pragma once

#include <cstdint>

#include "result/result.hpp"

namespace amplux {

// One field, as a track-length sum per history, S = sum(w l), times a factor. With the launched
// power L and a cell's volume V, the mean intensity is L S / (4 pi V), the flux is L S / V with the
// direction in the sum, and the absorbed power is L S times the absorption coefficient. The factor
// comes in two parts, whose product might overflow where the field does not. The net heating is the
// heating less the power that the matter emits.
class CellField {
 public:
  CellField(const Result& result, TallyKind field)
      : setup_(*result.setup),
        fields_(result.fields),
        light_(result.fields.light),
        field_(field == TallyKind::kNetHeating ? TallyKind::kHeating : field),
        spectral_(setup_.images.spectral),
        emitted_(field == TallyKind::kNetHeating && setup_.matter.emitted.size() > 0
                     ? setup_.matter.emitted.data()
                     : nullptr) {
    const FieldTallies& fields = result.fields;
    const bool of_light =
        !spectral_ || field == TallyKind::kMeanIntensity || field == TallyKind::kFlux;
    tally_ = of_light ? &fields.light
                      : (field == TallyKind::kAbsorbed ? &fields.absorbed : &fields.exchange);
    first_ = (of_light ? 0 : 1) + (is_vector() ? 1 : 0);
    bands_ = by_wavelength() ? fields.choice.bands : 1;
  }

  bool is_vector() const { return field_ == TallyKind::kFlux || field_ == TallyKind::kForce; }
  bool by_wavelength() const {
    return spectral_ && field_ != TallyKind::kHeating && field_ != TallyKind::kForce;
  }

  int axes() const { return is_vector() ? 3 : 1; }
  bool is_kept() const { return tally_->components() > first_; }

  // `axis` is 0 for a field that is no vector, and `band` for one without wavelengths.
  double value(std::int64_t cell, std::int64_t band, int axis) const {
    const Factor factor = factor_at(cell, band);
    const double found =
        tally_->mean(cell * bands_ + band, first_ + axis) * factor.local * factor.power;
    return emitted_ == nullptr ? found : found - emitted_[cell];
  }
  Estimate estimate(std::int64_t cell, std::int64_t band, int axis) const {
    const Factor factor = factor_at(cell, band);
    Estimate found = tally_->estimate(cell * bands_ + band, first_ + axis)
                         .times(factor.local)
                         .times(factor.power);
    if (const double share = lacking(cell, band); share > 0) {
      const double size = tally_->mean(cell * bands_ + band, is_vector() ? 0 : first_);
      found = found.with_error(share * size * factor.local * factor.power);
    }
    if (emitted_ == nullptr) return found;
    const NodeBuffer<float>& noise = setup_.matter.relative_error;
    return found.plus({-emitted_[cell], noise.size() > 0 ? noise[cell] * emitted_[cell] : 0, 0});
  }

  // The light that the cell may lack, over the light that it has.
  double lacking(std::int64_t cell, std::int64_t band) const {
    if (fields_.lacking.empty()) return 0;
    const std::int64_t bins = fields_.leading_bins();
    const float* const shares = &fields_.lacking[(cell - setup_.partition.own().begin) * bins];
    if (bands_ == bins) return shares[band];
    double lacked = 0;
    double taken = 0;
    const CellTally& by_bin = fields_.choice.absorbed > 0 ? fields_.absorbed : light_;
    for (std::int64_t bin = 0; bin < bins; ++bin) {
      taken += by_bin.mean(cell * bins + bin, 0);
      lacked += by_bin.mean(cell * bins + bin, 0) * shares[bin];
    }
    return taken > 0 ? lacked / taken : 0;
  }

  // Whether no packet reached the cell, or none of those that carry most of its light. A field is
  // known to be 0 where no light is launched, in a cell without volume, and for what matter takes
  // up where there is none.
  bool is_unreached(std::int64_t cell, std::int64_t band) const {
    const Factor factor = factor_at(cell, band);
    if (factor.local == 0 || factor.power == 0 || setup_.grid->volume(cell) == 0) return false;
    if (tally_->mean(cell * bands_ + band, 0) != 0) return lacking(cell, band) > 1;
    if (tally_ == &light_) return true;
    // Light of one bin may have crossed matter that is transparent to it.
    return setup_.matter.is_present[cell] != 0 &&
           !(by_wavelength() && light_.mean(cell * bands_ + band, 0) != 0);
  }

  // An upper bound on the size of the field, from the tally's first component.
  bool has_bound() const { return tally_->components() > 0; }
  double bound(std::int64_t cell, std::int64_t band) const { return value(cell, band, -first_); }

 private:
  struct Factor {
    double local, power;
  };

  Factor factor_at(std::int64_t cell, std::int64_t band) const {
    const double per_wavelength = by_wavelength() ? setup_.per_wavelength(band) : 1;
    if (field_ == TallyKind::kMeanIntensity || field_ == TallyKind::kFlux) {
      // A cell that finer ones cover has no volume.
      const double volume = setup_.grid->volume(cell);
      const double per_angle = field_ == TallyKind::kFlux ? 1 : 0.25 / kPi;
      return {volume > 0 ? per_angle * per_wavelength / volume : 0, setup_.launched_per_area};
    }
    const double per_speed = field_ == TallyKind::kForce ? 1 / setup_.options.speed_of_light : 1;
    if (spectral_) return {per_wavelength * per_speed, setup_.launched};
    const Opacity opacity = setup_.medium->opacity(cell);
    if (field_ != TallyKind::kForce) return {opacity.absorption, setup_.launched};
    // Scattering takes the share 1 - g of a packet's momentum.
    const double drag =
        opacity.absorption + (1.0 - setup_.medium->asymmetry(cell)) * opacity.scattering;
    return {drag * per_speed, setup_.launched};
  }

  const RunSetup& setup_;
  const FieldTallies& fields_;
  const CellTally& light_;
  TallyKind field_;
  bool spectral_;
  const double* emitted_;  // by cell, to be subtracted; or null
  const CellTally* tally_;
  int first_;  // the field's first component in the tally
  std::int64_t bands_;
};

}  // namespace amplux
