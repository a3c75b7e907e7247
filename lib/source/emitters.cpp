// Turns each source into emitters, and shares the launches out among them.
#include "source/emitters.hpp"

#include <utility>

#include "source/aiming.hpp"
#include "source/visible_patches.hpp"

namespace amplux {
namespace {

// The emitters that stand for one source.
struct SourceParts {
  double luminosity;
  double entering;  // the fraction of the luminosity that is launched; the rest misses the grid
  std::vector<Emitter> emitters;
  std::vector<double> shares;  // of the source's launches, by emitter
  const Spectrum* spectrum = nullptr;
  double priority = 1;  // a factor on the power, when the launches are shared out
  double power = 0;     // launched, within the wavelength groups
};

// A source this near the grid, in grid sizes, is on its boundary to within rounding.
constexpr double kOnBoundary = 1e-13;

SourceParts single_emitter(double luminosity, const Emitter& emitter) {
  return {luminosity, 1, {emitter}, {1}};
}

// A point source outside the grid, aimed at the faces that it sees.
SourceParts aimed_at_faces(const PointSource& source, const Box& bounds) {
  const std::vector<Patch> patches = visible_patches(bounds, source.position);
  double seen = 0;
  for (const Patch& patch : patches) seen += patch.solid_angle;
  SourceParts parts{source.luminosity, seen / (4 * kPi), {}, {}};
  for (const Patch& patch : patches) {
    if (patch.solid_angle == 0) continue;
    const Vec3 corner = patch.extent.lower;
    const Vec3 span = patch.extent.upper - corner;
    // An area dA at the height h and the distance r fills the solid angle h dA / r^3.
    const double height = std::fabs(corner[patch.axis] - source.position[patch.axis]);
    const double area = span[(patch.axis + 1) % 3] * span[(patch.axis + 2) % 3];
    const double weight = height * area / patch.solid_angle;
    parts.emitters.push_back({EmitterKind::kPatch, weight, source.position, corner, span});
    parts.emitters.back().extent = seen;
    parts.shares.push_back(patch.solid_angle / seen);
  }
  return parts;
}

// A point source or a star, aimed at a sphere around the model. It emits in all directions if
// aiming is off, the model is periodic, or the source is inside that sphere.
SourceParts aimed_at_sphere(const PointSource& source, const SourceContext& context) {
  Emitter cone{EmitterKind::kCone, 1, source.position};
  cone.radius = source.radius;
  cone.along = {0, 0, 1};
  cone.cap = 2;
  if (context.aimed && context.boundaries.repeating_axes() == 0) {
    const Box model = context.boundaries.unfolded(context.bounds);
    const Vec3 line = 0.5 * (model.lower + model.upper) - source.position;
    const double sine = (0.5 * norm(model.upper - model.lower) + source.radius) / norm(line);
    if (sine < 1) {
      cone.along = (1 / norm(line)) * line;
      cone.cap = sine * sine / (1 + std::sqrt(1 - sine * sine));
    }
  }
  if (source.radius > 0) cone.direct = 1 / (2 * kPi * cone.cap);
  return {source.luminosity, cone.cap / 2, {cone}, {1}};
}

// A moving source. The Doppler shift makes the spectrum of the light that misses the grid depend on
// direction, so that light is launched too: half of the packets go into the cone that misses.
SourceParts in_motion(const PointSource& source, const SourceContext& context) {
  Emitter cone = aimed_at_sphere(source, context).emitters.front();
  cone.velocity = source.velocity;
  if (cone.cap == 2) return single_emitter(source.luminosity, cone);
  cone.direct = source.radius > 0 ? 1 / (4 * kPi) : 0;
  Emitter away = cone;
  away.along = -1.0 * cone.along;
  away.weight = away.cap = 2 - cone.cap;
  cone.weight = cone.cap;
  return {source.luminosity, 1, {cone, away}, {0.5, 0.5}};
}

SourceParts parts_of(const PointSource& source, const SourceContext& context) {
  const Vec3 nearest = context.bounds.nearest(source.position);
  if (source.radius == 0 && norm(nearest - source.position) <= kOnBoundary) {
    Emitter point{EmitterKind::kInnerPoint, 1, nearest};
    point.velocity = source.velocity;
    return single_emitter(source.luminosity, point);
  }
  if (norm(source.velocity) > 0) return in_motion(source, context);
  const bool at_faces = source.radius == 0 && context.aimed && context.boundaries.are_open();
  return at_faces ? aimed_at_faces(source, context.bounds) : aimed_at_sphere(source, context);
}

SourceParts parts_of(const BeamSource& source, const SourceContext& context) {
  Emitter beam{EmitterKind::kBeam};
  beam.corner = source.position;
  beam.along = source.direction;
  const bool enters = context.boundaries.enter(context.bounds, beam.corner, beam.along);
  return {source.luminosity, enters ? 1.0 : 0.0, {beam}, {1}};
}

// One emitter for each open face that the light falls on, in proportion to the power through it.
SourceParts parts_of(const DistantSource& source, const SourceContext& context) {
  const Box& box = context.bounds;
  SourceParts parts{0, 1, {}, {}};
  double outline = 0;
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const int side = face % 2;
    Vec3 inwards;
    inwards[axis] = side == 0 ? 1 : -1;
    const double slope = source.direction ? dot(*source.direction, inwards) : kPi;
    if (!context.boundaries.is_open(axis, side) || slope < kLeastComponent) continue;
    Emitter sheet{source.direction ? EmitterKind::kBeam : EmitterKind::kSky};
    sheet.corner = box.lower;
    sheet.corner[axis] = (side == 0 ? box.lower : box.upper)[axis];
    sheet.span = box.upper - box.lower;
    sheet.span[axis] = 0;
    sheet.along = source.direction.value_or(inwards);
    parts.emitters.push_back(sheet);
    parts.shares.push_back(slope * sheet.span[(axis + 1) % 3] * sheet.span[(axis + 2) % 3]);
    outline += parts.shares.back();
  }
  if (outline == 0) {
    refuse(source.direction ? "a parallel source" : "the background",
           " falls on no open face of the grid; expected one that its light can enter by");
  }
  for (double& share : parts.shares) share /= outline;
  for (Emitter& sheet : parts.emitters) {
    sheet.direct = source.direction ? 0 : 1 / outline;
    sheet.extent = outline;
  }
  parts.luminosity = source.strength * outline * context.metres * context.metres;
  return parts;
}

SourceParts parts_of(const VolumeSource& source, const SourceContext& context) {
  Emitter cells{EmitterKind::kVolume};
  cells.cells = source.cells();
  cells.cell_shares = source.shares();
  cells.emitting_cells = source.emitting_cells();
  cells.cell_taus = context.wall_taus;
  return single_emitter(source.luminosity(), cells);
}

std::vector<SourceParts> parts_of(const Sources& sources, const std::vector<ThermalSource>& thermal,
                                  const SourceContext& context) {
  std::vector<SourceParts> all;
  sources.for_each([&](const auto& source) {
    all.emplace_back(parts_of(source, context)).spectrum = source.spectrum.get();
  });
  if (context.gas != nullptr) all.push_back(parts_of(*context.gas, context));
  for (const ThermalSource& source : thermal) {
    SourceParts& parts = all.emplace_back(parts_of(source.cells, context));
    parts.luminosity = source.luminosity;
    parts.priority = source.launch_priority;
    parts.emitters.front().thermal = source.thermal;
    parts.emitters.front().cell_masses = source.masses.data();
    parts.emitters.front().cell_taus = source.taus.data();
  }
  return all;
}

// Has an emitter aim at the spheres that its own launches would meet far less often. Dust aims only
// at gain, since its dense parts are mostly hidden from it.
void choose_aims(const std::vector<Aim>& aims, Emitter& emitter) {
  if (emitter.kind == EmitterKind::kCone) emitter.extent = 2 * kPi * emitter.cap;
  if (emitter.kind == EmitterKind::kInnerPoint || emitter.kind == EmitterKind::kVolume)
    emitter.extent = 4 * kPi;
  for (std::size_t i = 0; i < aims.size() && emitter.extent > 0; ++i) {
    const bool is_worth =
        emitter.kind == EmitterKind::kVolume
            ? aims[i].amplifies || !emitter.is_dust()
            : 4 * chance_to_meet(emitter, emitter.position, aims[i].sphere) < aims[i].chance;
    if (is_worth) emitter.aims |= std::uint64_t{1} << i;
  }
}

}  // namespace

