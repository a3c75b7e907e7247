#include "solve/audit/uncrossed_cells.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iomanip>

#include <utility>
#include <vector>

#include "solve/audit/illumination.hpp"
#include "transport/physics/opacities.hpp"

namespace amplux {
namespace {

// Past the streams of the pilot runs, and of the audit of small features.
constexpr std::uint64_t kBackwardStreams = kPilotStreams + (std::uint64_t{3} << 59U);

// Light may be absent by chance if fewer packets than this bring it.
constexpr double kFewCrossings = 16;

// A cell is small if fewer than kCrossingsOfSmall histories of a bin would cross it, were they
// spread over the model, and if it has less than kMostVolume of the mean volume. The source of its
// light may have only a part of those. Its light is in doubt if its error is below the track of one
// packet of the launch weight, of which kUnseen may be absent by chance.
constexpr double kCrossingsOfSmall = 8 * kFewCrossings;
constexpr double kMostVolume = 1.0 / 8;
constexpr double kUnseen = 2;

// A value with a larger relative error says itself that it is mere noise.
constexpr double kLargestTrustedError = 0.5;

constexpr std::size_t kProbedCells = 16;
constexpr std::int64_t kWalksPerCell = 16;
constexpr int kMostFlights = 256;          // of a walk
constexpr double kLeastWalkWeight = 1e-3;  // the weight at which a walk ends
constexpr double kMostKnownError = 0.3;    // relative, of a cell at which a walk ends

// Cells that no packet reached are probed if they hold this share of the scattering. They should
// have had light if the walks find this share of the model's mean.
constexpr double kMuchScattering = 0.05;
constexpr double kLeastOfMean = 0.01;
// Light that stayed in the skin of a thick scatterer gives it a faint and noisy mean. That must not
// be so of this share of the scattering.
constexpr double kMostScattering = 0.5;
constexpr double kFaint = 0.1;  // of the model's mean
constexpr double kNoisy = 0.2;  // a relative error
constexpr std::size_t kProbedDarkCells = 2;
constexpr int kMostFlightsFromDark = 4096;

// A cell and a bin whose light is in doubt. Those with the least keys are probed.
struct Probe {
  double key = kInfinity;
  std::int64_t cell = kNoCell, bin = 0;

  // A packet of more than this weight would have made the error larger, had it crossed the cell.
  double least_weight = 0;
};

struct Probes {
  std::array<Probe, kProbedCells> least{};  // by rising key

  void add(const Probe& probe) {
    if (!(probe.key < least.back().key)) return;
    least.back() = probe;
    std::sort(least.begin(), least.end(), [](auto& a, auto& b) { return a.key < b.key; });
  }
  void add(const Probes& other) {
    for (const Probe& probe : other.least) add(probe);
  }
  std::vector<Probe> first(std::size_t count) const {
    std::vector<Probe> probes;
    for (std::size_t i = 0; i < count && least[i].cell != kNoCell; ++i) probes.push_back(least[i]);
    return probes;
  }
};

// The density of the tracks in a cell, and the weight of the packets that its error implies.
struct KnownLight {
  double density = 0, weight = 0;

  void add(const KnownLight& other) { *this = {density + other.density, weight + other.weight}; }
};

// A number of cells, and the largest of them.
struct CellsAndLargest {
  std::int64_t cells = 0;
  double size = 0;
  std::int64_t largest = kNoCell;

  void add(const CellsAndLargest& other) {
    cells += other.cells;
    if (other.size > size) *this = {cells, other.size, other.largest};
  }
};

class UncrossedCells {
 public:
  UncrossedCells(const RunContext& context, const Result& result)
      : context_(context), result_(result), groups_(bins_) {
    // Each bin has the opacities of its middle group.
    const WavelengthGroups& groups = context.params.groups;
    const std::vector<double>& edges = result.setup->wavelengths;
    for (std::int64_t bin = 0; bin < bins_ && !groups.empty(); ++bin)
      groups_[bin] =
          groups.group_at(std::sqrt(edges[bin] * (bins_ > 1 ? edges[bin + 1] : edges.back())));
  }

  // A random sample of the entries in doubt, which favours the smallest cells. Collective.
  std::vector<Probe> probes() const {
    Probes found;
    for_doubtful(context_.partition.share(), [&](std::int64_t cell, std::int64_t bin) {
      const double key = lot_of(cell, bin) * size_of(cell);
      if (key < found.least.back().key)
        found.add(Probe{key, cell, bin, density(cell, bin).error / of_one_packet(cell)});
    });
    context_.ranks().allreduce(&found);
    return found.first(kProbedCells);
  }

