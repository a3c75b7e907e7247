#include "transport/history/tasks.hpp"

#include "transport/history/history.hpp"

namespace amplux::history {
namespace {

// Follows histories from the queue until it is empty, or until a worker has to return to the host:
// for more memory, or at the end of its slice of work.
AMPLUX_STAGE void follow_histories(const KernelArgs& args, Worker& worker, HistoryState& state) {
  constexpr std::int64_t kFlightsBetweenChecks = 256;
  const History history{{args, worker, state}};
  const double last_cost = worker.work.cost() + kWorkPerSlice;
  const std::int64_t room = scores_per_row(args);
  int& under_way = worker.pool.rays.count;
  for (std::int64_t pass = 1;
       worker.scores.arena.room() >= room &&
       worker.split_bank.room() >= min<std::int64_t>(splits_per_pass(args), 2);
       ++pass) {
    if (under_way == 0) {
      const std::int64_t number = Kokkos::atomic_fetch_add(&args.queue->next, std::int64_t{1});
      if (number >= args.queue->end) return;
      history.launch(number);
      under_way = 1;
    }
    if (state.packet.weight > 0) {
      history.fly_and_scatter();
    } else if (state.first_banked != kNoNode) {
      history.take_banked_copy();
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

// The frequency of a site that has not yet flown: that of its cell's strongest maser line, or else
// that at the middle of its wavelength group.
AMPLUX_STAGE double first_frequency(const DopplerView& matter, const SourceSite& site) {
  if (matter.molecules.count > 0 && site.cell != kNoCell) {
    const MolecularView::Peak strongest = matter.molecules.most_amplifying(site.cell);
    if (strongest.absorption < 0) return strongest.frequency;
  }
  return 2 * kLightSpeed / (matter.groups[site.group].lower + matter.groups[site.group].upper);
}

// One generation of the power iteration: scatters a site's packet and flies it to its next
// collision.
AMPLUX_STAGE void fly_site(const History& history, std::int64_t number) {
  constexpr int kMostLegs = 64;
  SourceSite& site = history.args.sites[number];
  Packet& packet = history.packet;
  history.open(number);
  history.place(site.ray(), 1,
                site.frequency > 0 ? site.frequency : first_frequency(history.matter, site));
  if (site.pending == PendingEvent::kIsotropic) {
    history.scatter({packet.velocity, packet.frequency});
  } else if (site.pending != PendingEvent::kKeep) {
    history.scatter(history.sample_collision(site.pending));
    if (history.scene.jumps && site.pending == PendingEvent::kScatter) history.jump(site.direction);
  }
  PendingEvent pending = PendingEvent::kKeep;
  for (int leg = 0; leg < kMostLegs && pending == PendingEvent::kKeep && packet.weight > 0; ++leg) {
    pending = history.fly();
  }
  history.worker.work.surcharge += 2 * kScatteringCost;
  // Electrons change the energy of the light, and the multiplication factor k counts photons.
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
  AMPLUX_EXPECT(task == Task::kFlySites);
  const std::int64_t end = share_begin(args.items, index + 1, workers);
  for (std::int64_t i = share_begin(args.items, index, workers); i < end; ++i) {
    fly_site({{args, worker, state}}, i);
  }
}

}  // namespace

void launch_kernel(const char* label, Task task, const KernelArgs& args, Worker* all, int workers) {
  run_kernel(
      label, workers, KOKKOS_LAMBDA(int i) { run_task(task, args, all[i], i, workers); });
}

}  // namespace amplux::history
