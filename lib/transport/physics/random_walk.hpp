// The random walk through thick scatterers: jumps across spheres, in place of the many flights that
// light takes to diffuse out of each (Muller 1956; Fleck & Canfield 1984).
//
// A few mean free paths from anything different, the response of every tally to an isotropic source
// obeys Helmholtz's equation. So a source at the centre of a sphere of radius R is worth one at a
// uniform point of its surface with the weight x / sinh x, where x = k R and 1 / k is the diffusion
// length. With gain, k is imaginary. All is linear in the weight, so no path length is drawn.
#pragma once

#include "transport/physics/kernel_support.hpp"

namespace amplux {

// In units of 1 / Diffuser::mixing: the least radius of a jump, and the margin that its sphere
// keeps from other matter. Peel-offs and escapes from within a sphere are left out, and flights
// follow the boundary layer.
inline constexpr double kLeastJump = 10;
inline constexpr double kJumpMargin = 4;

// A walk starts at one in this many collisions of isotropic scattering. The mean intensity within
// a mean free path of a source exceeds that of diffusion, and a walk moves this excess from its
// start to its end. So the starts must be spread over many mean free paths, as the ends are.
inline constexpr std::uint32_t kCollisionsPerWalk = 128;

// The coefficients of one cell for one packet's light, per local unit of length. By default light
// cannot jump there.
struct Diffuser {
  double absorption = 0;  // negative for gain
  double scattering = 0;
  double transport = 0;  // the sum of (1 - g) scattering
  double mixing = 0;     // the sum of (1 - |g|) scattering, at which light forgets its direction
  double reemitted = 0;  // the part of the absorption that dust emits again at other wavelengths
  double drift = 0;      // a jump's mean path must stay below 1 / (6 drift)

  AMPLUX_INLINE void add(double more_absorption, double more_scattering, double asymmetry) {
    absorption += more_absorption;
    scattering += more_scattering;
    transport += (1 - asymmetry) * more_scattering;
    mixing += (1 - std::fabs(asymmetry)) * more_scattering;
  }

  // k^2 / absorption, the inverse of the diffusion coefficient. It is that of transport theory to
  // first order in the absorption, with g^2 for the second moment of the phase function.
  AMPLUX_INLINE double resistance() const {
    const double second = transport * (2 - transport / scattering);
    return 3 * (absorption + transport) / (1 + 0.8 * absorption / second);
  }

  // Whether the albedo is so near 1 that light diffuses.
  AMPLUX_INLINE bool diffuses() const { return mixing > 0 && 100 * change() <= mixing; }

  // The radius at which |x| is `most`.
  AMPLUX_INLINE double radius_for(double most) const {
    return change() > 0 ? most / std::sqrt(change() * resistance()) : double{kInfinity};
  }

 private:
  AMPLUX_INLINE double change() const {
    return std::fabs(absorption - reemitted) + reemitted + drift;
  }
};

// The grey medium and the dust in one wavelength group. In radiative `equilibrium` the dust emits
// again what it absorbs.
AMPLUX_INLINE Diffuser diffuser_at(const MediumView& medium, const MixtureView& dust,
                                   std::int32_t cell, std::int32_t group, bool equilibrium) {
  Diffuser sum;
  sum.add(medium.opacity[cell].absorption, medium.opacity[cell].scattering,
          medium.asymmetry_at(cell));
  for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
    const double column = dust.column_at(kind, cell);
    const GroupOptics& optics = dust.optics_of(kind, group);
    sum.add(column * optics.absorption, column * optics.scattering, optics.asymmetry);
    if (equilibrium) sum.reemitted += column * max(optics.absorption, 0.0F);
  }
  return sum;
}

// (sinh x / x - 1) / x^2, for x^2 = `square` from -9 to 9.
AMPLUX_INLINE double sinh_excess(double square) {
  double sum = 1;
  for (int n = 24; n > 2; n -= 2) sum = 1 + sum * square * (1.0 / (n * (n + 1)));
  return sum / 6;
}
AMPLUX_INLINE double sinh_ratio(double square) { return 1 + square * sinh_excess(square); }

