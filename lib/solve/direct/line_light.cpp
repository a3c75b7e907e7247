#include "solve/direct/line_light.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "exec/chunks.hpp"
#include "solve/direct/formal_solution.hpp"
#include "solve/direct/gas_transmission.hpp"
#include "transport/history/opacity.hpp"

namespace amplux {
namespace {

// Past this many Doppler widths to a bin, a random wavelength would seldom find a line.
constexpr double kMostWidthsInBin = 16;

// Lines of sight are far less noisy than launches, so they may take this many times their work, or
// in a short run that of a few seconds.
constexpr double kMostShareOfWork = 8;
constexpr double kWorkOfShortRun = 4e9;
constexpr double kWorkBetweenPolls = 4e7;

// The intensity of all backgrounds per metre, at a wavelength within the bins.
double background_at(const Call& call, double wavelength) {
  const WavelengthGroups& groups = call.scenery.groups;
  double sum = 0;
  for (const DistantSource& source : call.sources.distant()) {
    if (source.direction || source.strength == 0) continue;
    const GroupSampler& sampler = call.emitters.samplers().at(source.spectrum.get());
    if (sampler.in_range() == 0) continue;
    sum += source.strength * density_in(groups, sampler, groups.group_at(wavelength), wavelength);
  }
  return sum;
}

// What the lines with one place in their pixels share.
struct LineSet {
  ImagePoint place;
  std::vector<double> frequency, width, background;  // by band; the last two are those of the bin

  LineSet(const Call& call, std::int64_t line, const std::array<double, 3>& shift)
      : place{lattice_point(line, 0, shift[0]), lattice_point(line, 1, shift[1])} {
    const std::vector<double>& edges = call.model.wavelengths;
    for (std::size_t band = 0; band + 1 < edges.size(); ++band) {
      const double span = edges[band + 1] - edges[band];
      const double wavelength =
          edges[band] +
          span *
              lattice_point(line, 2, lattice_point(static_cast<std::int64_t>(band), 3, shift[2]));
      frequency.push_back(kLightSpeed / wavelength);
      width.push_back(frequency.back() * span / wavelength);
      background.push_back(span * background_at(call, wavelength));
    }
  }
};

// Walks from the camera into the grid, and returns the intensity in each bin.
void integrate(const Scene& scene, const CameraView& camera, ImagePoint at, const LineSet& set,
               RayMemory& memory, std::vector<double>& light, Work& work) {
  const Box& box = scene.bounds;
  const Vec3 point = camera.point_at(at);
  const Vec3 inwards = -1.0 * camera.direction;
  Vec3 start = point - (norm(point - box.lower) + 2 * norm(box.upper - box.lower)) * inwards;
  std::vector<Piece> pieces;
  if (box.enter(start, inwards)) {
    pieces = pieces_along(*scene.moving, {start, to_direction(inwards), scene.grid.locate(start)},
                          memory);
  }
  ++work.rays;
  for (std::size_t band = 0; band < light.size(); ++band) {
    const double frequency = set.frequency[band];
    double depth = 0;
    double emitted = 0;
    const auto cross = [&](const Piece& part) {
      const moving::Coefficients by = moving::coefficients(scene, part.cell, frequency * part.from,
                                                           frequency * part.to, memory);
      const double change = (by.absorption + by.scattering) * part.length;
      if (by.emission > 0)
        emitted += by.emission * moving::dimmed_length(part.length, depth, change);
      depth += change;
      work.surcharge += moving::kPieceCost;
      return depth < moving::darkest(scene);
    };
    for (const Piece& piece : pieces) {
      const Piece back{piece.cell, piece.start, piece.length, 2 - piece.from, 2 - piece.to};
      if (!moving::in_smooth_parts(*scene.moving, back, frequency, cross)) break;
    }
    light[band] = emitted * set.width[band];
    if (set.background[band] > 0) light[band] += set.background[band] * std::exp(-depth);
  }
}

double cost_of_line(const Call& call) {
  const double pieces = 0.5 * (cells_along(call.grid, 0) + cells_along(call.grid, 2));
  return 200 + moving::kPieceCost * (pieces + 4) * call.images().bands;
}

// The lines of a sweep are numbered [place in the pixel, pixel of any camera].
class LineSweep {
 public:
  LineSweep(const Call& call, std::int64_t lines, std::int64_t number)
      : call_(call),
        scene_(call.job({}, 0).scene),
        images_(call.images()),
        lines_(lines),
        tasks_(host_threads(call.options.threads)),
        memory_(Buffer<RayMemory>::zeros("the lines of sight", tasks_, 1)) {
    for (std::size_t axis = 0; axis < shift_.size(); ++axis) {
      const RandomBlock bits =
          random_block(call.method.seed, kLineStreams + static_cast<std::uint64_t>(number), axis);
      shift_[axis] = wide_uniform(bits.a, bits.b);
    }
  }

