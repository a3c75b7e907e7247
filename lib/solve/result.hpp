// The tallies of a run, in the user's units.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "solve/direct_light.hpp"
#include "solve/pilot.hpp"

namespace amplux {

// What the histories of a result depend on, and what was worked out before the first of them.
struct RunSetup {
  std::shared_ptr<const void> model;  // stands for one state of one simulation
  Method method;
  std::shared_ptr<const Grid> grid;
  Deal deal;
  std::shared_ptr<const Medium> medium;  // only if the cell fields need it
  Cameras cameras;

  double emitted = 0, launched = 0, missing = 0;
  double launched_per_area = 0;  // over the square of the local unit of length
  double speed_of_light = 1;
  ExactImage direct;
  std::optional<Measurement> multiplication;
  std::string doubt;  // about the errors, from theory
  Strategy strategy;
  bool complete = false;  // no stop cut the above short
};

// The means of R and VOV of every tally that decides convergence.
struct Quality {
  bool finite = true;
  bool all_lit = true;
  bool meets_target = true;
};

struct Result {
  std::shared_ptr<const RunSetup> setup;
  PixelTally pixels;
  SightLines lines;
  CellTally cells;
  Outcome outcome;
  Work work;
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
  Estimate pixel(const Camera& camera, std::int32_t index, Component component) const;

  // A cell's estimate is that of a component of `cells` times one of these. It comes in two parts,
  // which together might overflow where the estimate does not.
  struct Factor {
    double local, power;

    double of(double mean) const { return mean * local * power; }
    Estimate of(const Estimate& mean) const { return mean.times(local).times(power); }
  };
  // 0 for a cell that finer ones cover.
  double per_volume(std::int64_t cell) const {
    const double volume = setup->grid->volume(cell);
    return volume > 0 ? 1 / volume : 0;
  }
  Factor to_flux(std::int64_t cell) const { return {per_volume(cell), setup->launched_per_area}; }
  Factor to_mean_intensity(std::int64_t cell) const {
    return {0.25 / kPi * per_volume(cell), setup->launched_per_area};
  }
  Factor to_absorbed(std::int64_t cell) const {
    return {setup->medium->opacity(cell).absorption, setup->launched};
  }
  // Scattering takes the share 1 - g of a packet's momentum.
  Factor to_force(std::int64_t cell) const {
    const Opacity opacity = setup->medium->opacity(cell);
    const double drag =
        opacity.absorption + (1.0 - setup->medium->asymmetry(cell)) * opacity.scattering;
    return {drag / setup->speed_of_light, setup->launched};
  }

  // Whether the samples are enough, whole, and free of a heavy tail.
  bool has_sound_sample() const;
  // Whether the stated errors of the histories' tallies, or of the cell fields, can be believed.
  bool is_trusted() const { return setup->doubt.empty() && has_sound_sample(); }
  bool cells_are_trusted() const { return is_trusted() && cells.batches() >= kFewestSamples; }

  // Collective.
  Quality quality(double target_error) const;
};

}  // namespace amplux
