#include "solve/direct/population_response.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <string_view>

#include "solve/direct/estimator.hpp"
#include "source/aiming.hpp"

namespace amplux {
namespace {

// The launches that probe the response: one for so many histories, within these bounds.
constexpr std::int64_t kHistoriesPerProbe = 32;
constexpr std::int64_t kFewestProbes = 512;
constexpr std::int64_t kMostProbes = 16384;

// A probe through periodic and mirror faces counts as absorbed after so many crossings of the box.
constexpr int kMostLegs = 256;

// Beyond this relative error, the response of a maser is not linear.
constexpr double kMostLinearNoise = 0.25;

// Launches that go straight to the outside, and to each camera. On the way out, scattering is taken
// to change nothing.
class Probes {
  RayMemory memory_{};  // first, for its alignment

 public:
  // With `has_sight_lines`, the cameras get no light of molecules or of the background.
  Probes(const RunContext& context, bool has_sight_lines)
      : context_(context), has_sight_lines_(has_sight_lines) {}

  void launch(std::int64_t number) {
    const auto block = [&](std::uint64_t which) {
      return random_block(context_.method.seed,
                          kResponseStreams + static_cast<std::uint64_t>(number), which);
    };
    random_ = join_words(block(0).a, block(0).b);
    const Emission emission = emit_aimed(scene_.sources, scene_.grid, scene_.bounds,
                                         scene_.boundaries, block(1), block(2), random_);
    const Emitter& emitter = *emission.emitter;
    SourceSite site = site_of(emission, scene_.grid, scene_.bounds);
    const Vec3 velocity = emission.kind == EmitterKind::kVolume
                              ? matter_.navigator.flow.at(site.cell, site.position)
                              : emitter.velocity;
    const double frequency = draw_frequency(emission, site.weight);
    const Launch own{emitter, frequency, velocity, site.weight};
    Ray ray = site.ray();
    if (emission.is_isotropic())
      ray.direction = to_direction(tilted({0, 0, 1}, 2 * next_uniform(random_), random_));
    NoisyLight launched;
    const NoisyLight out = follow(own, ray, emission.enters, false, launched);
    add(own, ray.direction, images_.escaped_slot(), out);
    escaped.add(out);
    absorbed.add(launched);
    absorbed.add(out, -1);
    if (has_sight_lines_ && (emitter.is_gas() || emitter.kind == EmitterKind::kSky)) return;
    for (const CameraView& camera : context_.params.camera_views) show(own, emission, site, camera);
  }

  std::map<std::int32_t, NoisyLight> by_bin;  // pixels only for point sources
  NoisyLight escaped, absorbed;

 private:
  struct Launch {
    const Emitter& emitter;
    double frequency;  // in the frame that has the velocity
    Vec3 velocity;
    double weight;

    double frequency_along(Direction direction) const {
      return frequency / doppler_factor(velocity, direction);
    }
  };

  double draw_frequency(const Emission& emission, double& weight) {
    if (emission.emitter->is_gas())
      return matter_.molecules.draw_frequency(emission.cell, matter_.wing_share, weight, random_);
    const WavelengthGroup& group = matter_.groups[emission.group];
    return kLightSpeed / (group.lower + next_uniform(random_) * (group.upper - group.lower));
  }

  void show(const Launch& own, const Emission& emission, const SourceSite& site,
            const CameraView& camera) {
    const Emitter& emitter = own.emitter;
    const bool is_point = emitter.radius == 0 && (emitter.kind == EmitterKind::kInnerPoint ||
                                                  emitter.kind == EmitterKind::kCone ||
                                                  emitter.kind == EmitterKind::kPatch);
    Vec3 start = is_point ? emitter.position : site.position;
    double share = 1 / (4 * kPi);
    if (emitter.direct > 0) {
      const DirectRay direct = direct_ray(scene_, camera, emitter, random_);
      start = direct.start;
      share = direct.share;
    } else if (!is_point && !emission.is_from_inside()) {
      return;
    }
    const CameraView::Pixel pixel = camera.project(start);
    if (pixel.miss != 0 && scene_.boundaries.are_open()) return;
    Vec3 direction = camera.direction;
    const bool enters = scene_.boundaries.enter(scene_.bounds, start, direction);
    const Ray ray{start, to_direction(direction), enters ? scene_.grid.locate(start) : kNoCell};
    NoisyLight launched;
    NoisyLight seen;
    seen.add(follow(own, ray, enters, true, launched), share);
    add(own, ray.direction, images_.sum_slot(camera.index), seen);
    if (is_point && pixel.miss == 0) add(own, ray.direction, camera.bin(pixel), seen);
  }

