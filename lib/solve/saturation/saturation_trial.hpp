// The light that a fixed set of histories gives with one gain, and how far that is from the law.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "context/validate.hpp"
#include "solve/run/batches.hpp"
#include "solve/saturation/saturation_cells.hpp"

namespace amplux {

// A fixed set of histories: the same seed and policy give the same ones through every gain.
struct Histories {
  Method method;
  TransportPolicy policy;
  std::int64_t count;
};

// How far the gain is from that which the law gives for its light.
struct Mismatch {
  double size = 0;   // 1 at the limit of what counts as settled
  double drift = 0;  // the mean of ln(gain / law) over the saturated cells
  double noise = 0;  // the mean of the relative error of J over those cells
  std::int64_t worst_cell = 0;
  double worst = 0;  // ln(gain / law) there
};

// A gain that has been tried, and the light that it gave, by cell with gain.
struct GainTrial {
  Shares shares;
  std::vector<double> log_saturation{};  // ln(J / J_sat); -infinity in the dark
  std::vector<float> noise{};            // of J, relative
  double flights = 1;                    // the mean number in a history
  Mismatch mismatch{};

  bool is_lit(std::int64_t i) const { return log_saturation[i] > -kInfinity; }
};

// Returns action(context), for a context like `base` with another model, method and log. It keeps
// the small features, so that the launches are the same through every gain.
template <class Action>
auto with_model(const RunContext& base, const Model& model, const Method& method, const Log& log,
                const Action& action) {
  const SceneParams params(model, method, base.options.threads, Purpose::kLight, base.monitor,
                           nullptr, &base.params.features);
  check_life_cycle(method.life_cycle, params.matter);
  RunOptions options = base.options;
  options.relative_error = 0;
  std::optional<Multiplication> unknown;
  return action(
      RunContext{{model, method, options, log, base.monitor}, params, base.engine, unknown});
}

// The size is at most 1 if no cell's gain misses the law by more than the tolerance and three
// standard errors, the rms miss is within the tolerance and half an error, and the masers' power
// does not exceed the pump's. On fixed histories a much smaller size can be reached.
inline Mismatch mismatch_of(const RunContext& context, const GainCells& cells,
                            const GainTrial& trial) {
  enum { kLit, kSquares, kSaturated, kDrift, kNoise, kPump, kPower, kSums };
  constexpr double kRounding = 1e-5;
  const double tolerance = context.options.tolerance;
  std::vector<std::pair<float, float>> misses(cells.size());  // scaled, and as they are
  const std::vector<double> sums = cells.sum(kSums, [&](std::int64_t i, double* sum) {
    const double log_suppression = log_one_plus_exp(trial.log_saturation[i]);
    const double miss =
        std::log(trial.shares[i]) + std::min(log_suppression, -std::log(kLeastShare));
    const double saturated = -std::expm1(-log_suppression);
    const double noise = saturated * trial.noise[i];
    misses[i] = {std::fabs(miss) / (tolerance + 3 * noise), miss};
    sum[kPump] += cells[i].gain * std::exp(-cells[i].log_unit);
    sum[kPower] +=
        cells[i].gain * trial.shares[i] * std::exp(trial.log_saturation[i] - cells[i].log_unit);
    if (!trial.is_lit(i)) return;
    sum[kLit] += 1;
    sum[kSquares] += std::pow(miss / (tolerance + 0.5 * noise), 2);
    sum[kSaturated] += saturated;
    sum[kDrift] += saturated * miss;
    sum[kNoise] += noise;
  });
  Mismatch found;
  if (const auto worst = std::max_element(misses.begin(), misses.end()); worst != misses.end()) {
    found = {worst->first, 0, 0, cells[worst - misses.begin()].number, worst->second};
  }
  context.ranks().allreduce(&found, 1, [](Mismatch& into, const Mismatch& other) {
    if (std::pair(other.size, other.worst_cell) > std::pair(into.size, into.worst_cell))
      into = other;
  });
  found.size = std::max(found.size, std::sqrt(sums[kSquares] / std::max(sums[kLit], 1.0)));
  if (sums[kPower] > (1 + kRounding) * sums[kPump])
    found.size = std::max(found.size, 1 + std::log(sums[kPower] / sums[kPump]) / tolerance);
  found.drift = sums[kSaturated] > 0 ? sums[kDrift] / sums[kSaturated] : 0;
  found.noise = sums[kSaturated] > 0 ? sums[kNoise] / sums[kSaturated] : 0;
  return found;
}

// Adds all the histories to `tracks`, and returns their flights. Nothing if they overflow, take
// more than `most_flights`, or are stopped.
inline std::optional<double> follow_tracks(const RunContext& context, const Histories& histories,
                                           double most_flights, CellTally& tracks) {
  constexpr std::int64_t kBatches = 8;
  if (context.emitters.empty()) return 0;
  const int workers = context.engine.workers();
  CellBatch batch(tracks, workers, context.options.threads);
  KernelArgs args = context.args(histories.policy, kRunStreams);
  args.scene.images = context.images();
  args.scene.peels_off_launches = false;
  args.fields.light = batch.sink();
  const PixelTally escaped(args.scene.images.bins(), ImageParts::kWithDust,
                           context.options.threads);
  const PixelBatch unused(escaped, workers, context.options.threads, context.ranks());
  args.pixels = unused.sink();
  WorkCounters work;
  const BatchLoop loop{
      histories.count, equal_batches(histories.count, kBatches),
      [&](const SharedBatch& report) { batch.commit(tracks, report.work.histories, workers); },
      [] {}, most_flights};
  loop.run(context, args, kFirstSolverHistory, work);
  const auto flights = static_cast<double>(work.flights);
  if (work.histories < histories.count || flights > most_flights) return std::nullopt;
  return flights;
}

// Follows the histories through the gain `shares`. Nothing at a stop, or if the light runs away: if
// it overflows, or a history takes more than `most_flights` on average. Collective.
inline std::optional<GainTrial> try_gain(const RunContext& context, const GainCells& cells,
                                         const Histories& histories, Shares shares,
                                         double most_flights) {
  Model model = context.model;
  model.medium = cells.medium_with(shares);
  model.cameras = {};
  const auto count = static_cast<double>(histories.count);
  const std::int64_t bands = context.images().bands;
  CellTally tracks(context.partition, 1, context.options.threads, bands);
  const std::optional<double> flights =
      with_model(context, model, histories.method, context.log, [&](const RunContext& through) {
        return follow_tracks(through, histories, most_flights * count, tracks);
      });
  if (!flights) return std::nullopt;

  GainTrial trial{std::move(shares), std::vector<double>(cells.size()),
                  std::vector<float>(cells.size()), std::max(*flights / count, 1.0)};
  const std::vector<double> overflows = cells.sum(1, [&](std::int64_t i, double* sum) {
    Estimate track;
    for (std::int64_t band = 0; band < bands; ++band)
      track = track.plus(tracks.estimate(cells[i].number * bands + band, 0));
    trial.log_saturation[i] = std::log(in_single_precision(track.value)) + cells[i].log_unit;
    trial.noise[i] = static_cast<float>(histories.count > 1 ? track.relative_error() : 0);
    sum[0] += is_finite(track.value) ? 0 : 1;
  });
  if (overflows[0] > 0) return std::nullopt;
  trial.mismatch = mismatch_of(context, cells, trial);
  return trial;
}

}  // namespace amplux
