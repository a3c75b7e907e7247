#include "context/run_context.hpp"

#include <algorithm>
#include <cstring>

namespace amplux {

SharedBatch Call::follow(const Job& job, std::int64_t first, std::int64_t count, std::int64_t done,
                         double most_flights) const {
  const Range own = ranks().share(count);
  SharedBatch batch{engine.follow(job, first + own.begin, own.size(), monitor, done, most_flights),
                    0};
  if (ranks().size() == 1) {
    batch.next = first + batch.work.histories;
    return batch;
  }
  const bool counted = job.streams == kRunStreams;
  monitor.wait_for_others(done + (counted ? batch.work.histories : 0));
  std::int64_t launched = std::max(batch.abandoned, batch.work.histories);
  ranks().merge(&launched, 1, [](std::int64_t& sum, std::int64_t other) { sum += other; });
  ranks().merge(&batch, 1, [](SharedBatch& sum, const SharedBatch& other) {
    sum.work.add(other.work);
    sum.outcome.add(other.outcome);
    sum.abandoned += other.abandoned;
  });
  if (batch.abandoned > 0) batch.abandoned = launched;
  batch.next = first + count;
  monitor.agree(done + (counted ? batch.work.histories : 0));
  return batch;
}

Work Call::fly_sites(Job job, const Buffer<Site>& sites) const {
  const Range own = ranks().share(sites.size());
  job.streams += static_cast<std::uint64_t>(own.begin);
  Work work = engine.run_sites(Task::kFlySites, job, sites.data() + own.begin, own.size());
  std::memset(static_cast<void*>(sites.data()), 0, own.begin * sizeof(Site));
  std::memset(static_cast<void*>(sites.data() + own.end), 0,
              (sites.size() - own.end) * sizeof(Site));
  ranks().unite(sites.data(), sites.size() * sizeof(Site));
  ranks().merge(&work);
  return work;
}

Lessons Call::lessons() const {
  Lessons lessons = engine.lessons();
  static_assert(sizeof(Lessons) % sizeof(double) == 0);
  ranks().merge(reinterpret_cast<double*>(&lessons), sizeof(Lessons) / sizeof(double),
                [](double& sum, double other) { sum += other; });
  return lessons;
}

ImageLayout Call::images() const {
  return {cameras.bins(),
          static_cast<std::int32_t>(cameras.all().size()),
          !scenery.groups.empty(),
          std::max(scenery.groups.bins(), 1),
          method.polarization && cameras.bins() > 0 ? 4 : 1,
          method.polarization};
}

ImageParts Call::image_parts() const {
  if (!scenery.glows.empty()) return ImageParts::kWithDust;
  const EmittersView view = emitters.view();
  return view.has_volumes || view.has_extended ? ImageParts::kWithDirect : ImageParts::kScattered;
}

Job Call::job(const Plan& plan, std::uint64_t streams, const Matter& through) const {
  Job result{};
  result.scene = {grid.view(),
                  grid.bounds(),
                  Regions::over(grid.bounds()),
                  through.grey().view(),
                  through.has(Trait::kGain),
                  through.has(Trait::kNegativeExtinction),
                  emitters.view(),
                  scenery.camera_views.data(),
                  static_cast<int>(scenery.camera_views.size()),
                  nullptr,
                  nullptr,
                  image_parts() != ImageParts::kScattered,
                  model.boundaries,
                  through.dust(),
                  scenery.bin_of_group.data()};
  if (scenery.moving) result.scene.moving = &scenery.moving->scene();
  result.scene.gain_factor = through.gain_factor();
  result.plan = plan;
  result.seed = method.seed;
  result.streams = streams;
  return result;
}

}  // namespace amplux