// The distribution of the path that light has behind it at the distance r from the centre of a
// sphere of radius R. It is a sum of terms n = 1, 2, ..., each of which is 0 with the chance
// (1 - r / R)^2, and otherwise exponential with the mean resistance R^2 / (n^2 pi^2 + x^2).
struct DiffusionPath {
  double scale;   // resistance R^2
  double square;  // x^2
  double part;    // r / R

  // The later terms are replaced by their mean.
  AMPLUX_INLINE double draw(std::uint64_t& random) const {
    constexpr int kTerms = 8;
    const double chance = part * (2 - part);
    double sum = chance / (kPi * kPi * (kTerms + 0.5));
    for (int n = 1; n <= kTerms; ++n) {
      const auto u = static_cast<float>(min(next_uniform(random) / chance, 1.0));
      sum -= fast_log(u) / (n * n * kPi * kPi + square);
    }
    return scale * sum;
  }
};

// Light of one wavelength group, as a RandomWalk needs it.
struct GroupDiffusion {
  const KernelArgs& args;
  const FieldSinks& fields;
  std::int32_t group;

  AMPLUX_INLINE Diffuser at(std::int32_t cell) const {
    return diffuser_at(args.scene.medium, args.scene.dust, cell, group,
                       args.equilibrium.spectra != nullptr);
  }
  AMPLUX_INLINE static bool joins(std::int32_t /*cell*/, std::int32_t /*other*/) { return true; }
  AMPLUX_INLINE static double follow(std::int32_t /*cell*/, const DiffusionPath& /*path*/) {
    return 1;
  }

  AMPLUX_INLINE void score(std::int32_t cell, double track, Vec3 flux,
                           const DiffusionPath& /*path*/, std::uint64_t& /*random*/) const {
    const SceneView& scene = args.scene;
    if (fields.dust_heating.components > 0) {
      heat_dust_in(scene.dust, fields.dust_heating, cell, group, track);
    } else {
      add_to_cell(scene, fields, cell, group, track, flux);
    }
  }

  // Samples the kind of dust that absorbs the light in a cell.
  AMPLUX_INLINE std::int32_t sample_absorber(std::int32_t cell, std::uint64_t& random) const {
    const MixtureView& dust = args.scene.dust;
    std::int32_t chosen = 0;
    double total = 0;
    for (std::int32_t kind = 0; kind < dust.kind_count; ++kind) {
      const double own = dust.column_at(kind, cell) * dust.optics_of(kind, group).absorption;
      if (own <= 0) continue;
      total += own;
      if (is_chosen(own, total, random)) chosen = kind;
    }
    return chosen;
  }
};

// One packet's walk. `Light` is what a kernel knows of the packet's wavelength:
//   at(cell)                        the Diffuser there
//   joins(cell, other)              whether light keeps its frequency between two cells
//   score(cell, track, flux, path, random)   adds weight times length, and that times the
//                                   direction, to the fields
//   follow(cell, path)              changes the frequency along a path, and returns the factor on
//                                   the weight that goes with that
template <class Light>
struct RandomWalk {
  const KernelArgs& args;
  Worker& worker;
  Light& light;
  std::uint64_t& random;
  Ray ray;  // at a collision, before it scatters
  double weight;
  double most_scatterings = kInfinity;  // the walk pauses once it stands for more
  double scatterings = 0;               // the mean number that its jumps stand for
  bool reemitted = false;               // dust has absorbed the packet, and is to emit it again

  // Returns false, with the packet unchanged, if no walk starts here. Otherwise the packet is to be
  // emitted isotropically and unpolarised from its new place.
  AMPLUX_STAGE bool run() {
    // A walk pauses now and then, for the weight window and for the host.
    constexpr int kMostJumps = 256;
    constexpr double kLeastShare = 1.0 / 16;
    constexpr double kMostShare = 2;
    const Diffuser first = light.at(ray.cell);
    if (next_uniform(random) * first.scattering > first.mixing) return false;
    Sphere sphere = largest_sphere();
    // Forward scattering carries the light on by g / transport, on average.
    const double memory = (1 - first.transport / first.scattering) / first.transport;
    if (sphere.radius == 0 || std::fabs(memory) >= sphere.room) return false;
    const double start = weight;
    if (memory != 0) {
      cross(first, std::fabs(memory), (memory < 0 ? -1.0 : 1.0) * to_vector(ray.direction),
            sphere.wall);
      sphere = largest_sphere();
    }
    for (int jump = 0;
         jump < kMostJumps && sphere.radius > 0 && !reemitted && weight > kLeastShare * start &&
         weight < kMostShare * start && scatterings < most_scatterings;
         ++jump) {
      if (sphere.other == kNoCell) {
        cross(sphere.own, sphere.radius, draw_direction(0, {0, 0, 1}), sphere.wall);
      } else {
        cross_wall(sphere);
      }
      sphere = largest_sphere();
    }
    return true;
  }

