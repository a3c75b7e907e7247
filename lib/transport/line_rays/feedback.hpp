// The scattered light of lines that scattering feeds back. Its orders need not add up to a finite
// sum until the gain is saturated, so each iteration adds one to a table of the light in each cell.
//
// The part of a law of scattering that is even needs only that mean light. A walk follows the rest,
// for a few turns. One walk serves all bins of the table, and so gives them the same noise.
#pragma once

#include <cstdint>

#include "transport/line_rays/scattered.hpp"

namespace amplux::molecular {

// What a walk has of one bin.
struct FeedbackBin {
  Gathered unscattered, scattered;
  double through, gain;  // at the next turn
};

class FeedbackWalk {
 public:
  // `jitter`, from 0 to 1, is the place of the light within each bin.
  AMPLUX_INLINE FeedbackWalk(const LineRayView& scene, const RayScratch& scratch,
                             FeedbackBin* tones, std::int32_t slot, double jitter)
      : scene_(scene),
        table_(scene.feedback),
        scratch_(scratch),
        tones_(tones),
        slot_(slot),
        line_(table_.lines.items[slot]),
        lowest_(jitter * table_.step() - table_.window) {}

  // Adds `weight` times the light that reaches the start of a ray along it to that cell's sums.
  AMPLUX_INLINE void gather(const Ray& start, double weight, std::uint64_t& random) {
    ray_ = start;
    offset_ = lowest_ - scene_.speed_along(start);
    for (std::int32_t bin = 0; bin < table_.bins; ++bin) tones_[bin] = {};
    for (order_ = 0; follow_flight(random);) ++order_;
    scratch_.add_to(start.cell, [&](double* sums) { score(start.cell, weight, sums); });
  }

 private:
  // So that a walk between the floor and a mirror ends.
  static constexpr double kMostChance = 0.99;
  static constexpr std::int32_t kExactTurns = 3;

  // In the last flight matter scatters evenly, and 1 - g times as much.
  AMPLUX_INLINE bool is_last() const { return order_ >= kExactTurns; }
  AMPLUX_INLINE double continuum(std::int32_t cell, Continuum what) const {
    return scene_.continuum == nullptr ? 0 : scene_.continuum_of(cell, what)[line_];
  }
  AMPLUX_INLINE double rate(std::int32_t cell) const {
    return continuum(cell, is_last() ? kTransportScattering : kScatters);
  }

  // Gathers along the whole ray, and is then forced to turn. False if the walk has ended.
  AMPLUX_INLINE bool follow_flight(std::uint64_t& random) {
    const Navigator& navigator = scene_.navigator;
    double total = 0;
    Ray end = ray_;
    navigator.walk(end, scratch_.path, [&](const Segment& segment) {
      total += segment.length * rate(segment.cell);
      return true;
    });
    if (navigator.boundaries.are_open()) navigator.next_leg(end);
    const double inside = -std::expm1(-total);
    const double albedo = meets_floor(navigator, end) ? navigator.boundaries.floor_albedo : 0;
    const double reflected = albedo * (1 - inside);
    const double chance =
        is_last() || reflected == 0 ? kMostChance * reflected : reflected / (reflected + inside);
    const bool on_floor = next_uniform(random) <= chance;
    const double depth = on_floor ? kInfinity : -std::log1p((next_uniform(random) - 1) * inside);

    const Ray turn = cross_to_the_end(depth);
    for (std::int32_t bin = 0; bin < table_.bins; ++bin) {
      FeedbackBin& tone = tones_[bin];
      (order_ == 0 ? tone.unscattered : tone.scattered).add(scene_.sky(line_, offset_of(bin)), 0);
      if (on_floor) keep(tone);
    }
    if (on_floor) {
      ray_ = {end.position, end.direction, navigator.grid.locate(end.position)};
      return turn_at(Scatterer::floor(), albedo / chance, random);
    }
    if (turn.cell == kNoCell) return false;
    ray_ = turn;
    const double factor =
        inside * std::exp(depth) / (1 - chance) * continuum(turn.cell, kScatters) / rate(turn.cell);
    return turn_at(Scatterer::draw(scene_, ray_, line_, random), factor, random) && !is_last();
  }

  // Returns the point at a depth of scattering, which has no cell if the ray is not so deep.
  AMPLUX_INLINE Ray cross_to_the_end(double depth) {
    Ray leg = ray_;
    Ray turn{{}, {}, kNoCell};
    scene_.navigator.walk(leg, scratch_.path, [&](const Segment& segment) {
      const Span span = Span::of(segment, offset_, -1);
      const double ahead = segment.length * rate(segment.cell);
      if (depth < 0 || ahead <= depth) {
        cross(span);
      } else {
        const double share = depth / ahead;
        cross(span.part(0, share));
        for (std::int32_t bin = 0; bin < table_.bins; ++bin) keep(tones_[bin]);
        cross(span.part(share, 1));
        turn = {scene_.navigator.bounds.nearest(leg.at(segment.start + share * segment.length)),
                leg.direction, segment.cell};
      }
      depth -= ahead;
      return true;
    });
    return turn;
  }

