// The random walk of the light of some lines, along it or against it. Flights are drawn in the
// optical depth of scattering; absorption is explicit, and left to whoever follows the walk.
#pragma once

#include <cstdint>

#include "transport/line_rays/jumps.hpp"
#include "transport/line_rays/upstream.hpp"
#include "transport/physics/opacities.hpp"

namespace amplux::molecular {

// The largest share of a phase function that is isotropic: 4 pi times its minimum. It is taken as 0
// for a tabulated one and for the floor.
AMPLUX_INLINE double isotropic_share(const ScatteringLaw& law) {
  if (law.kind == ScatteringLaw::Kind::kHenyeyGreenstein) {
    const double g = std::fabs(law.asymmetry);
    return (1 - g) / ((1 + g) * (1 + g));
  }
  return law.is_floor() || law.matrix.table != nullptr ? 0 : 0.75;
}

// What scatters the light at one collision point.
struct Scatterer {
  ScatteringLaw law;
  Vec3 velocity{};       // in m/s
  bool is_warm = false;  // an electron with a thermal velocity

  AMPLUX_INLINE static Scatterer floor() { return {{ScatteringLaw::Kind::kFloor}}; }

  // In proportion to its scattering. Electrons follow Thomson's law, each at a thermal speed.
  AMPLUX_INLINE static Scatterer draw(const LineRayView& scene, const Ray& at, std::int32_t line,
                                      std::uint64_t& random) {
    Vec3 velocity = kLightSpeed * scene.navigator.flow.at(at.cell, at.position);
    if (is_chosen(scene.electrons.scattering(at.cell, scene.frequencies[line]),
                  scene.continuum_of(at.cell, kScatters)[line], random)) {
      const double theta = scene.electrons.cells[at.cell].theta;
      for (int axis = 0; axis < 3; ++axis) {
        const double speed = kLightSpeed * std::sqrt(-2 * theta * std::log(next_uniform(random)));
        velocity[axis] += speed * on_unit_circle(static_cast<float>(next_uniform(random))).cos;
      }
      return {{ScatteringLaw::Kind::kMatrix}, velocity, theta > 0};
    }
    return {sample_law(scene.grey, scene.dust, at.cell, scene.groups[line], random), velocity};
  }

  // The Doppler shift of the offset, in m/s, between two directions of the light.
  AMPLUX_INLINE double shift(Direction in, Direction out) const {
    return dot(velocity, to_vector(out) - to_vector(in));
  }
};

// The lines from `first` on that meet the same continuum, and so can share a walk. A line of the
// feedback table is alone.
AMPLUX_INLINE Lines scattering_like(const LineRayView& scene, std::int32_t first) {
  constexpr double kNear = 1e14;  // in Hz; over this, the opacity of electrons changes by 2e-6
  const auto is_alike = [&](std::int32_t line) {
    return !scene.feedback.has(first) && !scene.feedback.has(line) &&
           (scene.dust.kind_count == 0 || scene.groups[line] == scene.groups[first]) &&
           (scene.electrons.cells == nullptr ||
            std::fabs(scene.frequencies[line] - scene.frequencies[first]) < kNear);
  };
  Lines lines{first, first + 1};
  while (lines.end < scene.lines && is_alike(lines.end)) ++lines.end;
  return lines;
}

// A walk of free flights, and of jumps through thick scatterers.
struct Walk {
  Ray ray;
  Lines lines;      // which scatter alike
  double offset;    // in the frame of the grid, in m/s
  double sense;     // 1 along the light, -1 against it
  double tau_left;  // the optical depth of scattering that is left to the next collision point
  bool has_scattered = false;
  double travelled = 0;  // the distance of its flights so far
  double clearance = 0;  // the optical depth of scattering to the nearest wall of its cell, or less

