// The set-up of a result, and the calls that solve for dust temperatures, saturation and k.
#include <algorithm>
#include <iomanip>
#include <utility>

#include "context/validate.hpp"
#include "simulation/caveats.hpp"
#include "simulation/cell_matter.hpp"
#include "simulation/with_context.hpp"
#include "solve/dust/dust_temperature.hpp"
#include "solve/run/conclude.hpp"
#include "solve/run/run.hpp"
#include "solve/saturation/saturation.hpp"

namespace amplux {
namespace {

// A history's number is part of that of its random stream, whose top bits tell the stream's use.
constexpr std::int64_t kMostHistories = std::int64_t{1} << 60U;

// Cells times bins of wavelength, beyond which fields by wavelength must be asked for.
constexpr std::int64_t kMostUnaskedEntries = 1 << 19;

}  // namespace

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

void Simulation::require_agreement(std::int64_t histories) const {
  if (ranks().size() == 1) return;
  const std::vector<double>& edges = model_.wavelengths;
  const auto shown = [](auto value) { return text(std::setprecision(17), value); };
  std::vector<std::pair<std::string, std::string>> values{
      {"the grid", model_.partition.layout().digest.shown()},
      {"the sources", sources_digest_.shown()},
      {"the cameras", model_.cameras.digest().shown()},
      {"histories", shown(histories)},
      {"the seed", shown(method_.seed)},
      {"the life cycle", shown(static_cast<int>(method_.life_cycle))},
      {"forced scattering", method_.forced ? (*method_.forced ? "always" : "never") : "automatic"},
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
  };
  for (const auto& [name, is_on] : kTechniques) values.emplace_back(name, shown(method_.*is_on));
  ranks().require_same(values);
}

void Simulation::require_light(std::int64_t histories, std::int64_t earlier,
                               Purpose purpose) const {
  if (histories < 1 || histories > kMostHistories - earlier) {
    refuse("histories is ", histories, "; expected from 1 to ", kMostHistories - earlier);
  }
  const bool dust_emits =
      std::any_of(model_.dust.begin(), model_.dust.end(), [&](const DustState& dust) {
        return purpose == Purpose::kLight ? dust.temperature.size() > 0 : dust.heating.has_value();
      });
  const bool has_lines = purpose == Purpose::kLight && !model_.gas.molecules.kinds.empty();
  if (model_.sources.empty() && !dust_emits && !has_lines)
    refuse("the simulation has no source; add one before running");
}

std::shared_ptr<RunSetup> Simulation::new_setup() const {
  auto setup = std::make_shared<RunSetup>();
  setup->method = method_;
  setup->options = options_;
  setup->boundaries = model_.boundaries;
  setup->grid = model_.grid;
  setup->partition = model_.partition;
  setup->length_unit = model_.length_unit;
  setup->wavelengths = model_.wavelengths;
  return setup;
}

std::shared_ptr<RunSetup> Simulation::new_setup(const RunContext& context) const {
  std::shared_ptr<RunSetup> setup = new_setup();
  setup->emitted = context.emitters.emitted_power();
  setup->launched = context.emitters.launched_power();
  setup->launched_per_area = setup->launched / std::pow(model_.metres(), 2);
  setup->missing = context.emitters.missing_power();
  return setup;
}

std::shared_ptr<RunSetup> Simulation::new_setup(const RunContext& context,
                                                const FieldChoice& fields) const {
  std::shared_ptr<RunSetup> setup = new_setup(context);
  if (fields.light > 0 && model_.wavelengths.empty()) setup->medium = context.model.medium;
  if (fields.exchange > 0) setup->matter = cell_matter(context);
  setup->cameras = model_.cameras;
  setup->images = context.images();
  setup->missing_by_bin = context.emitters.missing_by_bin();
  return setup;
}

std::shared_ptr<RunSetup> Simulation::prepare(const RunContext& context, std::int64_t histories,
                                              const FieldChoice& fields) const {
  std::shared_ptr<RunSetup> setup = new_setup(context, fields);
  setup->planned = histories;
  for (const auto& [spectrum, sampler] : context.emitters.samplers()) {
    if (sampler.in_range() > 0.999) continue;
    context.log.info("the wavelengths hold ", 100 * sampler.in_range(), "% of the power of ",
                     spectrum->description());
  }
  repeat_dust_caveats(context);
  repeat_population_caveats(context);
  prepare_run(context, histories, *setup);
  setup->warnings = context.log.recorded();
  return setup;
}

Result Simulation::solve_dust_temperature(std::int64_t histories) {
  if (model_.dust.empty()) refuse("the simulation has no dust; add some before solving");
  require_light(histories, 0, Purpose::kEquilibrium);
  Result result;
  const DustSolution found = with_context(
      Purpose::kEquilibrium, histories, options_.max_seconds, [&](const RunContext& context) {
        require_an_end(context);
        repeat_saturation_caveats(context);
        if (!model_.gas.empty()) {
          context.log.warning(
              "the temperatures of dust leave out the gas: what it scatters, absorbs and emits; if "
              "that matters, give what the dust takes from it as the dust's heating");
        }
        const std::shared_ptr<RunSetup> setup = new_setup(context);
        setup->kind = ResultKind::kDustTemperature;
        setup->dust_kinds = static_cast<std::int64_t>(model_.dust.size());
        if (context.matter.has(Trait::kGain) && method_.criticality_check) {
          setup->multiplication = require_subcritical(context, context.matter.out_of_equilibrium());
        }
        result.setup = setup;
        forecast_time(context, static_cast<double>(histories));
        return solve_temperatures(context, histories, result);
      });
  for (std::size_t kind = 0; kind < model_.dust.size(); ++kind) {
    model_.dust[kind].temperature = found.temperatures[kind];
    model_.dust[kind].mean_temperature = found.mean_temperatures[kind];
    model_.dust[kind].error_modes = found.error_modes[kind];
    model_.dust[kind].caveats = found.caveats;
  }
  state_.reset();
  kept_.forget(kFromSources);
  return result;
}

Result Simulation::solve_saturation(const Array& intensity, std::int64_t histories) {
  require_light(histories, 0, Purpose::kLight);
  const FieldChoice fields = fields_for(model_, options_);
  const auto prepare_run = [&](const RunContext& context, std::int64_t count) {
    return prepare(context, count, fields);
  };
  Saturated found = with_context(
      Purpose::kLight, histories, options_.max_seconds, [&](const RunContext& context) {
        require_an_end(context);
        require_room_for_tallies(context, fields);
        // One iteration, and the run in its state.
        forecast_time(context, 2 * static_cast<double>(histories));
        const Medium given = model_.unsaturated.value_or(context.matter.grey());
        return amplux::solve_saturation(context, {given, intensity, histories, fields, prepare_run},
                                        model_.unsaturated.has_value());
      });
  if (!model_.unsaturated) model_.unsaturated = model_.medium;
  model_.medium = std::move(found.medium);
  model_.is_saturation_unsound = found.result.is_unsettled || found.result.warnings.audit_failed;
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
  return with_context(Purpose::kLight, 0, 0, estimate_multiplication);
}

std::optional<Measurement> Simulation::rough_multiplication(double factor, double max_seconds) {
  return with_context(Purpose::kLight, 0, max_seconds, [&](const RunContext& context) {
    return amplux::rough_multiplication(context, factor);
  });
}

Measurement Simulation::critical_gain() {
  require_lines_of_flight();
  return with_context(Purpose::kLight, 0, 0, estimate_critical_gain);
}

}  // namespace amplux
