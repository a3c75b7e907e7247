// The facade behind the C API: a model with its settings, and the calls that solve it. A call that
// fails changes nothing. A copy shares its arrays with the original. With several ranks, every call
// that takes a cell array or follows packets is collective. amplux.h describes the arguments.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "context/kept_tables.hpp"
#include "result/result.hpp"
#include "solve/criticality/criticality.hpp"

namespace amplux {

struct Origin;

// A Model with its Method and RunOptions, and the callbacks of the host.
class Simulation {
 public:
  Simulation(std::shared_ptr<const Grid> grid, Partition partition);

  const Communicator& ranks() const { return model_.partition.ranks(); }
  // Drops everything that is given by cell.
  void set_grid(std::shared_ptr<const Grid> grid, Partition partition);
  void set_boundaries(int axis, Boundary lower, Boundary upper);
  void set_floor_albedo(double albedo);
  void set_length_unit(double metres);
  void set_wavelengths(std::vector<double> edges);

  void set_medium(const Array& absorption, const Array& scattering,
                  const std::optional<Array>& asymmetry, PhaseFunction phase_function,
                  const std::optional<Array>& density);

  void add_dust(std::shared_ptr<const Dust> dust, const Array& density);
  void clear_dust();
  void set_dust_density(std::int32_t index, const Array& density);
  void set_dust_temperature(std::int32_t index, const std::optional<Array>& temperature);
  void set_dust_heating(std::int32_t index, const std::optional<Array>& power);

  void set_velocity(const std::optional<Array>& velocity, bool grid_basis);
  void add_lyman_alpha(const Array& density, const Array& temperature,
                       const std::optional<Array>& turbulence, bool recoil);
  void add_electrons(const Array& density, const std::optional<Array>& temperature);
  void clear_gas();
  void add_molecule(std::shared_ptr<const Molecule> molecule, const Array& density,
                    const Array& temperature, const std::optional<Array>& turbulence);
  void set_populations(std::int32_t index, const std::optional<Array>& populations);
  void set_collision_partner(Partner partner, const std::optional<Array>& density);

  // In the user's coordinates.
  void add_source(const PointSource& source);
  void add_source(const BeamSource& source);
  void add_source(const DistantSource& source);
  void add_volume_source(const Array& luminosity, const SharedSpectrum& spectrum);
  void clear_sources();
  void add_camera(const CameraRequest& request);
  void clear_cameras();

  const Method& method() const { return method_; }
  void set_method(const Method& method);
  RunOptions& options() { return options_; }
  void set_checkpoint(CheckpointRequest request) { checkpoint_ = std::move(request); }
  void set_log(Log log) { log_ = std::move(log); }
  void set_progress(Progress progress) { progress_ = std::move(progress); }

  Result run(std::int64_t histories);
  Result resume(const Result& earlier, std::int64_t histories);
  Result solve_dust_temperature(std::int64_t histories);
  Result solve_populations(std::int64_t rays);
  Result solve_saturation(const Array& intensity, std::int64_t histories);
  Measurement multiplication();
  Measurement critical_gain();

 private:
  // Adds a source to a model, from the user's coordinates. It is kept, to add the source again when
  // the grid is replaced.
  using Placement = std::function<void(Sources&, const Frame&)>;

  // Adds a source and keeps its Placement. `digest` is of the source's numbers, and `speed` over c.
  template <class Source>
  void place(const Source& source, Digest digest, double speed = 0);
  // Refuses a spectrum that does not go with the wavelengths, even when shifted by the matter's
  // motion and the `speed` of its source, and returns its digest.
  Digest checked_spectrum(const SharedSpectrum& spectrum, double speed) const;
  DustState& dust_at(std::int32_t index);
  // Drops what was worked out for the model, after a change to these TableInputs.
  void forget_state(std::uint32_t changed = kFromAnything);
  void ensure_medium();

  void require_agreement(std::int64_t histories) const;
  void require_light(std::int64_t histories, std::int64_t earlier, Purpose purpose) const;
  void require_lines_of_flight() const;
  std::optional<Measurement> rough_multiplication(double factor, double max_seconds);
  template <class Action>
  auto with_context(Purpose purpose, std::int64_t histories, double max_seconds,
                    const Action& action, std::int64_t planned = 0);
  // A result's set-up. The first has the model and the settings, and each later one adds to the one
  // before: the sources' power, then a run's images and fields, then that run's plan.
  std::shared_ptr<RunSetup> new_setup() const;
  std::shared_ptr<RunSetup> new_setup(const RunContext& context) const;
  std::shared_ptr<RunSetup> new_setup(const RunContext& context, const FieldChoice& fields) const;
  std::shared_ptr<RunSetup> prepare(const RunContext& context, std::int64_t histories,
                                    const FieldChoice& fields) const;
  // A run, from the checkpoint if there is one, or else from `earlier` if that is not null.
  Result go_on(const Result* earlier, std::int64_t histories);
  Result restored(const RunContext& context, const RestartData& saved, const Origin& origin) const;

  Model model_;
  std::vector<Placement> placements_;
  Digest sources_digest_;
  Method method_;
  RunOptions options_;
  CheckpointRequest checkpoint_;
  Log log_;
  Progress progress_;

  std::shared_ptr<RecentStates> recent_states_ = std::make_shared<RecentStates>();
  // Shared with the results of the present model; dropped at any change.
  std::shared_ptr<const ModelState> state_;
  std::optional<Multiplication> multiplication_;
  KeptTables kept_;
};

}  // namespace amplux
