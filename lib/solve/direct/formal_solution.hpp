// The direct light of volume sources, integrated along lines of sight through each pixel. One line
// takes in every cell along it, so this is far less noisy than peeling off at each launch.
//
// A cell so small and bright that launches sample it better than lines do is left to the launches.
// The split is by whole cells, so the two parts add up to an unbiased image.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "context/run_context.hpp"
#include "tally/own_moments.hpp"

namespace amplux {

// In a sweep, each pixel gets a lattice of lines at a fresh random shift, and their mean is one
// sample of it.
struct SightLinePlan {
  std::vector<std::int32_t> lines_per_pixel;  // by camera; empty if launches do it all
  double histories_per_sweep = 0;
  double lines_per_area = 0;  // for each history, in the camera that has the fewest
};

// The cells that a line along an axis crosses; roughly, for a grid that is not Cartesian.
double cells_along(const Grid& grid, int axis);

// Gives the lines a fixed share of the work of a run of about `histories`.
SightLinePlan plan_sweeps(const RunContext& context, double histories, double cost_per_history);

// The emission that is left to the lines, per unit of volume.
struct Emissivity {
  NodeBuffer<float> by_cell;  // in `unit`; 0 where the launches peel off, empty if they all do
  double unit = 0;
  bool leaves_cells_to_launches = false;

  Emissivity(const RunContext& context, const SightLinePlan& plan);
};

class FormalSolution {
 public:
  FormalSolution() = default;
  FormalSolution(std::int64_t bins, int threads);
  FormalSolution clone(int threads) const;

  // Sweeps until the images have the samples that go with `histories`, or until a stop. The
  // job has the emissivity, in `unit`. `done` is what the monitor is told.
  WorkCounters catch_up(const RunContext& context, KernelArgs args, const SightLinePlan& plan,
                        double unit, std::int64_t histories, std::int64_t done);
  // Each rank has followed its share of the lines; estimate() needs them all. Both are collective.
  void settle(const Communicator& ranks) { own_.settle(moments_, ranks); }

  // Power per steradian.
  Estimate estimate(const CameraView& camera, std::int32_t pixel) const;
  bool has_enough_samples() const;

  // Passes its state through a book of io/hdf5/restart_data.hpp.
  template <class Self, class Archive>
  static void serialize(Self& self, Archive archive) {
    archive.items("moments", self.moments_);
    archive.pairs("lines", self.lines_);
    archive.number("samples", self.samples_);
    archive.number("unit", self.unit_);
  }

 private:
  std::int64_t samples_of(std::int64_t bin) const;

  Buffer<Moments> moments_;
  OwnMoments own_;
  std::map<std::int32_t, std::int32_t> lines_;  // in a sample, by the first bin of its camera
  std::int64_t samples_ = 0;                    // of all bins together, taken in turn
  double unit_ = 0;
};

}  // namespace amplux
