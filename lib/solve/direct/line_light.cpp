// The direct light of molecules and of the background, through gas and moving matter: the formal
// solution I = I_0 e^-tau + integral of j e^-tau ds, along lines of sight through each pixel, at
// one random wavelength in each bin. A plan's `points` are the lines through a pixel in one sample;
// pixels are divided about small cells, and then have more.
#include "exec/chunks.hpp"
#include "solve/direct/gas_transmission.hpp"
#include "solve/direct/pixel_strata.hpp"
#include "solve/direct/point_quadrature.hpp"
#include "solve/direct/population_response.hpp"

namespace amplux {
namespace {

// Past this many Doppler widths to a bin, a random wavelength would seldom find a line.
constexpr double kMostWidthsInBin = 16;

// Lines of sight are far less noisy than launches, so they may take this many times their work, or
// in a short run that of a few seconds.
constexpr double kMostShareOfWork = 8;
constexpr double kWorkOfShortRun = 4e9;
constexpr double kWorkBetweenPolls = 4e7;

// The lines of sight that find the response to the noise of populations: so many through each
// pixel, and at least so many in all.
constexpr std::int64_t kResponseLinesPerPixel = 4;
constexpr std::int64_t kFewestResponseLines = 256;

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

// The segments of a line of sight, in the direction of the light (`sense` 1) or against it (-1).
std::vector<Segment> segments_at(const SceneView& scene, const CameraView& camera, ImagePoint at,
                                 double sense, RayMemory& memory) {
  const Box& box = scene.bounds;
  const Vec3 point = camera.point_at(at);
  const Vec3 along = sense * camera.direction;
  Vec3 start = point - (norm(point - box.lower) + 2 * norm(box.upper - box.lower)) * along;
  if (!box.enter(start, along)) return {};
  return segments_along(*scene.doppler, {start, to_direction(along), scene.grid.locate(start)},
                        memory);
}

// Integrates from the camera into the grid, and sets `light` to the intensity in each band.
void integrate(const SceneView& scene, const CameraView& camera, ImagePoint at, const LineSet& set,
               RayMemory& memory, std::vector<double>& light, WorkCounters& work) {
  const std::vector<Segment> segments = segments_at(scene, camera, at, -1, memory);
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

// The lines of sight of the pixels that are divided: the stratum of each, by rising bin.
std::vector<Stratum> lines_in_strata(const RunContext& context, std::int64_t lines) {
  const SceneView scene = context.args({}, 0).scene;
  const MolecularView& molecules = scene.doppler->molecules;
  const std::vector<double>& edges = context.model.wavelengths;
  RayMemory memory{};
  const auto optics = [&](std::int32_t cell) {
    const Opacities mean = history::mean_opacities(scene, cell, kLightSpeed / edges.back(),
                                                   kLightSpeed / edges.front(), memory);
    double most = mean.absorption + mean.scattering;
    double least = most;
    for (std::int32_t i = 0; i < molecules.count; ++i) {
      const double centre =
          molecules.lines[i].absorption(cell) * molecules.lines[i].profile(cell, 0, 0);
      most = std::max(most, centre);
      least = std::min(least, centre);
    }
    return CellOptics{molecules.power(cell), std::max(most, 0.0), std::max(-least, 0.0)};
  };
  const std::vector<std::int32_t> by_camera(context.cameras.all().size(),
                                            static_cast<std::int32_t>(lines));
  std::vector<Stratum> each;
  for (const Stratum& stratum : pixel_strata(context, by_camera, optics))
    each.insert(each.end(), static_cast<std::size_t>(stratum.lines), stratum);
  return each;
}

void add_to(double& sum, double light, double factor) { sum += factor * light; }
void add_to(NoisyLight& sum, const NoisyLight& light, double factor) { sum.add(light, factor); }

// The lines of sight of one sample. First come those of whole pixels, numbered [offset within the
// pixel, pixel of any camera], and then those of the strata.
class LineSample {
 public:
  LineSample(const RunContext& context, std::int64_t lines, const std::vector<Stratum>& in_strata,
             std::int64_t number)
      : context_(context),
        images_(context.images()),
        lines_(lines),
        in_strata_(in_strata),
        number_(number),
        tasks_(host_threads(context.options.threads)),
        memory_(Buffer<RayMemory>::zeros("the lines of sight", tasks_, 1)) {
    for (std::size_t axis = 0; axis < shift_.size(); ++axis) {
      const RandomBlock bits = random_block(
          context.method.seed, kLineStreams + static_cast<std::uint64_t>(number), axis);
      shift_[axis] = wide_uniform(bits.a, bits.b);
    }
  }

  // Adds this rank's lines to the sums by bin. integrate(camera, place, set, memory, light, work)
  // sets the light of a line in each band. False if the call was stopped; `done` is the progress.
  template <class Light, class Integrate>
  bool add(std::vector<Light>& sums, std::int64_t done, WorkCounters& work,
           const Integrate& integrate) const {
    const std::int64_t total = of_pixels() + static_cast<std::int64_t>(in_strata_.size());
    const std::int64_t most =
        8 + static_cast<std::int64_t>(kWorkBetweenPolls / cost_of_spectral_line(context_));
    const Communicator& ranks = context_.ranks();
    for (std::int64_t run = 0; run * most < total; ++run) {
      if ((number_ + run) % ranks.size() != ranks.rank()) continue;
      if (context_.monitor.poll(done)) return false;
      work.add(add_run({run * most, std::min(total, (run + 1) * most)}, sums, integrate));
    }
    return true;
  }

 private:
  std::int64_t of_pixels() const { return lines_ * images_.pixels; }
  // The number of a line's LineSet.
  std::int64_t set_of(std::int64_t line) const {
    return line < of_pixels() ? line / images_.pixels : lines_ + line - of_pixels();
  }
  // A pixel that is divided has no lines of its own.
  Stratum stratum_of(std::int64_t line) const {
    if (line >= of_pixels()) return in_strata_[line - of_pixels()];
    const auto bin = static_cast<std::int32_t>(line % images_.pixels);
    const CameraView& camera = camera_of(bin);
    const std::int32_t row = (bin - camera.first_bin) / camera.columns;
    const auto next = std::partition_point(in_strata_.begin(), in_strata_.end(),
                                           [&](const Stratum& part) { return part.bin < bin; });
    const bool is_divided = next != in_strata_.end() && next->bin == bin;
    return {{1.0 * ((bin - camera.first_bin) % camera.columns), 1.0 * row},
            {1, 1},
            bin,
            is_divided ? 0 : static_cast<std::int32_t>(lines_)};
  }

  template <class Light, class Integrate>
  WorkCounters add_run(Range run, std::vector<Light>& sums, const Integrate& integrate) const {
    std::vector<LineSet> sets;
    const std::int64_t first = set_of(run.begin);
    for (std::int64_t set = first; set <= set_of(run.end - 1); ++set)
      sets.emplace_back(context_, set, shift_);
    std::vector<std::vector<Light>> light(run.size(), std::vector<Light>(images_.bands));
    std::vector<WorkCounters> work(tasks_);
    for_each_chunk("amplux::lines_of_sight", run.size(), 4, tasks_,
                   [&](int task, std::int64_t begin, std::int64_t end) {
                     WorkCounters own;
                     for (std::int64_t i = begin; i < end; ++i) {
                       const LineSet& set = sets[set_of(run.begin + i) - first];
                       const Stratum part = stratum_of(run.begin + i);
                       const ImagePoint at{part.corner.u + set.place.u * part.size.u,
                                           part.corner.v + set.place.v * part.size.v};
                       if (part.lines > 0)
                         integrate(camera_of(part.bin), at, set, memory_[task], light[i], own);
                     }
                     work[task].add(own);
                   });
    for (std::int64_t i = 0; i < run.size(); ++i) {
      const Stratum part = stratum_of(run.begin + i);
      if (part.lines == 0) continue;
      const CameraView& camera = camera_of(part.bin);
      const double area = camera.local_pixel_area() * std::pow(context_.model.metres(), 2) /
                          part.lines * (part.size.u * part.size.v);
      for (std::int32_t band = 0; band < images_.bands; ++band) {
        add_to(sums[images_.bin(0, band, part.bin)], light[i][band], area);
        add_to(sums[images_.bin(0, band, images_.sum_slot(camera.index))], light[i][band], area);
      }
    }
    for (int task = 1; task < tasks_; ++task) work[0].add(work[task]);
    return work[0];
  }

  const CameraView& camera_of(std::int32_t bin) const {
    const Buffer<CameraView>& views = context_.params.camera_views;
    return *(std::partition_point(views.begin(), views.end(),
                                  [&](const CameraView& view) { return view.first_bin <= bin; }) -
             1);
  }

  const RunContext& context_;
  ImageLayout images_;
  std::int64_t lines_;
  const std::vector<Stratum>& in_strata_;
  std::int64_t number_;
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
  const auto take = [&, in_strata = lines_in_strata(context, plan.points)](std::int64_t number,
                                                                           QuadratureSample& sums) {
    const SceneView scene = context.args({}, 0).scene;
    WorkCounters work;
    sums.whole = LineSample(context, plan.points, in_strata, number)
                     .add(sums.light, sums.progress, work,
                          [&](auto&&... line) { integrate(scene, line...); });
    return work;
  };
  return repeat_samples(context, plan, tallies.sources, false, take);
}

}  // namespace

std::vector<NoisyLight> response_of_sight_lines(const RunContext& context,
                                                const DirectLightPlan& plan,
                                                Buffer<double>& relative) {
  const SceneView scene = context.args({}, 0).scene;
  const ImageLayout images = context.images();
  const PopulationResponse response(context);
  const auto respond = [&](const CameraView& camera, ImagePoint at, const LineSet& set,
                           RayMemory& memory, std::vector<NoisyLight>& light,
                           WorkCounters& /*work*/) {
    const std::vector<Segment> segments = segments_at(scene, camera, at, 1, memory);
    for (std::size_t band = 0; band < light.size(); ++band) {
      NoisyLight intensity{set.background[band] / set.width[band]};
      NoisyLight emitted;
      for (const Segment& segment : segments)
        response.cross(segment, set.frequency[band], true, memory, intensity, &emitted);
      light[band].add(intensity, set.width[band]);
    }
  };
  const std::int64_t lines = std::max(kResponseLinesPerPixel, kFewestResponseLines / images.pixels);
  const std::int64_t bins = std::int64_t{images.bands} * images.slots();
  const char* const label = "the noise from the populations";
  require_memory(label, static_cast<double>(bins) * sizeof(NoisyLight));
  std::vector<NoisyLight> sums(static_cast<std::size_t>(bins));
  WorkCounters uncounted;
  LineSample(context, lines, lines_in_strata(context, plan.points), 0)
      .add(sums, 0, uncounted, respond);
  context.ranks().allreduce(sums.data(), bins);
  relative = {label, bins};
  for (std::int64_t bin = 0; bin < bins; ++bin) relative[bin] = sums[bin].relative_error();
  std::vector<NoisyLight> by_camera(static_cast<std::size_t>(images.cameras));
  for (std::int32_t camera = 0; camera < images.cameras; ++camera) {
    for (std::int32_t band = 0; band < images.bands; ++band)
      by_camera[camera].add(sums[images.bin(0, band, images.sum_slot(camera))]);
  }
  return by_camera;
}

const DirectLightEstimator kLineLight{plan_line_light, start_line_light};

}  // namespace amplux
