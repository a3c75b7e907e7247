// The scattered light of lines that are also amplified. The sum over its orders of scattering may
// diverge until the gain is saturated. So the mean intensity is kept in a table by cell and offset,
// and each iteration adds one order to it.
//
// The isotropic part of a phase function needs only that mean intensity. A backward walk follows
// the rest, for a few orders. One walk serves all bins of the table, and so gives them the same
// noise.
#pragma once

#include <cstdint>

#include "transport/line_rays/scattered.hpp"

namespace amplux::molecular {

// What a backward walk has gathered in one bin of the table.
struct FeedbackBin {
  Gathered unscattered, scattered;
  Gathered at_collision;  // `scattered` as it was at the next collision point
};

// A backward walk of forced flights, in one line of the table and all its bins. Along each flight,
// the table's light that matter scatters isotropically is one more emissivity.
class FeedbackWalk {
 public:
  // `jitter`, from 0 to 1, is the place within each bin at which the light is sampled.
  AMPLUX_INLINE FeedbackWalk(const LineRayView& scene, const RayScratch& scratch, FeedbackBin* bins,
                             std::int32_t slot, double jitter)
      : scene_(scene),
        scratch_(scratch),
        bins_(bins),
        slot_(slot),
        lowest_(jitter * table_.step() - table_.window) {}

  // Adds `weight` times the light that arrives at the start of a ray, against its direction, to the
  // sums of that cell.
  AMPLUX_INLINE void gather(const Ray& start, double weight, std::uint64_t& random) {
    ray_ = start;
    offset_ = lowest_ - scene_.speed_along(start);
    for (std::int32_t bin = 0; bin < table_.bins; ++bin) bins_[bin] = {};
    for (order_ = 0; follow_flight(random);) ++order_;
    scratch_.add_to(start.cell, [&](double* sums) { score(start.cell, weight, sums); });
  }

 private:
  // The chance of going on from the floor is capped, so that a walk between it and a mirror ends.
  static constexpr double kMostChance = 0.99;
  static constexpr std::int32_t kExactOrders = 3;

  // In the last flight, all scattering counts as isotropic, with the coefficient (1 - g) sigma.
  AMPLUX_INLINE bool is_last() const { return order_ >= kExactOrders; }
  AMPLUX_INLINE double continuum(std::int32_t cell, Continuum what) const {
    return scene_.continuum == nullptr ? 0 : scene_.continuum_of(cell, what)[line_];
  }
  AMPLUX_INLINE double rate(std::int32_t cell) const {
    return continuum(cell, is_last() ? kTransportScattering : kScatters);
  }

  // Gathers along the whole ray, and goes on from a forced collision point or from the floor. False
  // if the walk has ended.
  AMPLUX_INLINE bool follow_flight(std::uint64_t& random) {
    const Navigator& navigator = scene_.navigator;
    double total = 0;
    Ray end = ray_;
    navigator.walk(end, scratch_.path, [&](const Segment& segment) {
      scratch_.count_step();
      total += segment.length * rate(segment.cell);
      return true;
    });
    if (navigator.boundaries.are_open()) navigator.next_leg(end);
    const double inside = -std::expm1(-total);
    const Boundaries& faces = navigator.boundaries;
    const double albedo = faces.has_floor(exit_of(scene_, end)) ? faces.floor_albedo : 0;
    const double reflected = albedo * (1 - inside);
    const double chance =
        is_last() || reflected == 0 ? kMostChance * reflected : reflected / (reflected + inside);
    const bool on_floor = next_uniform(random) <= chance;
    const double tau = on_floor ? kInfinity : -std::log1p((next_uniform(random) - 1) * inside);

    const Ray collision = cross_to_the_end(tau);
    for (std::int32_t bin = 0; bin < table_.bins; ++bin) {
      FeedbackBin& state = bins_[bin];
      (order_ == 0 ? state.unscattered : state.scattered)
          .add(scene_.background(line_, offset_of(bin)), 0);
      if (on_floor) state.at_collision = state.scattered;
    }
    if (on_floor) {
      ray_ = {end.position, end.direction, navigator.grid.locate(end.position)};
      return scatter_at(Scatterer::floor(), albedo / chance, random);
    }
    if (collision.cell == kNoCell) return false;
    ray_ = collision;
    const double factor = inside * std::exp(tau) / (1 - chance) *
                          continuum(collision.cell, kScatters) / rate(collision.cell);
    return scatter_at(Scatterer::draw(scene_, ray_, line_, random), factor, random) && !is_last();
  }