  // Fails an audit if too few packets reached much of the scattering, though light would diffuse
  // there. Collective.
  void audit_dark_cells() const {
    const std::vector<double> mean = mean_densities();
    const std::int64_t bin = std::max_element(mean.begin(), mean.end()) - mean.begin();
    // In all cells, in the dark ones, and in those whose light is faint and noisy.
    std::array<double, 3> scattering{};
    CellsAndLargest faint;
    Probes found;
    const Range share = context_.partition.share();
    for (std::int64_t cell = share.begin; cell < share.end; ++cell) {
      const double own = opacities(cell, bin).scattering * grid_.volume(cell);
      scattering[0] += own;
      if (own == 0) continue;
      if (const Estimate light = density(cell, bin); light.lit()) {
        if (decay_across(cell, bin) > 1 || light.relative_error() < kNoisy ||
            light.value > kFaint * mean[bin])
          continue;
        scattering[2] += own;
        faint.add({1, own, cell});
        continue;
      }
      scattering[1] += own;
      found.add(Probe{-std::log(lot_of(cell, bin)) / own, cell, bin});
    }
    context_.ranks().allreduce_sum(scattering.data(), 3);
    context_.ranks().allreduce(&faint);
    if (scattering[2] > kMostScattering * scattering[0]) {
      context_.log.failed_audit(
          "too few packets got deep into the cells that hold most of the scattering, above all "
          "cell ",
          context_.partition.name_of(faint.largest),
          ", so the fields there may be far too low; follow many more histories");
    }
    if (!(scattering[1] > kMuchScattering * scattering[0])) return;
    context_.ranks().allreduce(&found);
    const std::vector<Probe> probes = found.first(kProbedDarkCells);
    const std::vector<double> light = walk_backwards(probes, kMostFlightsFromDark);
    const auto brightest = std::max_element(light.begin(), light.end());
    if (!(*brightest > kLeastOfMean * mean[bin])) return;
    context_.log.failed_audit(
        "no packet reached cell ",
        context_.partition.name_of(probes[brightest - light.begin()].cell),
        " and others, which hold ", std::setprecision(2), 100 * scattering[1] / scattering[0],
        "% of the scattering, though light would diffuse there; follow many more histories");
  }

  // By bin, the most density of tracks that a probed cell lacks. It has the spectrum of the mean
  // over the model. Collective.
  std::vector<double> most_lacked(const std::vector<Probe>& probes) const {
    std::vector<double> mean = mean_densities();
    double in_all_bins = 0;
    for (const double value : mean) in_all_bins += value;
    const std::vector<double> scattered = walk_backwards(probes, kMostFlights);
    double factor = 0;
    for (std::size_t i = 0; i < probes.size(); ++i) {
      const Probe& probe = probes[i];
      const auto cell = static_cast<std::int32_t>(probe.cell);
      const double direct = density_of_heavy_packets(context_, result_.setup->plan.policy, cell,
                                                     probe.least_weight, kFewCrossings / in_bin_);
      factor = std::max(factor, direct / in_all_bins + scattered[i] / mean[probe.bin]);
    }
    for (double& value : mean) value *= factor;
    return mean;
  }

  // As FieldTallies::lacking, if the cells in doubt lack up to those densities.
  std::vector<float> shares_lacking(const std::vector<double>& most) const {
    const Range own = context_.partition.own();
    std::vector<float> shares(static_cast<std::size_t>(own.size() * bins_));
    for_doubtful(own, [&](std::int64_t cell, std::int64_t bin) {
      const double shielded = 1 + std::max(opacities(cell, bin).absorption, 0.0) * size_of(cell);
      const double share =
          std::min(most[bin] / shielded, kUnseen * of_one_packet(cell)) / density(cell, bin).value;
      shares[(cell - own.begin) * bins_ + bin] = static_cast<float>(std::min(share, 1e30));
    });
    return shares;
  }

