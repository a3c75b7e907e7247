#include "solve/nlte/line_radiation_field.hpp"

#include <algorithm>

#include "exec/cancel.hpp"
#include "exec/chunks.hpp"
#include "tally/private_copies.hpp"

namespace amplux::molecular {
namespace {

// A kernel launch is kept to about this many seconds, so that the host can cancel between two.
constexpr double kLaunchSeconds = 0.03;
constexpr const char* kRaysLabel = "the rays of lines";

// Rays aim at small cells if, in so many of some trials, that is this many times as likely to find
// a line between a cell and one of them.
constexpr std::int64_t kTrials = 256;
constexpr std::int64_t kFewestGains = 4;
constexpr double kWorthwhileGain = 8;

// An overlap is left to the iteration if it takes less than this share of what escapes a line.
constexpr double kLeastOverlap = 0.01;

}  // namespace

LineRadiationField::LineRadiationField(const Setting& setting, std::int64_t kind,
                                       const std::vector<std::int32_t>& cells,
                                       std::int64_t per_cell)
    : setting_(setting),
      params_(setting, kind),
      cells_("the cells with molecules", cells),
      rays_{params_.scene(), list_of(cells_), setting.method.seed, kind} {
  rays_.per_cell = per_cell;
  rays_.per_beam = params_.rays_per_beam(per_cell * (scene().scatters ? cells_.size() : 1));
  rays_.grid_cells = setting.model.grid->cells();
  rays_.tasks = kernel_workers(threads_);
  // The padding keeps two workers from writing to one cache line.
  rays_.row_values =
      std::int64_t{kRows} * scene().lines + std::int64_t{kOverlapRows} * scene().overlap_count + 16;
  rays_.paths = zeros(paths_, rays_.tasks);
  rays_.longest = zeros(longest_, rays_.tasks);
  rays_.rows = zeros(rows_, rays_.tasks * rays_.row_values);
  if (scene().jumps != nullptr) rays_.workers = zeros(workers_, rays_.tasks);
  make_sums(1 + std::int64_t{has_added_sums() ? kSums : kAdded} * scene().lines);
  reserve_segments(64);
}

void LineRadiationField::feed_back(const FeedbackView& table) {
  rays_.scene.feedback = table;
  rays_.feedback_bins = zeros(feedback_bins_, std::int64_t{rays_.tasks} * table.bins);
  make_sums(table.sums_of_line(table.lines.count));
  per_task_ = kFewestPerTask;
}

void LineRadiationField::pair_cells(const std::vector<std::int32_t>& cells) {
  // Each batch must keep an isotropic ray, or it could take the maser's beam for the mean.
  if (rays_.per_cell < 2) return;
  masers_ = {kRaysLabel, cells};
  rays_.scene.masers = list_of(masers_);
  rays_.scene.is_maser = zeros(is_maser_, rays_.grid_cells);
  for (const std::int32_t cell : cells) is_maser_[cell] = true;
}

bool LineRadiationField::aim_at_small_cells() {
  const bool has_aimed = scene().small_cells.count > 0;
  // A list that was not worth aiming at is tried again, since the opacities have changed.
  if (!small_cells_.update(scene()) && (has_aimed || small_cells_.empty())) return false;
  small_cells_.show(rays_.scene);
  if (has_aimed) return true;
  // The rays of other cells do not help a cell to find scattered or reflected light.
  const bool finds_alone =
      small_cells_.scatters_much() || scene().navigator.boundaries.floor_albedo > 0;
  std::int64_t gains = 0;
  for (std::int64_t trial = 0; trial < kTrials;) {
    const double gain = rays_.gain_from_aiming(trial, !finds_alone);
    if (longest() > rays_.capacity) {
      reserve_segments(2 * longest());
      continue;
    }
    gains += gain > kWorthwhileGain ? 1 : 0;
    ++trial;
  }
  if (gains < kFewestGains) rays_.scene.small_cells = {};
  return gains >= kFewestGains;
}

bool LineRadiationField::trace(Range batches, std::int64_t done) {
  params_.refresh();
  rays_.first_batch = batches.begin;
  rays_.batches = batches.size();
  const Range own = setting_.ranks().share(rays_.batches * rays_.per_batch());
  while (!follow(own, done)) reserve_segments(2 * longest());
  if (setting_.monitor.agree(done)) return false;
  for (int copy = 1; copy < rays_.copies; ++copy) {
    const double* const other = &sums_[copy * size()];
    for_each_index("amplux::add_copies", size(), threads_, [&](auto i) { sums_[i] += other[i]; });
  }
  setting_.ranks().allreduce_sum(sums_.data(), size());
  return true;
}

bool LineRadiationField::read(std::int64_t cell, Intensity* by_line) const {
  const double* const sums = sums_of(cell);
  const std::int64_t lines = scene().lines;
  if (sums[0] == 0) return false;
  for (std::int64_t line = 0; line < lines; ++line) {
    const auto sum = [&](Sum which) { return sums[1 + which * lines + line]; };
    const auto added = [&](Sum which) { return has_added_sums() ? sum(which) : 0; };
    by_line[line] = {min(sum(kExternal) / sums[0] + added(kAdded), kBrightest),
                     sum(kEscape) / sums[0], sum(kSlope) / sums[0] + added(kAddedSlope)};
  }
  const FeedbackView& table = scene().feedback;
  for (std::int32_t slot = 0; slot < table.lines.count; ++slot) {
    const double* const own = sums + table.sums_of_line(slot);
    Intensity& light = by_line[table.lines.items[slot]];
    light.external = min(light.external + own[kTableIntensity] / own[kTableWeight], kBrightest);
    light.slope += own[kTableSlope] / own[kTableWeight];
  }
  return true;
}

void LineRadiationField::read_overlaps(std::int64_t cell, const Intensity* by_line,
                                       std::vector<LocalOverlap>& found) const {
  const double* const sums = sums_of(cell);
  found.clear();
  if (scene().overlaps == nullptr || sums[0] == 0) return;
  for (std::int32_t line = 0; line < scene().lines; ++line) {
    const double escape = by_line[line].escape;
    for (std::int32_t k = scene().first_overlap[line]; k < scene().first_overlap[line + 1]; ++k) {
      const LocalOverlap overlap{line, scene().overlaps[k].line,
                                 sums[scene().first_overlap_sum + k] / sums[0]};
      if (overlap.other >= 0 && escape > 0 && overlap.share > kLeastOverlap * escape &&
          overlap.share < 1)
        found.push_back(overlap);
    }
  }
}

template <class T>
T* LineRadiationField::zeros(Buffer<T>& buffer, std::int64_t count) {
  buffer = Buffer<T>::zeros(kRaysLabel, count, threads_);
  return buffer.data();
}

void LineRadiationField::make_sums(std::int64_t per_cell) {
  rays_.scene.first_overlap_sum = per_cell;
  rays_.sums_per_cell = per_cell + scene().overlap_count;
  rays_.copies = private_copies(static_cast<double>(size()) * sizeof(double), 1, rays_.tasks);
  sums_ = {"the light in lines", rays_.copies * size()};
  rays_.sums = sums_.data();
  rays_.locks = zeros(locks_, rays_.copies * rays_.grid_cells);
}

void LineRadiationField::reserve_segments(std::int64_t count) {
  rays_.segments = zeros(segments_, rays_.tasks * count);
  rays_.capacity = count;
}

bool LineRadiationField::launch(std::int64_t done) {
  const char* const label = "amplux::molecular_rays";
  try {
    const CancelScope scope([&] { return setting_.monitor.poll(done); });
    if constexpr (kDeviceBuild) {
      run_kernel(label, rays_.tasks, rays_);
    } else {
      for_each_chunk(label, rays_.tasks, 1, rays_.tasks,
                     [&](int, std::int64_t task, std::int64_t) { rays_(static_cast<int>(task)); });
    }
    return true;
  } catch (const Cancellation&) {
    return false;
  }
}

bool LineRadiationField::follow(Range own, std::int64_t done) {
  Monitor& monitor = setting_.monitor;
  sums_.zero(threads_);
  for (rays_.begin = own.begin; rays_.begin < own.end && !monitor.poll(done);) {
    const double start = monitor.seconds();
    rays_.end = std::min(rays_.begin + per_task_ * rays_.tasks, own.end);
    if (!launch(done)) break;
    if (longest() > rays_.capacity) return false;
    monitor.count(rays_.end - rays_.begin, start);
    // The size of a launch changes only the order of the sums.
    const double seconds = monitor.seconds() - start;
    if (seconds < 0.5 * kLaunchSeconds && rays_.end < own.end) per_task_ *= 2;
    if (seconds > 2 * kLaunchSeconds) per_task_ = std::max(per_task_ / 2, kFewestPerTask);
    rays_.begin = rays_.end;
  }
  return true;
}

}  // namespace amplux::molecular
