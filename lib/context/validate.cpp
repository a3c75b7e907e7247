#include "context/validate.hpp"

#include <algorithm>

namespace amplux {
namespace {

// Whether a beam that can reach no open face meets any matter, within many crossings of the box.
bool meets_matter(const RunContext& context, Vec3 position, Vec3 direction) {
  constexpr int kLegs = 4096;
  const Box& box = context.grid.bounds();
  const Boundaries& boundaries = context.model.boundaries;
  if (!boundaries.enter(box, position, direction)) return true;
  bool met = false;
  for (int leg = 0; leg < kLegs && !met; ++leg) {
    context.grid.walk(position, to_direction(direction), [&](std::int32_t cell, double, double) {
      const Opacity grey = context.matter.grey().opacity(cell);
      met = met || grey.absorption != 0 || grey.scattering != 0;
      met = met || context.matter.most_amplifying(cell).scattering > 0;
      for (const DustCloud& cloud : context.matter.clouds()) met = met || cloud.density(cell) > 0;
    });
    Exit exit = exit_from(box, position, direction);
    boundaries.pass(box, exit, direction);
    position = exit.position;
  }
  return met;
}

}  // namespace

void check_life_cycle(LifeCycle life_cycle, const Matter& matter) {
  const bool needs_explicit = matter.has(Trait::kNoCollisions);
  if (life_cycle == LifeCycle::kAnalog && matter.has(Trait::kGain)) {
    refuse(matter.first_with(Trait::kGain),
           "; the analog life cycle takes no negative absorption: use the explicit life cycle",
           needs_explicit ? "" : " or the split one");
  }
  if (life_cycle == LifeCycle::kSplit && needs_explicit) {
    refuse(matter.first_with(Trait::kNoCollisions),
           "; the split life cycle needs a positive extinction where there is gain: use the "
           "explicit life cycle");
  }
}

void require_an_end(const RunContext& context) {
  const Boundaries& boundaries = context.model.boundaries;
  if (boundaries.repeating_axes() == 3 && !context.matter.absorbs_every_group()) {
    refuse("the grid has no open face, and nothing absorbs its light for good",
           context.matter.clouds().empty() ? "" : " at every wavelength",
           ", so there is no steady state; expected an open face or some absorption");
  }
  for (const BeamSource& beam : context.sources.beams()) {
    bool trapped = beam.luminosity > 0;
    for (int axis = 0; axis < 3; ++axis) {
      trapped = trapped &&
                (boundaries.repeats(axis) || std::fabs(beam.direction[axis]) < kLeastComponent);
    }
    if (!trapped || meets_matter(context, beam.position, beam.direction)) continue;
    refuse("the beam from ", context.grid.frame().to_user(beam.position), " along ", beam.direction,
           " runs through empty cells for ever; expected one that meets matter or an open face");
  }
}

void require_room_for_tallies(const RunContext& context, const FieldChoice& fields) {
  const std::vector<Camera>& cameras = context.cameras.all();
  const Sources& sources = context.sources;
  const Medium& grey = context.matter.grey();
  const bool beams_alone = sources.points().empty() && sources.distant().empty() &&
                           !context.emitters.view().has_volumes &&
                           context.model.boundaries.floor_albedo == 0;
  if (grey.view().two_stream && grey.has(Trait::kScattering) && !cameras.empty() && !beams_alone) {
    refuse("phase_function is two-stream, whose scattered light cannot be peeled off to camera ",
           in_quotes(cameras.front().request.name), "; remove the cameras, or use beams alone");
  }
  const ImageLayout images = context.images();
  const std::string what =
      text("the tallies of ", context.grid.cells(), " cells and ", images.pixels, " pixels",
           images.spectral ? text(", in ", images.bands, " bins of wavelength,") : "");
  if (images.bins() > kMostPixels) {
    refuse(what, " are too large: all images together may have ", kMostPixels, " values");
  }
  const int workers = context.engine.workers();
  require_memory(what, fields.bytes(context.grid.cells(), workers) +
                           PixelTally::bytes(images.bins(), context.image_parts(), workers));
}

}  // namespace amplux
