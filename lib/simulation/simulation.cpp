// The calls that change a simulation.
#include "simulation/simulation.hpp"

#include <algorithm>
#include <utility>

#include "context/validate.hpp"
#include "medium/line_profile.hpp"

namespace amplux {
namespace {

// Reserves memory, so that the next push_back cannot fail.
template <class T>
void make_room_for_one(std::vector<T>& list) {
  if (list.size() == list.capacity()) list.reserve(2 * list.size() + 1);
}

void check_grey_life_cycle(LifeCycle life_cycle, const Medium& medium) {
  const WavelengthGroups none;
  check_life_cycle(life_cycle, Matter(medium, {}, none, 1, false));
}

void check_boundaries(const Boundaries& boundaries, const Grid& grid) {
  if (!grid.fills_its_box() && !boundaries.are_plain()) {
    refuse("the grid is spherical or cylindrical; expected open boundaries and no floor");
  }
  if (boundaries.floor_albedo > 0 && !boundaries.is_open(2, 0)) {
    refuse("the lower z face has a floor, and is not open; expected one or the other");
  }
}

}  // namespace

Simulation::Simulation(std::shared_ptr<const Grid> grid, Partition partition)
    : model_{std::move(grid), std::move(partition)} {
  options_.lanes = widest_lanes();
}

void Simulation::forget_state(std::uint32_t changed) {
  kept_.forget(changed);
  state_.reset();
  multiplication_.reset();
}

// A model without a grey medium gets an empty one.
void Simulation::ensure_medium() {
  if (!model_.medium)
    model_.medium.emplace(model_.partition, model_.grid->frame().unit, options_.threads);
}

void Simulation::set_grid(std::shared_ptr<const Grid> grid, Partition partition) {
  Model model{std::move(grid), std::move(partition), model_.boundaries, model_.length_unit,
              model_.wavelengths};
  check_boundaries(model.boundaries, *model.grid);
  const Frame& frame = model.grid->frame();
  for (const Placement& placement : placements_) placement(model.sources, frame);
  for (const Camera& camera : model_.cameras.all()) model.cameras.add(frame, camera.request);
  model_ = std::move(model);
  forget_state();
}

void Simulation::set_boundaries(int axis, Boundary lower, Boundary upper) {
  if (axis < 0 || axis > 2) {
    refuse("axis is ", marked_index(axis), "; expected from ", marked_index(0), " to ",
           marked_index(2), ", for x, y or z");
  }
  if ((lower == Boundary::kPeriodic) != (upper == Boundary::kPeriodic)) {
    refuse("one face across ", "xyz"[axis],
           " is periodic and the other is not; expected both or neither");
  }
  Boundaries boundaries = model_.boundaries;
  boundaries.faces[axis][0] = lower;
  boundaries.faces[axis][1] = upper;
  check_boundaries(boundaries, *model_.grid);
  model_.boundaries = boundaries;
  forget_state();
}

void Simulation::set_floor_albedo(double albedo) {
  if (!(albedo >= 0 && albedo <= 1)) refuse("albedo is ", albedo, "; expected from 0 to 1");
  Boundaries boundaries = model_.boundaries;
  boundaries.floor_albedo = albedo;
  check_boundaries(boundaries, *model_.grid);
  model_.boundaries = boundaries;
  forget_state();
}

void Simulation::set_length_unit(double metres) {
  constexpr double kRange = 1e40;
  if (!(metres >= 1 / kRange && metres <= kRange)) {
    refuse("the length unit is ", metres, " metres; expected a positive number, from ", 1 / kRange,
           " to ", kRange);
  }
  model_.length_unit = metres;
  forget_state();
}

void Simulation::set_wavelengths(std::vector<double> edges) {
  if (!model_.sources.empty() || !model_.dust.empty() || !model_.gas.empty()) {
    refuse(
        "the simulation has sources, dust or gas; set the wavelengths before them, or clear them");
  }
  model_.wavelengths = std::move(edges);
  forget_state();
}

void Simulation::set_medium(const Array& absorption, const Array& scattering,
                            const std::optional<Array>& asymmetry, PhaseFunction phase_function,
                            const std::optional<Array>& density) {
  Medium medium(model_.partition, density ? model_.metres() : model_.grid->frame().unit, absorption,
                scattering, asymmetry, phase_function, options_.threads, density);
  check_grey_life_cycle(method_.life_cycle, medium);
  model_.medium = std::move(medium);
  model_.unsaturated.reset();
  model_.is_saturation_unsound = false;
  forget_state();
}

void Simulation::add_dust(std::shared_ptr<const Dust> dust, const Array& density) {
  const std::vector<double>& edges = model_.wavelengths;
  const std::vector<double>& table = dust->wavelengths;
  if (edges.empty()) refuse("the simulation has no wavelengths; set them before adding dust");
  // An edge that is meant to be the table's end may have come through another unit.
  constexpr double kRounding = 1e-12;
  const bool too_short = edges.front() < table.front() * (1 - kRounding);
  if (too_short || edges.back() > table.back() * (1 + kRounding)) {
    refuse("the wavelength ", too_short ? edges.front() : edges.back(),
           " m is outside the opacity table of ",
           dust_name(static_cast<std::int64_t>(model_.dust.size())), ", which covers ",
           table.front(), " to ", table.back(), " m; nothing is extrapolated");
  }
  const auto grains = std::make_shared<const Grains>(std::move(dust));
  if (ranks().size() > 1) ranks().require_same({{"the dust", grains->digest().shown()}});
  model_.dust.push_back({DustCloud(grains, model_.partition, density, options_.threads), {}, {}});
  forget_state();
}

void Simulation::clear_dust() {
  model_.dust.clear();
  forget_state();
}

DustState& Simulation::dust_at(std::int32_t index) {
  require_kind(index, model_.dust.size(), "dust", "simulation");
  ranks().require_same({{"index", marked_index(index)}});
  return model_.dust[index];
}

void Simulation::set_dust_density(std::int32_t index, const Array& density) {
  DustCloud& cloud = dust_at(index).cloud;
  cloud = DustCloud(cloud.grains, model_.partition, density, options_.threads);
  // A solution's correction for thick cells, and its warning, hold only for its own densities.
  for (DustState& dust : model_.dust) {
    if (dust.mean_temperature.size() == 0) continue;
    dust.temperature = std::exchange(dust.mean_temperature, {});
    dust.caveats.sentences.clear();
  }
  forget_state();
}

void Simulation::set_dust_temperature(std::int32_t index, const std::optional<Array>& temperature) {
  constexpr double kHottest = 1e12;
  DustState& dust = dust_at(index);
  ranks().require_same({{"temperature", temperature ? "given" : "null"}});
  NodeBuffer<float> kept;
  if (temperature) {
    const Partition& partition = model_.partition;
    const NodeBuffer<double> given =
        partition.gather_amounts("the temperatures", *temperature, options_.threads);
    kept = partition.gather<float>("the temperatures", [&](float* out) {
      for (std::int64_t i = 0; i < partition.own().size(); ++i) {
        const double value = given[partition.own().begin + i];
        if (value > kHottest) temperature->refuse_element(i, text("at most ", kHottest, " K"));
        out[i] = static_cast<float>(value);
      }
    });
  }
  dust.temperature = kept;
  dust.error_modes = {};
  dust.caveats = {};
  dust.mean_temperature = {};
  forget_state(kFromSources);
}

void Simulation::set_dust_heating(std::int32_t index, const std::optional<Array>& power) {
  DustState& dust = dust_at(index);
  ranks().require_same({{"power", power ? "given" : "null"}});
  dust.heating = power ? std::optional(VolumeSource(model_.partition, *power, options_.threads))
                       : std::nullopt;
  kept_.forget(kFromSources);
}

Digest Simulation::checked_spectrum(const SharedSpectrum& spectrum, double speed) const {
  const std::vector<double>& edges = model_.wavelengths;
  if (!spectrum && edges.empty()) return {};
  if (!spectrum) refuse("spectrum is missing; expected one, since the simulation has wavelengths");
  if (edges.empty())
    refuse("spectrum is given, and the simulation has no wavelengths; set them first");
  const double stretch = 1 + speed + 1.5 * model_.gas.flow.fastest;
  const auto has_power = [&](double shortest, double longest) {
    return spectrum->share(shortest / stretch, longest * stretch) > 1e-200;
  };
  bool counts = has_power(edges.front(), edges.back());
  // A source may pump a molecule in lines that the bins leave out.
  for (const MolecularGas& gas : model_.gas.molecules.kinds) {
    const double reach = 1 + kGaussianReach * gas.widest / kLightSpeed;
    for (const MolecularLine& line : gas.molecule->lines) {
      const double wavelength = kLightSpeed / line.frequency;
      counts = counts || has_power(wavelength / reach, wavelength * reach);
    }
  }
  if (!counts) {
    refuse("spectrum is ", spectrum->description(),
           ", which has no power in the range of wavelengths, ", edges.front(), " to ",
           edges.back(), " m, nor in a line of a molecule that has been added");
  }
  if (ranks().size() == 1) return {};
  const std::vector<double> numbers = spectrum->numbers();
  return Digest().add_items(numbers.data(), numbers.size());
}

template <class Source>
void Simulation::place(const Source& source, Digest digest, double speed) {
  digest.add(checked_spectrum(source.spectrum, speed));
  Placement placement = [source](Sources& sources, const Frame& frame) {
    sources.add(frame, source);
  };
  make_room_for_one(placements_);
  placement(model_.sources, model_.grid->frame());
  placements_.push_back(std::move(placement));
  sources_digest_.add(digest);
  forget_state(kFromSources);
}

void Simulation::add_source(const PointSource& source) {
  place(source, Digest().add(source.position, source.radius, source.luminosity, source.velocity),
        1.2 * norm(source.velocity));
}

void Simulation::add_source(const BeamSource& source) {
  place(source, Digest().add(source.position, source.direction, source.luminosity));
}

void Simulation::add_source(const DistantSource& source) {
  place(source, Digest().add(source.direction.value_or(Vec3{}), source.strength));
}

void Simulation::add_volume_source(const Array& luminosity, const SharedSpectrum& spectrum) {
  const Digest digest = checked_spectrum(spectrum, 0);
  model_.sources.add({VolumeSource(model_.partition, luminosity, options_.threads), spectrum});
  sources_digest_.add(digest);
  forget_state(kFromSources);
}

void Simulation::clear_sources() {
  model_.sources = {};
  placements_.clear();
  sources_digest_ = {};
  forget_state(kFromSources);
}

void Simulation::add_camera(const CameraRequest& request) {
  model_.cameras.add(model_.grid->frame(), request);
  forget_state(kFromCameras);
}

void Simulation::clear_cameras() {
  model_.cameras = {};
  forget_state(kFromCameras);
}

void Simulation::set_method(const Method& method) {
  if (model_.medium) check_grey_life_cycle(method.life_cycle, *model_.medium);
  if (!(method == method_)) multiplication_.reset();
  method_.seed = method.seed;
  if (!(method == method_)) kept_.forget(kFromMethod);
  method_ = method;
}

}  // namespace amplux
