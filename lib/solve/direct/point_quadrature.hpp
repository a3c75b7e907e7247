// Direct light by quadrature over points on a lattice. One ray measures the column densities
// between a point and a camera, and so serves every wavelength, where a launch would score in only
// one bin.
#pragma once

#include <vector>

#include "exec/parallel.hpp"
#include "solve/direct/estimator.hpp"

namespace amplux {

// The work of a point, of one wavelength at it or along its ray, and of a bin's sample.
inline constexpr double kPointCost = 100, kWavelengthCost = 3, kSampleCost = 12;

// The work of a point that is seen at so many `wavelengths`, with its rays.
double cost_of_point(const RunContext& context, double wavelengths);

// Indexed [part, ray]. Part 0 is the optical depth of the grey medium. Part 1 + k is the column
// density of dust k over its greatest density, which is a length.
using Columns = std::vector<std::vector<float>>;
Columns measure_columns(const RunContext& context, const std::vector<SourceSite>& rays,
                        WorkCounters& work);

// Coordinate `axis` of point i of a Kronecker lattice in the unit cube of up to four dimensions,
// frac(shift + i alpha) with an irrational alpha. Any range of its points is spread evenly.
inline double lattice_point(std::int64_t i, int axis, double shift) {
  constexpr double kSteps[] = {0.6180339887498949, 0.4142135623730951, 0.7320508075688772,
                               0.6457513110645906};
  const double place = shift + static_cast<double>(i) * kSteps[axis];
  return place - static_cast<double>(static_cast<std::int64_t>(place));
}

// The pixels of some points, and the columns from them to each camera.
struct SeenPoints {
  std::int64_t count = 0;
  std::vector<std::int32_t> pixel;  // [view, point]; -1 outside the field of view
  Columns columns;                  // of the rays [view, point]
};

// The light of some points in one group of wavelength, in W/sr. A point sends `emitted`
// e^-`exponent`, of which `seen` reaches a camera.
struct PointLight {
  explicit PointLight(std::int64_t count)
      : emitted(count), seen(count), exponent(count), tau(count) {}
  std::vector<double> emitted, seen;
  std::vector<float> exponent, tau;

  // Sets `seen` for a range of the points, and adds it to the sums of the group's band.
  void show(const RunContext& context, const SeenPoints& points, Range run, std::int32_t group,
            std::int32_t view, double* sums);
};

// One rank's part of a quadrature sample, by bin of Stokes I.
struct QuadratureSample {
  std::vector<double> light;  // in W/sr
  ErrorModes* error_modes;    // null unless the light inherits the noise of dust temperatures
  std::int64_t progress;      // to show the host, for a sample that polls the monitor
  bool whole = true;          // a sample that a stop cuts short is left out
};

// An estimator that adds to `tally` one sample after another, each from take(its number, sums).
CatchUp repeat_samples(const RunContext& context, const DirectLightPlan& plan,
                       QuadratureTally& tally, bool inherits_noise,
                       std::function<WorkCounters(std::int64_t, QuadratureSample&)> take);

// Calls visit(number, range) for this rank's chunks of a sample's `points`. The chunks are the same
// for any number of ranks, which take turns at them.
template <class Visit>
void for_own_chunks(const RunContext& context, std::int64_t sample, std::int64_t points,
                    const Visit& visit) {
  constexpr std::int64_t kRaysAtOnce = 1 << 15;
  const std::int64_t most = 1 + kRaysAtOnce / context.params.camera_views.size();
  const auto chunks = static_cast<int>((points + most - 1) / most);
  for (int chunk = 0; chunk < chunks; ++chunk) {
    if ((sample * chunks + chunk) % context.ranks().size() != context.ranks().rank()) continue;
    visit(chunk, Range{share_begin(points, chunk, chunks), share_begin(points, chunk + 1, chunks)});
  }
}

}  // namespace amplux
