// The calls that follow a simulation's light.
#include <algorithm>
#include <iomanip>
#include <utility>

#include "base/runtime.hpp"
#include "solve/buried_dust.hpp"
#include "solve/checkpoint.hpp"
#include "solve/dust_temperature.hpp"
#include "solve/readiness.hpp"
#include "solve/result_sums.hpp"
#include "solve/run.hpp"
#include "solve/saturation.hpp"
#include "solve/simulation.hpp"

namespace amplux {
namespace {

// The top bits of a stream's number tell its use.
constexpr std::int64_t kMostHistories = std::int64_t{1} << 60U;

// Cells times bins of wavelength, beyond which fields by wavelength must be asked for.
constexpr std::int64_t kMostUnaskedEntries = 1 << 19;

FieldChoice fields_for(const Model& model, const RunOptions& options) {
  Fields fields = options.fields;
  if (fields == Fields::kNone) return {};
  const bool vectors = fields != Fields::kMeanIntensity;
  FieldChoice choice;
  choice.curved_basis = vectors && options.grid_basis && !model.grid->fills_its_box();
  choice.light = vectors ? kComponentsWithFlux : 1;
  if (model.wavelengths.empty()) return choice;
  const auto bands = static_cast<std::int64_t>(model.wavelengths.size()) - 1;
  choice.exchange = vectors ? kComponentsWithMomentum : kComponentsWithEnergy;
  if (fields == Fields::kAuto && bands * model.grid->cells() > kMostUnaskedEntries) {
    fields = Fields::kIntegrated;
  }
  if (fields == Fields::kIntegrated) {
    choice.light = 0;
  } else {
    choice.absorbed = kComponentsWithEnergy;
    choice.bands = bands;
  }
  return choice;
}

void require_resumable(const Result& earlier, const Deal& deal) {
  if (earlier.is_of_temperatures()) {
    refuse(
        "the earlier result is of dust temperatures; expected that of a run. Solve again instead, "
        "which starts from them");
  }
  if (!earlier.molecules.empty()) {
    refuse("the earlier result is of populations; expected that of a run. Solve again instead");
  }
  if (earlier.setup->is_saturated) {
    refuse(
        "the earlier result is of a saturation; expected that of a run. Solve again with more "
        "histories instead, which starts from it");
  }
  const Deal& its = earlier.setup->deal;
  const bool are_alone = its.ranks().size() == 1 && deal.ranks().size() == 1;
  if (!earlier.saved && !are_alone && &its.layout() != &deal.layout()) {
    refuse(
        "the earlier result is of another simulation, on a grid that ranks share otherwise; save "
        "and load it, to add histories to it here");
  }
}

// Of a checkpoint that holds `found`.
void require_same_call(const std::string& what, const Result& found, const Result* earlier,
                       std::int64_t histories, const Model& model, const RunOptions& options) {
  const std::int64_t start = found.work.histories - found.last_call.histories;
  const std::int64_t wanted_start = earlier == nullptr ? 0 : earlier->work.histories;
  if (start != wanted_start) {
    refuse(what, " is of a call that began with ", start,
           " earlier histories, and this one begins with ", wanted_start,
           "; expected the same call, or another file");
  }
  if (found.last_call.histories > histories) {
    refuse("histories is ", histories, "; expected at least the ", found.last_call.histories,
           " that ", what, " holds");
  }
  if (earlier == nullptr && (!(found.fields.choice == fields_for(model, options)) ||
                             found.setup->options.speed_of_light != options.speed_of_light)) {
    refuse(what, " has other fields, another basis or another speed of light; expected the same");
  }
}

}  // namespace

void Simulation::require_agreement(std::int64_t histories) const {
  if (ranks().size() == 1) return;
  const std::vector<double>& edges = model_.wavelengths;
  const auto shown = [](auto value) { return text(std::setprecision(17), value); };
  ranks().require_same({
      {"the grid", model_.deal.layout().digest.shown()},
      {"the sources", sources_digest_.shown()},
      {"the cameras", model_.cameras.digest().shown()},
      {"histories", shown(histories)},
      {"the seed", shown(method_.seed)},
      {"the life cycle", shown(static_cast<int>(method_.life_cycle))},
      {"forced scattering", method_.forced ? (*method_.forced ? "always" : "never") : "automatic"},
      {"population control", shown(method_.population_control)},
      {"roulette", shown(method_.roulette)},
      {"path stretching", shown(method_.path_stretching)},
      {"importance sampling", shown(method_.importance_sampling)},
      {"the criticality check", shown(method_.criticality_check)},
      {"wavelength biasing", shown(method_.wavelength_biasing)},
      {"the random walk", shown(method_.random_walk)},
      {"core skipping", shown(method_.core_skipping)},
      {"velocity gradients", shown(method_.velocity_gradients)},
      {"the feedback table", shown(method_.feedback_table)},
      {"polarization", shown(method_.polarization)},
      {"the boundaries", Digest().add_items(&model_.boundaries, 1).shown()},
      {"the length unit", shown(model_.length_unit)},
      {"the wavelengths", Digest().add_items(edges.data(), edges.size()).shown()},
      {"the fields", shown(static_cast<int>(options_.fields))},
      {"the basis", shown(options_.grid_basis)},
      {"tolerance", shown(options_.tolerance)},
      {"max_iterations", shown(options_.max_iterations)},
      {"relative_error", shown(options_.relative_error)},
      {"max_seconds", shown(options_.max_seconds)},
      {"the speed of light", shown(options_.speed_of_light)},
  });
}

// `planned` is the histories of the run whose plan the call follows.
template <class Action>
auto Simulation::with_call(Purpose purpose, std::int64_t histories, double max_seconds,
                           const Action& action, std::int64_t planned) {
  require_agreement(histories);
  Monitor monitor(progress_, histories, max_seconds, ranks());
  monitor.report(0);
  if (!model_.medium)
    model_.medium.emplace(model_.deal, model_.grid->frame().unit, options_.threads);
  if (current_dispatch() == Dispatch::kInline) log_.debug("no threads can be started from here");
  if (model_.medium->view().two_stream && !model_.dust.empty()) {
    refuse("phase_function is two-stream, and the simulation has dust; expected one or the other");
  }
  Scenery scenery(model_, method_, options_.threads, purpose);
  check_life_cycle(method_.life_cycle, scenery.matter);
  Engine engine(options_.lanes, kernel_workers(options_.threads));
  // An equilibrium has other wavelengths, and so another k.
  std::optional<Multiplication> of_equilibrium;
  const Call call{
      model_, scenery, method_, options_,
      log_,   monitor, engine,  purpose == Purpose::kLight ? multiplication_ : of_equilibrium};
  if (is_worth_judging_escape(call, planned))
    scenery.relight(model_, method_, glows_that_escape(call));
  return action(call);
}

void Simulation::require_light(std::int64_t histories, std::int64_t earlier,
                               Purpose purpose) const {
  if (histories < 1 || histories > kMostHistories - earlier) {
    refuse("histories is ", histories, "; expected from 1 to ", kMostHistories - earlier);
  }
  const bool glows =
      std::any_of(model_.dust.begin(), model_.dust.end(), [&](const DustState& dust) {
        return purpose == Purpose::kLight ? dust.temperature.size() > 0 : dust.heating.has_value();
      });
  const bool has_lines = purpose == Purpose::kLight && !model_.gas.molecules.kinds.empty();
  if (model_.sources.empty() && !glows && !has_lines)
    refuse("the simulation has no source; add one before running");
}

std::shared_ptr<RunSetup> Simulation::new_setup() const {
  auto setup = std::make_shared<RunSetup>();
  setup->method = method_;
  setup->options = options_;
  setup->boundaries = model_.boundaries;
  setup->grid = model_.grid;
  setup->deal = model_.deal;
  setup->length_unit = model_.length_unit;
  setup->wavelengths = model_.wavelengths;
  return setup;
}

std::shared_ptr<RunSetup> Simulation::new_setup(const Call& call) const {
  std::shared_ptr<RunSetup> setup = new_setup();
  setup->emitted = call.emitters.emitted_power();
  setup->launched = call.emitters.launched_power();
  setup->launched_per_area = setup->launched / std::pow(model_.metres(), 2);
  setup->missing = call.emitters.missing_power();
  return setup;
}

std::shared_ptr<RunSetup> Simulation::new_setup(const Call& call, const FieldChoice& fields) const {
  std::shared_ptr<RunSetup> setup = new_setup(call);
  if (fields.light > 0 && model_.wavelengths.empty()) setup->medium = call.model.medium;
  setup->cameras = model_.cameras;
  setup->images = call.images();
  setup->missing_by_bin = call.emitters.missing_by_bin();
  return setup;
}

std::shared_ptr<RunSetup> Simulation::prepare(const Call& call, std::int64_t histories,
                                              const FieldChoice& fields) const {
  std::shared_ptr<RunSetup> setup = new_setup(call, fields);
  setup->planned = histories;
  for (const auto& [spectrum, sampler] : call.emitters.samplers()) {
    if (sampler.in_range() > 0.999) continue;
    call.log.info("the wavelengths hold ", 100 * sampler.in_range(), "% of the power of ",
                  spectrum->description());
  }
  prepare_run(call, histories, *setup);
  return setup;
}

Result Simulation::restored(const Call& call, const Saved& saved, const Origin& origin) const {
  const FieldChoice fields = fields_for(model_, origin.options);
  const std::shared_ptr<RunSetup> setup = new_setup(call, fields);
  setup->state = state_;
  setup->options = origin.options;
  setup->planned = origin.planned;
  setup->complete = origin.planned > 0;
  Result result;
  result.setup = setup;
  result.fields = FieldTallies(model_.deal, fields, options_.threads);
  restore(saved.sums, result, *setup);
  return result;
}

Result Simulation::go_on(const Result* earlier, std::int64_t histories) {
  Checkpoint checkpoint(checkpoint_, ranks());
  std::shared_ptr<const Saved> saved = checkpoint.take_found();
  const bool from_checkpoint = saved != nullptr;
  if (!saved && earlier != nullptr) saved = earlier->saved;
  const std::string what = from_checkpoint ? checkpoint.name() : "the earlier result";
  std::optional<Origin> origin;
  if (saved) origin = Origin::of(what, saved->sums, ranks());
  const RunSetup* const live = !saved && earlier != nullptr ? earlier->setup.get() : nullptr;
  const RunOptions options = origin ? origin->options : live != nullptr ? live->options : options_;
  std::int64_t planned = origin ? origin->planned : 0;
  if (live != nullptr && live->complete) planned = live->planned;

  const auto follow = [&](const Call& call) {
    if (!state_) state_ = recent_states_->add(model_);
    if (live != nullptr && (live->state != state_ || !(live->method == method_))) {
      origin = Origin::of(*live);
    }
    if (origin) origin->require_same(what, *state_, method_);
    const FieldChoice fields = fields_for(model_, options);
    require_an_end(call);
    require_room_for_tallies(call, fields);
    Result result;
    if (saved) {
      result = restored(call, *std::exchange(saved, nullptr), *origin);
    } else if (live != nullptr) {
      result = earlier->clone(options_.threads);
    } else {
      result.fields = FieldTallies(model_.deal, fields, options_.threads);
    }
    if (from_checkpoint) {
      require_same_call(what, result, earlier, histories, model_, options_);
      log_.info("going on from the ", result.work.histories, " histories of ", what);
    } else {
      result.last_call = {};
    }
    if (planned == 0) {
      const std::shared_ptr<RunSetup> setup = prepare(call, histories, fields);
      setup->state = state_;
      setup->options = options;
      result.setup = setup;
    }
    add_histories(call, histories, result, checkpoint.is_wanted() ? &checkpoint : nullptr);
    return result;
  };
  return with_call(Purpose::kLight, histories, options_.max_seconds, follow,
                   planned > 0 ? planned : histories);
}

Result Simulation::run(std::int64_t histories) {
  require_light(histories, 0, Purpose::kLight);
  return go_on(nullptr, histories);
}

Result Simulation::resume(const Result& earlier, std::int64_t histories) {
  require_resumable(earlier, model_.deal);
  require_light(histories, std::max(earlier.work.histories, earlier.next_history), Purpose::kLight);
  ranks().require_same(
      {{"the earlier result",
        text(earlier.work.histories, earlier.saved ? " loaded" : "", " histories")}});
  return go_on(&earlier, histories);
}

Result Simulation::solve_dust_temperature(std::int64_t histories) {
  if (model_.dust.empty()) refuse("the simulation has no dust; add some before solving");
  require_light(histories, 0, Purpose::kEquilibrium);
  Result result;
  const std::vector<SolvedDust> found =
      with_call(Purpose::kEquilibrium, histories, options_.max_seconds, [&](const Call& call) {
        require_an_end(call);
        if (!model_.gas.empty()) {
          log_.warning(
              "the temperatures of dust leave out the gas: what it scatters, absorbs and emits");
        }
        const std::shared_ptr<RunSetup> setup = new_setup(call);
        setup->dust_kinds = static_cast<std::int64_t>(model_.dust.size());
        if (call.matter.has(Trait::kGain) && method_.criticality_check) {
          setup->multiplication = require_subcritical(call, call.matter.out_of_equilibrium());
        }
        result.setup = setup;
        return solve_temperatures(call, histories, result);
      });
  for (std::size_t kind = 0; kind < found.size(); ++kind) {
    model_.dust[kind].temperature = found[kind].temperature;
    model_.dust[kind].deviations = found[kind].deviations;
  }
  state_.reset();
  return result;
}

Result Simulation::solve_saturation(const Array& intensity, std::int64_t histories) {
  require_light(histories, 0, Purpose::kLight);
  const FieldChoice fields = fields_for(model_, options_);
  const auto prepare_run = [&](const Call& call, std::int64_t count) {
    return prepare(call, count, fields);
  };
  Saturated found =
      with_call(Purpose::kLight, histories, options_.max_seconds, [&](const Call& call) {
        require_an_end(call);
        require_room_for_tallies(call, fields);
        const Medium given = model_.unsaturated.value_or(call.matter.grey());
        return amplux::solve_saturation(call, {given, intensity, histories, fields, prepare_run},
                                        model_.unsaturated.has_value());
      });
  if (!model_.unsaturated) model_.unsaturated = model_.medium;
  model_.medium = std::move(found.medium);
  forget_state();
  return std::move(found.result);
}

void Simulation::require_lines_of_flight() const {
  if (model_.medium && model_.medium->view().two_stream && model_.sources.empty()) {
    refuse(
        "the simulation has no source; two-stream light stays on its line, so k depends on the "
        "lines that the sources light");
  }
}

Measurement Simulation::multiplication() {
  require_lines_of_flight();
  return with_call(Purpose::kLight, 0, 0, estimate_multiplication);
}

std::optional<Measurement> Simulation::rough_multiplication(double factor, double max_seconds) {
  return with_call(Purpose::kLight, 0, max_seconds,
                   [&](const Call& call) { return amplux::rough_multiplication(call, factor); });
}

Measurement Simulation::critical_gain() {
  require_lines_of_flight();
  return with_call(Purpose::kLight, 0, 0, estimate_critical_gain);
}

}  // namespace amplux
