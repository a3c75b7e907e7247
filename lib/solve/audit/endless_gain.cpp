#include "solve/audit/endless_gain.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <iomanip>
#include <optional>
#include <utility>
#include <vector>

#include "base/constants.hpp"
#include "solve/direct/cell_importance.hpp"
#include "transport/history/opacity.hpp"
#include "transport/physics/opacities.hpp"

namespace amplux {
namespace {

// The cells with the most gain that are tried, and about as many of the others.
constexpr std::size_t kSampled = 16;
constexpr int kPointsInCell = 2;
// Of the lines with net gain on which nothing emits or scatters, so many are tried for light from
// the side.
constexpr std::size_t kMostDarkLines = 4;
constexpr int kMostLegsOfBeam = 64;
// A net gain below this share of the sum of |tau| along its line may be rounding.
constexpr double kRounding = 1e-5;

// Keeps from kSampled to twice as many of the items that it is offered, evenly spaced; or all.
template <class Item>
class EvenSample {
 public:
  void offer(const Item& item) {
    if (offered_++ % stride_ != 0) return;
    items.push_back(item);
    if (items.size() < 2 * kSampled) return;
    for (std::size_t i = 0; i < kSampled; ++i) items[i] = items[2 * i];
    items.resize(kSampled);
    stride_ *= 2;
  }

  std::vector<Item> items;

 private:
  std::int64_t offered_ = 0, stride_ = 1;
};

// A direction in which lines close on themselves, after so many crossings of the box.
struct Course {
  Vec3 direction;
  int legs;
};

// The repeating axes and the diagonals between them, in one sense each.
std::vector<Course> closed_courses(const Boundaries& boundaries, const Box& box) {
  std::vector<Course> courses;
  for (int axis = 0; axis < 3; ++axis) {
    if (!boundaries.repeats(axis)) continue;
    Course own{{0, 0, 0}, boundaries.faces[axis][0] == Boundary::kMirror ? 2 : 1};
    own.direction[axis] = boundaries.period(box, axis);
    for (std::size_t i = 0, before = courses.size(); i < before; ++i) {
      for (const double sense : {1.0, -1.0})
        courses.push_back(
            {courses[i].direction + sense * own.direction, courses[i].legs + own.legs});
    }
    courses.push_back(own);
  }
  std::stable_sort(courses.begin(), courses.end(),
                   [](const Course& a, const Course& b) { return a.legs < b.legs; });
  for (Course& course : courses) course.direction = (1 / norm(course.direction)) * course.direction;
  return courses;
}

// Light of one wavelength group.
struct Colour {
  std::int32_t group;
  double frequency;  // in Hz, in the frame of the grid; 0 in a scene without gas or motion
};

// What one period of a closed line does to light of one colour.
struct Period {
  double tau = 0;       // 0 if it is within rounding of that
  bool is_fed = false;  // some cell on the line emits or scatters light into all directions
};

// A closed line with net gain.
struct GainLine {
  std::int32_t cell;
  Vec3 point;  // in that cell
  Course course;
  Colour colour;
  Period period;
};

class EndlessGainAudit {
 public:
  explicit EndlessGainAudit(const RunContext& context)
      : context_(context), scatters_(!grey_.two_stream && light_meets_scatterers()) {
    for (std::int32_t group = 0; group < std::max(groups_.size(), 1); ++group) {
      if (has_light(group)) lit_groups_.push_back(group);
    }
  }

  std::optional<GainLine> find() {
    std::vector<GainLine> dark;
    const std::vector<Course> courses = closed_courses(boundaries_, box_);
    for (const std::int32_t cell : amplifying_cells()) {
      for (int i = 1; i <= kPointsInCell; ++i) {
        for (const Course& course : courses) {
          const Vec3 point = lattice_point_in(grid_, cell, i);
          const std::vector<Segment> segments = closed_line(point, course);
          for (const Colour& colour : worst_colours(cell, segments)) {
            const GainLine line{cell, point, course, colour, period_of(segments, colour)};
            if (line.period.tau >= 0) continue;
            if (line.period.is_fed) return line;
            dark.push_back(line);
          }
        }
      }
    }
    const std::size_t tried = std::min(dark.size(), kMostDarkLines);
    for (std::size_t i = 0; i < tried; ++i) {
      const GainLine& line = dark[i * dark.size() / tried];
      if (is_lit_from_the_side(line)) return line;
    }
    return std::nullopt;
  }