  // Gathers along the whole ray, and returns the point at the optical depth of scattering `tau`.
  // That has no cell if the ray ends before.
  AMPLUX_INLINE Ray cross_to_the_end(double tau) {
    Ray leg = ray_;
    Ray collision{{}, {}, kNoCell};
    scene_.navigator.walk(leg, scratch_.path, [&](const Segment& segment) {
      const Span span = Span::of(segment, offset_, -1);
      const double ahead = segment.length * rate(segment.cell);
      if (tau < 0 || ahead <= tau) {
        cross(span);
      } else {
        const double share = tau / ahead;
        cross(span.part(0, share));
        for (std::int32_t bin = 0; bin < table_.bins; ++bin)
          bins_[bin].at_collision = bins_[bin].scattered;
        cross(span.part(share, 1));
        collision = {
            scene_.navigator.bounds.nearest(leg.at(segment.start + share * segment.length)),
            leg.direction, segment.cell};
      }
      tau -= ahead;
      return true;
    });
    return collision;
  }

  // Extends the walk in every bin by a span, whose offsets are those of the first bin.
  AMPLUX_CALLED void cross(const Span& lowest) const {
    const Lines lines{line_, line_ + 1};
    const double scatters = rate(lowest.cell);
    const BinnedSpectrum around = table_.spectrum(lowest.cell, slot_, kMeanIntensity);
    // In the last flight, electrons spread the light over a top hat with the variance of their
    // Doppler shifts.
    const double electrons =
        is_last() ? scene_.electrons.scattering(lowest.cell, scene_.frequencies[line_]) : 0;
    const double spread =
        electrons > 0 ? kLightSpeed * std::sqrt(6 * scene_.electrons.cells[lowest.cell].theta) : 0;
    const double isotropic_rate =
        is_last() ? max(scatters - electrons, 0.0) : continuum(lowest.cell, kIsotropicScattering);
    for (std::int32_t bin = 0; bin < table_.bins; ++bin) {
      scratch_.count_step();
      FeedbackBin& state = bins_[bin];
      const double shift = bin * table_.step();
      const Span whole{lowest.cell, lowest.length, lowest.from + shift, lowest.to + shift};
      in_parts(scene_, scratch_, whole, lines, false, [&](const Span& span, double column) {
        scratch_[kOtherTau][line_] += scatters * span.length;
        const Crossing c = Crossing::of(scene_, scratch_, span.cell, column, line_);
        double emitted = isotropic_rate * around.mean(0, span.from, span.to);
        if (electrons > 0)
          emitted += electrons * around.mean(0, span.from - spread, span.to + spread);
        if (table_.parts > kInjected) {
          emitted += table_.spectrum(span.cell, slot_, kInjected).mean(0, span.from, span.to);
        }
        if (order_ == 0) state.unscattered.cross(c, true);
        state.scattered.add(emitted * span.length * c.factors.mean, 0.5 * c.gain);
        state.scattered.cross(c, order_ > 0);
      });
    }
  }

  // A new direction at a collision point, and the factor on the weight that goes with it.
  struct Turn {
    Direction out;
    double factor;
  };

  // The walk keeps the weight of the phase function's anisotropic part, since the table gave the
  // isotropic `share`. Some directions aim at small cells, and the factor undoes that; their chance
  // falls with the order, so that the weight stays bounded.
  AMPLUX_INLINE Turn draw_turn(const ScatteringLaw& law, double share,
                               std::uint64_t& random) const {
    const double order = order_ + 1;
    const double chance = scene_.small_cells.count > 0 && share < 1 ? 0.5 / (order * order) : 0;
    const Direction out =
        chance > 0 && next_uniform(random) <= chance
            ? towards_small_cell(scene_, ray_.position, 1 - next_uniform(random), random)
            : law.sample(ray_.direction, nullptr, random);
    if (share == 0 && chance == 0) return {out, 1};
    const double phase = 4 * kPi * law.phase(ray_.direction, out);
    if (phase <= share) return {out, 0};
    const double aimed =
        chance > 0 ? aimed_over_isotropic(scene_, scratch_, {ray_.position, out, ray_.cell}) : 0;
    return {out, (phase - share) / ((1 - chance) * phase + chance * aimed)};
  }

