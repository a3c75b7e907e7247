#include "solve/result.hpp"

#include <vector>

#include "base/parallel.hpp"

namespace amplux {
namespace {

// Sums add(summary, bin) over the bins that each rank has a `share` of, in parallel.
template <class Add>
Summary summarise(const Ranks& ranks, Range share, int threads, const Add& add) {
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
  ranks.merge(&total);
  return total;
}

}  // namespace

Result Result::clone(int with_threads) const {
  Result copy;
  copy.setup = setup;
  copy.pixels = pixels.clone(with_threads);
  copy.lines = lines.clone(with_threads);
  copy.cells = cells.clone(with_threads);
  copy.outcome = outcome;
  copy.work = work;
  copy.next_history = next_history;
  copy.abandoned = abandoned;
  copy.seconds = seconds;
  return copy;
}

Estimate Result::escaped() const {
  return outcome.escaped.estimate(work.histories).times(setup->launched).plus(setup->missing);
}

Estimate Result::absorbed() const {
  return outcome.absorbed.estimate(work.histories).times(setup->launched);
}

Estimate Result::pixel(const Camera& camera, std::int32_t index, Component component) const {
  const std::int32_t bin = camera.view.first_bin + index;
  Estimate intensity = pixels.estimate(bin, component, work.histories).times(setup->launched);
  if (component != Component::kScattered) {
    intensity = intensity.plus(lines.estimate(camera.view, index));
    const auto exact = setup->direct.find(bin);
    if (exact != setup->direct.end()) intensity = intensity.plus(exact->second);
  }
  return intensity.times(1 / camera.pixel_area);
}

bool Result::has_sound_sample() const {
  const bool sampled = work.histories >= kFewestSamples || setup->launched == 0;
  return sampled && lines.has_enough_samples() && abandoned == 0 &&
         !outcome.top.has_heavy_tail(work.histories);
}

Quality Result::quality(double target_error) const {
  const Ranks& ranks = setup->deal.ranks();
  Quality quality;
  const auto judge = [&](const Summary& summary, bool must_be_lit) {
    quality.finite = quality.finite && summary.finite;
    quality.all_lit = quality.all_lit && (summary.lit > 0 || !must_be_lit);
    quality.meets_target = quality.meets_target && summary.meets(target_error);
  };

  Summary budget;
  budget.add(escaped());
  budget.finite = budget.finite && is_finite(absorbed().value) && !outcome.overflow;
  judge(budget, false);

  for (const Camera& camera : setup->cameras.all()) {
    judge(
        summarise(ranks, ranks.share(camera.pixels()), threads,
                  [&](Summary& summary, std::int64_t index) {
                    summary.add(pixel(camera, static_cast<std::int32_t>(index), Component::kTotal));
                  }),
        true);
  }

  if (cells.components() == 0) return quality;
  // Too few batches cannot converge, whatever their errors say.
  const bool judged = cells.batches() >= kFewestSamples;
  const auto add_cell = [&](Summary& summary, std::int64_t cell) {
    if (judged) summary.add(cells.estimate(cell, 0));
    // No component of the flux exceeds the first of these.
    const double track = cells.mean(cell, 0);
    if (!is_finite(to_flux(cell).of(track)) || !is_finite(to_absorbed(cell).of(track)) ||
        !is_finite(to_force(cell).of(track)))
      summary.finite = false;
  };
  judge(summarise(ranks, setup->deal.share(), threads, add_cell), false);
  return quality;
}

}  // namespace amplux
