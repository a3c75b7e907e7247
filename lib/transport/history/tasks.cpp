#include "transport/history/tasks.hpp"

#include "transport/history/history.hpp"

namespace amplux::history {
namespace {

AMPLUX_STAGE void follow_histories(const KernelArgs& args, Worker& worker, HistoryState& own) {
  constexpr std::int64_t kFlightsBetweenLooks = 256;
  const double last_cost = worker.work.cost() + kWorkPerSlice;
  const std::int64_t room = scores_per_row(args);
  int& under_way = worker.pool.rays.count;
  for (std::int64_t pass = 1; worker.scores.arena.room() >= room &&
                              worker.waiting.room() >= min<std::int64_t>(splits_per_pass(args), 1);
       ++pass) {
    if (under_way == 0) {
      const std::int64_t number = Kokkos::atomic_fetch_add(&args.queue->next, std::int64_t{1});
      if (number >= args.queue->end) return;
      launch(args, number, worker, own);
      under_way = 1;
    }
    if (own.packet.weight > 0) {
      fly_and_scatter(args, worker, own);
    } else if (own.first_waiting != kNoNode) {
      take_waiting_copy(args, worker, own);
    } else {
      retire(args, worker, own);
      under_way = 0;
    }
    if (pass % kFlightsBetweenLooks != 0) continue;
    if (worker.work.cost() >= last_cost) break;
    if (Kokkos::atomic_fetch_add(&args.queue->yield, 0) != 0) return;
  }
  Kokkos::atomic_exchange(&args.queue->yield, 1);
}

// A new site takes the frequency of its cell's strongest maser, or else that of its group.
AMPLUX_STAGE double first_frequency(const DopplerView& scene, const SourceSite& site) {
  if (scene.molecules.count > 0 && site.cell != kNoCell) {
    const MolecularView::Peak strongest = scene.molecules.boldest(site.cell);
    if (strongest.absorption < 0) return strongest.frequency;
  }
  return 2 * kLightSpeed / (scene.groups[site.group].lower + scene.groups[site.group].upper);
}

AMPLUX_STAGE void fly_site(const KernelArgs& args, std::int64_t number, Worker& worker,
                           HistoryState& own) {
  constexpr int kMostLegs = 64;
  const SceneView& scene = args.scene;
  SourceSite& site = args.sites[number];
  open_history(args, number, own);
  Packet& packet = own.packet;
  packet = {};
  packet.weight = 1;
  packet.frequency = site.frequency > 0 ? site.frequency : first_frequency(*scene.doppler, site);
  place(scene, own, {site.position, site.direction, site.cell});
  if (site.pending == PendingEvent::kIsotropic) {
    depart(args, emission_at(packet.velocity, packet.frequency), worker, own);
  } else if (site.pending != PendingEvent::kKeep) {
    depart(args, sample_collision(scene, site.pending, own), worker, own);
  }
  PendingEvent pending = PendingEvent::kKeep;
  for (int leg = 0; leg < kMostLegs && pending == PendingEvent::kKeep && packet.weight > 0; ++leg) {
    pending = fly(args, worker, own);
  }
  worker.work.surcharge += 2 * kScatteringCost;
  // Electrons change the energy of the light, and k counts its photons.
  const double photons = site.frequency > 0 ? site.frequency / packet.frequency : 1;
  site = {packet.ray.position,     packet.ray.direction, packet.ray.cell, pending,
          packet.weight * photons, site.group,           packet.frequency};
}

AMPLUX_STAGE void run_task(Task task, const KernelArgs& args, Worker& worker, int index,
                           int workers) {
  worker.pixels = args.pixels.for_worker(index);
  worker.fields = args.fields.for_worker(index);
  HistoryState& own = args.scene.doppler->states[index];
  if (task == Task::kFollowHistories) {
    follow_histories(args, worker, own);
    return;
  }
  const std::int64_t end = share_begin(args.items, index + 1, workers);
  for (std::int64_t i = share_begin(args.items, index, workers); i < end; ++i) {
    fly_site(args, i, worker, own);
  }
}

}  // namespace

void launch_kernel(const char* label, Task task, const KernelArgs& args, Worker* all, int workers) {
  run_kernel(
      label, workers, KOKKOS_LAMBDA(int i) { run_task(task, args, all[i], i, workers); });
}

}  // namespace amplux::history
