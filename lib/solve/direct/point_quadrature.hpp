// Direct light from points on a lattice. One ray measures the columns between a point and a camera,
// and so serves every wavelength, where a launch would score in only one bin. In a sweep the
// lattice has a fresh random shift, and its sum is one sample of every bin.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <vector>

#include "context/run_context.hpp"
#include "exec/parallel.hpp"
#include "solve/direct/sample_schedule.hpp"
#include "tally/moments.hpp"

namespace amplux {

struct QuadraturePlan {
  std::int64_t points = 0;  // in a sweep, for each emitter; 0 if launches do it all
  double histories_per_sweep = 0;
};

// The work of a point, of one wavelength at it or along its ray, and of a bin's sample.
inline constexpr double kPointCost = 100, kWavelengthCost = 3, kSampleCost = 12;

// The work of a point that is seen at so many `wavelengths`, with its rays.
double cost_of_point(const RunContext& context, double wavelengths);

// As [part, ray]: the depth of the grey medium, and then for each kind of dust the length that
// would have its column at the greatest density.
using Columns = std::vector<std::vector<float>>;
Columns measure_columns(const RunContext& context, const std::vector<SourceSite>& rays,
                        WorkCounters& work);

// Coordinate `axis` of point i of a lattice in the unit cube of up to four dimensions. Any run of
// its points is spread evenly.
inline double lattice_point(std::int64_t i, int axis, double shift) {
  constexpr double kSteps[] = {0.6180339887498949, 0.4142135623730951, 0.7320508075688772,
                               0.6457513110645906};
  const double place = shift + static_cast<double>(i) * kSteps[axis];
  return place - static_cast<double>(static_cast<std::int64_t>(place));
}

// Some points, as the cameras see them.
struct SeenPoints {
  std::int64_t count = 0;
  std::vector<std::int32_t> pixel;  // [view, point]; -1 outside the field of view
  Columns columns;                  // of the rays [view, point]
};

// What the points send in one group of wavelength: `emitted` e^-`exponent`, per steradian.
struct PointLight {
  explicit PointLight(std::int64_t count)
      : emitted(count), seen(count), exponent(count), depth(count) {}
  std::vector<double> emitted, seen;
  std::vector<float> exponent, depth;

  // Sets `seen` for a run of the points, and adds it to the sums of the group's band.
  void show(const RunContext& context, const SeenPoints& points, Range run, std::int32_t group,
            std::int32_t view, double* sums);
};

class PointQuadrature {
 public:
  // By bin of Stokes I. Deviations are kept only for light that inherits noise.
  struct Sums {
    std::vector<double> light;
    ErrorModes* error_modes;
    bool whole = true;  // a sweep that a stop cuts short is left out
  };
  // Adds this rank's part of the sweep with the given number.
  using Sweep = std::function<WorkCounters(std::int64_t, Sums&)>;

  PointQuadrature clone(int threads) const;

  // Sweeps until the images have the samples that go with `histories`, or until a stop. `done` is
  // what the monitor is told. Collective.
  WorkCounters catch_up(const RunContext& context, const QuadraturePlan& plan, bool inherits,
                        const Sweep& sweep, std::int64_t histories, std::int64_t done);

  // Power per steradian.
  Estimate estimate(std::int32_t bin) const {
    return moments_.size() == 0 ? Estimate{} : moments_[bin].estimate(sweeps_);
  }
  void add_error_modes(std::int32_t bin, ErrorModes& to) const {
    if (error_modes_.size() > 0) to.add(error_modes_[bin], 1 / static_cast<double>(sweeps_));
  }
  bool has_enough_samples() const { return moments_.size() == 0 || sweeps_ >= kFewestSamples; }

  // Passes its state through a book of io/hdf5/restart_data.hpp.
  template <class Self, class Archive>
  static void serialize(Self& self, Archive archive) {
    archive.items("moments", self.moments_);
    archive.items("deviations", self.error_modes_);
    archive.number("sweeps", self.sweeps_);
  }

 private:
  Buffer<Moments> moments_;
  Buffer<ErrorModes> error_modes_;  // summed over the sweeps
  std::int64_t sweeps_ = 0;
};

// Calls visit(number, range) for this rank's runs of a sweep's `points`. The runs are the same for
// any number of ranks, which take turns at them.
template <class Visit>
void for_own_runs(const RunContext& context, std::int64_t sweep, std::int64_t points,
                  const Visit& visit) {
  constexpr std::int64_t kRaysAtOnce = 1 << 15;
  const std::int64_t most = 1 + kRaysAtOnce / context.params.camera_views.size();
  const auto runs = static_cast<int>((points + most - 1) / most);
  for (int run = 0; run < runs; ++run) {
    if ((sweep * runs + run) % context.ranks().size() != context.ranks().rank()) continue;
    visit(run, Range{share_begin(points, run, runs), share_begin(points, run + 1, runs)});
  }
}

}  // namespace amplux