 private:
  // Directions have unit length only to a float's precision, and must not carry a jump too far.
  static constexpr double kShrink = 1 - 1e-6;
  // The work of a jump, in the units of WorkCounters::cost().
  static constexpr std::int64_t kJumpCost = 200;

  // A sphere about the packet; or, if `other` is a cell, about the nearest point of the wall to it.
  struct Sphere {
    Diffuser own, beyond;
    NearestWall wall;
    double room = 0;    // the distance from the packet to other matter, or less
    double radius = 0;  // 0 if there is no jump
    std::int32_t other = kNoCell;
  };

  // A point and a vector there, taken through periodic and mirror faces into the grid's box.
  struct Place {
    Vec3 position, along;
    std::int32_t cell;
  };

  AMPLUX_STAGE Place place_of(Vec3 position, Vec3 along) const {
    const SceneView& scene = args.scene;
    if (!scene.bounds.contains(position)) {
      if (!scene.boundaries.unfolded(scene.bounds).contains(position)) return {{}, {}, kNoCell};
      scene.boundaries.enter(scene.bounds, position, along);
    }
    return {position, along, scene.grid.locate(position)};
  }

  AMPLUX_STAGE Vec3 draw_direction(double asymmetry, Vec3 about) {
    const auto u = static_cast<float>(next_uniform(random));
    const auto azimuth = static_cast<float>(next_uniform(random));
    return to_vector(
        sample_henyey_greenstein(static_cast<float>(asymmetry), to_direction(about), u, azimuth));
  }

  // A box-shaped cell that reaches across an axis on which the model repeats has no walls on it.
  AMPLUX_STAGE NearestWall nearest_wall(std::int32_t cell, Vec3 position) const {
    constexpr double kFar = 1e6;
    const SceneView& scene = args.scene;
    const bool boxes = scene.grid.kind == GridKind::kCartesian || scene.grid.kind == GridKind::kAmr;
    if (!boxes || scene.boundaries.repeating_axes() == 0)
      return scene.grid.nearest_wall(cell, position);
    Box box{scene.grid.point_in(cell, {0, 0, 0}), scene.grid.point_in(cell, {1, 1, 1})};
    for (int axis = 0; axis < 3; ++axis) {
      const bool across = box.size()[axis] > (1 - 1e-14) * scene.bounds.size()[axis];
      if (!across || !scene.boundaries.repeats(axis)) continue;
      box.lower[axis] = -kFar;
      box.upper[axis] = kFar;
    }
    NearestWall wall;
    wall.add_box(box.lower, box.upper, position);
    return wall;
  }

  AMPLUX_STAGE Sphere largest_sphere() const {
    Sphere sphere;
    const Diffuser& own = sphere.own = light.at(ray.cell);
    if (!own.diffuses()) return sphere;
    worker.work.surcharge += kJumpCost;
    sphere.wall = nearest_wall(ray.cell, ray.position);
    const float* const homogeneous = args.scene.homogeneous;
    sphere.room =
        kShrink * (sphere.wall.distance + (homogeneous == nullptr ? 0 : homogeneous[ray.cell]));
    // x / sin x is infinite at x = pi, where the sphere is critical.
    const bool only_absorbs = own.absorption >= 0 && own.reemitted == 0 && own.drift == 0;
    const double radius =
        min(sphere.room - kJumpMargin / own.mixing, own.radius_for(only_absorbs ? 3 : 1));
    if (radius * own.mixing >= kLeastJump) sphere.radius = radius;
    widen_across_wall(sphere);
    return sphere;
  }