  // Adds the direct light of the sources that scatters here, and draws a new direction. False if
  // the walk has no weight left.
  AMPLUX_CALLED bool scatter_at(const Scatterer& scatterer, double factor, std::uint64_t& random) {
    const double share = scatterer.is_warm ? 0 : isotropic_share(scatterer.law);
    const auto [out, rest] = draw_turn(scatterer.law, share, random);
    const std::uint64_t shared = random;
    for (std::int32_t bin = 0; bin < table_.bins; ++bin) {
      Gathered& found = bins_[bin].scattered;
      found.transmitted = min(bins_[bin].at_collision.transmitted * factor, kBrightest);
      found.gain = bins_[bin].at_collision.gain;
      random = shared;
      next_event_to_source(
          scene_, scratch_, {ray_, {line_, line_ + 1}, offset_of(bin), -1, 0}, scatterer, random,
          [&](std::int32_t, double light, double gain) { found.add(light, gain); });
      found.transmitted *= rest;
    }
    offset_ -= scatterer.shift(ray_.direction, out);
    ray_.direction = out;
    return share < 1 && rest > 0;
  }

  AMPLUX_INLINE double offset_of(std::int32_t bin) const { return offset_ + bin * table_.step(); }

  AMPLUX_INLINE void score(std::int32_t cell, double weight, double* sums) const {
    double* const light = sums + table_.sums_of(slot_, kMeanIntensity);
    double* const slope = light + table_.bins;
    double* const own = sums + table_.sums_of_line(slot_);
    own[kTableWeight] += weight;
    for (std::int32_t bin = 0; bin < table_.bins; ++bin) {
      const FeedbackBin& state = bins_[bin];
      light[bin] += weight * (state.unscattered.light + state.scattered.light);
      slope[bin] += weight * (state.unscattered.slope + state.scattered.slope);
      const double offset = lowest_ + bin * table_.step();
      const double share = weight * column_of(scene_, {cell, table_.step(), offset, offset});
      own[kTableIntensity] += share * state.scattered.light;
      own[kTableSlope] += share * state.scattered.slope;
    }
  }

  const LineRayView& scene_;
  const FeedbackView& table_ = scene_.feedback;
  const RayScratch& scratch_;
  FeedbackBin* bins_;
  std::int32_t slot_, line_ = table_.lines.items[slot_];
  double lowest_;  // the offset of the first bin's sample, in the frame of the gas at the start

  Ray ray_{};
  double offset_ = 0;       // that offset along the present flight, in the frame of the grid
  std::int32_t order_ = 0;  // of scattering
};

// The density per steradian, along a ray, of directions that aim at random points of maser cells.
AMPLUX_INLINE double density_towards_maser(const LineRayView& scene, const RayScratch& scratch,
                                           const Ray& ray) {
  double sum = 0;
  scene.navigator.walk_leg(ray, scratch.path, [&](const Segment& segment) {
    if (scene.in_maser(segment.cell))
      sum += segment.mean_square_distance(0) * segment.length * scene.per_volume[segment.cell];
    return true;
  });
  return sum / scene.masers.count;
}

// One walk for each line of the table. If there are maser cells, half of the walks set out towards
// them; if there are small cells, each walk has a twin that sets out towards those. The weight
// undoes both.
AMPLUX_INLINE void trace_feedback(const LineRayView& scene, const RayScratch& scratch,
                                  FeedbackBin* bins, const Ray& back, double jitter,
                                  std::uint64_t& random) {
  const double unaimed =
      scene.masers.count > 0 ? 0.5 + 2 * kPi * density_towards_maser(scene, scratch, back) : 1;
  const double weight = 1 / (unaimed + aimed_over_isotropic(scene, scratch, back));
  for (std::int32_t slot = 0; slot < scene.feedback.lines.count; ++slot) {
    FeedbackWalk(scene, scratch, bins, slot, jitter).gather(back, weight, random);
  }
}

}  // namespace amplux::molecular
