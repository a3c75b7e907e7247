// The direct light of molecules and of the background, through gas and moving matter: the formal
// solution I = I_0 e^-tau + integral of j e^-tau ds, along lines of sight through each pixel, at
// one random wavelength in each bin. A plan's `points` are the lines through a pixel in one sample.
#include "exec/chunks.hpp"
#include "solve/direct/gas_transmission.hpp"
#include "solve/direct/point_quadrature.hpp"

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
double background_at(const RunContext& context, double wavelength) {
  const WavelengthGroups& groups = context.params.groups;
  double sum = 0;
  for (const DistantSource& source : context.sources.distant()) {
    if (source.direction || source.strength == 0) continue;
    const GroupSampler& sampler = context.emitters.samplers().at(source.spectrum.get());
    if (sampler.in_range() == 0) continue;
    sum += source.strength * density_in(groups, sampler, groups.group_at(wavelength), wavelength);
  }
  return sum;
}

// What all lines of sight with the same offset within their pixels share.
struct LineSet {
  ImagePoint place;
  std::vector<double> frequency, width, background;  // by band: Hz, Hz, and W/m^2/sr

  LineSet(const RunContext& context, std::int64_t line, const std::array<double, 3>& shift)
      : place{lattice_point(line, 0, shift[0]), lattice_point(line, 1, shift[1])} {
    const std::vector<double>& edges = context.model.wavelengths;
    for (std::size_t band = 0; band + 1 < edges.size(); ++band) {
      const double span = edges[band + 1] - edges[band];
      const double wavelength =
          edges[band] +
          span *
              lattice_point(line, 2, lattice_point(static_cast<std::int64_t>(band), 3, shift[2]));
      frequency.push_back(kLightSpeed / wavelength);
      width.push_back(frequency.back() * span / wavelength);
      background.push_back(span * background_at(context, wavelength));
    }
  }
};

// Integrates from the camera into the grid, and sets `light` to the intensity in each band.
void integrate(const SceneView& scene, const CameraView& camera, ImagePoint at, const LineSet& set,
               RayMemory& memory, std::vector<double>& light, WorkCounters& work) {
  const Box& box = scene.bounds;
  const Vec3 point = camera.point_at(at);
  const Vec3 inwards = -1.0 * camera.direction;
  Vec3 start = point - (norm(point - box.lower) + 2 * norm(box.upper - box.lower)) * inwards;
  std::vector<Segment> segments;
  if (box.enter(start, inwards)) {
    segments = segments_along(*scene.doppler,
                              {start, to_direction(inwards), scene.grid.locate(start)}, memory);
  }
  ++work.rays;
  for (std::size_t band = 0; band < light.size(); ++band) {
    const double frequency = set.frequency[band];
    double tau = 0;
    double emitted = 0;
    const auto cross = [&](const Segment& part) {
      const Opacities by = history::mean_opacities(scene, part.cell, frequency * part.from,
                                                   frequency * part.to, memory);
      const double change = (by.absorption + by.scattering) * part.length;
      if (by.emission > 0)
        emitted += by.emission * history::attenuated_path(part.length, tau, change);
      tau += change;
      work.surcharge += history::kSegmentCost;
      return tau < history::opaque_tau(scene);
    };
    for (const Segment& segment : segments) {
      const Segment back{segment.cell, segment.start, segment.length, 2 - segment.from,
                         2 - segment.to};
      if (!history::in_smooth_parts(*scene.doppler, back, frequency, cross)) break;
    }
    light[band] = emitted * set.width[band];
    if (set.background[band] > 0) light[band] += set.background[band] * std::exp(-tau);
  }
}

double cost_of_spectral_line(const RunContext& context) {
  const double segments = 0.5 * (cells_along(context.grid, 0) + cells_along(context.grid, 2));
  return 200 + history::kSegmentCost * (segments + 4) * context.images().bands;
}

// The lines of sight of one sample, numbered [offset within the pixel, pixel of any camera].
class LineSample {
 public:
  LineSample(const RunContext& context, std::int64_t lines, std::int64_t number)
      : context_(context),
        scene_(context.args({}, 0).scene),
        images_(context.images()),
        lines_(lines),
        tasks_(host_threads(context.options.threads)),
        memory_(Buffer<RayMemory>::zeros("the lines of sight", tasks_, 1)) {
    for (std::size_t axis = 0; axis < shift_.size(); ++axis) {
      const RandomBlock bits = random_block(
          context.method.seed, kLineStreams + static_cast<std::uint64_t>(number), axis);
      shift_[axis] = wide_uniform(bits.a, bits.b);
    }
  }

