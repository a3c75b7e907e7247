#include "solve/nlte/line_radiation_field.hpp"

#include <algorithm>

#include "solve/nlte/line_params.hpp"
#include "tally/copies.hpp"
#include "transport/line_rays/rays.hpp"

namespace amplux::molecular {
namespace {

// A launch is kept to about so many seconds, after which the host is heard.
constexpr double kLaunchSeconds = 0.03;

}  // namespace

class LineRadiationField::Tracer {
 public:
  Tracer(const Setting& setting, std::int64_t kind, const std::vector<std::int32_t>& cells,
         std::int64_t per_cell)
      : setting_(setting),
        tables_(setting, kind),
        cells_("the cells with molecules", cells),
        rays_{tables_.scene(), list_of(cells_), setting.method.seed, kind} {
    const LineRayView& scene = rays_.scene;
    const int threads = setting.options.threads;
    rays_.per_cell = per_cell;
    rays_.per_beam =
        tables_.sources().rays_per_beam(per_cell * (scene.scatters ? cells_.size() : 1));
    adds_ = scene.scatters || scene.aimed.count + scene.beams.count > 0;
    rays_.grid_cells = setting.model.grid->cells();
    rays_.tasks = kernel_workers(threads);
    // No two workers write to one cache line.
    rays_.row_values = std::int64_t{kRows} * scene.lines + 16;
    paths_ = Buffer<PathMemory>::zeros(kLabel, rays_.tasks, threads);
    longest_ = Buffer<std::int64_t>::zeros(kLabel, rays_.tasks, threads);
    rows_ = Buffer<double>::zeros(kLabel, rays_.tasks * rays_.row_values, threads);
    rays_.paths = paths_.data();
    rays_.longest = longest_.data();
    rays_.rows = rows_.data();
    make_sums(1 + std::int64_t{adds_ ? kSums : kAdded} * scene.lines);
    make_room(64);
  }

  const LineRayView& scene() const { return rays_.scene; }
  const double* sums_of(std::int64_t cell) const { return &sums_[cell * rays_.sums_per_cell]; }

  void feed_back(const FeedbackView& table) {
    rays_.scene.feedback = table;
    tones_ = {kLabel, std::int64_t{rays_.tasks} * table.bins};
    rays_.tones = tones_.data();
    make_sums(table.sums_of_line(table.lines.count));
    per_task_ = kFewestPerTask;
  }

  void join(const std::vector<std::int32_t>& cells) {
    // Each batch must keep an isotropic ray, or it could take the beam for the mean.
    if (rays_.per_cell < 2) return;
    joined_ = {kLabel, cells};
    is_joined_ = Buffer<bool>::zeros(kLabel, rays_.grid_cells, setting_.options.threads);
    for (const std::int32_t cell : cells) is_joined_[cell] = true;
    rays_.scene.joined = list_of(joined_);
    rays_.scene.is_joined = is_joined_.data();
  }

  bool trace(Range batches, std::int64_t done) {
    tables_.refresh();
    rays_.first_batch = batches.begin;
    rays_.batches = batches.size();
    const Range own = setting_.ranks().share(rays_.batches * rays_.per_batch());
    while (!follow(own, done)) make_room(2 * longest());
    if (setting_.monitor.agree(done)) return false;
    for_each_in("amplux::add_copies", {0, size()}, setting_.options.threads, [&](Range part) {
      for (int copy = 1; copy < rays_.copies; ++copy) {
        for (std::int64_t i = part.begin; i < part.end; ++i) sums_[i] += sums_[copy * size() + i];
      }
    });
    setting_.ranks().allreduce(sums_.data(), size(),
                               [](double& sum, double other) { sum += other; });
    return true;
  }

