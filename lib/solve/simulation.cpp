#include "solve/simulation.hpp"

#include <iomanip>
#include <utility>
#include <vector>

#include "base/runtime.hpp"
#include "solve/run.hpp"

namespace amplux {
namespace {

// The top bits of a stream's number tell its use.
constexpr std::int64_t kMostHistories = std::int64_t{1} << 61U;

void check_life_cycle(LifeCycle life_cycle, const Medium& medium) {
  const bool needs_explicit = medium.has(Trait::kNoCollisions);
  if (life_cycle == LifeCycle::kAnalog && medium.has(Trait::kGain)) {
    refuse(medium.first_cell_with(Trait::kGain),
           "; the analog life cycle takes no negative absorption: use the explicit life cycle",
           needs_explicit ? "" : " or the split one");
  }
  if (life_cycle == LifeCycle::kSplit && needs_explicit) {
    refuse(medium.first_cell_with(Trait::kNoCollisions),
           "; the split life cycle needs a positive extinction where there is gain: use the "
           "explicit life cycle");
  }
}

// So that the next push_back cannot fail.
template <class T>
void make_room_for_one(std::vector<T>& list) {
  if (list.size() == list.capacity()) list.reserve(2 * list.size() + 1);
}

}  // namespace

Simulation::Simulation(std::shared_ptr<const Grid> grid, Deal deal)
    : grid_(std::move(grid)), deal_(std::move(deal)) {}

void Simulation::set_grid(std::shared_ptr<const Grid> grid, Deal deal) {
  Sources sources;
  for (const Placement& placement : placements_) placement(sources, grid->frame());
  Cameras cameras;
  for (const CameraRequest& request : camera_requests_) cameras.add(grid->frame(), request);
  grid_ = std::move(grid);
  deal_ = std::move(deal);
  sources_ = std::move(sources);
  cameras_ = std::move(cameras);
  medium_.reset();
  forget_model();
}

void Simulation::forget_model() {
  model_.reset();
  multiplication_.reset();
}

void Simulation::set_medium(const Array& absorption, const Array& scattering,
                            const std::optional<Array>& asymmetry, PhaseFunction phase_function,
                            const std::optional<Array>& density) {
  auto medium =
      std::make_shared<const Medium>(deal_, grid_->frame().unit, absorption, scattering, asymmetry,
                                     phase_function, options_.threads, density);
  check_life_cycle(method_.life_cycle, *medium);
  medium_ = std::move(medium);
  forget_model();
}

void Simulation::place(const Digest& digest, Placement placement) {
  make_room_for_one(placements_);
  placement(sources_, grid_->frame());
  placements_.push_back(std::move(placement));
  placements_digest_.add(digest);
  forget_model();
}

void Simulation::add_point_source(Vec3 position, double luminosity) {
  place(Digest().add(position, luminosity), [=](Sources& sources, const Frame& frame) {
    sources.add_point(frame, position, luminosity);
  });
}

void Simulation::add_beam_source(Vec3 position, Vec3 direction, double luminosity) {
  place(Digest().add(position, direction, luminosity), [=](Sources& sources, const Frame& frame) {
    sources.add_beam(frame, position, direction, luminosity);
  });
}

void Simulation::add_volume_source(const Array& luminosity) {
  sources_.add_volume(VolumeSource(deal_, luminosity, options_.threads));
  forget_model();
}

void Simulation::clear_sources() {
  sources_ = {};
  placements_.clear();
  placements_digest_ = {};
  forget_model();
}

void Simulation::add_camera(CameraRequest request) {
  make_room_for_one(camera_requests_);
  cameras_.add(grid_->frame(), request);
  camera_requests_.push_back(std::move(request));
  forget_model();
}

void Simulation::clear_cameras() {
  cameras_ = {};
  camera_requests_.clear();
  forget_model();
}

void Simulation::set_method(const Method& method) {
  if (medium_) check_life_cycle(method.life_cycle, *medium_);
  if (!(method == method_)) multiplication_.reset();
  method_ = method;
}

void Simulation::require_agreement(std::int64_t histories) const {
  if (ranks().size() == 1) return;
  Digest cameras;
  for (const CameraRequest& c : camera_requests_) {
    cameras.add(c.name, c.direction, c.up, c.center, c.width, c.height, c.columns, c.rows);
  }
  const auto shown = [](auto value) { return text(std::setprecision(17), value); };
  ranks().require_same({
      {"the grid", deal_.layout().digest.shown()},
      {"the sources", placements_digest_.shown()},
      {"the cameras", cameras.shown()},
      {"histories", shown(histories)},
      {"the seed", shown(method_.seed)},
      {"the life cycle", shown(static_cast<int>(method_.life_cycle))},
      {"forced scattering", method_.forced ? (*method_.forced ? "always" : "never") : "automatic"},
      {"population control", shown(method_.population_control)},
      {"roulette", shown(method_.roulette)},
      {"path stretching", shown(method_.path_stretching)},
      {"importance sampling", shown(method_.importance_sampling)},
      {"the criticality check", shown(method_.criticality_check)},
      {"the fields", text(options_.cell_components, " components")},
      {"relative_error", shown(options_.relative_error)},
      {"max_seconds", shown(options_.max_seconds)},
      {"the speed of light", shown(options_.speed_of_light)},
  });
}

template <class Action>
auto Simulation::with_call(std::int64_t histories, double max_seconds, const Action& action) {
  require_agreement(histories);
  Monitor monitor(progress_, histories, max_seconds, ranks());
  monitor.report(0);
  if (!medium_) {
    medium_ = std::make_shared<const Medium>(deal_, grid_->frame().unit, options_.threads);
  }
  if (current_dispatch() == Dispatch::kInline) log_.debug("no threads can be started from here");
  const Emitters emitters(sources_, grid_->bounds(), method_.importance_sampling);
  std::vector<CameraView> views;
  for (const Camera& camera : cameras_.all()) views.push_back(camera.view);
  const Buffer<CameraView> camera_views("the cameras", views);
  Engine engine(options_.lanes, kernel_workers(options_.threads));
  return action(Call{*grid_, deal_, *medium_, sources_, emitters, cameras_, method_, options_, log_,
                     monitor, engine, camera_views, multiplication_});
}

void Simulation::check_ready(std::int64_t histories, std::int64_t earlier,
                             int cell_components) const {
  if (histories < 1 || histories > kMostHistories - earlier) {
    refuse("histories is ", histories, "; expected from 1 to ", kMostHistories - earlier);
  }
  if (sources_.empty()) refuse("the simulation has no source; add one before running");
  const bool two_stream = medium_ && medium_->view().two_stream && medium_->has(Trait::kScattering);
  if (two_stream && !cameras_.all().empty() &&
      !(sources_.points().empty() && sources_.volumes().empty())) {
    refuse("phase_function is two-stream, whose scattered light cannot be peeled off to camera ",
           in_quotes(cameras_.all().front().name), "; remove the cameras, or use beams alone");
  }
  const int workers = kernel_workers(options_.threads);
  require_memory(text("the tallies of ", grid_->cells(), " cells and ", cameras_.bins(), " pixels"),
                 CellTally::bytes(grid_->cells(), cell_components, workers) +
                     PixelTally::bytes(cameras_.bins(), !sources_.volumes().empty(), workers));
}

std::shared_ptr<const RunSetup> Simulation::prepare(const Call& call, std::int64_t histories,
                                                    int cell_components) const {
  auto setup = std::make_shared<RunSetup>();
  setup->model = model_;
  setup->method = method_;
  setup->grid = grid_;
  setup->deal = deal_;
  if (cell_components > 0) setup->medium = medium_;
  setup->cameras = cameras_;
  prepare_run(call, histories, *setup);
  return setup;
}

Result Simulation::run(std::int64_t histories) {
  check_ready(histories, 0, options_.cell_components);
  if (!model_) model_ = std::make_shared<const char>();
  return with_call(histories, options_.max_seconds, [&](const Call& call) {
    Result result;
    result.setup = prepare(call, histories, options_.cell_components);
    result.cells = CellTally(deal_, options_.cell_components, options_.threads);
    add_histories(call, histories, result);
    return result;
  });
}

Result Simulation::resume(const Result& earlier, std::int64_t histories) {
  if (earlier.setup->model != model_) {
    refuse(
        "the earlier result is of another simulation, or the medium, sources or cameras have "
        "changed since; expected the same, to add histories to it");
  }
  if (!(earlier.setup->method == method_)) {
    refuse(
        "the seed or the method has changed since the earlier result; expected the same, to add "
        "histories to it");
  }
  check_ready(histories, std::max(earlier.work.histories, earlier.next_history),
              earlier.cells.components());
  ranks().require_same({{"the earlier result", text(earlier.work.histories, " histories")}});
  return with_call(histories, options_.max_seconds, [&](const Call& call) {
    Result result = earlier.clone(options_.threads);
    if (!earlier.setup->complete)
      result.setup = prepare(call, histories, result.cells.components());
    add_histories(call, histories, result);
    return result;
  });
}

void Simulation::require_lines_of_flight() const {
  if (medium_ && medium_->view().two_stream && sources_.empty()) {
    refuse(
        "the simulation has no source; two-stream light stays on its line, so k depends on the "
        "lines that the sources light");
  }
}

Measurement Simulation::multiplication() {
  require_lines_of_flight();
  return with_call(0, 0, estimate_multiplication);
}

Measurement Simulation::critical_gain() {
  require_lines_of_flight();
  return with_call(0, 0, estimate_critical_gain);
}

}  // namespace amplux