  void add(const Launch& own, Direction direction, std::int32_t slot, const NoisyLight& light) {
    const std::int32_t band = matter_.bins.find(own.frequency_along(direction), memory_.band);
    if (matter_.bins.has(band)) by_bin[images_.bin(0, band, slot)].add(light);
  }

  // The weight that gets out along a ray, and that which sets out. A launch by molecules stands for
  // all their emission along its line through the box, so that thick gas shows its surface.
  NoisyLight follow(const Launch& own, Ray ray, bool enters, bool with_scattering,
                    NoisyLight& launched) {
    const double frequency = own.frequency_along(ray.direction);
    const bool is_gas = own.emitter.is_gas();
    NoisyLight emitted{is_gas ? 0.0 : 1.0};
    NoisyLight light = emitted;
    if (is_gas) {
      ray.position = exit_from(scene_.bounds, ray.position, -1 * to_vector(ray.direction)).position;
      ray.cell = scene_.grid.locate(ray.position);
    }
    for (int leg = 0; enters; ++leg) {
      matter_.navigator.walk_leg(ray, memory_.path, [&](const Segment& segment) {
        response_.cross(segment, frequency, with_scattering, memory_, light,
                        is_gas && leg == 0 ? &emitted : nullptr);
        return true;
      });
      if (leg == kMostLegs) light = {};
      enters = leg < kMostLegs && matter_.navigator.next_leg(ray);
    }
    NoisyLight out;
    if (emitted.value == 0) return out;
    launched.add(emitted, own.weight / emitted.value);
    out.add(light, own.weight / emitted.value);
    return out;
  }

