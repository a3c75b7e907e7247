#include "transport/history/tasks.hpp"

#include "transport/history/history.hpp"

namespace amplux::moving {
namespace {

AMPLUX_STAGE void follow_histories(const Job& job, Worker& worker, Traveller& own) {
  constexpr std::int64_t kFlightsBetweenLooks = 256;
  const double last_cost = worker.work.cost() + kWorkPerSlice;
  const std::int64_t room = scores_per_row(job);
  int& under_way = worker.pool.rays.count;
  for (std::int64_t pass = 1;
       worker.scores.arena.room() >= room &&
       worker.waiting.room() >= smaller<std::int64_t>(splits_per_pass(job), 1);
       ++pass) {
    if (under_way == 0) {
      const std::int64_t number = Kokkos::atomic_fetch_add(&job.queue->next, std::int64_t{1});
      if (number >= job.queue->end) return;
      launch(job, number, worker, own);
      under_way = 1;
    }
    if (own.packet.weight > 0) {
      fly_and_scatter(job, worker, own);
    } else if (own.first_waiting != kNoNode) {
      take_waiting_copy(job, worker, own);
    } else {
      retire(job, worker, own);
      under_way = 0;
    }
    if (pass % kFlightsBetweenLooks != 0) continue;
    if (worker.work.cost() >= last_cost) break;
    if (Kokkos::atomic_fetch_add(&job.queue->yield, 0) != 0) return;
  }
  Kokkos::atomic_exchange(&job.queue->yield, 1);
}

// A new site takes the frequency of its cell's strongest maser, or else that of its group.
AMPLUX_STAGE double first_frequency(const MovingScene& scene, const Site& site) {
  if (scene.molecules.count > 0 && site.cell != kNoCell) {
    const MolecularView::Peak strongest = scene.molecules.boldest(site.cell);
    if (strongest.absorption < 0) return strongest.frequency;
  }
  return 2 * kLightSpeed / (scene.groups[site.group].lower + scene.groups[site.group].upper);
}

AMPLUX_STAGE void fly_site(const Job& job, std::int64_t number, Worker& worker, Traveller& own) {
  constexpr int kMostLegs = 64;
  const Scene& scene = job.scene;
  Site& site = job.sites[number];
  open_history(job, number, own);
  Packet& packet = own.packet;
  packet = {};
  packet.weight = 1;
  packet.frequency = site.frequency > 0 ? site.frequency : first_frequency(*scene.moving, site);
  place(scene, own, {site.position, site.direction, site.cell});
  if (site.heading == Heading::kIsotropic) {
    depart(job, emission_at(packet.velocity, packet.frequency), worker, own);
  } else if (site.heading != Heading::kKeep) {
    depart(job, meet(scene, site.heading, own), worker, own);
  }
  Heading heading = Heading::kKeep;
  for (int leg = 0; leg < kMostLegs && heading == Heading::kKeep && packet.weight > 0; ++leg) {
    heading = fly(job, worker, own);
  }
  worker.work.surcharge += 2 * kScatteringCost;
  // Electrons change the energy of the light, and k counts its photons.
  const double photons = site.frequency > 0 ? site.frequency / packet.frequency : 1;
  site = {packet.ray.position,     packet.ray.direction, packet.ray.cell, heading,
          packet.weight * photons, site.group,           packet.frequency};
}

AMPLUX_STAGE void run_task(Task task, const Job& job, Worker& worker, int index, int workers) {
  worker.pixels = job.pixels.for_worker(index);
  worker.fields = job.fields.for_worker(index);
  Traveller& own = job.scene.moving->travellers[index];
  if (task == Task::kFollowHistories) {
    follow_histories(job, worker, own);
    return;
  }
  const std::int64_t end = share_begin(job.items, index + 1, workers);
  for (std::int64_t i = share_begin(job.items, index, workers); i < end; ++i) {
    fly_site(job, i, worker, own);
  }
}

}  // namespace

void launch_kernel(const char* label, Task task, const Job& job, Worker* all, int workers) {
  run_kernel(
      label, workers, KOKKOS_LAMBDA(int i) { run_task(task, job, all[i], i, workers); });
}

}  // namespace amplux::moving
