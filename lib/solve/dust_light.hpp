// The light that dust sends straight to the cameras. One ray measures the columns between a point
// and a camera, and so serves every wavelength, where a launch would score in only one bin.
//
// In a sweep, points lie on a lattice over the emitting cells, at a fresh random shift. Their sum
// is one sample of every bin.
#pragma once

#include <cstdint>
#include <vector>

#include "solve/call.hpp"
#include "tally/moments.hpp"

namespace amplux {

struct DustSweepPlan {
  std::int64_t points = 0;  // in a sweep, for each kind of dust; 0 if launches do it all
  double histories_per_sweep = 0;
};

// Gives the points a fixed share of the work of a run of about `histories`.
DustSweepPlan plan_dust_sweeps(const Call& call, double histories, double cost_per_history);

// Where the points of one kind of dust fall.
struct DustSpread {
  std::int32_t kind;
  NodeBuffer<double> below;  // by cell, the chance of that cell and of all before it
};

// For each kind that emits. Collective.
std::vector<DustSpread> spread_dust(const Call& call, const DustSweepPlan& plan);

class DustLight {
 public:
  DustLight clone(int threads) const;

  // Sweeps until the images have the samples that go with `histories`, or until a stop. `done` is
  // what the monitor is told. Collective.
  Work catch_up(const Call& call, const DustSweepPlan& plan, const std::vector<DustSpread>& spreads,
                std::int64_t histories, std::int64_t done);

  // Power per steradian, in a bin of Stokes I.
  Estimate estimate(std::int32_t bin) const {
    return moments_.size() == 0 ? Estimate{} : moments_[bin].estimate(sweeps_);
  }
  bool has_enough_samples() const { return moments_.size() == 0 || sweeps_ >= kFewestSamples; }

 private:
  Buffer<Moments> moments_;
  std::int64_t sweeps_ = 0;
};

}  // namespace amplux
