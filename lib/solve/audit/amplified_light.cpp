#include "solve/audit/amplified_light.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iomanip>
#include <map>
#include <utility>

#include "base/constants.hpp"
#include "result/result_tallies.hpp"
#include "solve/direct/point_quadrature.hpp"
#include "transport/physics/opacities.hpp"
#include "transport/physics/scoring.hpp"

namespace amplux {
namespace {

constexpr int kLines = 12;     // through a feature's cell, and as many through its sphere
constexpr int kMostLegs = 16;  // crossings of the box on each side of the feature
constexpr std::size_t kMostChannels = 32;
constexpr double kMostTau = 600;

// Light is missed if fewer rays bring it. It matters beyond so many errors, and this share of its
// pixel.
constexpr double kFewestRays = 5;
constexpr double kMostErrors = 3;
constexpr double kLeastOfPixel = 1e-4;

enum Kind : std::size_t { kBackground, kStars, kVolumes, kDust, kKinds };
constexpr std::array<const char*, kKinds> kKindNames{"the background", "a star", "a volume source",
                                                     "the emission of dust"};

// As in kDirectLightNames.
enum Estimator : std::size_t { kOfVolumes, kOfDust, kOfStars, kOfLines };

// A wavelength group in which a feature amplifies.
struct Channel {
  std::int32_t group;
  double groups;         // the number of groups that it stands for, or the part of one
  double frequency = 0;  // of a maser's line in Hz, or 0
};

// Light along a line of sight, in W/sr, and its rays for each history: per local unit of area, or
// of volume where it is emitted.
struct Light {
  double power = 0, rays = 0;
};

// A line of sight through an amplifier, from behind.
struct SightLine {
  struct Segment {
    std::int32_t cell;
    double length;
    bool in_sphere;  // of the feature
  };
  struct Star {
    const PointSource* source;
    std::size_t segment;  // the first in front of it
  };

  Vec3 point;  // in the amplifier
  std::vector<Segment> segments{};
  std::vector<Star> stars{};
  bool sees_background = false;
};

class AmplifierAudit {
 public:
  AmplifierAudit(const RunContext& context, const RunPlan& plan)
      : context_(context), plans_(plan.direct_light) {
    context.sources.for_each([&](const auto& /*source*/) { ++sources_; });
  }

  // The groups in which the feature's cell has negative extinction: those of the sources' lines,
  // and an even sample of the continuum.
  std::vector<Channel> channels_of(const SmallFeature& feature) const {
    std::vector<Channel> all;
    std::vector<Channel> channels;
    for (std::int32_t group = 0; group < std::max(groups_.size(), 1); ++group) {
      if (extinction(feature.cell, {group, 1}) < 0)
        (group < groups_.continuum() ? all : channels).push_back({group, 1});
    }
    const std::size_t stride = 1 + all.size() / kMostChannels;
    for (std::size_t i = stride / 2; i < all.size(); i += stride)
      channels.push_back({all[i].group, static_cast<double>(stride)});
    if (!context_.params.doppler) return channels;
    const MolecularView& molecules = context_.params.doppler->view().molecules;
    const MolecularView::Peak peak = molecules.most_amplifying(feature.cell);
    if (peak.absorption == 0) return channels;
    const std::int32_t group = groups_.group_at(kLightSpeed / peak.frequency);
    const double mean = molecules
                            .mean(feature.cell, kLightSpeed / groups_[group].upper,
                                  kLightSpeed / groups_[group].lower)
                            .absorption;
    // Gain narrows the line.
    const double gain = -peak.absorption * std::cbrt(grid_.volume(feature.cell));
    channels.push_back({group, mean / peak.absorption / std::sqrt(1 + gain), peak.frequency});
    return channels;
  }

