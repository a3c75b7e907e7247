// A grid with its medium, sources, cameras and settings. A call that fails changes nothing.
// A copy shares its arrays with the original. With several ranks, every call that takes a cell
// array or follows packets is collective.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "solve/criticality.hpp"
#include "solve/result.hpp"

namespace amplux {

class Simulation {
 public:
  Simulation(std::shared_ptr<const Grid> grid, Deal deal);

  const Ranks& ranks() const { return deal_.ranks(); }
  // Drops everything that is given by cell.
  void set_grid(std::shared_ptr<const Grid> grid, Deal deal);

  void set_medium(const Array& absorption, const Array& scattering,
                  const std::optional<Array>& asymmetry, PhaseFunction phase_function,
                  const std::optional<Array>& density);
  void add_point_source(Vec3 position, double luminosity);
  void add_beam_source(Vec3 position, Vec3 direction, double luminosity);
  void add_volume_source(const Array& luminosity);
  void clear_sources();
  void add_camera(CameraRequest request);
  void clear_cameras();

  const Method& method() const { return method_; }
  void set_method(const Method& method);
  RunOptions& options() { return options_; }
  void set_log(Log log) { log_ = std::move(log); }
  void set_progress(Progress progress) { progress_ = std::move(progress); }

  Result run(std::int64_t histories);
  Result resume(const Result& earlier, std::int64_t histories);
  Measurement multiplication();
  Measurement critical_gain();

 private:
  // Adds a source that outlasts the grid, from the user's coordinates.
  using Placement = std::function<void(Sources&, const Frame&)>;

  // `digest` is that of its arguments.
  void place(const Digest& digest, Placement placement);
  void require_agreement(std::int64_t histories) const;
  template <class Action>
  auto with_call(std::int64_t histories, double max_seconds, const Action& action);
  void forget_model();
  void check_ready(std::int64_t histories, std::int64_t earlier, int cell_components) const;
  std::shared_ptr<const RunSetup> prepare(const Call& call, std::int64_t histories,
                                          int cell_components) const;
  void require_lines_of_flight() const;

  std::shared_ptr<const Grid> grid_;
  Deal deal_;
  std::shared_ptr<const Medium> medium_;  // null stands for empty space, until a run needs it
  Sources sources_;
  std::vector<Placement> placements_;
  Digest placements_digest_;
  Cameras cameras_;
  std::vector<CameraRequest> camera_requests_;
  Method method_;
  RunOptions options_;
  Log log_;
  Progress progress_;

  // Shared with the results of the present medium, sources and cameras; dropped at any change.
  std::shared_ptr<const void> model_;
  std::optional<Multiplication> multiplication_;
};

}  // namespace amplux