  // Takes the sphere about the nearest point of the wall, if that is the larger, and if each of its
  // halves lies in one thick cell.
  AMPLUX_STAGE void widen_across_wall(Sphere& sphere) const {
    // That jump is right to first order in the absorption, and in the curvature of the wall.
    constexpr double kMostX = 0.25;
    constexpr double kMostBend = 1.0 / 16;
    constexpr double kMostOffset = 2.0 / 3;
    const NearestWall& wall = sphere.wall;
    const auto allowed = [&](const Diffuser& side, double room, double curvature) {
      if (!side.diffuses() || side.reemitted > 0) return 0.0;
      const double flat = min(kShrink * room, kMostBend / max(curvature, 1e-300));
      return min(flat * (1 - min(flat * curvature, kMostBend)) - kJumpMargin / side.mixing,
                 side.radius_for(kMostX));
    };
    const auto serves = [&](double radius, const Diffuser& side) {
      return radius > sphere.radius && kMostOffset * radius > wall.distance &&
             radius * side.mixing >= kLeastJump;
    };
    const double room = wall.next - wall.distance;
    double radius = allowed(sphere.own, room, wall.curvature);
    if (!serves(radius, sphere.own)) return;

    const double step = 1e-3 * radius + 2 * wall.rounding;
    const Place past = place_of(ray.position + (wall.distance + step) * wall.normal, wall.normal);
    if (past.cell == kNoCell || !light.joins(ray.cell, past.cell)) return;
    const NearestWall back = nearest_wall(past.cell, past.position);
    // The two cells must share the wall, with no sliver between them.
    if (std::fabs(back.distance - step) > wall.rounding + back.rounding ||
        dot(back.normal, past.along) > -0.999)
      return;
    sphere.beyond = light.at(past.cell);
    const double shared = min(room, back.next - step);
    radius = min(allowed(sphere.own, shared, wall.curvature),
                 allowed(sphere.beyond, shared, wall.curvature));
    if (!serves(radius, sphere.own) || !serves(radius, sphere.beyond)) return;
    sphere.radius = radius;
    sphere.other = past.cell;
  }

  // A point of the packet's own cell, unless the sphere `spans` more cells.
  AMPLUX_INLINE Place place_at(double distance, Vec3 out, bool spans) const {
    const Vec3 position = ray.position + distance * out;
    const bool inside = !spans && args.scene.bounds.contains(position);
    const Place place = inside ? Place{position, out, ray.cell} : place_of(position, out);
    AMPLUX_ENSURE(place.cell != kNoCell);
    return place;
  }

  AMPLUX_STAGE void score(const Place& place, double track, double displacement,
                          const DiffusionPath& path, std::uint64_t& bits) const {
    const Vec3 along =
        worker.fields.curved_basis
            ? local_basis_at(axes_of(args.scene.grid), place.position).components(place.along)
            : place.along;
    light.score(place.cell, weight * track, (weight * displacement) * along, path, bits);
  }

  // The scores draw from a sequence of their own, so that they do not change the history.
  AMPLUX_INLINE std::uint64_t bits_for_scores() {
    return bit_cast<std::uint64_t>(next_uniform(random)) * 0x9E3779B97F4A7C15U;
  }

  AMPLUX_INLINE void attenuate(double factor) {
    const bool analog = args.policy.life_cycle == LifeCycle::kAnalog;
    weight *= analog ? (next_uniform(random) <= factor ? 1 : 0) : factor;
  }

  // Jumps along `out` to the surface of a sphere of uniform matter. At the distance r its Green's
  // function has the track resistance r sinh(k (R - r)) / sinh x for each unit of r. That and the
  // flux are scored at a few stratified points of the way.
  AMPLUX_STAGE void cross(const Diffuser& own, double radius, Vec3 out, const NearestWall& wall) {
    const bool spans = radius >= wall.distance;
    const int points = spans ? 16 : 4;
    const double scale = own.resistance() * radius * radius;
    const double square = own.absorption * scale;
    const double survival = 1 / sinh_ratio(square);
    std::uint64_t bits = bits_for_scores();
    for (int point = 0; worker.fields.any() && point < points; ++point) {
      const double part = (point + next_uniform(bits)) / points;
      const double rest = square * (1 - part) * (1 - part);
      const double sinh = (1 - part) * sinh_ratio(rest);
      const double cosh = 1 + 0.5 * rest * sinh_ratio(rest / 4) * sinh_ratio(rest / 4);
      score(place_at(part * radius, out, spans), scale * part * sinh * survival / points,
            radius * (sinh + part * cosh) * survival / points, {scale, square, part}, bits);
    }
    const double chance = own.reemitted * scale * sinh_excess(square) * survival;
    reemitted = chance > 0 && next_uniform(random) <= chance;
    if (!reemitted) attenuate(survival / (1 - chance));
    weight *= light.follow(ray.cell, {scale, square, 1});
    scatterings += own.scattering * scale / 6;
    const Place end = place_at(reemitted ? radius * draw_absorption(square) : radius, out, spans);
    ray.position = end.position;
    ray.cell = end.cell;
  }