  // Calls cross(span) along the way, leave() at each open face, and scatter(scatterer, factor)
  // before each new direction, with a factor on the weight; that returns false to end the walk.
  // It calls turned() once the ray has that direction.
  // Roulette goes by the continuum's absorption alone, so that the path is the same whatever the
  // populations.
  template <class Cross, class Leave, class Scatter, class Turned>
  AMPLUX_INLINE void follow(const LineRayView& scene, const RayScratch& scratch,
                            std::uint64_t& random, const Cross& cross, const Leave& leave,
                            const Scatter& scatter, const Turned& turned) {
    const Navigator& navigator = scene.navigator;
    // The optical depth of absorption, less 3. From 4 on, each further 1 is a round of roulette.
    double absorbed = -3;
    const auto pass = [&](const Span& span) {
      absorbed += span.length * continuum(scene, span.cell, kAbsorbs);
      cross(span);
    };
    while (true) {
      scratch.count_step();
      const bool left = fly(scene, scratch, pass);
      double factor = 1;
      bool has_jumped = false;
      if (left) {
        clearance = 0;
        if (navigator.next_leg(ray)) continue;
        leave();
        if (!navigator.boundaries.has_floor(exit_of(scene, ray))) return;
        factor = navigator.boundaries.floor_albedo;
        ray.cell = navigator.grid.locate(ray.position);
      } else {
        has_jumped = scene.jumps != nullptr && has_scattered && !scene.feedback.has(lines.first) &&
                     next_uniform(random) * kCollisionsPerWalk <= 1 &&
                     jump(scene, scratch, random, pass);
        clearance = navigator.grid.clearance(ray.cell, ray.position) *
                    continuum(scene, ray.cell, kScatters);
      }
      while (absorbed > 1) {
        absorbed -= 1;
        if (next_uniform(random) <= 0.5) return;
        factor *= 2;
      }
      Scatterer scatterer =
          left ? Scatterer::floor() : Scatterer::draw(scene, ray, lines.first, random);
      if (has_jumped) scatterer.law = {};
      if (!scatter(scatterer, factor)) return;
      turn(scatterer, scatterer.law.sample(ray.direction, nullptr, random), random);
      turned();
    }
  }

  // Begins the flight in the direction `out` from a collision point.
  AMPLUX_INLINE void turn(const Scatterer& scatterer, Direction out, std::uint64_t& random) {
    offset += sense * scatterer.shift(ray.direction, out);
    ray.direction = out;
    tau_left = -std::log(next_uniform(random));
    has_scattered = true;
  }

 private:
  AMPLUX_INLINE double continuum(const LineRayView& scene, std::int32_t cell,
                                 Continuum what) const {
    return scene.continuum == nullptr ? 0 : scene.continuum_of(cell, what)[lines.first];
  }

  // Takes the ray to its next collision point. If it meets a face of the box before, this returns
  // true, and the ray stays at the start of that leg.
  template <class Pass>
  AMPLUX_INLINE bool fly(const LineRayView& scene, const RayScratch& scratch, const Pass& pass) {
    // Directions have unit length only to a float's precision.
    constexpr double kShrink = 1 - 1e-6;
    const Navigator& navigator = scene.navigator;
    const Ray leg = ray;
    const auto visit = [&](const Segment& segment) {
      const double ahead = segment.length * continuum(scene, segment.cell, kScatters);
      const double share = ahead > tau_left ? tau_left / ahead : 1;
      tau_left -= ahead;
      pass(Span::of(segment, offset, sense).part(0, share));
      if (tau_left >= 0) return true;
      ray = {navigator.bounds.nearest(leg.at(segment.start + share * segment.length)),
             leg.direction, segment.cell};
      return false;
    };
    bool left = false;
    // A flight that cannot reach a wall needs no walk through the grid.
    if (tau_left < kShrink * clearance && navigator.flow.is_uniform_in(leg.cell)) {
      const double factor =
          doppler_factor(navigator.flow.at(leg.cell, leg.position), leg.direction);
      visit({leg.cell, 0, clearance / continuum(scene, leg.cell, kScatters), factor, factor});
    } else {
      left = navigator.walk_leg(leg, scratch.path, visit);
    }
    travelled += norm((left ? exit_of(scene, leg).position : ray.position) - leg.position);
    return left;
  }

  // Jumps on from a collision point, if there is room. The light must then scatter isotropically.
  template <class Pass>
  AMPLUX_CALLED bool jump(const LineRayView& scene, const RayScratch& scratch,
                          std::uint64_t& random, const Pass& pass) {
    LineDiffusion<Pass> light{scene, lines, offset - sense * scene.speed_along(ray), pass};
    RandomWalk<LineDiffusion<Pass>> walk{*scene.jumps, *scratch.worker, light, random, ray, 1};
    if (!walk.run()) return false;
    ray = walk.ray;
    return true;
  }
};

}  // namespace amplux::molecular