  bool read(std::int64_t cell, Intensity* by_line) const {
    const double* const sums = sums_of(cell);
    const std::int64_t lines = rays_.scene.lines;
    if (sums[0] == 0) return false;
    for (std::int64_t line = 0; line < lines; ++line) {
      const auto sum = [&](Sum which) { return sums[1 + which * lines + line]; };
      by_line[line] = {min(sum(kOutside) / sums[0] + (adds_ ? sum(kAdded) : 0), kBrightest),
                       sum(kEscape) / sums[0],
                       sum(kGrowth) / sums[0] + (adds_ ? sum(kAddedGrowth) : 0)};
    }
    const FeedbackView& table = rays_.scene.feedback;
    for (std::int32_t slot = 0; slot < table.lines.count; ++slot) {
      const double* const fed = sums + table.sums_of_line(slot);
      Intensity& light = by_line[table.lines.items[slot]];
      light.outside = min(light.outside + fed[kFedLight] / fed[kFedWeight], kBrightest);
      light.growth += fed[kFedGrowth] / fed[kFedWeight];
    }
    return true;
  }

 private:
  static constexpr const char* kLabel = "the rays of lines";
  static constexpr std::int64_t kFewestPerTask = 16;

  std::int64_t size() const { return rays_.grid_cells * rays_.sums_per_cell; }
  std::int64_t longest() const { return *std::max_element(longest_.begin(), longest_.end()); }

  void make_sums(std::int64_t per_cell) {
    rays_.sums_per_cell = per_cell;
    rays_.copies = private_copies(static_cast<double>(size()) * sizeof(double), 1, rays_.tasks);
    sums_ = {"the light in lines", rays_.copies * size()};
    locks_ = Buffer<std::int32_t>::zeros(kLabel, rays_.copies * rays_.grid_cells,
                                         setting_.options.threads);
    rays_.sums = sums_.data();
    rays_.locks = locks_.data();
  }

  void make_room(std::int64_t segments) {
    segments_ = {kLabel, rays_.tasks * segments};
    rays_.segments = segments_.data();
    rays_.room = segments;
  }

  // False if a ray had more pieces than there is room for. The size of a launch changes only the
  // order of the sums.
  bool follow(Range own, std::int64_t done) {
    Monitor& monitor = setting_.monitor;
    sums_.zero(setting_.options.threads);
    for (rays_.begin = own.begin; rays_.begin < own.end && !monitor.poll(done);) {
      const double start = monitor.seconds();
      rays_.end = std::min(rays_.begin + per_task_ * rays_.tasks, own.end);
      run_kernel("amplux::molecular_rays", rays_.tasks, rays_);
      if (longest() > rays_.room) return false;
      const double seconds = monitor.seconds() - start;
      if (seconds < 0.5 * kLaunchSeconds && rays_.end < own.end) per_task_ *= 2;
      if (seconds > 2 * kLaunchSeconds) per_task_ = std::max(per_task_ / 2, kFewestPerTask);
      rays_.begin = rays_.end;
    }
    return true;
  }

  const Setting& setting_;
  LineParams tables_;
  Buffer<std::int32_t> cells_;
  Rays rays_;
  bool adds_ = false;
  std::int64_t per_task_ = kFewestPerTask;
  Buffer<PathMemory> paths_;
  Buffer<Segment> segments_;
  Buffer<FeedbackBin> tones_;
  Buffer<std::int64_t> longest_;
  Buffer<double> rows_, sums_;
  Buffer<std::int32_t> locks_, joined_;
  Buffer<bool> is_joined_;
};

LineRadiationField::LineRadiationField(const Setting& setting, std::int64_t kind,
                                       const std::vector<std::int32_t>& cells,
                                       std::int64_t per_cell)
    : tracer_(std::make_unique<Tracer>(setting, kind, cells, per_cell)) {}

LineRadiationField::~LineRadiationField() = default;

const LineRayView& LineRadiationField::scene() const { return tracer_->scene(); }

const double* LineRadiationField::sums_of(std::int64_t cell) const {
  return tracer_->sums_of(cell);
}

void LineRadiationField::feed_back(const FeedbackView& table) { tracer_->feed_back(table); }

void LineRadiationField::join(const std::vector<std::int32_t>& cells) { tracer_->join(cells); }

bool LineRadiationField::trace(Range batches, std::int64_t done) {
  return tracer_->trace(batches, done);
}

bool LineRadiationField::read(std::int64_t cell, Intensity* by_line) const {
  return tracer_->read(cell, by_line);
}

}  // namespace amplux::molecular