 private:
  // A sample of the cells that may have negative extinction, with the greatest gain first.
  std::vector<std::int32_t> amplifying_cells() const {
    std::vector<std::pair<double, std::int32_t>> strongest;  // by rising optical depth
    EvenSample<std::int32_t> others;
    context_.partition.in_order([&](std::int64_t number) {
      const auto cell = static_cast<std::int32_t>(number);
      const double least =
          context_.matter.most_amplifying(cell).absorption + grey_.opacity[cell].scattering;
      if (!(least < 0) || grid_.volume(cell) == 0) return;
      others.offer(cell);
      const double tau = least * std::cbrt(grid_.volume(cell));
      const auto place = std::partition_point(strongest.begin(), strongest.end(),
                                              [&](const auto& own) { return own.first <= tau; });
      strongest.insert(place, {tau, cell});
      if (strongest.size() > kSampled) strongest.pop_back();
    });
    std::vector<std::int32_t> cells(strongest.size());
    std::transform(strongest.begin(), strongest.end(), cells.begin(),
                   [](const auto& own) { return own.second; });
    for (const std::int32_t cell : others.items) {
      if (std::find(cells.begin(), cells.end(), cell) == cells.end()) cells.push_back(cell);
    }
    return cells;
  }

  // The segments of a ray from a point in the box, for so many legs or up to an open face.
  std::vector<Segment> segments_from(Vec3 start, Vec3 direction, int legs) {
    std::vector<Segment> segments;
    for (int leg = 0; leg < legs; ++leg) {
      if (scene_.doppler != nullptr) {
        scene_.doppler->navigator.walk_leg(
            {start, to_direction(direction), grid_.view().locate(start)}, memory_.path,
            [&](const Segment& segment) {
              segments.push_back(segment);
              return true;
            });
      } else {
        grid_.walk(start, to_direction(direction),
                   [&](std::int32_t cell, double entry, double length) {
                     segments.push_back({cell, entry, length, 1, 1});
                   });
      }
      Exit exit = exit_from(box_, start, direction);
      if (boundaries_.is_open(exit.axis, exit.side)) break;
      boundaries_.pass(box_, exit, direction);
      start = exit.position;
    }
    return segments;
  }

  // One period of the line through a point, from face to face, so that no cell is cut.
  std::vector<Segment> closed_line(Vec3 point, Course course) {
    Exit exit = exit_from(box_, point, course.direction);
    boundaries_.pass(box_, exit, course.direction);
    return segments_from(exit.position, course.direction, course.legs);
  }

  // The group with light in which the dust of a line has the least extinction, and the centre of
  // the maser's line in `cell`, if it has one.
  std::vector<Colour> worst_colours(std::int32_t cell, const std::vector<Segment>& segments) const {
    std::vector<double> columns(static_cast<std::size_t>(dust_.kind_count));
    double shift = 1;  // the Doppler factor in the cell
    for (const Segment& segment : segments) {
      for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind)
        columns[kind] += dust_.column_at(kind, segment.cell) * segment.length;
      if (segment.cell == cell) shift = 0.5 * (segment.from + segment.to);
    }
    std::vector<Colour> colours;
    double least = kInfinity;
    for (const std::int32_t group : lit_groups_) {
      double tau = 0;
      for (std::int32_t kind = 0; kind < dust_.kind_count; ++kind) {
        const GroupOptics& optics = dust_.optics_of(kind, group);
        tau += columns[kind] * (optics.absorption + optics.scattering);
      }
      if (tau >= least) continue;
      least = tau;
      colours = {{group, scene_.doppler != nullptr ? kLightSpeed / groups_[group].middle() : 0}};
    }
    if (scene_.doppler == nullptr) return colours;
    const MolecularView::Peak peak = scene_.doppler->molecules.most_amplifying(cell);
    if (peak.absorption == 0) return colours;
    const std::vector<double>& edges = context_.model.wavelengths;
    const double wavelength =
        std::clamp(kLightSpeed * shift / peak.frequency, edges.front(), edges.back());
    colours.push_back({groups_.group_at(wavelength), kLightSpeed / wavelength});
    return colours;
  }

