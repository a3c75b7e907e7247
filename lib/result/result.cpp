#include "result/result.hpp"

#include <cmath>
#include <vector>

#include "exec/parallel.hpp"
#include "result/cell_fields.hpp"

namespace amplux {
namespace {

// Sums add(summary, bin) over the bins that each rank has a `share` of, in parallel.
template <class Add>
Summary summarise(const Communicator& ranks, Range share, int threads, const Add& add) {
  const std::int64_t bins = share.size();
  const int tasks = tasks_for(bins, host_threads(threads));
  std::vector<Summary> parts(static_cast<std::size_t>(tasks));
  run_on_host("amplux::summarise", tasks, [&](int task) {
    Summary part;
    const std::int64_t end = share_begin(bins, task + 1, tasks);
    for (std::int64_t bin = share_begin(bins, task, tasks); bin < end; ++bin)
      add(part, share.begin + bin);
    parts[task] = part;
  });
  Summary total;
  for (const Summary& part : parts) total.add(part);
  ranks.allreduce(&total);
  return total;
}

bool has_direct(Component component) {
  return component == Component::kDirect || component == Component::kTotal;
}

// With the error that the dust's temperatures hand on, to first order.
Estimate with_inherited_noise(const Result& result, Estimate own, std::int32_t bin, bool swept) {
  ErrorModes error_modes{};
  result.pixels.add_error_modes(bin, result.setup->launched, result.work.histories, error_modes);
  if (swept) result.dust_light.add_error_modes(bin, error_modes);
  own.error = std::hypot(own.error, error_modes.error());
  return own;
}

// Power per steradian, from the histories, the sweeps and the point sources.
Estimate intensity_in(const Result& result, std::int32_t band, std::int32_t slot,
                      Result::ImageSelector light) {
  const RunSetup& setup = *result.setup;
  const std::int32_t bin = setup.images.bin(light.stokes, band, slot);
  Estimate sampled =
      result.pixels.estimate(bin, light.component, result.work.histories).times(setup.launched);
  const bool has_dust = light.component == Component::kDust || light.component == Component::kTotal;
  if (has_dust && light.stokes == 0) sampled = sampled.plus(result.dust_light.estimate(bin));
  if (has_direct(light.component) && light.stokes == 0) {
    sampled = sampled.plus(result.source_light.estimate(bin));
  }
  if (has_dust && light.inherits)
    sampled = with_inherited_noise(result, sampled, bin, light.stokes == 0);
  const auto exact = has_direct(light.component) ? setup.direct.find(bin) : setup.direct.end();
  return exact == setup.direct.end() ? sampled : sampled.plus(exact->second);
}

// estimate_of(light), with the error of the sections, if any, for that of its own histories.
template <class EstimateOf>
Estimate restated(const Result& result, std::int32_t band, std::int32_t slot,
                  Result::ImageSelector light, const EstimateOf& estimate_of) {
  const Estimate whole = estimate_of(light);
  if (result.section_errors.sections() == 0) return whole;
  const Estimate own = estimate_of({light.component, light.stokes, false});
  Estimate found = result.section_errors.restate(SectionErrors::kImages,
                                                 result.place_of(band, slot, light), own);
  if (whole.error > own.error) {
    const double inherited = whole.error * std::sqrt(1 - std::pow(own.error / whole.error, 2));
    found.error = std::hypot(found.error, inherited);
  }
  return found;
}

}  // namespace

Result Result::clone(int with_threads) const {
  Result copy;
  copy.setup = setup;
  copy.pixels = pixels.clone(with_threads);
  copy.lines = lines.clone(with_threads);
  copy.dust_light = dust_light.clone(with_threads);
  copy.source_light = source_light.clone(with_threads);
  copy.fields = fields.clone(with_threads);
  copy.totals = totals;
  copy.work = work;
  copy.next_history = next_history;
  copy.abandoned = abandoned;
  copy.seconds = seconds;
  return copy;
}

Estimate Result::escaped() const {
  const Estimate own = totals.escaped.estimate(work.histories).times(setup->launched);
  return section_errors.restate(SectionErrors::kBudget, 0, own.plus(setup->missing));
}

Estimate Result::absorbed() const {
  const Estimate own = totals.absorbed.estimate(work.histories).times(setup->launched);
  return section_errors.restate(SectionErrors::kBudget, 1, own);
}

Estimate Result::escaped_spectrum(std::int32_t band) const {
  const ImageLayout& images = setup->images;
  const std::int32_t bin = images.bin(0, band, images.escaped_slot());
  return restated(*this, band, images.escaped_slot(), {}, [&](ImageSelector light) {
    const Estimate own =
        pixels.estimate(bin, Component::kScattered, work.histories).times(setup->launched);
    return (light.inherits ? with_inherited_noise(*this, own, bin, false) : own)
        .plus(setup->missing_by_bin[band])
        .times(per_wavelength(band));
  });
}

Estimate Result::pixel(const Camera& camera, std::int32_t band, std::int32_t index,
                       ImageSelector light) const {
  const std::int32_t slot = camera.view.first_bin + index;
  return restated(*this, band, slot, light, [&](ImageSelector part) {
    Estimate intensity = intensity_in(*this, band, slot, part);
    if (part.stokes == 0 && has_direct(part.component)) {
      intensity = intensity.plus(lines.estimate(camera.view, index));
    }
    return intensity.times(1 / camera.pixel_area)
        .times(per_wavelength(band) / std::pow(setup->length_unit, 2));
  });
}

Estimate Result::sed(const Camera& camera, std::int32_t band, ImageSelector light) const {
  const std::int32_t slot = setup->images.sum_slot(camera.view.index);
  return restated(*this, band, slot, light, [&](ImageSelector part) {
    return intensity_in(*this, band, slot, part).times(per_wavelength(band));
  });
}

bool Result::has_sound_sample() const {
  const bool sampled = work.histories >= kFewestSamples || setup->launched == 0;
  return sampled && lines.has_enough_samples() && dust_light.has_enough_samples() &&
         source_light.has_enough_samples() && abandoned == 0 &&
         !totals.top.has_heavy_tail(work.histories);
}

Quality Result::quality(double target_error) const {
  const Communicator& ranks = setup->partition.ranks();
  Quality quality;
  const auto judge = [&](const Summary& summary, bool must_be_lit) {
    quality.finite = quality.finite && summary.finite;
    quality.all_lit = quality.all_lit && (summary.lit > 0 || !must_be_lit);
    quality.meets_target = quality.meets_target && summary.meets(target_error);
  };

  Summary budget;
  budget.add(escaped());
  budget.finite = budget.finite && is_finite(absorbed().value) && !totals.overflow;
  judge(budget, false);

  // More histories would not lessen what is inherited.
  constexpr ImageSelector kOwnNoise{Component::kTotal, 0, false};
  for (const Camera& camera : setup->cameras.all()) {
    const std::int32_t count = camera.pixels();
    judge(summarise(ranks, ranks.share(std::int64_t{count} * setup->images.bands), threads,
                    [&](Summary& summary, std::int64_t bin) {
                      const auto place = static_cast<std::int32_t>(bin);
                      summary.add(pixel(camera, place / count, place % count, kOwnNoise));
                    }),
          true);
  }

  if (fields.choice.sums_per_cell() == 0) return quality;
  // Too few batches cannot converge, whatever their errors say.
  const bool judged = fields.batches() >= kFewestSamples;
  const CellTally& leading = fields.choice.light > 0 ? fields.light : fields.exchange;
  const std::int64_t bands = fields.choice.bands;
  std::vector<CellField> largest;
  for (const Field field : {Field::kFlux, Field::kAbsorbed, Field::kHeating, Field::kForce}) {
    const CellField values(*this, field);
    if (values.has_bound() && (setup->images.spectral || field != Field::kHeating))
      largest.push_back(values);
  }
  const auto add_cell = [&](Summary& summary, std::int64_t cell) {
    for (std::int64_t band = 0; band < bands; ++band) {
      if (judged) summary.add(leading.estimate(cell * bands + band, 0));
      for (const CellField& field : largest) {
        if (!is_finite(field.bound(cell, field.by_wavelength() ? band : 0))) summary.finite = false;
      }
    }
  };
  judge(summarise(ranks, setup->partition.share(), threads, add_cell), false);
  return quality;
}

}  // namespace amplux