Emitters::Emitters(const Sources& sources, const std::vector<ThermalSource>& thermal,
                   const SourceContext& context)
    : missing_by_bin_(context.groups->bins()) {
  const WavelengthGroups& groups = *context.groups;
  std::vector<SourceParts> all = parts_of(sources, thermal, context);
  std::map<const GroupSampler*, double> missing;  // power, by spectrum
  double launching = 0;                           // the number of sources that launch packets
  double prioritised_power = 0;
  for (SourceParts& parts : all) {
    if (parts.luminosity == 0) continue;
    const GroupSampler* sampler = nullptr;
    if (const Spectrum* const spectrum = parts.spectrum) {
      sampler = &samplers_.try_emplace(spectrum, *spectrum, groups, context.biased).first->second;
      for (Emitter& emitter : parts.emitters) emitter.spectrum = sampler->view();
    }
    const double emitted = parts.luminosity * (sampler == nullptr ? 1 : sampler->in_range());
    parts.power = emitted * parts.entering;
    emitted_power_ += emitted;
    launched_power_ += parts.power;
    missing_power_ += emitted - parts.power;
    if (sampler != nullptr && emitted > parts.power) missing[sampler] += emitted - parts.power;
    launching += parts.power > 0 ? 1 : 0;
    prioritised_power += parts.power * parts.priority;
  }
  if (!is_finite(emitted_power_)) {
    throw Error(ErrorCode::kRange, "the power of all sources is beyond double precision");
  }
  for (const auto& [sampler, power] : missing) {
    for (std::int32_t i = 0; i < static_cast<std::int32_t>(sampler->shares().size()); ++i) {
      const WavelengthGroup& group = groups[sampler->first() + i];
      if (!group.in_margin) missing_by_bin_[group.bin] += power * sampler->shares()[i];
    }
  }

  std::vector<Emitter> emitters;
  std::vector<double> shares;
  for (const SourceParts& parts : all) {
    if (parts.power == 0) continue;
    const double power_share = parts.power / launched_power_;
    const double claim =
        prioritised_power > 0 ? parts.power * parts.priority / prioritised_power : power_share;
    const double share = launch_share(claim, launching);
    for (std::size_t i = 0; i < parts.emitters.size(); ++i) {
      emitters.emplace_back(parts.emitters[i]).weight *= power_share / share;
      choose_aims(context.aims, emitters.back());
      shares.push_back(parts.shares[i] * share);
      view_.has_volumes |= parts.emitters[i].kind == EmitterKind::kVolume;
      view_.has_extended |= parts.emitters[i].direct > 0;
    }
  }
  view_.has_spectra = !groups.empty();
  if (emitters.empty()) return;
  emitters_ = Buffer<Emitter>("the sources", emitters);
  choice_ = AliasTable(std::move(shares));
  view_.emitters = emitters_.data();
  aims_ = Buffer<Aim>("the sources", context.aims);
  view_.aims = aims_.data();
  view_.aim_count = static_cast<int>(aims_.size());
  view_.choice = choice_.view();
}

}  // namespace amplux