  Work add(Range run, std::vector<double>& sums) const {
    std::vector<LineSet> sets;
    const std::int64_t first = run.begin / images_.pixels;
    for (std::int64_t line = first; line * images_.pixels < run.end; ++line)
      sets.emplace_back(call_, line, shift_);
    std::vector<std::vector<double>> light(run.size(), std::vector<double>(images_.bands));
    std::vector<Work> work(tasks_);
    for_each_chunk(
        "amplux::lines_of_sight", run.size(), 4, tasks_,
        [&](int task, std::int64_t begin, std::int64_t end) {
          Work own;
          for (std::int64_t i = begin; i < end; ++i) {
            const LineSet& set = sets[(run.begin + i) / images_.pixels - first];
            const CameraView& camera = camera_of(run.begin + i);
            const std::int64_t pixel = (run.begin + i) % images_.pixels - camera.first_bin;
            const std::int64_t row = pixel / camera.columns;
            const ImagePoint at{static_cast<double>(pixel % camera.columns) + set.place.u,
                                static_cast<double>(row) + set.place.v};
            integrate(scene_, camera, at, set, memory_[task], light[i], own);
          }
          work[task].add(own);
        });
    for (std::int64_t i = 0; i < run.size(); ++i) {
      const CameraView& camera = camera_of(run.begin + i);
      const double area = camera.local_pixel_area() * std::pow(call_.model.metres(), 2) /
                          static_cast<double>(lines_);
      const auto pixel = static_cast<std::int32_t>((run.begin + i) % images_.pixels);
      for (std::int32_t band = 0; band < images_.bands; ++band) {
        sums[images_.bin(0, band, pixel)] += area * light[i][band];
        sums[images_.bin(0, band, images_.sum_slot(camera.index))] += area * light[i][band];
      }
    }
    for (int task = 1; task < tasks_; ++task) work[0].add(work[task]);
    return work[0];
  }

 private:
  const CameraView& camera_of(std::int64_t item) const {
    const Buffer<CameraView>& views = call_.scenery.camera_views;
    return *(std::partition_point(
                 views.begin(), views.end(),
                 [&](const CameraView& view) { return view.first_bin <= item % images_.pixels; }) -
             1);
  }

  const Call& call_;
  Scene scene_;
  ImageLayout images_;
  std::int64_t lines_;
  int tasks_;
  Buffer<RayMemory> memory_;
  std::array<double, 3> shift_{};
};

bool bins_resolve_lines(const Call& call) {
  const MovingScene& scene = call.scenery.moving->scene();
  const std::vector<double>& edges = call.model.wavelengths;
  const double widest = kMostWidthsInBin * call.model.gas.narrowest();
  const double reach = scene.molecules.reach + 1.5 * call.model.gas.flow.fastest;
  for (std::int32_t i = 0; i < scene.molecules.count; ++i) {
    const double line = kLightSpeed / scene.molecules.lines[i].frequency;
    auto upper = std::upper_bound(edges.begin() + 1, edges.end(), line * (1 - reach));
    for (; upper != edges.end() && upper[-1] < line * (1 + reach); ++upper) {
      if (upper[0] / upper[-1] - 1 > widest) return false;
    }
  }
  return true;
}

}  // namespace

PointSweepPlan plan_line_sweeps(const Call& call, double histories, double cost_per_history) {
  bool lit = call.scenery.moving->emission().has_value();
  for (const DistantSource& source : call.sources.distant()) {
    if (source.direction) continue;
    if (source.spectrum->line_wavelength() > 0) return {};
    lit = true;
  }
  if (!lit || call.cameras.all().empty() || !call.method.importance_sampling ||
      !call.model.boundaries.are_open() || !bins_resolve_lines(call)) {
    return {};
  }
  const SweepBudget budget{histories, histories * cost_per_history};
  const double least = call.cameras.bins() * cost_of_line(call);
  if (kFewestSamples * least > std::max(kMostShareOfWork * budget.work, kWorkOfShortRun)) {
    call.log.info("lines of sight through every pixel need about ",
                  kFewestSamples * least / (kMostShareOfWork * cost_per_history),
                  " histories; with fewer, the direct light of lines is far noisier");
    return {};
  }
  const double lines = std::max(1.0, std::floor(budget.work_per_sweep() / least));
  const double each = lines * least;
  return {static_cast<std::int64_t>(lines), histories * std::max(each / budget.work, 1e-9)};
}

Work sweep_lines(const Call& call, const PointSweepPlan& plan, SweptLight& light,
                 std::int64_t histories, std::int64_t done) {
  const auto sweep = [&](std::int64_t number, SweptLight::Sums& sums) {
    const LineSweep lines(call, plan.points, number);
    const std::int64_t total = plan.points * call.cameras.bins();
    const std::int64_t most = 8 + static_cast<std::int64_t>(kWorkBetweenPolls / cost_of_line(call));
    const Ranks& ranks = call.ranks();
    Work work;
    for (std::int64_t run = 0; run * most < total && sums.whole; ++run) {
      if ((number + run) % ranks.size() != ranks.rank()) continue;
      sums.whole = !call.monitor.poll(done);
      if (sums.whole)
        work.add(lines.add({run * most, std::min(total, (run + 1) * most)}, sums.light));
    }
    return work;
  };
  return light.catch_up(call, plan, false, sweep, histories, done);
}

}  // namespace amplux