  // Warns of the cells that lack most of their light, though their own errors are small.
  // Collective.
  void warn(const std::vector<float>& lacking) const {
    CellsAndLargest found;
    const std::int64_t first = context_.partition.own().begin;
    for_doubtful(context_.partition.share(),
                 [&, last = std::int64_t{kNoCell}](std::int64_t cell, std::int64_t bin) mutable {
                   if (lacking[(cell - first) * bins_ + bin] > 1 &&
                       density(cell, bin).relative_error() < kLargestTrustedError &&
                       std::exchange(last, cell) != cell) {
                     found.add({1, grid_.volume(cell), cell});
                   }
                 });
    context_.ranks().allreduce(&found);
    if (found.cells == 0) return;
    context_.log.warning(
        "cell ", context_.partition.name_of(found.largest),
        found.cells > 1 ? text(" and ", found.cells - 1, " smaller ones are") : " is",
        " too small for the packets that carry the light to have crossed, so the cell "
        "fields there may be far too low, and are marked as not reached; about ",
        std::setprecision(1), 100 * area_ / std::pow(size_of(found.largest), 2),
        " histories would cross that cell");
  }

 private:
  double size_of(std::int64_t cell) const { return std::cbrt(grid_.volume(cell)); }
  // A uniform number that depends on the place of a cell, and not on its number.
  double lot_of(std::int64_t cell, std::int64_t bin) const {
    const Vec3 point = grid_.view().point_in(static_cast<std::int32_t>(cell), {0.5, 0.5, 0.5});
    std::uint64_t random = Digest().add(point, bin).value();
    return next_uniform(random);
  }
  Opacities opacities(std::int64_t cell, std::int64_t bin) const {
    return opacities_at(context_.matter.grey().view(), context_.matter.dust(),
                        static_cast<std::int32_t>(cell), groups_[bin]);
  }

  // The size of a cell in diffusion lengths, roughly.
  double decay_across(std::int64_t cell, std::int64_t bin) const {
    const Opacities kappa = opacities(cell, bin);
    return std::sqrt(std::fabs(kappa.absorption * kappa.pressure)) * size_of(cell);
  }

  // A history's track per unit of volume, which is 4 pi J for a unit of launched power.
  Estimate density(std::int64_t cell, std::int64_t bin) const {
    const double per_track = fields_.choice.light > 0 ? 1 : opacities(cell, bin).bound;
    const double unit = per_track * grid_.volume(cell);
    return fields_.leading().estimate(cell * bins_ + bin, 0).times(unit > 0 ? 1 / unit : 0);
  }

  // The density from one packet of the launch weight.
  double of_one_packet(std::int64_t cell) const {
    return 1 / (histories_ * std::pow(size_of(cell), 2));
  }

  bool is_small(std::int64_t cell) const { return grid_.volume(cell) < most_volume_; }
  bool is_in_doubt(std::int64_t cell, const Estimate& light) const {
    return is_small(cell) && light.value > 0 && light.error < of_one_packet(cell);
  }
  template <class Visit>
  void for_doubtful(Range cells, Visit visit) const {
    for (std::int64_t cell = cells.begin; cell < cells.end; ++cell) {
      for (std::int64_t bin = 0; bin < bins_ && is_small(cell); ++bin) {
        if (is_in_doubt(cell, density(cell, bin))) visit(cell, bin);
      }
    }
  }

  // By bin, over the cells with light. Collective.
  std::vector<double> mean_densities() const {
    std::vector<double> sums(bins_ + 1);
    const Range share = context_.partition.share();
    for (std::int64_t cell = share.begin; cell < share.end; ++cell) {
      for (std::int64_t bin = 0; bin < bins_; ++bin)
        sums[bin] += density(cell, bin).value * grid_.volume(cell);
      sums.back() += grid_.volume(cell);
    }
    context_.ranks().allreduce_sum(sums.data(), bins_ + 1);
    for (double& sum : sums) sum /= sums.back();
    sums.pop_back();
    return sums;
  }

  // The light of a cell, if this rank has it, and it holds at any point of the cell; or else none.
  KnownLight known_light(std::int64_t cell, std::int64_t bin) const {
    const Range share = context_.partition.share();
    if (cell < share.begin || cell >= share.end) return {};

    const Estimate light = density(cell, bin);
    if (!light.lit() || light.relative_error() > kMostKnownError || is_in_doubt(cell, light) ||
        decay_across(cell, bin) > 1)
      return {};
    return {light.value, light.error * light.relative_error() / of_one_packet(cell)};
  }

