// The random walk of two-stream light, which stays on its line. It is exact.
//
// The sum U and the difference F of the two streams obey U' = -(kappa + sigma) F and
// F' = -kappa U. So a source that shines both ways is worth two such sources further out on the
// line, whose powers are the fluxes F there if U = 0 there.
#pragma once

#include "transport/navigate/navigator.hpp"
#include "transport/physics/group_diffusion.hpp"

namespace amplux {

// One packet's jump along its line, through any cells.
struct LineWalk {
  const KernelArgs& args;
  Worker& worker;
  const GroupDiffusion& light;
  std::uint64_t& random;
  Ray ray;  // at a collision, before it scatters
  double weight;
  double scatterings = 0;  // the mean number that the jump stands for

  // Returns false, with the packet unchanged, if there is no jump. Otherwise the packet is to
  // scatter at its new place.
  AMPLUX_STAGE bool run() {
    // The least optical depth, on the thicker side, for which a jump is quicker than flights.
    constexpr double kLeastTau = 10;
    if (!light.at({ray.cell, ray.position}).diffuses()) return false;
    PathMemory memory{};
    const Ray ahead = ray;
    const Ray back{ray.position, to_direction(-1.0 * to_vector(ray.direction)), ray.cell};
    const Side first = survey(ahead, memory);
    const Side second = survey(back, memory);
    if (!(first.of_flux.sum < 0 && second.of_flux.sum < 0)) return false;
    if (max(first.tau, second.tau) < kLeastTau) return false;

    const double source = 1 / (first.admittance() + second.admittance());  // U there
    const double forwards = -source / first.of_flux.sum;
    const double survival = forwards - source / second.of_flux.sum;
    ray = next_uniform(random) * survival <= forwards ? first.end : second.end;
    const bool survives = next_uniform(random) <= survival;
    score(ahead, {source, source * first.admittance()}, memory);
    score(back, {source, source * second.admittance()}, memory);
    weight *= args.policy.life_cycle != LifeCycle::kAnalog ? survival : (survives ? 1 : 0);
    return true;
  }

 private:
  // U and F at a point, with F counted away from the source.
  struct Streams {
    double sum, flux;

    // The integral of U over the next `length` of uniform matter.
    AMPLUX_INLINE double track(Opacity in, double length) const {
      const double tau = (double{in.absorption} + in.scattering) * length;
      const double square = in.absorption * length * tau;
      return length * (sum * sinh_ratio(square) - flux * tau * cosh_excess(square));
    }
    // The streams at the end of that length.
    AMPLUX_INLINE Streams after(Opacity in, double length) const {
      const double tau = (double{in.absorption} + in.scattering) * length;
      const double square = in.absorption * length * tau;
      return {sum * (1 + square * cosh_excess(square)) - flux * tau * sinh_ratio(square),
              flux - in.absorption * track(in, length)};
    }
  };

  // The line on one side of the source, with the streams at its end for two starts.
  struct Side {
    Ray end;
    Streams of_sum{1, 0}, of_flux{0, 1};
    double tau = 0;  // of extinction

    // F / U at the source, if U = 0 at the end.
    AMPLUX_INLINE double admittance() const { return -of_sum.sum / of_flux.sum; }
  };

  // Calls visit(leg, segment, opacity) along one side. That ends at an open face, at negative
  // extinction, or where the optical depths of |kappa| and of extinction have the product 1 / 2,
  // which keeps any gain far from critical.
  template <class Visit>
  AMPLUX_INLINE void along(Ray leg, PathMemory& memory, const Visit& visit) const {
    constexpr int kMostSegments = 64;
    constexpr double kMostProduct = 0.5;
    const SceneView& scene = args.scene;
    const Navigator navigator{scene.grid, scene.bounds, scene.boundaries, {}, 0};
    double absorption = 0;
    double extinction = 0;
    int count = 0;
    ++worker.work.rays;
    navigator.walk(leg, memory, [&](Segment segment) {
      const Opacity in = scene.medium.opacity[segment.cell];
      const double change = std::fabs(in.absorption);
      const double resistance = double{in.absorption} + in.scattering;
      const double left = kMostProduct - absorption * extinction;
      if (resistance < 0 || left <= 0) return false;
      const double slope = absorption * resistance + extinction * change;
      const double rate = slope + std::sqrt(slope * slope + 4 * change * resistance * left);
      const bool is_last = rate * segment.length > 2 * left;
      if (is_last) segment.length = 2 * left / rate;
      absorption += change * segment.length;
      extinction += resistance * segment.length;
      ++worker.work.crossings;
      visit(leg, segment, in);
      return !is_last && ++count < kMostSegments;
    });
  }

  AMPLUX_STAGE Side survey(const Ray& start, PathMemory& memory) const {
    // A segment's length has a float's precision, and the end must lie in its cell.
    constexpr double kShrink = 1 - 1e-6;
    Side side{start};
    along(start, memory, [&](const Ray& leg, const Segment& segment, Opacity in) {
      const Vec3 end = leg.at(segment.start + kShrink * segment.length);
      side = {{args.scene.bounds.nearest(end), leg.direction, segment.cell},
              side.of_sum.after(in, segment.length),
              side.of_flux.after(in, segment.length),
              side.tau + (in.absorption + in.scattering) * segment.length};
    });
    return side;
  }

  // Scores the track of each segment of one side, and the flux at a random point of it.
  AMPLUX_STAGE void score(const Ray& start, Streams streams, PathMemory& memory) {
    along(start, memory, [&](const Ray& leg, const Segment& segment, Opacity in) {
      const double track = streams.track(in, segment.length);
      scatterings += in.scattering * track;
      if (worker.fields.any()) {
        const double within = next_uniform(random) * segment.length;
        const Vec3 point = leg.at(segment.start + within);
        Vec3 flux = streams.after(in, within).flux * segment.length * to_vector(leg.direction);
        if (worker.fields.curved_basis)
          flux = local_basis_at(axes_of(args.scene.grid), point).components(flux);
        light.score({segment.cell, point}, weight * track, weight * flux, {}, random);
      }
      streams = streams.after(in, segment.length);
    });
  }
};

}  // namespace amplux
