#include "result/quality.hpp"

#include "exec/parallel.hpp"
#include "result/cell_fields.hpp"
#include "result/result_tallies.hpp"

namespace amplux {
namespace {

// Sums add(summary, bin) over the bins that each rank has a `share` of, in parallel.
template <class Add>
Summary summarise(const Result& result, Range share, const Add& add) {
  const std::int64_t bins = share.size();
  const int tasks = tasks_for(bins, host_threads(result.threads));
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
  result.setup->partition.ranks().allreduce(&total);
  return total;
}

// Of the leading field of the cells. All the others only need to be finite.
Summary summarise_cells(const Result& result) {
  const FieldTallies& fields = result.fields;
  // Too few batches cannot converge, whatever their errors say.
  const bool judged = fields.batches() >= kFewestSamples;
  const CellTally& leading = fields.choice.light > 0 ? fields.light : fields.exchange;
  const std::int64_t bands = fields.choice.bands;
  std::vector<CellField> bounded;
  for (const TallyKind kind :
       {TallyKind::kFlux, TallyKind::kAbsorbed, TallyKind::kHeating, TallyKind::kForce}) {
    const CellField field(result, kind);
    if (field.has_bound() && (result.setup->images.spectral || kind != TallyKind::kHeating))
      bounded.push_back(field);
  }
  return summarise(result, result.setup->partition.share(),
                   [&](Summary& summary, std::int64_t cell) {
                     for (std::int64_t band = 0; band < bands; ++band) {
                       if (judged) summary.add(leading.estimate(cell * bands + band, 0));
                       for (const CellField& field : bounded) {
                         if (!is_finite(field.bound(cell, field.by_wavelength() ? band : 0)))
                           summary.finite = false;
                       }
                     }
                   });
}

}  // namespace

Quality quality_of(const Result& result, double target_error) {
  const RunSetup& setup = *result.setup;
  Quality quality;
  const auto judge = [&](const Summary& summary, bool must_be_lit) {
    quality.finite = quality.finite && summary.finite;
    quality.all_lit = quality.all_lit && (summary.lit > 0 || !must_be_lit);
    quality.meets_target = quality.meets_target && summary.meets(target_error);
  };
  Summary budget;
  budget.add(tally_of(result, {TallyKind::kBudgetEscaped}, Noise::kOwn).at(0));
  const double absorbed = tally_of(result, {TallyKind::kBudgetAbsorbed}).at(0).value;
  budget.finite = budget.finite && is_finite(absorbed) && !result.totals.overflow;
  judge(budget, false);
  for (const Camera& camera : setup.cameras.all()) {
    // More histories would not lessen the noise that is inherited from temperatures or populations.
    const Tally image = tally_of(result, {TallyKind::kImage, camera.view.index}, Noise::kOwn);
    const Range share =
        setup.partition.ranks().share(std::int64_t{camera.pixels()} * setup.images.bands);
    judge(summarise(result, share, [&](Summary& sum, std::int64_t i) { sum.add(image.at(i)); }),
          true);
  }
  if (result.fields.choice.sums_per_cell() > 0) judge(summarise_cells(result), false);
  return quality;
}

}  // namespace amplux
