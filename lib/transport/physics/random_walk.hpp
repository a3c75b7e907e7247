// The random walk through thick scatterers: jumps across spheres, in place of the many flights that
// light takes to diffuse out of each (Muller 1956; Fleck & Canfield 1984).
//
// A few mean free paths from anything different, the response of every tally to an isotropic source
// obeys Helmholtz's equation. So a source at the centre of a sphere of radius R is worth one at a
// uniform point of its surface with the weight x / sinh x, where x = k R and 1 / k is the diffusion
// length. With gain, k is imaginary. All is linear in the weight, so no path length is drawn.
#pragma once

#include "transport/physics/diffusion.hpp"

namespace amplux {

// In units of 1 / Diffuser::mixing: the least radius of a jump, and the margin that its sphere
// keeps from other matter. Peel-offs and escapes from within a sphere are left out, and flights
// follow the boundary layer.
inline constexpr double kLeastJump = 5;
inline constexpr double kJumpMargin = 4;
// The least radius of a sphere that spans cells. Such cells may resolve a mean free path, and then
// the ends of walks must be spread more widely, for the reason given below.
inline constexpr double kLeastSpanningJump = 10;

// A walk starts at one in this many collisions of isotropic scattering. The mean intensity within
// a mean free path of a source exceeds that of diffusion, and a walk moves this excess from its
// start to its end. So the starts must be spread over many mean free paths, as the ends are.
inline constexpr std::uint32_t kCollisionsPerWalk = 128;

// One packet's walk. `Light` is what a kernel knows of the packet's wavelength:
//   at(point)                       the Diffuser there
//   score(point, track, flux, path, random)   adds weight times length, and that times the
//                                   direction, to the fields
//   kShifts, whether the frequency can change; and if it can:
//     is_strained()                 whether the velocity varies within any cell
//     follow(point, length)         changes the frequency along a path about a point, and returns
//                                   the factor on the weight that goes with that
//     reach_across(own, other)      the largest radius of a jump across a wall
//     follow_wall(own, other, track)   changes the frequency for this track per unit of distance
//                                   from the wall, at the wall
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
    const Diffuser first = light.at({ray.cell, ray.position});
    if (next_uniform(random) * first.scattering > first.mixing) return false;
    Sphere sphere = largest_sphere();
    // Forward scattering carries the light on by g / transport, on average.
    const double memory = (1 - first.transport / first.scattering) / first.transport;
    if (sphere.radius == 0 || std::fabs(memory) >= sphere.room) return false;
    const double start = weight;
    if (memory != 0) {
      cross(first, std::fabs(memory), (memory < 0 ? -1.0 : 1.0) * to_vector(ray.direction),
            sphere.in_cell);
      sphere = largest_sphere();
    }
    for (int jump = 0;
         jump < kMostJumps && sphere.radius > 0 && !reemitted && weight > kLeastShare * start &&
         weight < kMostShare * start && scatterings < most_scatterings;
         ++jump) {
      if (sphere.far.cell == kNoCell) {
        cross(sphere.own, sphere.radius, draw_direction(0, {0, 0, 1}), sphere.in_cell);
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
  // The points at which a jump scores the cell fields.
  static constexpr int kPointsInCell = 4, kPointsAcrossCells = 16;

  // A sphere about the packet; or, if `far` has a cell, about the nearest point of the wall to it.
  struct Sphere {
    Diffuser own, beyond;
    NearestWall wall;
    double in_cell = 0;  // the radius of a sphere about the packet that stays in its cell
    double room = 0;     // the distance from the packet to other matter, or less
    double radius = 0;   // 0 if there is no jump
    WallSide near{}, far{{kNoCell, {}}, {}, 0};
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

  AMPLUX_INLINE bool has_boxes() const {
    return args.scene.grid.kind == GridKind::kCartesian || args.scene.grid.kind == GridKind::kAmr;
  }

  AMPLUX_INLINE UniformExtent extent_of(std::int32_t cell) const {
    return args.scene.homogeneous.extent_of(cell);
  }

  // A cell is stretched over the uniform layer that it lies in. A box that reaches across an axis
  // on which the model repeats has no walls on it.
  AMPLUX_STAGE NearestWall nearest_wall(std::int32_t cell, Vec3 position) const {
    constexpr double kFar = 1e6;
    const SceneView& scene = args.scene;
    const std::uint32_t stretched = extent_of(cell).axes;
    if (stretched == 0 && (!has_boxes() || scene.boundaries.repeating_axes() == 0))
      return scene.grid.nearest_wall(cell, position);
    Box box = scene.bounds;
    if (stretched != UniformExtent::kAllAxes)
      box = {scene.grid.point_in(cell, {0, 0, 0}), scene.grid.point_in(cell, {1, 1, 1})};
    for (int axis = 0; axis < 3; ++axis) {
      if (((stretched >> static_cast<unsigned>(axis)) & 1U) != 0) {
        box.lower[axis] = scene.bounds.lower[axis];
        box.upper[axis] = scene.bounds.upper[axis];
      }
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
    const Diffuser& own = sphere.own = light.at({ray.cell, ray.position});
    if (!own.diffuses()) return sphere;
    worker.work.surcharge += kJumpCost;
    sphere.wall = nearest_wall(ray.cell, ray.position);
    const UniformExtent extent = extent_of(ray.cell);
    sphere.in_cell =
        extent.axes == 0 ? sphere.wall.distance : args.scene.grid.clearance(ray.cell, ray.position);
    sphere.room = kShrink * max(max(sphere.wall.distance, sphere.in_cell + extent.distance),
                                args.scene.homogeneous.room_at(ray.position));
    // x / sin x is infinite at x = pi, where the sphere is critical.
    const bool only_absorbs = own.absorption >= 0 && own.reemitted == 0 && own.drift == 0;
    const double radius =
        min(sphere.room - kJumpMargin / own.mixing, own.radius_for(only_absorbs ? 3 : 1));
    const double least = radius < sphere.in_cell ? kLeastJump : kLeastSpanningJump;
    if (radius * own.mixing >= least) sphere.radius = radius;
    widen_across_wall(sphere);
    return sphere;
  }

  // Takes the sphere about the nearest point of the wall, if that is the longer jump, and if each
  // of its halves lies in one thick cell.
  AMPLUX_STAGE void widen_across_wall(Sphere& sphere) const {
    // That jump is right to first order in the absorption, and in the curvature of the wall.
    constexpr double kMostX = 0.25;
    constexpr double kMostBend = 1.0 / 16;
    constexpr double kMostOffset = 0.8;
    const NearestWall& wall = sphere.wall;
    const auto allowed = [&](const Diffuser& side, double room, double curvature) {
      if (!side.diffuses() || side.reemitted > 0) return 0.0;
      const double flat = min(kShrink * room, kMostBend / max(curvature, 1e-300));
      return min(flat * (1 - min(flat * curvature, kMostBend)) - kJumpMargin / side.mixing,
                 side.radius_for(kMostX));
    };
    const auto serves = [&](double radius, const Diffuser& side) {
      return kMostOffset * radius > wall.distance && radius * side.mixing >= kLeastJump &&
             radius * radius > sphere.radius * sphere.radius + wall.distance * wall.distance;
    };
    // In a box, the other walls are no nearer to the sphere's centre than to the packet.
    double room = wall.next;
    double radius = allowed(sphere.own, room, wall.curvature);
    if (!serves(radius, sphere.own)) return;
    const Vec3 centre = ray.position + wall.distance * wall.normal;
    if (!has_boxes()) room = min(room, nearest_wall(ray.cell, centre).next);

    const double step = 1e-3 * radius + 2 * wall.rounding;
    const Place past = place_of(centre + step * wall.normal, wall.normal);
    if (past.cell == kNoCell) return;
    const NearestWall back = nearest_wall(past.cell, past.position);
    // The two cells must share the wall, with no sliver between them.
    if (std::fabs(back.distance - step) > wall.rounding + back.rounding ||
        dot(back.normal, past.along) > -0.999)
      return;
    sphere.beyond = light.at({past.cell, past.position});
    const double shared = min(room, back.next - step);
    radius = min(allowed(sphere.own, shared, wall.curvature),
                 allowed(sphere.beyond, shared, wall.curvature));
    if (!serves(radius, sphere.own) || !serves(radius, sphere.beyond)) return;
    const WallSide near{{ray.cell, centre}, wall.normal, sphere.own.resistance()};
    const WallSide far{{past.cell, past.position}, past.along, sphere.beyond.resistance()};
    if constexpr (Light::kShifts) {
      radius = min(radius, light.reach_across(near, far));
      if (!serves(radius, sphere.own) || !serves(radius, sphere.beyond)) return;
    }
    sphere.radius = radius;
    sphere.near = near;
    sphere.far = far;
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
    light.score({place.cell, place.position}, weight * track, (weight * displacement) * along, path,
                bits);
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
  AMPLUX_STAGE void cross(const Diffuser& own, double radius, Vec3 out, double in_cell) {
    const bool spans = radius >= in_cell;
    const int points = spans ? kPointsAcrossCells : kPointsInCell;
    const double scale = own.resistance() * radius * radius;
    const double square = own.absorption * scale;
    const double survival = 1 / sinh_ratio(square);
    std::uint64_t bits = bits_for_scores();
    for (int point = 0; worker.fields.any() && point < points; ++point) {
      const double part = (point + next_uniform(bits)) / points;
      const double rest = square * (1 - part) * (1 - part);
      const double sinh = (1 - part) * sinh_ratio(rest);
      const double cosh = 1 + rest * cosh_excess(rest);
      score(place_at(part * radius, out, spans), scale * part * sinh * survival / points,
            radius * (sinh + part * cosh) * survival / points, {scale, square, part}, bits);
    }
    const double chance = own.reemitted * scale * sinh_excess(square) * survival;
    reemitted = chance > 0 && next_uniform(random) <= chance;
    if (!reemitted) attenuate(survival / (1 - chance));
    if constexpr (Light::kShifts) {
      const Place way = light.is_strained() ? place_at(radius * draw_on_track(square), out, spans)
                                            : Place{ray.position, out, ray.cell};
      weight *=
          light.follow({way.cell, way.position}, DiffusionPath{scale, square, 1}.draw(random));
    }
    scatterings += own.scattering * scale / 6;
    const Place end = place_at(reemitted ? radius * draw_on_track(square) : radius, out, spans);
    ray.position = end.position;
    ray.cell = end.cell;
  }

  // Samples r / R in proportion to the track, by rejection.
  AMPLUX_INLINE double draw_on_track(double square) {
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
    const Vec3 centre = sphere.near.position;
    const HalvedSphere halves{radius, max(sphere.wall.distance, 0.0) / radius,
                              1 / sphere.near.resistance, 1 / sphere.far.resistance};
    const double s = halves.offset;

    const Vec3 out = draw_direction(s, -1.0 * normal);
    const double mu = -dot(out, normal);
    const double ratio = min((1 + s * s - 2 * s * mu) / (1 + s * s + 2 * s * mu), 1.0);
    const double pick = next_uniform(random) / (ratio * std::sqrt(ratio));
    const bool crosses = pick <= halves.crossing();
    const double side = crosses ? 1 : -1;
    Vec3 exit = centre + radius * (halves.along_wall() * (out + mu * normal) +
                                   side * std::fabs(mu) * normal);
    Place end = place_of(exit, normal);
    if (end.cell != (crosses ? sphere.far.cell : ray.cell)) {
      // The point lies between a curved wall and its tangent plane.
      exit = exit + side * radius * max(radius * sphere.wall.curvature, 1e-6) * normal;
      end = place_of(exit, normal);
    }
    AMPLUX_ENSURE(end.cell != kNoCell);

    const double far = halves.far_track();
    const double near = halves.near_track();
    const double loss = sphere.own.absorption * near + sphere.beyond.absorption * far;
    // sinh x / x = 1 + loss (1 + 3 loss / 10 + ...), where loss = x^2 / 6.
    const double second_order = 1 + 0.3 * loss;
    const double survival = 1 / (1 + loss * second_order);

    // Half of the wall's shift comes before the scores, and half after them.
    double at_wall = 0;
    if constexpr (Light::kShifts) {
      if (pick <= 1) at_wall = halves.draw_track_at_wall(std::fabs(mu), random);
      light.follow_wall(sphere.near, sphere.far, at_wall / 2);
    }
    std::uint64_t bits = bits_for_scores();
    if (worker.fields.any()) {
      const double tracks = second_order * survival;
      const auto score_leg = [&](std::int32_t cell, double sense, Vec3 from, Vec3 to,
                                 double track) {
        const Vec3 off_wall = sense * (1 - kShrink) * radius * normal;
        Place place = place_of(from + next_uniform(bits) * (to - from) + off_wall, to - from);
        if (extent_of(cell).axes == 0) place.cell = cell;
        score(place, tracks * track, tracks, {6 * (near + far), 0, 0.5}, bits);
      };
      score_leg(ray.cell, -1, ray.position, crosses ? centre : exit, near);
      score_leg(sphere.far.cell, 1, centre, crosses ? exit : centre, far);
    }
    attenuate(survival);
    if constexpr (Light::kShifts) {
      light.follow_wall(sphere.near, sphere.far, at_wall / 2);
      const double spread = DiffusionPath{6 / (1 - s * s), 0, 1 - s}.draw(random);
      weight *= light.follow(sphere.near, spread * near);
      weight *= light.follow(sphere.far, spread * far);
    }
    scatterings += sphere.own.scattering * near + sphere.beyond.scattering * far;
    ray.position = end.position;
    ray.cell = end.cell;
  }
};

}  // namespace amplux
