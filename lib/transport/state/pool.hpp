// The packets that one worker of the SIMD kernel has under way, and the copies that splitting
// makes.
#pragma once

#include "medium/scattering/polarization.hpp"
#include "transport/state/age.hpp"
#include "transport/state/source_site.hpp"

namespace amplux {

// A packet at a collision, before it scatters: all that its copies inherit when it is split.
struct SplitPacket {
  SourceSite site;
  std::int32_t order;  // of scattering
  Polarization polarization;
  std::int32_t last_emitter = kNoCell;
  Age age{};
};

// A node of a history's SplitBank, which holds `copies` equal packets.
struct SplitBankEntry {
  std::int32_t next, copies;
  SplitPacket packet;
};

// One row for each history under way, with its present packet. The copies that splitting makes wait
// in the history's bank and take the row in turn. So a history depends on no other and draws from
// one random stream, whatever the number of threads.
struct Pool {
  // The present packet.
  RayBundle rays;
  Column<double> weight;  // 0 once the packet has ended
  Column<PendingEvent> pending;
  Column<std::int32_t> order;  // of scattering
  Column<Age> age;             // only if the policy follows_ages()

  // Its history.
  Column<std::uint64_t> stream, draws;  // the random stream, and the blocks taken from it so far
  Column<double> launch_weight;
  Column<double> target_weight;      // the launch weight, until the first collision sets it
  Column<double> min_target_weight;  // the least that keeps the number of copies in bounds
  Column<double> banked_weight;      // of the copies in the SplitBank
  Column<double> escaped, absorbed;  // weights so far
  Column<std::int32_t> first_banked, first_score;  // the heads of the SplitBank and the ScoreList

  // Used only in a scene that is not simple, as is rays.group.
  Column<std::int32_t> from_dust;     // 1 if dust emitted the packet, or else 0
  Column<std::int32_t> last_emitter;  // the cell whose dust last emitted it, for dust_surface
  Column<TemperatureSensitivity> sensitivity;
  Column<Polarization> polarization;

  AMPLUX_INLINE SourceSite site(int i) const {
    return {rays.position(i), rays.direction(i), rays.cell[i],
            pending[i],       weight[i],         rays.group[i]};
  }
  AMPLUX_INLINE void set(int i, const SourceSite& site) {
    rays.set(i, site.ray());
    rays.group[i] = site.group;
    pending[i] = site.pending;
    weight[i] = site.weight;
  }

  AMPLUX_INLINE void move_row(int from, int to, bool simple, bool with_age) {
    set(to, site(from));
    order[to] = order[from];
    stream[to] = stream[from];
    draws[to] = draws[from];
    launch_weight[to] = launch_weight[from];
    target_weight[to] = target_weight[from];
    min_target_weight[to] = min_target_weight[from];
    banked_weight[to] = banked_weight[from];
    escaped[to] = escaped[from];
    absorbed[to] = absorbed[from];
    first_banked[to] = first_banked[from];
    first_score[to] = first_score[from];
    if (with_age) age[to] = age[from];
    if (simple) return;
    from_dust[to] = from_dust[from];
    last_emitter[to] = last_emitter[from];
    sensitivity[to] = sensitivity[from];
    polarization[to] = polarization[from];
  }
};

}  // namespace amplux