  // Samples r / R in proportion to the track, by rejection.
  AMPLUX_INLINE double draw_absorption(double square) {
    const double most = max(sinh_ratio(square), 1.0) / 4;
    while (true) {
      const double part = next_uniform(random);
      const double track = part * (1 - part) * sinh_ratio(square * (1 - part) * (1 - part));
      if (next_uniform(random) * most <= track) return part;
    }
  }

  // Jumps to the surface of a sphere that a wall cuts in half (skew Brownian motion). Mirrored into
  // the packet's own half, the light diffuses as in uniform matter. So it leaves by Poisson's
  // kernel, which is Henyey and Greenstein's function with g = s, the packet's offset over R. If it
  // has touched the wall, it leaves on each side in proportion to the diffusion coefficient there.
  AMPLUX_STAGE void cross_wall(const Sphere& sphere) {
    const double radius = sphere.radius;
    const Vec3 normal = sphere.wall.normal;
    const Vec3 centre = ray.position + sphere.wall.distance * normal;
    const double s = max(sphere.wall.distance, 0.0) / radius;
    const double resistance = sphere.own.resistance();
    const double crossing = resistance / (resistance + sphere.beyond.resistance());

    const Vec3 out = draw_direction(s, -1.0 * normal);
    const double mu = -dot(out, normal);
    const double ratio = min((1 + s * s - 2 * s * mu) / (1 + s * s + 2 * s * mu), 1.0);
    const bool crosses = next_uniform(random) <= crossing * ratio * std::sqrt(ratio);
    const double side = crosses ? 1 : -1;
    Vec3 exit = centre + radius * (out + (mu + side * std::fabs(mu)) * normal);
    Place end = place_of(exit, normal);
    if (end.cell != (crosses ? sphere.other : ray.cell)) {
      // The point lies between a curved wall and its tangent plane.
      exit = exit + side * radius * max(radius * sphere.wall.curvature, 1e-6) * normal;
      end = place_of(exit, normal);
    }
    AMPLUX_ENSURE(end.cell != kNoCell);

    // The integrals of the uniform sphere's Green's function over both halves: their sum, and their
    // difference as a series in Legendre polynomials.
    const double s2 = s * s;
    const double sum = (1 - s2) / 6;
    const double difference =
        s * (3.0 / 8 + s2 * (7.0 / 48 - s2 * (11.0 / 384 - s2 * (3.0 / 256 - s2 * 19.0 / 3072)))) -
        s2 / 2;
    const double scale = resistance * radius * radius;
    const double far = scale * (sum - difference) * (1 - crossing);
    const double near = scale * difference + far;
    const double loss = sphere.own.absorption * near + sphere.beyond.absorption * far;
    const double survival = 1 / (1 + loss * (1 + 0.3 * loss));

    std::uint64_t bits = bits_for_scores();
    if (worker.fields.any()) {
      const double tracks = (1 + 0.3 * loss) * survival;
      const auto score_leg = [&](std::int32_t cell, Vec3 from, Vec3 to, double track) {
        Place place = place_of(from + next_uniform(bits) * (to - from), to - from);
        place.cell = cell;
        score(place, tracks * track, tracks, {6 * (near + far), 0, 0.5}, bits);
      };
      score_leg(ray.cell, ray.position, crosses ? centre : exit, near);
      score_leg(sphere.other, centre, crosses ? exit : centre, far);
    }
    attenuate(survival);
    weight *= light.follow(ray.cell, {6 * near, 0, 1});
    weight *= light.follow(sphere.other, {6 * far, 0, 1});
    scatterings += sphere.own.scattering * near + sphere.beyond.scattering * far;
    ray.position = end.position;
    ray.cell = end.cell;
  }
};

}  // namespace amplux
