#include "source/source_parts.hpp"

#include "source/aim.hpp"

namespace amplux {
namespace {

// A source this near the grid, in grid sizes, stands on its boundary as far as doubles can tell.
constexpr double kTouching = 1e-13;

SourceParts whole(double luminosity, const Emitter& emitter) {
  return {luminosity, 1, {emitter}, {1}};
}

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
    parts.add(
        {EmitterKind::kPatch, height * area / patch.solid_angle, source.position, corner, span},
        patch.solid_angle / seen);
  }
  return parts;
}

// Towards a sphere around the model, if it has one and the source is outside it.
SourceParts aimed_at_sphere(const PointSource& source, const SourceContext& lighting) {
  Emitter cone{EmitterKind::kCone, 1, source.position};
  cone.radius = source.radius;
  cone.along = {0, 0, 1};
  cone.cap = 2;
  if (lighting.aimed && lighting.boundaries.repeating_axes() == 0) {
    const Box model = lighting.boundaries.unfolded(lighting.bounds);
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

// The spectrum of the light that misses the grid depends on its direction, so half of the launches
// go that way.
SourceParts in_motion(const PointSource& source, const SourceContext& lighting) {
  Emitter cone = aimed_at_sphere(source, lighting).emitters.front();
  cone.velocity = source.velocity;
  if (cone.cap == 2) return whole(source.luminosity, cone);
  cone.direct = source.radius > 0 ? 1 / (4 * kPi) : 0;
  Emitter away = cone;
  away.along = -1.0 * cone.along;
  away.weight = away.cap = 2 - cone.cap;
  cone.weight = cone.cap;
  return {source.luminosity, 1, {cone, away}, {0.5, 0.5}};
}

}  // namespace

SourceParts parts_of(const PointSource& source, const SourceContext& lighting) {
  const Vec3 nearest = lighting.bounds.nearest(source.position);
  if (source.radius == 0 && norm(nearest - source.position) <= kTouching) {
    Emitter point{EmitterKind::kInnerPoint, 1, nearest};
    point.velocity = source.velocity;
    return whole(source.luminosity, point);
  }
  if (norm(source.velocity) > 0) return in_motion(source, lighting);
  if (source.radius > 0) return aimed_at_sphere(source, lighting);
  return lighting.aimed && lighting.boundaries.are_open() ? aimed_at_faces(source, lighting.bounds)
                                                          : aimed_at_sphere(source, lighting);
}

SourceParts parts_of(const BeamSource& source, const SourceContext& lighting) {
  Emitter beam{EmitterKind::kBeam};
  beam.corner = source.position;
  beam.along = source.direction;
  if (!lighting.boundaries.enter(lighting.bounds, beam.corner, beam.along)) {
    return {source.luminosity, 0, {}, {}};
  }
  return whole(source.luminosity, beam);
}

SourceParts parts_of(const DistantSource& source, const SourceContext& lighting) {
  const Box& box = lighting.bounds;
  SourceParts parts{0, 1, {}, {}};
  double outline = 0;
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const int side = face % 2;
    Vec3 inwards;
    inwards[axis] = side == 0 ? 1 : -1;
    const double slope = source.direction ? dot(*source.direction, inwards) : kPi;
    if (!lighting.boundaries.is_open(axis, side) || slope < kLeastComponent) continue;
    Emitter sheet{source.direction ? EmitterKind::kBeam : EmitterKind::kSky};
    sheet.corner = box.lower;
    sheet.corner[axis] = (side == 0 ? box.lower : box.upper)[axis];
    sheet.span = box.upper - box.lower;
    sheet.span[axis] = 0;
    sheet.along = source.direction.value_or(inwards);
    parts.add(sheet, slope * sheet.span[(axis + 1) % 3] * sheet.span[(axis + 2) % 3]);
    outline += parts.shares.back();
  }
  if (outline == 0) {
    refuse(source.direction ? "a parallel source" : "the background",
           " falls on no open face of the grid; expected one that its light can enter by");
  }
  for (double& share : parts.shares) share /= outline;
  for (Emitter& sheet : parts.emitters) sheet.direct = source.direction ? 0 : 1 / outline;
  parts.luminosity = source.strength * outline * lighting.metres * lighting.metres;
  return parts;
}

SourceParts parts_of(const VolumeSource& source, const SourceContext& /*lighting*/) {
  Emitter cells{EmitterKind::kVolume};
  cells.cells = source.cells();
  cells.cell_shares = source.shares();
  cells.glowing_cells = source.glowing();
  return whole(source.luminosity(), cells);
}

}  // namespace amplux
