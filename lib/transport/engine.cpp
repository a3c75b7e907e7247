#include "transport/engine.hpp"

#include <algorithm>
#include <new>

#include "transport/history/tasks.hpp"
#include "transport/simd/scalar.hpp"

namespace amplux {
namespace {

// With fewer packets than this, a worker's lanes are mostly idle and it is not worth waking.
constexpr std::int64_t kLeastPool = kDeviceBuild ? 1 : 32;

// With many cameras the pool shrinks, so that one pass stays short and its scores stay few.
constexpr std::int64_t kMostScoresPerPass = 1 << 16;

// In a pilot run each worker has PilotTallies of its own, so their number is limited.
constexpr int kMostPilotWorkers = 256;

int workers_for(std::int64_t packets, int available) {
  return static_cast<int>(std::clamp<std::int64_t>(packets / kLeastPool, 1, available));
}

int pool_size_for(const KernelArgs& args, std::int64_t histories, int workers) {
  const std::int64_t by_scores =
      std::max(kLeastPool, kMostScoresPerPass / (scores_per_row(args) + 1));
  return static_cast<int>(
      std::min({std::int64_t{kPoolSize}, (histories + workers - 1) / workers, by_scores}));
}

void launch_kernel(const char* label, Lanes lanes, Task task, const KernelArgs& args, Worker* all,
                   int workers) {
  if (args.scene.doppler != nullptr) {
    history::launch_kernel(label, task, args, all, workers);
  } else if (const TaskFunction run_task = vector_kernels(lanes)) {
    run_on_host(label, workers, [&](int i) { run_task(task, args, all[i], i, workers); });
  } else {
    run_kernel(
        label, workers, KOKKOS_LAMBDA(int i) { scalar::run_task(task, args, all[i], i, workers); });
  }
}

}  // namespace

Engine::Engine(Lanes lanes, int workers)
    : lanes_(lanes),
      workers_("the pools of packets", workers),
      storage_(static_cast<std::size_t>(workers)),
      queue_("the queue of histories", 1) {
  for (int i = 0; i < workers; ++i) reset_worker(i);
}

void Engine::reset_worker(int index) {
  new (&workers_[index]) Worker;
  storage_[index] = {};
}

WorkCounters Engine::total_work(int workers) const {
  WorkCounters work;
  for (int i = 0; i < workers; ++i) work.add(workers_[i].work);
  return work;
}

BatchReport Engine::follow(KernelArgs args, std::int64_t first, std::int64_t count,
                           Monitor& monitor, std::int64_t done, double most_flights) {
  // Where frequencies change, one history is enough for a worker.
  const std::int64_t packets =
      args.scene.doppler == nullptr ? count : std::min<std::int64_t>(count, workers()) * kLeastPool;
  const int active = workers_for(
      packets, args.policy.is_pilot ? std::min(workers(), kMostPilotWorkers) : workers());
  HistoryQueue& queue = queue_[0];
  queue = {first, first + count, 0};
  args.queue = &queue;
  args.pool_size = pool_size_for(args, count, active);
  if (args.policy.is_pilot)
    pilot_tallies_ = Buffer<PilotTallies>::zeros("the pilot run's tables", active, 1);
  for (int i = 0; i < active; ++i) {
    workers_[i].pilot_tallies = args.policy.is_pilot ? &pilot_tallies_[i] : nullptr;
    workers_[i].work = {};
    workers_[i].totals = {};
  }

  BatchReport report;
  while (report.work.histories < queue.end - first) {
    if (report.totals.overflow || monitor.is_out_of_patience() ||
        static_cast<double>(report.work.flights) > most_flights) {
      report.abandoned = std::min(queue.next, queue.end) - first;
      for (int i = 0; i < active; ++i) reset_worker(i);
      return report;
    }
    for (int i = 0; i < active; ++i) {
      storage_[i].scores.make_room_in(workers_[i].scores, scores_per_pass(args));
      make_room(workers_[i].split_bank, storage_[i].split_bank, "split packets",
                splits_per_pass(args));
    }
    queue.yield = 0;
    const double start = monitor.seconds();
    const std::int64_t begun = std::min(queue.next, queue.end);
    launch_kernel("amplux::follow_histories", lanes_, Task::kFollowHistories, args, workers_.data(),
                  active);
    monitor.count(std::min(queue.next, queue.end) - begun, start);
    report.work = total_work(active);
    for (int i = 0; i < active; ++i) report.totals.overflow |= workers_[i].totals.overflow;
    if (monitor.poll(args.streams == kRunStreams ? done + report.work.histories : done)) {
      queue.end = std::min(queue.next, queue.end);
    }
  }
  for (int i = 0; i < active; ++i) report.totals.add(workers_[i].totals);
  return report;
}

PilotTallies Engine::pilot_tallies() const {
  PilotTallies total{};
  for (const PilotTallies& part : pilot_tallies_) {
    for (std::int32_t region = 0; region < Regions::kCount; ++region) {
      total.regions[region].add(part.regions[region]);
    }
    for (std::int32_t age_class = 0; age_class < kAgeClasses; ++age_class) {
      total.arrivals[age_class] += part.arrivals[age_class];
      total.flights[age_class] += part.flights[age_class];
    }
    total.first_collisions += part.first_collisions;
    total.later_collisions += part.later_collisions;
    total.scattering_chance += part.scattering_chance;
  }
  return total;
}

WorkCounters Engine::run_items(const char* label, Task task, const KernelArgs& args,
                               std::int64_t rays) {
  const int active = workers_for(rays, workers());
  for (int i = 0; i < active; ++i) workers_[i].work = {};
  launch_kernel(label, lanes_, task, args, workers_.data(), active);
  return total_work(active);
}

WorkCounters Engine::run_sites(Task task, KernelArgs args, SourceSite* sites, std::int64_t count) {
  AMPLUX_EXPECT(task == Task::kFlySites || task == Task::kMeasureSites);
  args.sites = sites;
  args.items = count;
  return run_items(task == Task::kFlySites ? "amplux::fly_sites" : "amplux::measure_sites", task,
                   args, count);
}

WorkCounters Engine::integrate_sight_lines(KernelArgs args, std::int64_t pixels) {
  args.items = pixels;
  return run_items("amplux::integrate_sight_lines", Task::kIntegrateSightLines, args,
                   pixels * args.sample.lines);
}

}  // namespace amplux