  // Adds the light that a view sees through the feature's cell, or through all of its sphere.
  void add(const SmallFeature& feature, const std::vector<Channel>& channels,
           const CameraView& view, bool whole_sphere, std::vector<AmplifiedLight>& found) {
    std::map<std::pair<std::int32_t, std::size_t>, AmplifiedLight> sums;  // by band and kind
    for (int i = 0; i < kLines; ++i) {
      const Vec3 u{lattice_point(i, 0, 0.5), lattice_point(i, 1, 0.5), lattice_point(i, 2, 0.5)};
      const Sphere& sphere = feature.sphere;
      const Vec3 point = whole_sphere ? sphere.center + sphere.radius * std::sqrt(u.x) *
                                                            tilted(view.direction, 1, random_)
                                      : grid_.view().point_in(feature.cell, u);
      const PixelHit hit = pixel_hit(view, view.place(point), view.replicas, random_);
      if (hit.copies == 0 || !grid_.bounds().contains(point)) continue;
      const SightLine line = line_through(point, sphere, view);
      double chord = 0;
      for (const SightLine::Segment& segment : line.segments)
        chord += segment.in_sphere && segment.cell == feature.cell ? segment.length : 0;
      if (!whole_sphere && chord == 0) continue;
      const double area =
          std::max(feature.copies, 1.0) / kLines *
          (whole_sphere ? kPi * sphere.radius * sphere.radius : grid_.volume(feature.cell) / chord);
      // A feature that stands for many cells, or has many replicas, is seen in many pixels.
      const double others = std::max(feature.copies, 1.0);
      const double in_pixel =
          std::max(1.0, others * hit.copies / (view.columns * view.rows)) / others;
      for (const Channel& channel : channels) {
        const std::int32_t band = groups_.empty() ? 0 : groups_[channel.group].bin;
        if (!groups_.empty() && groups_[channel.group].in_margin) continue;
        const std::array<Light, kKinds> added = added_along(line, view, channel);
        for (std::size_t kind = 0; kind < kKinds; ++kind) {
          if (!(added[kind].power > 0)) continue;
          const AmplifiedLight none{
              feature.cell,     view.index, band, view.bin(hit.pixel) - view.first_bin,
              kKindNames[kind], 0,          0};
          AmplifiedLight& sum = sums.try_emplace({band, kind}, none).first->second;
          sum.added += added[kind].power * area * channel.groups * in_pixel;
          sum.rays +=
              added[kind].rays * area * channel.groups * (kind == kBackground ? hit.copies : 1);
        }
      }
    }
    for (const auto& [key, sum] : sums) found.push_back(sum);
  }

 private:
  double extinction(std::int32_t cell, const Channel& channel) const {
    const Opacities kappa = opacities_at(grey_, dust_, cell, channel.group);
    const double f = channel.frequency;
    return kappa.absorption + kappa.scattering +
           (f > 0 ? context_.params.doppler->view().molecules.mean(cell, f, f).absorption : 0);
  }

  SightLine line_through(Vec3 point, const Sphere& sphere, const CameraView& view) const {
    SightLine line{point};
    line.sees_background = extend(line, sphere, -1.0 * view.direction, true);
    std::reverse(line.segments.begin(), line.segments.end());
    for (SightLine::Star& star : line.stars) star.segment = line.segments.size() - star.segment;
    extend(line, sphere, view.direction, false);
    return line;
  }

  // Appends the segments from the line's point on, and if `behind` the stars that are met. Returns
  // whether it reached an open face.
  bool extend(SightLine& line, const Sphere& sphere, Vec3 direction, bool behind) const {
    const Boundaries& boundaries = context_.model.boundaries;
    Vec3 start = line.point;
    std::vector<double> entries;
    for (int leg = 0; leg < kMostLegs; ++leg) {
      entries.clear();
      grid_.walk(start, to_direction(direction),
                 [&](std::int32_t cell, double entry, double length) {
                   const Vec3 middle = start + (entry + length / 2) * direction;
                   line.segments.push_back(
                       {cell, length, leg == 0 && norm(middle - sphere.center) <= sphere.radius});
                   entries.push_back(entry);
                 });
      Exit exit = exit_from(grid_.bounds(), start, direction);
      const bool is_open = boundaries.is_open(exit.axis, exit.side);
      for (const PointSource& star : context_.sources.points()) {
        if (!behind || star.radius == 0 || star.luminosity == 0) continue;
        const Vec3 ahead = star.position - start;
        const Vec3 aside = cross(ahead, direction);
        const double distance =
            dot(ahead, direction) - std::sqrt(star.radius * star.radius - dot(aside, aside));
        if (!(distance > 0 && (is_open || distance <= norm(exit.position - start)))) continue;
        const auto beyond =
            entries.end() - std::lower_bound(entries.begin(), entries.end(), distance);
        line.stars.push_back({&star, line.segments.size() - static_cast<std::size_t>(beyond)});
      }
      if (is_open) return true;
      boundaries.pass(grid_.bounds(), exit, direction);
      start = exit.position;
    }
    return false;
  }

