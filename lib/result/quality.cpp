#include "result/quality.hpp"

#include "exec/parallel.hpp"
#include "result/cell_fields.hpp"
#include "result/result_tallies.hpp"

namespace amplux {
namespace {

// The mean of R over some bins, weighted by the size of their values.
struct WeightedError {
  double errors = 0, values = 0;

  void add(const Estimate& estimate, double weight) {
    if (weight == 0 || !estimate.lit()) return;
    errors += weight * estimate.error;
    values += weight * std::fabs(estimate.value);
  }
  void add(const WeightedError& other) {
    errors += other.errors;
    values += other.values;
  }
  bool meets(double relative_error) const { return !(errors > relative_error * values); }
};

// The bins of a tally by their number, and by the light and the absorbed power that they hold.
struct Means {
  Summary plain;
  WeightedError by_light, by_absorption;

  void add(const Means& other) {
    plain.add(other.plain);
    by_light.add(other.by_light);
    by_absorption.add(other.by_absorption);
  }
};

// Sums add(means, bin) over the bins that each rank has a `share` of, in parallel.
template <class Add>
Means summarise(const Result& result, Range share, const Add& add) {
  const std::int64_t bins = share.size();
  const int tasks = tasks_for(bins, host_threads(result.threads));
  std::vector<Means> parts(static_cast<std::size_t>(tasks));
  run_on_host("amplux::summarise", tasks, [&](int task) {
    Means part;
    const std::int64_t end = share_begin(bins, task + 1, tasks);
    for (std::int64_t bin = share_begin(bins, task, tasks); bin < end; ++bin)
      add(part, share.begin + bin);
    parts[task] = part;
  });
  Means total;
  for (const Means& part : parts) total.add(part);
  result.setup->partition.ranks().allreduce(&total);
  return total;
}

// Of the leading field of the cells. All the others only need to be finite.
Means summarise_cells(const Result& result) {
  const FieldTallies& fields = result.fields;
  // Too few batches cannot converge, whatever their errors say.
  const bool judged = fields.batches() >= kFewestSamples;
  const std::int64_t bands = fields.leading_bins();
  const CellField light(result, TallyKind::kMeanIntensity);
  std::vector<CellField> bounded;
  for (const TallyKind kind :
       {TallyKind::kFlux, TallyKind::kAbsorbed, TallyKind::kHeating, TallyKind::kForce}) {
    const CellField field(result, kind);
    if (field.has_bound() && (result.setup->images.spectral || kind != TallyKind::kHeating))
      bounded.push_back(field);
  }
  const CellField heating(result, TallyKind::kHeating);
  const Medium* const grey = result.setup->medium ? &*result.setup->medium : nullptr;
  return summarise(result, result.setup->partition.share(), [&](Means& means, std::int64_t cell) {
    Summary& summary = means.plain;
    if (judged && fields.choice.exchange > 0) {
      // Heating and cooling may cancel in a cell, but not in the bound on them.
      const Estimate net = fields.exchange.estimate(cell, 1);
      Estimate bound = fields.exchange.estimate(cell, 0);
      bound = bound.with_error(heating.lacking(cell, 0) * bound.value);
      means.by_absorption.add(bound, bound.value > 0 ? std::fabs(net.value) / bound.value : 0);
    }
    for (std::int64_t band = 0; band < bands; ++band) {
      Estimate track = judged ? fields.leading().estimate(cell * bands + band, 0) : Estimate{};
      const double lacking = light.lacking(cell, band);
      track = track.with_error(lacking * track.value);
      // A cell that lacks most of its light counts as one that no packet reached.
      if (lacking <= 1) summary.add(track);
      means.by_light.add(track, 1);
      if (grey != nullptr)
        means.by_absorption.add(track, std::fabs(grey->opacity(cell).absorption));
      for (const CellField& field : bounded) {
        if (!is_finite(field.bound(cell, field.by_wavelength() ? band : 0))) summary.finite = false;
      }
    }
  });
}

}  // namespace

Quality quality_of(const Result& result, double target_error) {
  const RunSetup& setup = *result.setup;
  Quality quality;
  const auto judge = [&](const Means& means) {
    const Summary& summary = means.plain;
    quality.finite = quality.finite && summary.finite;
    quality.meets_target = quality.meets_target && summary.meets(target_error) &&
                           means.by_light.meets(target_error) &&
                           means.by_absorption.meets(target_error);
  };
  Summary budget;
  budget.add(tally_of(result, {TallyKind::kBudgetEscaped}, Noise::kOwn).at(0));
  const double absorbed = tally_of(result, {TallyKind::kBudgetAbsorbed}).at(0).value;
  budget.finite = budget.finite && is_finite(absorbed) && !result.totals.overflow;
  judge({budget, {}, {}});
  for (const Camera& camera : setup.cameras.all()) {
    // More histories would not lessen the noise that is inherited from temperatures or populations.
    const Tally image = tally_of(result, {TallyKind::kImage, camera.view.index}, Noise::kOwn);
    const Range share =
        setup.partition.ranks().share(std::int64_t{camera.pixels()} * setup.images.bands);
    const auto add = [&](Means& means, std::int64_t i) {
      const Estimate pixel = image.at(i);
      means.plain.add(pixel);
      means.by_light.add(pixel, 1 / setup.per_wavelength(i / camera.pixels()));
    };
    const Means means = summarise(result, share, add);
    judge(means);
    if (means.plain.lit == 0) quality.dark_cameras.push_back(camera.view.index);
  }
  if (result.fields.choice.sums_per_cell() > 0) judge(summarise_cells(result));
  return quality;
}

}  // namespace amplux
