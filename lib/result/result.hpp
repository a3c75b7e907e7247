// What a run or a solver returns. Its tallies are read by key, through result/result_tallies.hpp.
#pragma once

#include <limits>
#include <memory>
#include <optional>

#include "base/log.hpp"
#include "context/multiplication.hpp"
#include "context/run_plan.hpp"
#include "io/hdf5/restart_data.hpp"
#include "model/model_state.hpp"
#include "model/settings.hpp"
#include "result/section_errors.hpp"
#include "tally/cells/field_tallies.hpp"
#include "tally/images/direct_tallies.hpp"
#include "tally/images/population_noise.hpp"
#include "transport/engine.hpp"

namespace amplux {

// The call that made a result.
enum class ResultKind { kRun, kDustTemperature, kPopulations, kSaturation };

// The matter in each cell, as the cell fields of a model with wavelengths need it.
struct CellMatter {
  NodeBuffer<std::uint8_t> is_present;  // whether there is any
  // The power that dust and molecules emit within the wavelength groups, in W; empty for none.
  NodeBuffer<double> emitted;
  // Of that power, from the noise of the dust's temperatures; empty if they were not solved for.
  NodeBuffer<float> relative_error;
};

// What the histories of a result depend on, and what was worked out before the first of them.
struct RunSetup {
  struct MoleculeSize {
    std::int64_t levels = 0, lines = 0;
  };

  ResultKind kind = ResultKind::kRun;
  std::shared_ptr<const ModelState> state;  // null unless more histories can be added
  Method method;
  RunOptions options;  // of the call that began the result
  Boundaries boundaries;
  std::shared_ptr<const Grid> grid;
  Partition partition;
  std::optional<Medium> medium;  // only if the cell fields need its opacities
  CellMatter matter;             // empty without wavelengths or cell fields
  Cameras cameras;
  std::vector<double> wavelengths;  // the edges of the bins, in metres
  ImageLayout images;
  double length_unit = 1;               // in metres
  std::int64_t dust_kinds = 0;          // whose temperatures were solved for
  std::vector<MoleculeSize> molecules;  // by species whose populations were solved for
  // In W: all that the sources emit, the part that histories carry, and the part that misses the
  // grid.
  double emitted = 0, launched = 0, missing = 0;
  std::vector<double> missing_by_bin;
  double launched_per_area = 0;  // `launched` over the square of the local unit of length, in W/m^2
  ExactImage point_sources;      // their direct light
  PopulationNoise population_noise;
  std::optional<Measurement> multiplication;
  std::string error_warning;  // why theory says that the errors cannot be trusted; or empty
  Warnings warnings;          // of this set-up, which a resumed run gives again
  std::int64_t planned = 0;   // the histories that the plan is for
  RunPlan plan;
  bool complete = false;  // no stop cut this set-up short

  Measurement multiplication_or_nan() const {
    constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
    return multiplication.value_or(Measurement{kNone, kNone});
  }
  // 1 over the width of a bin of wavelength, in 1/m; or 1 in a model without wavelengths.
  double per_wavelength(std::int64_t band) const {
    return wavelengths.empty() ? 1 : 1 / (wavelengths[band + 1] - wavelengths[band]);
  }
};

// A cell that no packet reached has a value and an error of 0, as has one that is known to be 0.
// This VOV tells it apart, and its relative error is infinite.
inline constexpr double kVovOfUnreached = kInfinity;

// The finished estimates of a tally, by element in C order, with this rank's cells. An empty array
// stands for zeros.
struct StoredTally {
  std::vector<double> value, error, vov;
  bool trusted = false;  // whether its errors can be believed

  void push_back(const Estimate& estimate) {
    value.push_back(estimate.value);
    error.push_back(estimate.error);
    vov.push_back(estimate.vov);
  }
};

// The estimates of one call, the sums behind them, and the account of its work.
struct Result {
  std::shared_ptr<const RunSetup> setup;
  // What a solver found, or what a file held. Any other tally is estimated from the sums below when
  // it is asked for.
  std::map<TallyKey, StoredTally> tallies;
  // The sums of the histories, to which more can be added.
  PixelTally pixels;
  DirectTallies direct;
  FieldTallies fields;
  BatchTotals totals;
  // What a loaded result has in their place; null for any other.
  std::shared_ptr<const RestartData> loaded_sums;
  SectionErrors section_errors;     // if there are any, they replace those of the histories
  std::int64_t solved_batches = 0;  // the independent solutions behind a solver's errors
  std::int64_t iterations = 0;
  bool is_unsettled = false;  // they ended too soon, and a warning has said why
  WorkCounters work;
  WorkCounters last_call;  // of the histories of the last call, on which its batch sizes depend
  std::int64_t next_history = 0;
  std::int64_t abandoned = 0;  // the histories of a batch that outlasted a stop, and is left out
  double seconds = 0;
  Stop stop = Stop::kHistories;
  Lanes lanes = Lanes::kScalar;
  int threads = 0;
  bool converged = false;
  Warnings warnings;

  // A result with a copy of the sums, to add histories to.
  Result clone(int with_threads) const;

  std::int64_t batches() const { return solved_batches > 0 ? solved_batches : fields.batches(); }
  // Whether the samples are enough, whole, and free of a heavy tail.
  bool has_sound_sample() const;
  // Whether the stated errors of the histories' tallies, or of the cell fields, can be believed.
  bool is_trusted() const {
    return !warnings.audit_failed && setup->error_warning.empty() && has_sound_sample();
  }
  bool cells_are_trusted() const { return is_trusted() && fields.batches() >= kFewestSamples; }
};

}  // namespace amplux