  AMPLUX_CALLED void cross(const Span& lowest) const {
    const double scatters = rate(lowest.cell);
    const Band around = table_.band(lowest.cell, slot_, kAround);
    // In the last flight, electrons spread the light evenly with the variance that they give it.
    const double electrons =
        is_last() ? scene_.electrons.scattering(lowest.cell, scene_.frequencies[line_]) : 0;
    const double spread =
        electrons > 0 ? kLightSpeed * std::sqrt(6 * scene_.electrons.cells[lowest.cell].theta) : 0;
    const double evenly =
        is_last() ? max(scatters - electrons, 0.0) : continuum(lowest.cell, kIsotropicScattering);
    for (std::int32_t bin = 0; bin < table_.bins; ++bin) {
      FeedbackBin& tone = tones_[bin];
      const double shift = bin * table_.step();
      const Span whole{lowest.cell, lowest.length, lowest.from + shift, lowest.to + shift};
      in_parts(scene_, whole, [&](const Span& span, double column) {
        mix(scene_, scratch_, span, {line_, line_ + 1}, false);
        scratch_[kDepth][line_] += scatters * span.length;
        const Crossing c = Crossing::of(scene_, scratch_, span.cell, column, line_);
        double glow = evenly * around.mean(0, span.from, span.to);
        if (electrons > 0) glow += electrons * around.mean(0, span.from - spread, span.to + spread);
        if (table_.parts > kSeed) {
          glow += table_.band(span.cell, slot_, kSeed).mean(0, span.from, span.to);
        }
        if (order_ == 0) tone.unscattered.cross(c, true);
        tone.scattered.add(glow * span.length * c.pass.mean, 0.5 * c.gain);
        tone.scattered.cross(c, order_ > 0);
      });
    }
  }

  AMPLUX_INLINE static void keep(FeedbackBin& tone) {
    tone.through = tone.scattered.through;
    tone.gain = tone.scattered.gain;
  }

  // Takes in the sources, and goes on with what the table has not given. False if that is nothing.
  AMPLUX_CALLED bool turn_at(const Scatterer& scatterer, double factor, std::uint64_t& random) {
    const Direction out = scatterer.law.turn(ray_.direction, nullptr, random);
    const double even = scatterer.is_warm ? 0 : even_share(scatterer.law);
    const double rest =
        even > 0 ? max(1 - even / (4 * kPi * scatterer.law.phase(ray_.direction, out)), 0.0) : 1;
    const std::uint64_t shared = random;
    for (std::int32_t bin = 0; bin < table_.bins; ++bin) {
      Gathered& found = tones_[bin].scattered;
      found.through = min(tones_[bin].through * factor, kBrightest);
      found.gain = tones_[bin].gain;
      if (scene_.aimed.count > 0) {
        random = shared;
        next_event_to_source(scene_, scratch_, {ray_, line_, offset_of(bin), -1, 0}, scatterer,
                             random, found);
      }
      found.through *= rest;
    }
    offset_ -= scatterer.shift(ray_.direction, out);
    ray_.direction = out;
    return even < 1;
  }

  AMPLUX_INLINE double offset_of(std::int32_t bin) const { return offset_ + bin * table_.step(); }

  AMPLUX_INLINE void score(std::int32_t cell, double weight, double* sums) const {
    double* const light = sums + table_.sums_of(slot_, kAround);
    double* const rise = light + table_.bins;
    double* const own = sums + table_.sums_of_line(slot_);
    own[kFedWeight] += weight;
    for (std::int32_t bin = 0; bin < table_.bins; ++bin) {
      const FeedbackBin& tone = tones_[bin];
      light[bin] += weight * (tone.unscattered.light + tone.scattered.light);
      rise[bin] += weight * (tone.unscattered.rise + tone.scattered.rise);
      const double offset = lowest_ + bin * table_.step();
      const double share = weight * column_of(scene_, {cell, table_.step(), offset, offset});
      own[kFedLight] += share * tone.scattered.light;
      own[kFedGrowth] += share * tone.scattered.rise;
    }
  }

  const LineRayView& scene_;
  const FeedbackView& table_;
  const RayScratch& scratch_;
  FeedbackBin* tones_;
  std::int32_t slot_, line_;
  double lowest_;  // the offset of the first bin's light, in the frame of the start

  Ray ray_{};
  double offset_ = 0;  // the same along the present flight, at rest
  std::int32_t order_ = 0;
};

// The density of the directions from a point to random points of the joined cells, per steradian.
AMPLUX_INLINE double density_towards_maser(const LineRayView& scene, const RayScratch& scratch,
                                           const Ray& ray) {
  double sum = 0;
  scene.navigator.walk_leg(ray, scratch.path, [&](const Segment& segment) {
    if (!scene.joins(segment.cell)) return true;
    sum += segment.mean_square_distance(0) * segment.length * scene.per_volume[segment.cell];
    return true;
  });
  return sum / scene.joined.count;
}

// One ray of the table. If any cells are joined, half of such rays go to them.
AMPLUX_INLINE void trace_feedback(const LineRayView& scene, const RayScratch& scratch,
                                  FeedbackBin* tones, const Ray& back, double jitter,
                                  std::uint64_t& random) {
  const double weight = scene.joined.count > 0
                            ? 1 / (0.5 + 2 * kPi * density_towards_maser(scene, scratch, back))
                            : 1;
  for (std::int32_t slot = 0; slot < scene.feedback.lines.count; ++slot) {
    FeedbackWalk(scene, scratch, tones, slot, jitter).gather(back, weight, random);
  }
}

}  // namespace amplux::molecular