  // The density of the light that heavy packets would bring to each probed cell from the cells
  // whose light is known. By reciprocity, it is the mean over packets from the probed cell of their
  // weight times the density where they first scatter in a known one. Collective.
  std::vector<double> walk_backwards(const std::vector<Probe>& probes, int most_flights) const {
    struct Walker {
      SourceSite site;
      std::size_t probe;
    };
    std::vector<double> found(probes.size());
    if (!context_.matter.has(Trait::kScattering) || context_.matter.grey().view().two_stream)
      return found;
    std::vector<Walker> walkers;
    std::uint64_t random = context_.method.seed;
    for (std::size_t i = 0; i < probes.size() * kWalksPerCell; ++i) {
      const Probe& probe = probes[i / kWalksPerCell];
      const auto cell = static_cast<std::int32_t>(probe.cell);
      const Vec3 part{next_uniform(random), next_uniform(random), next_uniform(random)};
      walkers.push_back({{grid_.view().point_in(cell, part),
                          {0, 0, 1},
                          cell,
                          PendingEvent::kIsotropic,
                          1,
                          groups_[probe.bin]},
                         i / kWalksPerCell});
    }
    TransportPolicy forced;
    forced.forced = true;
    KernelArgs args = context_.args(forced, kBackwardStreams);
    args.scene.camera_count = 0;
    for (int flight = 0; flight < most_flights && !walkers.empty(); ++flight) {
      Buffer<SourceSite> sites("the sites of an audit", static_cast<std::int64_t>(walkers.size()));
      for (std::int64_t i = 0; i < sites.size(); ++i) sites[i] = walkers[i].site;
      context_.engine.run_sites(Task::kFlySites, args, sites.data(), sites.size());
      args.streams += walkers.size();
      std::vector<KnownLight> known(walkers.size());
      for (std::int64_t i = 0; i < sites.size(); ++i)
        known[i] = known_light(sites[i].cell, probes[walkers[i].probe].bin);
      context_.ranks().allreduce(known.data(), sites.size());
      std::size_t kept = 0;
      for (std::int64_t i = 0; i < sites.size(); ++i) {
        const std::size_t probe = walkers[i].probe;
        const double weight = sites[i].weight *= walkers[i].site.weight;
        if (!is_finite(weight)) continue;
        if (weight * known[i].weight >= probes[probe].least_weight)
          found[probe] += weight * known[i].density / kWalksPerCell;
        if (known[i].density == 0 && weight > kLeastWalkWeight) walkers[kept++] = {sites[i], probe};
      }
      walkers.resize(kept);
    }
    // What is true of the walks that have ended is taken to be true of the others.
    std::vector<double> unfinished(probes.size());
    for (const Walker& walker : walkers) unfinished[walker.probe] += 1.0 / kWalksPerCell;
    for (std::size_t i = 0; i < probes.size(); ++i) {
      if (unfinished[i] < 1) found[i] /= 1 - unfinished[i];
    }
    return found;
  }

  const RunContext& context_;
  const Result& result_;
  const Grid& grid_ = context_.grid;
  const FieldTallies& fields_ = result_.fields;
  std::int64_t bins_ = fields_.leading_bins();
  std::vector<std::int32_t> groups_;  // by bin
  double histories_ = static_cast<double>(result_.work.histories);
  double in_bin_ = histories_ / static_cast<double>(bins_);
  Vec3 box_ = grid_.bounds().size();
  double area_ = dot(box_, box_) / 2;
  double most_volume_ =  // of a small cell
      std::min(std::pow(kCrossingsOfSmall * area_ / in_bin_, 1.5),
               kMostVolume* box_.x* box_.y* box_.z / static_cast<double>(grid_.cells()));
};

}  // namespace

void audit_uncrossed_cells(const RunContext& context, Result& result) {
  FieldTallies& fields = result.fields;
  fields.lacking.clear();
  // With fewer histories than this, no cell is well known and the errors show that.
  const double least = kFewCrossings * std::pow(static_cast<double>(context.grid.cells()), 2.0 / 3);
  if (fields.choice.sums_per_cell() == 0 || fields.batches() < kFewestSamples ||
      static_cast<double>(result.work.histories) < least) {
    return;
  }
  const UncrossedCells cells(context, result);
  if (context.matter.has(Trait::kThick)) cells.audit_dark_cells();
  const std::vector<Probe> probes = cells.probes();
  if (probes.empty()) return;
  const std::vector<double> most = cells.most_lacked(probes);
  if (std::all_of(most.begin(), most.end(), [](double value) { return value == 0; })) return;
  fields.lacking = cells.shares_lacking(most);

  cells.warn(fields.lacking);
}

}  // namespace amplux
