#include "context/run_context.hpp"

#include <algorithm>
#include <cstring>

#include "context/cells/homogeneity.hpp"

namespace amplux {

SharedBatch RunContext::follow(const KernelArgs& args, std::int64_t first, std::int64_t count,
                               std::int64_t done, double most_flights) const {
  const Range own = ranks().share(count);
  SharedBatch batch{engine.follow(args, first + own.begin, own.size(), monitor, done, most_flights),
                    0};
  if (ranks().size() == 1) {
    batch.next = first + batch.work.histories;
    return batch;
  }
  const bool counted = args.streams == kRunStreams;
  monitor.wait_for_others(done + (counted ? batch.work.histories : 0));
  std::int64_t launched = std::max(batch.abandoned, batch.work.histories);
  ranks().allreduce_sum(&launched, 1);
  ranks().allreduce(&batch, 1, [](SharedBatch& sum, const SharedBatch& other) {
    sum.work.add(other.work);
    sum.totals.add(other.totals);
    sum.abandoned += other.abandoned;
  });
  if (batch.abandoned > 0) batch.abandoned = launched;
  batch.next = first + count;
  monitor.agree(done + (counted ? batch.work.histories : 0));
  return batch;
}

WorkCounters RunContext::fly_sites(KernelArgs args, const Buffer<SourceSite>& sites) const {
  const Range own = ranks().share(sites.size());
  args.streams += static_cast<std::uint64_t>(own.begin);
  WorkCounters work = engine.run_sites(Task::kFlySites, args, sites.data() + own.begin, own.size());
  std::memset(static_cast<void*>(sites.data()), 0, own.begin * sizeof(SourceSite));
  std::memset(static_cast<void*>(sites.data() + own.end), 0,
              (sites.size() - own.end) * sizeof(SourceSite));
  ranks().allreduce_or(sites.data(), sites.size() * sizeof(SourceSite));
  ranks().allreduce(&work);
  return work;
}

PilotTallies RunContext::pilot_tallies() const {
  PilotTallies pilot_tallies = engine.pilot_tallies();
  static_assert(sizeof(PilotTallies) % sizeof(double) == 0);
  ranks().allreduce_sum(reinterpret_cast<double*>(&pilot_tallies),
                        sizeof(PilotTallies) / sizeof(double));
  return pilot_tallies;
}

ImageLayout RunContext::images() const {
  return {cameras.bins(),
          static_cast<std::int32_t>(cameras.all().size()),
          !params.groups.empty(),
          std::max(params.groups.bins(), 1),
          method.polarization && cameras.bins() > 0 ? 4 : 1,
          method.polarization};
}

ImageParts RunContext::image_parts() const {
  if (!params.thermal_sources.empty()) return ImageParts::kWithDust;
  const EmittersView view = emitters.view();
  return view.has_volumes || view.has_extended ? ImageParts::kWithDirect : ImageParts::kScattered;
}

KernelArgs RunContext::args(const TransportPolicy& policy, std::uint64_t streams,
                            const Matter& through) const {
  KernelArgs result{};
  result.scene = {grid.view(),
                  grid.bounds(),
                  Regions::over(grid.bounds()),
                  through.grey().view(),
                  through.has(Trait::kGain),
                  through.has(Trait::kNegativeExtinction),
                  emitters.view(),
                  params.camera_views.data(),
                  static_cast<int>(params.camera_views.size()),
                  nullptr,
                  nullptr,
                  image_parts() != ImageParts::kScattered,
                  model.boundaries,
                  through.dust(),
                  params.bin_of_group.data()};
  if (params.doppler) result.scene.doppler = &params.doppler->view();
  result.scene.gain_factor = through.gain_factor();
  result.scene.jumps = can_jump(method, through);
  if (&through == &matter) result.scene.homogeneous = params.homogeneous.view;
  result.policy = policy;
  result.seed = method.seed;
  result.streams = streams;
  return result;
}

}  // namespace amplux