  WorkCounters add(Range run, std::vector<double>& sums) const {
    std::vector<LineSet> sets;
    const std::int64_t first = run.begin / images_.pixels;
    for (std::int64_t line = first; line * images_.pixels < run.end; ++line)
      sets.emplace_back(context_, line, shift_);
    std::vector<std::vector<double>> light(run.size(), std::vector<double>(images_.bands));
    std::vector<WorkCounters> work(tasks_);
    for_each_chunk(
        "amplux::lines_of_sight", run.size(), 4, tasks_,
        [&](int task, std::int64_t begin, std::int64_t end) {
          WorkCounters own;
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
      const double area = camera.local_pixel_area() * std::pow(context_.model.metres(), 2) /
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
    const Buffer<CameraView>& views = context_.params.camera_views;
    return *(std::partition_point(
                 views.begin(), views.end(),
                 [&](const CameraView& view) { return view.first_bin <= item % images_.pixels; }) -
             1);
  }

  const RunContext& context_;
  SceneView scene_;
  ImageLayout images_;
  std::int64_t lines_;
  int tasks_;
  Buffer<RayMemory> memory_;
  std::array<double, 3> shift_{};
};

bool bins_resolve_lines(const RunContext& context) {
  const DopplerView& scene = context.params.doppler->view();
  const std::vector<double>& edges = context.model.wavelengths;
  const double widest = kMostWidthsInBin * context.model.gas.narrowest();
  const double reach = scene.molecules.reach + 1.5 * context.model.gas.flow.fastest;
  for (std::int32_t i = 0; i < scene.molecules.count; ++i) {
    const double line = kLightSpeed / scene.molecules.lines[i].frequency;
    auto upper = std::upper_bound(edges.begin() + 1, edges.end(), line * (1 - reach));
    for (; upper != edges.end() && upper[-1] < line * (1 + reach); ++upper) {
      if (upper[0] / upper[-1] - 1 > widest) return false;
    }
  }
  return true;
}

DirectLightPlan plan_line_light(const RunContext& context, double histories,
                                double cost_per_history) {
  if (!context.params.doppler) return {};
  bool lit = context.params.doppler->emission().has_value();
  for (const DistantSource& source : context.sources.distant()) {
    if (source.direction) continue;
    if (source.spectrum->line_wavelength() > 0) return {};
    lit = true;
  }
  if (!lit || !bins_resolve_lines(context)) return {};
  const SampleBudget budget{histories, histories * cost_per_history};
  const double least = context.cameras.bins() * cost_of_spectral_line(context);
  if (kFewestSamples * least > std::max(kMostShareOfWork * budget.work, kWorkOfShortRun)) {
    context.log.info("lines of sight through every pixel need about ",
                     kFewestSamples * least / (kMostShareOfWork * cost_per_history),
                     " histories; with fewer, the direct light of lines is far noisier");
    return {};
  }
  const double lines = std::max(1.0, std::floor(budget.work_per_sample() / least));
  const double each = lines * least;
  return {static_cast<std::int64_t>(lines), histories * std::max(each / budget.work, 1e-9)};
}

CatchUp start_line_light(const RunContext& context, const DirectLightPlan& plan, KernelArgs& args,
                         DirectTallies& tallies) {
  args.policy.lines_by_quadrature = true;
  return repeat_samples(
      context, plan, tallies.sources, false, [&](std::int64_t number, QuadratureSample& sums) {
        const LineSample lines(context, plan.points, number);
        const std::int64_t total = plan.points * context.cameras.bins();
        const std::int64_t most =
            8 + static_cast<std::int64_t>(kWorkBetweenPolls / cost_of_spectral_line(context));
        const Communicator& ranks = context.ranks();
        WorkCounters work;
        for (std::int64_t run = 0; run * most < total && sums.whole; ++run) {
          if ((number + run) % ranks.size() != ranks.rank()) continue;
          sums.whole = !context.monitor.poll(sums.progress);
          if (sums.whole)
            work.add(lines.add({run * most, std::min(total, (run + 1) * most)}, sums.light));
        }
        return work;
      });
}

}  // namespace

const DirectLightEstimator kLineLight{plan_line_light, start_line_light};

}  // namespace amplux
