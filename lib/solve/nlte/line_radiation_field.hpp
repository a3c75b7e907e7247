// The mean intensity in the lines of one kind of molecule, for given populations of all kinds.
#pragma once

#include <algorithm>
#include <vector>

#include "solve/nlte/line_params.hpp"
#include "solve/nlte/small_cell_list.hpp"
#include "transport/line_rays/rays.hpp"

namespace amplux::molecular {

// The formal solution of one iteration: it launches the kernel of transport/line_rays/, owns its
// memory, and turns its sums into an Intensity for each cell and line.
class LineRadiationField {
 public:
  // `cells` are those that have the molecule, and each draws `per_cell` rays in a batch. Refuses a
  // line that the other matter has no opacity for.
  LineRadiationField(const Setting& setting, std::int64_t kind,
                     const std::vector<std::int32_t>& cells, std::int64_t per_cell);

  // It has the opacities of the last trace().
  const LineRayView& scene() const { return rays_.scene; }

  // Later traces take the scattered light of the table's lines from it.
  void feed_back(const FeedbackView& table);
  // In later traces, half of the rays of each of these maser cells go to another of them.
  void pair_cells(const std::vector<std::int32_t>& cells);
  // Looks for small, bright cells with the opacities of the last trace(). If isotropic rays would
  // seldom meet them, later traces also aim rays at them. True if that changes the rays.
  bool aim_at_small_cells();
  // Follows the rays of some batches, and reports the progress `done` meanwhile. False if the call
  // was stopped. Collective.
  bool trace(Range batches, std::int64_t done);
  // What the last trace() found in each line of a cell. False if no ray met the cell.
  bool read(std::int64_t cell, Intensity* by_line) const;
  // The overlaps that matter in a cell which read() has given the light `by_line`.
  void read_overlaps(std::int64_t cell, const Intensity* by_line,
                     std::vector<LocalOverlap>& found) const;
  // The cell's raw sums: see Sum and FeedbackView.
  const double* sums_of(std::int64_t cell) const { return &sums_[cell * rays_.sums_per_cell]; }

 private:
  static constexpr std::int64_t kFewestPerTask = 1;  // rays in one launch; one may scatter for long

  // Whether any ray adds to kAdded and kAddedSlope.
  bool has_added_sums() const {
    return scene().scatters || scene().aimed.count + scene().beams.count > 0;
  }
  // The values in one copy of the sums.
  std::int64_t size() const { return rays_.grid_cells * rays_.sums_per_cell; }
  // The most segments that any ray has had.
  std::int64_t longest() const { return *std::max_element(longest_.begin(), longest_.end()); }
  // Replaces a buffer by `count` zeros, and returns them.
  template <class T>
  T* zeros(Buffer<T>& buffer, std::int64_t count);
  void make_sums(std::int64_t per_cell);
  void reserve_segments(std::int64_t count);
  // Follows the rays of one launch. False if a stop cut that short, which a device does not allow.
  bool launch(std::int64_t done);
  // Follows this rank's rays. False if one had more segments than are reserved.
  bool follow(Range own, std::int64_t done);

  const Setting& setting_;
  int threads_ = setting_.options.threads;
  LineParams params_;
  SmallCellList small_cells_{setting_.model};
  Buffer<std::int32_t> cells_, locks_, masers_;
  Rays rays_;
  std::int64_t per_task_ = kFewestPerTask;
  Buffer<PathMemory> paths_;
  Buffer<Segment> segments_;
  Buffer<FeedbackBin> feedback_bins_;
  Buffer<Worker> workers_;
  Buffer<std::int64_t> longest_;
  Buffer<double> rows_, sums_;
  Buffer<bool> is_maser_;
};

}  // namespace amplux::molecular