  // The formal solution, for the light that the gain in the sphere adds to what enters it.
  std::array<Light, kKinds> added_along(const SightLine& line, const CameraView& view,
                                        const Channel& channel) const {
    std::array<Light, kKinds> plain{};  // as it would be without that gain
    std::array<Light, kKinds> added{};
    if (line.sees_background) plain[kBackground] = background(line.point, view, channel.group);
    for (std::size_t i = 0; i < line.segments.size(); ++i) {
      for (const SightLine::Star& star : line.stars) {
        if (star.segment != i) continue;
        const Light own = starlight(*star.source, line.point, view, channel.group);
        plain[kStars] = {plain[kStars].power + own.power, plain[kStars].rays + own.rays};
      }
      const auto [cell, length, in_sphere] = line.segments[i];
      const double tau = std::max(extinction(cell, channel) * length, -kMostTau);
      const bool amplifies = in_sphere && tau < 0;
      const double left = std::exp(-tau);
      const double plain_left = amplifies ? 1 : left;
      const double emitting = tau > 0 ? -std::expm1(-tau) / tau * length : length;
      std::array<Light, kKinds> emitted{};
      emitted[kVolumes] = volume_emission(cell, channel.group);
      emitted[kDust] = dust_emission(cell, channel.group);
      for (std::size_t kind = 0; kind < kKinds; ++kind) {
        added[kind].power *= left;
        if (amplifies) {
          added[kind] = {added[kind].power + plain[kind].power * std::expm1(-tau),
                         plain[kind].rays};
        }
        // The rays of hidden emitters bring no light, but an absorber stops no ray of a background.
        const double hidden = kind == kVolumes || kind == kDust ? std::min(left, 1.0) : 1;
        plain[kind] = {plain[kind].power * plain_left + emitted[kind].power * emitting,
                       plain[kind].rays * hidden + emitted[kind].rays * emitting};
      }
    }
    return added;
  }

  // The share of a spectrum's power in a group.
  double share_in(const SharedSpectrum& spectrum, std::int32_t group) const {
    if (!spectrum) return 1;
    const GroupSampler& sampler = context_.emitters.samplers().at(spectrum.get());
    const auto i = static_cast<std::size_t>(group - sampler.first());
    return i < sampler.shares().size() ? sampler.in_range() * sampler.shares()[i] : 0;
  }

  // About the share of the launches that a source of this power has, in a group with this share.
  double launches(double power, double share) const {
    if (share == 0) return 0;
    return launch_share(std::min(power / context_.emitters.launched_power(), 1.0), sources_) *
           launch_share(std::min(share, 1.0), std::max(groups_.size(), 1));
  }

  // The points of a quadrature for each history and group, or 0 if there is none.
  double points(Estimator estimator) const {
    const DirectLightPlan& plan = plans_[estimator];
    if (plan.histories_per_sample == 0) return 0;
    return static_cast<double>(plan.points) / plan.histories_per_sample * groups_.bins() /
           groups_.size();
  }

  // Lines of sight have strata for small cells, and an audit of their own.
  bool has_sight_lines(Estimator estimator) const {
    return plans_[estimator].histories_per_sample > 0;
  }

  Light background(Vec3 point, const CameraView& view, std::int32_t group) const {
    if (has_sight_lines(kOfLines)) return {};
    const double square_metres = std::pow(context_.model.metres(), 2);
    const Vec3 box = grid_.bounds().size();
    const double outline = 2 * kPi * (box.x * box.y + box.y * box.z + box.z * box.x);
    const SourceOutline seen{view, {}};
    const double density = seen.density_at(context_.emitters.view(), point) / seen.area();
    Light sum;
    for (const DistantSource& source : context_.sources.distant()) {
      if (source.direction || source.strength == 0) continue;
      const double share = share_in(source.spectrum, group);
      sum.power += source.strength * square_metres * share;
      sum.rays += launches(source.strength * square_metres * outline, share) * density;
    }
    return sum;
  }

