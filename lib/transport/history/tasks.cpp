#include "transport/history/tasks.hpp"

#include "transport/history/history.hpp"

namespace amplux::history {
namespace {

AMPLUX_STAGE void follow_histories(const KernelArgs& args, Worker& worker, HistoryState& state) {
  constexpr std::int64_t kFlightsBetweenChecks = 256;
  const double last_cost = worker.work.cost() + kWorkPerSlice;
  const std::int64_t room = scores_per_row(args);
  int& under_way = worker.pool.rays.count;
  for (std::int64_t pass = 1;
       worker.scores.arena.room() >= room &&
       worker.split_bank.room() >= min<std::int64_t>(splits_per_pass(args), 1);
       ++pass) {
    if (under_way == 0) {
      const std::int64_t number = Kokkos::atomic_fetch_add(&args.queue->next, std::int64_t{1});
      if (number >= args.queue->end) return;
      launch(args, number, worker, state);
      under_way = 1;
    }
    if (state.packet.weight > 0) {
      fly_and_scatter(args, worker, state);
    } else if (state.first_banked != kNoNode) {
      take_banked_copy(args, worker, state);
    } else {
      worker.totals.left_the_tables |= state.memory.left_the_tables;
      finish_history(args.scene, worker, state.first_score, state.from_dust, state.sensitivity,
                     state.escaped, state.absorbed);
      under_way = 0;
    }
    if (pass % kFlightsBetweenChecks != 0) continue;
    if (worker.work.cost() >= last_cost) break;
    if (Kokkos::atomic_fetch_add(&args.queue->yield, 0) != 0) return;
  }
  Kokkos::atomic_exchange(&args.queue->yield, 1);
}

// A new site takes the frequency of its cell's strongest maser, or else that of its group.
AMPLUX_STAGE double first_frequency(const DopplerView& matter, const SourceSite& site) {
  if (matter.molecules.count > 0 && site.cell != kNoCell) {
    const MolecularView::Peak strongest = matter.molecules.boldest(site.cell);
    if (strongest.absorption < 0) return strongest.frequency;
  }
  return 2 * kLightSpeed / (matter.groups[site.group].lower + matter.groups[site.group].upper);
}

AMPLUX_STAGE void fly_site(const KernelArgs& args, std::int64_t number, Worker& worker,
                           HistoryState& state) {
  constexpr int kMostLegs = 64;
  const SceneView& scene = args.scene;
  SourceSite& site = args.sites[number];
  open_history(args, number, state);
  Packet& packet = state.packet;
  packet = {};
  packet.weight = 1;
  packet.frequency = site.frequency > 0 ? site.frequency : first_frequency(*scene.doppler, site);
  place(scene, state, site.ray());
  if (site.pending == PendingEvent::kIsotropic) {
    leave_collision(args, {packet.velocity, packet.frequency}, worker, state);
  } else if (site.pending != PendingEvent::kKeep) {
    leave_collision(args, sample_collision(scene, site.pending, state), worker, state);
  }
  PendingEvent pending = PendingEvent::kKeep;
  for (int leg = 0; leg < kMostLegs && pending == PendingEvent::kKeep && packet.weight > 0; ++leg) {
    pending = fly(args, worker, state);
  }
  worker.work.surcharge += 2 * kScatteringCost;
  // Electrons change the energy of the light, and k counts its photons.
  if (site.frequency > 0) packet.weight *= site.frequency / packet.frequency;
  site = packet.site(pending, site.group);
}

AMPLUX_STAGE void run_task(Task task, const KernelArgs& args, Worker& worker, int index,
                           int workers) {
  worker.pixels = args.pixels.for_worker(index);
  worker.fields = args.fields.for_worker(index);
  HistoryState& state = args.scene.doppler->states[index];
  if (task == Task::kFollowHistories) {
    follow_histories(args, worker, state);
    return;
  }
  const std::int64_t end = share_begin(args.items, index + 1, workers);
  for (std::int64_t i = share_begin(args.items, index, workers); i < end; ++i) {
    fly_site(args, i, worker, state);
  }
}

}  // namespace

void launch_kernel(const char* label, Task task, const KernelArgs& args, Worker* all, int workers) {
  run_kernel(
      label, workers, KOKKOS_LAMBDA(int i) { run_task(task, args, all[i], i, workers); });
}

}  // namespace amplux::history
