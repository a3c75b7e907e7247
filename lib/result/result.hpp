// The tallies of a run, in the user's units.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>

#include "model/model_state.hpp"
#include "result/molecule_tallies.hpp"
#include "result/section_errors.hpp"
#include "solve/direct/direct_light.hpp"
#include "solve/variance/run_plan.hpp"

namespace amplux {

// What the histories of a result depend on, and what was worked out before the first of them.
struct RunSetup {
  std::shared_ptr<const ModelState> state;  // only if histories can be added to the sums
  Method method;
  RunOptions options;  // of the call that began it
  Boundaries boundaries;
  std::shared_ptr<const Grid> grid;
  Partition partition;
  std::optional<Medium> medium;  // only if the cell fields need it
  Cameras cameras;
  std::vector<double> wavelengths;
  ImageLayout images;
  double length_unit = 1;
  bool is_saturated = false;    // by the call that made the result
  std::int64_t dust_kinds = 0;  // whose temperatures were solved for

  double emitted = 0, launched = 0, missing = 0;
  std::vector<double> missing_by_bin;
  double launched_per_area = 0;  // over the square of the local unit of length, in metres
  ExactImage direct;
  std::optional<Measurement> multiplication;
  std::string error_warning;  // about the errors, from theory
  std::int64_t planned = 0;   // the histories that the strategy is for
  RunPlan strategy;
  bool complete = false;  // no stop cut the above short

  Measurement multiplication_or_nan() const {
    constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
    return multiplication.value_or(Measurement{kNone, kNone});
  }
};

// The means of R and VOV of every tally that decides convergence.
struct Quality {
  bool finite = true;
  bool all_lit = true;
  bool meets_target = true;
};

struct Saved;

// A loaded one has no sums, so its tallies are read through result/result_tallies.hpp.
struct Result {
  std::shared_ptr<const RunSetup> setup;
  std::shared_ptr<const Saved> saved;  // null unless it was loaded
  PixelTally pixels;
  FormalSolution lines;
  PointQuadrature dust_light, source_light;
  FieldTallies fields;
  std::vector<Estimate> temperatures;      // of this rank's cells, by [cell, kind]
  std::vector<MoleculeTallies> molecules;  // by kind, if their populations were solved for
  std::vector<Estimate> saturation;        // of this rank's cells, if it was solved for
  SectionErrors section_errors;            // if there are any, they stand for those of the tallies
  std::int64_t solved_batches = 0;         // behind the errors of those or of the molecules
  std::int64_t iterations = 0;
  BatchTotals totals;
  WorkCounters work;
  WorkCounters
      last_call;  // the histories of the last call, which its schedule of batches depends on
  std::int64_t next_history = 0;
  std::int64_t abandoned = 0;
  double seconds = 0;
  Stop stop = Stop::kHistories;
  Lanes lanes = Lanes::kScalar;
  int threads = 0;
  bool converged = false;

  Result clone(int with_threads) const;

  Estimate escaped() const;
  Estimate absorbed() const;
  std::int64_t batches() const { return solved_batches > 0 ? solved_batches : fields.batches(); }
  bool is_of_temperatures() const { return setup->dust_kinds > 0; }

  // 1 over the width of a bin of wavelength; or 1 without any.
  double per_wavelength(std::int64_t band) const {
    const std::vector<double>& edges = setup->wavelengths;
    return edges.empty() ? 1 : 1 / (edges[band + 1] - edges[band]);
  }
  Estimate escaped_spectrum(std::int32_t band) const;

  // Which of a camera's light is meant.
  struct ImageSelector {
    Component component = Component::kTotal;
    std::int32_t stokes = 0;
    bool inherits = true;  // its error includes what the noise of the dust's temperatures adds
  };
  // A surface brightness; and with wavelengths, the power per steradian of all pixels together.
  Estimate pixel(const Camera& camera, std::int32_t band, std::int32_t index,
                 ImageSelector light) const;
  Estimate sed(const Camera& camera, std::int32_t band, ImageSelector light) const;
  // Of a bin of the images, among the section errors.
  std::int64_t place_of(std::int32_t band, std::int32_t slot, ImageSelector light) const {
    return static_cast<int>(light.component) * setup->images.bins() +
           setup->images.bin(light.stokes, band, slot);
  }

  // Whether the samples are enough, whole, and free of a heavy tail.
  bool has_sound_sample() const;
  // Whether the stated errors of the histories' tallies, or of the cell fields, can be believed.
  bool is_trusted() const { return setup->error_warning.empty() && has_sound_sample(); }
  bool cells_are_trusted() const { return is_trusted() && fields.batches() >= kFewestSamples; }

  // Collective.
  Quality quality(double target_error) const;
};

}  // namespace amplux