  Opacities opacities_in(const Segment& segment, const Colour& colour) {
    if (scene_.doppler == nullptr) return opacities_at(grey_, dust_, segment.cell, colour.group);
    return history::mean_opacities(scene_, segment.cell, colour.frequency * segment.from,
                                   colour.frequency * segment.to, memory_);
  }

  Period period_of(const std::vector<Segment>& segments, const Colour& colour) {
    Period period;
    double size = 0;
    for (const Segment& segment : segments) {
      const Opacities kappa = opacities_in(segment, colour);
      period.tau += (kappa.absorption + kappa.scattering) * segment.length;
      size += (std::fabs(kappa.absorption) + kappa.scattering) * segment.length;
      period.is_fed = period.is_fed || feeds(segment.cell, kappa, colour.group);
    }
    if (std::fabs(period.tau) < kRounding * size) period.tau = 0;
    return period;
  }

  bool shines_in(const SharedSpectrum& spectrum, std::int32_t group) const {
    if (!spectrum) return true;
    const GroupSampler& sampler = context_.emitters.samplers().at(spectrum.get());
    const auto i = static_cast<std::size_t>(group - sampler.first());
    return i < sampler.shares().size() && sampler.shares()[i] > 0;
  }

  // Whether a source emits in the group, or scattering may shift light into it.
  bool has_light(std::int32_t group) const {
    bool found = (!context_.params.thermal_sources.empty() && group < groups_.continuum()) ||
                 (scene_.doppler != nullptr && context_.matter.has(Trait::kScattering));
    context_.sources.for_each(
        [&](const auto& source) { found = found || shines_in(source.spectrum, group); });
    return found;
  }

  // False only if all light is in beams that meet neither a scatterer nor the floor.
  bool light_meets_scatterers() {
    const Sources& sources = context_.sources;
    if (!sources.points().empty() || !sources.distant().empty() || !sources.volumes().empty() ||
        !context_.params.thermal_sources.empty() || boundaries_.floor_albedo > 0 ||
        (context_.params.doppler && context_.params.doppler->emission())) {
      return true;
    }
    for (BeamSource beam : sources.beams()) {
      if (beam.luminosity == 0 || !boundaries_.enter(box_, beam.position, beam.direction)) continue;
      for (const Segment& segment : segments_from(beam.position, beam.direction, kMostLegsOfBeam)) {
        if (context_.matter.most_amplifying(segment.cell).scattering > 0) return true;
      }
    }
    return false;
  }

  // Whether a cell with these opacities emits or scatters light of the group into all directions.
  bool feeds(std::int32_t cell, const Opacities& kappa, std::int32_t group) const {
    bool found = kappa.emission > 0 || (scatters_ && kappa.scattering > 0);
    for (const SpectralVolumeSource& source : context_.sources.volumes()) {
      found = found || (source.luminosity() > 0 && source.shares()[cell] > 0 &&
                        shines_in(source.spectrum, group));
    }
    for (const ThermalSource& source : context_.params.thermal_sources)
      found = found || (source.cells.shares()[cell] > 0 && group < groups_.continuum());
    return found;
  }

