// The cell fields of a result, in the user's units.
#pragma once

#include <cstdint>

#include "result/result.hpp"

namespace amplux {

enum class Field { kMeanIntensity, kFlux, kAbsorbed, kHeating, kForce };

// A field is a component of a tally times a factor. That comes in two parts, which together might
// overflow where the field does not.
class CellField {
 public:
  CellField(const Result& result, Field field)
      : result_(result), setup_(*result.setup), field_(field), spectral_(setup_.images.spectral) {
    const FieldTallies& fields = result.fields;
    const bool of_light = !spectral_ || field == Field::kMeanIntensity || field == Field::kFlux;
    tally_ = of_light ? &fields.light
                      : (field == Field::kAbsorbed ? &fields.absorbed : &fields.exchange);
    first_ = (of_light ? 0 : 1) + (is_vector() ? 1 : 0);
    bands_ = by_wavelength() ? fields.choice.bands : 1;
  }

  bool is_vector() const { return field_ == Field::kFlux || field_ == Field::kForce; }
  bool by_wavelength() const {
    return spectral_ && field_ != Field::kHeating && field_ != Field::kForce;
  }
  std::int64_t bands() const { return bands_; }
  int axes() const { return is_vector() ? 3 : 1; }
  bool is_kept() const { return tally_->components() > first_; }

  // `axis` is 0 for a field that is no vector, and `band` for one without wavelengths.
  double value(std::int64_t cell, std::int64_t band, int axis) const {
    const Factor factor = factor_at(cell, band);
    return tally_->mean(cell * bands_ + band, first_ + axis) * factor.local * factor.power;
  }
  Estimate estimate(std::int64_t cell, std::int64_t band, int axis) const {
    const Factor factor = factor_at(cell, band);
    const Estimate own = tally_->estimate(cell * bands_ + band, first_ + axis);
    return result_.section_errors.restate(table(), place_of(cell, band, axis),
                                          own.times(factor.local).times(factor.power));
  }
  // Among the section errors.
  int table() const { return SectionErrors::kFields + static_cast<int>(field_); }
  std::int64_t place_of(std::int64_t cell, std::int64_t band, int axis) const {
    return ((cell - setup_.partition.own().begin) * bands_ + band) * axes() + axis;
  }
  // From the tally's first component, which no other exceeds.
  bool has_bound() const { return tally_->components() > 0; }
  double bound(std::int64_t cell, std::int64_t band) const { return value(cell, band, -first_); }

 private:
  struct Factor {
    double local, power;
  };

  Factor factor_at(std::int64_t cell, std::int64_t band) const {
    const double per_wavelength = by_wavelength() ? result_.per_wavelength(band) : 1;
    if (field_ == Field::kMeanIntensity || field_ == Field::kFlux) {
      // A cell that finer ones cover has no volume.
      const double volume = setup_.grid->volume(cell);
      const double per_angle = field_ == Field::kFlux ? 1 : 0.25 / kPi;
      return {volume > 0 ? per_angle * per_wavelength / volume : 0, setup_.launched_per_area};
    }
    const double per_speed = field_ == Field::kForce ? 1 / setup_.options.speed_of_light : 1;
    if (spectral_) return {per_wavelength * per_speed, setup_.launched};
    const Opacity opacity = setup_.medium->opacity(cell);
    if (field_ != Field::kForce) return {opacity.absorption, setup_.launched};
    // Scattering takes the share 1 - g of a packet's momentum.
    const double drag =
        opacity.absorption + (1.0 - setup_.medium->asymmetry(cell)) * opacity.scattering;
    return {drag * per_speed, setup_.launched};
  }

  const Result& result_;
  const RunSetup& setup_;
  Field field_;
  bool spectral_;
  const CellTally* tally_;
  int first_;  // the field's first component in the tally
  std::int64_t bands_;
};

}  // namespace amplux