  const RunContext& context_;
  bool has_sight_lines_;
  SceneView scene_ = context_.args({}, 0).scene;
  const DopplerView& matter_ = *scene_.doppler;
  ImageLayout images_ = context_.images();
  PopulationResponse response_{context_};
  std::uint64_t random_ = 0;
};

bool has_noisy_lines(const RunContext& context) {
  const std::vector<MolecularGas>& kinds = context.model.gas.molecules.kinds;
  return context.params.doppler && context.params.doppler->view().molecules.count > 0 &&
         !context.emitters.empty() &&
         std::any_of(kinds.begin(), kinds.end(),
                     [](const MolecularGas& gas) { return gas.error_modes.size() > 0; });
}

void audit(const RunContext& context, double escaped, const std::vector<NoisyLight>& by_camera) {
  double worst = escaped;
  std::string light = "the escaped power";
  for (const Camera& camera : context.cameras.all()) {
    if (by_camera[camera.view.index].relative_error() <= worst) continue;
    worst = by_camera[camera.view.index].relative_error();
    light = "the flux of camera " + in_quotes(camera.request.name);
  }
  if (worst <= kMostLinearNoise) return;
  context.log.failed_audit(
      "the noise of the level populations leaves ", light, " uncertain by ",
      std::round(100 * worst),
      "%, which is too much for an error to describe; solve for them with more rays");
}

}  // namespace

PopulationResponse::PopulationResponse(const RunContext& context)
    : scene_(context.args({}, 0).scene) {
  const MolecularView& molecules = scene_.doppler->molecules;
  modes_.resize(static_cast<std::size_t>(molecules.count));
  for (const MolecularGas& gas : context.model.gas.molecules.kinds) {
    for (std::int32_t i = 0; i < molecules.count && gas.error_modes.size() > 0; ++i) {
      if (molecules.lines[i].density == gas.density.data()) modes_[i] = gas.error_modes.data();
    }
  }
}

void PopulationResponse::cross(const Segment& segment, double frequency, bool with_scattering,
                               RayMemory& memory, NoisyLight& light, NoisyLight* emitted) const {
  const MolecularView& molecules = scene_.doppler->molecules;
  history::in_smooth_parts(*scene_.doppler, segment, frequency, [&](const Segment& part) {
    const double from = frequency * part.from;
    const double to = frequency * part.to;
    const Opacities by = history::mean_opacities(scene_, part.cell, from, to, memory);
    NoisyLight tau{(by.absorption + (with_scattering ? by.scattering : 0)) * part.length};
    NoisyLight emission{by.emission * part.length};
    molecules.for_each_line(part.cell, from, to, [&](std::int32_t i, double profile) {
      if (modes_[i] == nullptr) return;
      const LineView& line = molecules.lines[i];
      const double column = part.length * profile * line.strength * line.density[part.cell];
      const std::int64_t upper = part.cell * line.levels + line.upper;
      const std::int64_t lower = part.cell * line.levels + line.lower;
      for (int k = 0; k < kErrorModes; ++k) {
        const double in_upper =
            column * line.populations[upper] * modes_[i][upper * kErrorModes + k];
        const double in_lower =
            column * line.populations[lower] * modes_[i][lower * kErrorModes + k];
        tau.modes.values[k] += line.ratio * in_lower - in_upper;
        emission.modes.values[k] += in_upper * line.per_photon();
      }
    });
    NoisyLight after;
    after.add(light, std::exp(-tau.value));
    after.modes.add(tau.modes, -after.value);
    if (emitted != nullptr && emission.value > 0) {
      // The share of the emission that leaves the part, and minus its logarithmic derivative by
      // tau.
      const double leaving = history::attenuated_path(1, 0, tau.value);
      const double slope =
          std::fabs(tau.value) < 1e-4 ? 0.5 : 1 / tau.value - 1 / std::expm1(tau.value);
      emitted->add(emission);
      after.add(emission, leaving);
      after.modes.add(tau.modes, -emission.value * leaving * slope);
    }
    light = after;
    return true;
  });
}

PopulationNoise population_noise(const RunContext& context, const DirectLightPlans& plans,
                                 std::int64_t histories) {
  if (!has_noisy_lines(context)) return {};
  const ImageLayout images = context.images();
  static_assert(std::string_view(kDirectLightNames.back()) == "molecules");
  const DirectLightPlan& lines = plans.back();
  PopulationNoise noise;
  std::vector<NoisyLight> by_camera(static_cast<std::size_t>(images.cameras));
  if (lines.histories_per_sample > 0)
    by_camera = response_of_sight_lines(context, lines, noise.of_sight_lines);

  // Every rank follows the same probes.
  Probes probes(context, lines.histories_per_sample > 0);
  const std::int64_t count = std::clamp(histories / kHistoriesPerProbe, kFewestProbes, kMostProbes);
  for (std::int64_t number = 0; number < count && !context.monitor.poll(0); ++number)
    probes.launch(number);
  noise.escaped = probes.escaped.relative_error();
  noise.absorbed = probes.absorbed.relative_error();
  noise.of_others =
      Buffer<double>::zeros("the noise from the populations",
                            std::int64_t{images.bands} * images.slots(), context.options.threads);
  for (const Camera& camera : context.cameras.all()) {
    for (std::int32_t band = 0; band < images.bands; ++band) {
      const NoisyLight& sum =
          probes.by_bin[images.bin(0, band, images.sum_slot(camera.view.index))];
      std::fill_n(&noise.of_others[images.bin(0, band, camera.view.first_bin)], camera.pixels(),
                  sum.relative_error());
      if (lines.histories_per_sample == 0) by_camera[camera.view.index].add(sum);
    }
  }
  for (const auto& [bin, light] : probes.by_bin) noise.of_others[bin] = light.relative_error();
  if (!context.monitor.agree(0)) audit(context, noise.escaped, by_camera);
  return noise;
}

}  // namespace amplux