  // A sample of the places from which light sets out in all directions: point sources and stars,
  // cells, and the faces that have the floor or let in a background.
  std::vector<Sphere> origins_for(const GainLine& line) {
    const std::int32_t group = line.colour.group;
    EvenSample<Sphere> points;
    for (const PointSource& source : context_.sources.points()) {
      if (source.luminosity > 0 && shines_in(source.spectrum, group))
        points.offer({source.position, source.radius});
    }
    EvenSample<std::int32_t> cells;
    context_.partition.in_order([&](std::int64_t number) {
      const auto cell = static_cast<std::int32_t>(number);
      if (feeds(cell, opacities_in({cell, 0, 0, 1, 1}, line.colour), group) &&
          grid_.volume(cell) > 0)
        cells.offer(cell);
    });
    std::vector<Sphere> origins = points.items;
    for (const std::int32_t cell : cells.items)
      origins.push_back({lattice_point_in(grid_, cell, 1), 0});
    bool has_background = false;
    for (const DistantSource& source : context_.sources.distant()) {
      has_background = has_background || (!source.direction && source.strength > 0 &&
                                          shines_in(source.spectrum, group));
    }
    for (int axis = 0; axis < 3; ++axis) {
      for (const int side : {0, 1}) {
        Exit face{line.point, axis, side};
        face.position[axis] = (side == 1 ? box_.upper : box_.lower)[axis];
        if (boundaries_.has_floor(face) || (has_background && boundaries_.is_open(axis, side)))
          origins.push_back({face.position, 0});
      }
    }
    return origins;
  }

  // Calls visit(width, period) for the parallels of a line, from its point along `aside` and up to
  // the distance `reach`, until that returns false.
  void cross_parallels(const GainLine& line, Vec3 aside, double reach,
                       const std::function<bool(double, const Period&)>& visit) {
    for (const Segment& step : segments_from(line.point, aside, 1)) {
      const double width = std::min(step.length, reach - step.start);
      if (width <= 0) return;
      const Vec3 point = box_.nearest(line.point + (step.start + width / 2) * aside);
      if (!visit(width, period_of(closed_line(point, line.course), line.colour))) return;
    }
  }

  // Light at a small angle to a line drifts across its parallels, and stays on each for a number of
  // periods that goes as 1 / angle. So it grows without bound if the integral of their optical
  // depths, from its origin to the far side of the gain, is negative.
  bool is_lit_from_the_side(const GainLine& line) {
    for (const Sphere& origin : origins_for(line)) {
      const double distance = norm(origin.center - line.point);
      if (distance <= origin.radius) return true;
      const Vec3 aside = (1 / distance) * (origin.center - line.point);
      double integral = 0;
      cross_parallels(line, -1.0 * aside, kInfinity, [&](double width, const Period& period) {
        integral += width * std::min(period.tau, 0.0);
        return period.tau < 0;
      });
      cross_parallels(line, aside, distance - origin.radius,
                      [&](double width, const Period& period) {
                        if (period.is_fed && integral < 0) return false;
                        integral += width * period.tau;
                        return true;
                      });
      if (integral < 0) return true;
    }
    return false;
  }

  RayMemory memory_{};
  const RunContext& context_;
  const Grid& grid_ = context_.grid;
  const Box& box_ = grid_.bounds();
  const Boundaries& boundaries_ = context_.model.boundaries;
  const WavelengthGroups& groups_ = context_.params.groups;
  SceneView scene_ = context_.args({}, 0).scene;
  MediumView grey_ = context_.matter.grey().view();
  MixtureView dust_ = context_.matter.dust();

  bool scatters_;  // light is scattered into new directions
  std::vector<std::int32_t> lit_groups_;
};

}  // namespace

std::string endless_gain(const RunContext& context) {
  if (context.model.boundaries.repeating_axes() == 0 || !context.matter.has(Trait::kGain))
    return {};
  const std::optional<GainLine> line = EndlessGainAudit(context).find();
  if (!line) return {};
  const WavelengthGroups& groups = context.params.groups;
  const Colour& colour = line->colour;
  std::string where;
  if (!groups.empty()) {
    where =
        text(" at a wavelength near ",
             colour.frequency > 0 ? kLightSpeed / colour.frequency : groups[colour.group].middle(),
             " m");
  }
  return text("the line along ", line->course.direction, " through cell ",
              context.partition.name_of(line->cell),
              " never leaves the periodic or mirror faces, and has a net gain of e^",
              std::setprecision(3), -line->period.tau, " in each period", where,
              ", so light that grazes it grows without bound and the true mean is infinite; open ",
              "one of those faces, or give the line more extinction than gain");
}

}  // namespace amplux