  Light starlight(const PointSource& star, Vec3 point, const CameraView& view,
                  std::int32_t group) const {
    const SourceOutline seen{view, {star.position, star.radius}};
    const double share = share_in(star.spectrum, group);
    const double rays = points(kOfStars) > 0 ? points(kOfStars)
                                             : launches(star.luminosity, share) *
                                                   seen.density_at(context_.emitters.view(), point);
    return {star.luminosity * share / (4 * kPi * seen.area()), rays / seen.area()};
  }

  Light volume_emission(std::int32_t cell, std::int32_t group) const {
    Light sum;
    if (has_sight_lines(kOfVolumes)) return sum;
    for (const SpectralVolumeSource& source : context_.sources.volumes()) {
      if (source.luminosity() == 0 || source.shares()[cell] == 0) continue;
      const double share = share_in(source.spectrum, group);
      const double volume = grid_.volume(cell);
      sum.power += source.luminosity() * source.shares()[cell] * share / (4 * kPi * volume);
      sum.rays += launches(source.luminosity(), share) *
                  launch_share(source.shares()[cell], source.emitting_cells()) / volume;
    }
    return sum;
  }

  Light dust_emission(std::int32_t cell, std::int32_t group) const {
    Light sum;
    for (const ThermalSource& source : context_.params.thermal_sources) {
      const double of_cell = source.cells.shares()[cell];
      if (of_cell == 0 || group >= groups_.continuum()) continue;
      const auto kind = static_cast<std::int32_t>(source.thermal - context_.params.thermal.data());
      const ThermalGroup thermal = source.thermal->groups[group];
      const double power =
          thermal.scale * context_.model.dust_mass(kind, cell) /
          std::expm1(thermal.quantum / context_.model.dust[kind].temperature[cell]);
      const double rays = points(kOfDust) > 0
                              ? points(kOfDust)
                              : launches(source.luminosity, power / (source.luminosity * of_cell));
      const double volume = grid_.volume(cell);
      sum.power += power / (4 * kPi * volume);
      sum.rays += rays * launch_share(of_cell, source.cells.emitting_cells()) / volume;
    }
    return sum;
  }

  const RunContext& context_;
  const DirectLightPlans& plans_;
  const Grid& grid_ = context_.grid;
  const WavelengthGroups& groups_ = context_.params.groups;
  MediumView grey_ = context_.matter.grey().view();
  MixtureView dust_ = context_.matter.dust();
  double sources_ = static_cast<double>(context_.params.thermal_sources.size());
  std::uint64_t random_ = 0;
};

}  // namespace

std::vector<AmplifiedLight> find_amplified_light(const RunContext& context, const RunPlan& plan) {
  std::vector<AmplifiedLight> found;
  if (context.image_parts() == ImageParts::kScattered) return found;
  AmplifierAudit audit(context, plan);
  for (const SmallFeature& feature : context.params.features) {
    if (!feature.amplifies) continue;
    const std::vector<Channel> channels = audit.channels_of(feature);
    if (channels.empty()) continue;
    for (const CameraView& view : context.params.camera_views) {
      audit.add(feature, channels, view, false, found);
      if (feature.is_clump()) audit.add(feature, channels, view, true, found);
    }
  }
  return found;
}

std::string missed_amplifier(const RunContext& context, const Result& result,
                             const std::vector<AmplifiedLight>& all) {
  const auto histories = static_cast<double>(result.work.histories);
  const RunSetup& setup = *result.setup;
  for (const AmplifiedLight& light : all) {
    if (light.rays * histories >= kFewestRays) continue;
    const Camera& camera = context.cameras.all()[light.camera];
    const Estimate pixel = tally_of(result, {TallyKind::kImage, light.camera})
                               .at(std::int64_t{light.band} * camera.pixels() + light.pixel);
    const double added = light.added / camera.pixel_area * setup.per_wavelength(light.band) /
                         std::pow(setup.length_unit, 2);
    if (!context.ranks().any(added > kMostErrors * pixel.error + kLeastOfPixel * pixel.value))
      continue;
    return text("cell ", context.partition.name_of(light.cell), " amplifies ", light.source,
                " in the image of camera ", in_quotes(camera.request.name),
                ", but too few rays cross it; follow at least ", std::setprecision(2),
                4 * kFewestSamples / light.rays, " histories",
                light.source == kKindNames[kBackground] ? ", or narrow the field of view" : "",
                context.method.importance_sampling ? "" : ", or switch importance sampling on");
  }
  return {};
}

}  // namespace amplux
