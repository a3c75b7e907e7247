#include "solve/criticality/light_dies_out.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "transport/physics/weight_window.hpp"

namespace amplux {
namespace {

constexpr double kGainFactor = 1.5;

// The packets of one round, which are spread evenly over the sites. The first round may take
// kMostWork. More follow, until every site has had its turn or kEnoughWork is spent.
constexpr std::size_t kPacketsInRound = 256;
constexpr double kMostWork = 2.5e9;
constexpr double kEnoughWork = 1e8;
constexpr double kWorkBetweenPolls = 4e6;

// The light is not seen to die out if the packets grow to this number. Nor is it if one flight
// gives this weight, since a return too rare to turn up might then close the loop.
constexpr std::size_t kMostPackets = 16 * kPacketsInRound;
constexpr double kMostWeight = kPacketsInRound / 8.0;

// Past the streams of any power iteration.
constexpr std::uint64_t kStreams = kCriticalityStreams + (std::uint64_t{1} << 60U);

class BranchingProcess {
 public:
  BranchingProcess(const RunContext& context, const KernelArgs& args)
      : context_(context), args_(args) {}

  double work() const { return work_; }

  // Follows packets of the weight 1. Empty if interrupted.
  std::optional<bool> dies_out(std::vector<SourceSite> packets) {
    while (!packets.empty()) {
      if (work_ > kMostWork || packets.size() > kMostPackets) return false;
      if (work_ >= next_poll_) {
        if (context_.monitor.agree(0)) return std::nullopt;
        next_poll_ = work_ + kWorkBetweenPolls;
      }
      const auto count = static_cast<std::int64_t>(packets.size());
      std::copy(packets.begin(), packets.end(), flying_.begin());
      work_ += context_.engine.run_sites(Task::kFlySites, args_, flying_.data(), count).cost();
      args_.streams += packets.size();
      for (std::int64_t i = 0; i < count; ++i) flying_[i].weight *= packets[i].weight;
      packets.clear();
      for (std::int64_t i = 0; i < count; ++i) {
        if (!(flying_[i].weight <= kMostWeight)) return false;
        add_within_window(flying_[i], packets);
      }
    }
    return true;
  }

 private:
  // Roulette and splitting keep a weight near 1.
  void add_within_window(SourceSite packet, std::vector<SourceSite>& packets) {
    constexpr double kRouletteBelow = 0.5;
    if (packet.weight == 0) return;
    if (packet.weight < kRouletteBelow) {
      const double chance = survival_chance(packet.weight, kRouletteBelow);
      if (next_uniform(random_) > chance) return;
      packet.weight /= chance;
    }
    const double copies = packet.weight > kSplitAbove ? std::rint(packet.weight) : 1;
    packet.weight /= copies;
    packets.insert(packets.end(), static_cast<std::size_t>(copies), packet);
  }

  const RunContext& context_;
  KernelArgs args_;
  Buffer<SourceSite> flying_{"the packets of the test of criticality", kMostPackets};
  RandomBlock bits_ = random_block(args_.seed, kStreams - 1, 0);
  std::uint64_t random_ = join_words(bits_.a, bits_.b);
  double work_ = 0, next_poll_ = 0;
};

}  // namespace

std::optional<bool> light_dies_out(const RunContext& context, const Matter& matter,
                                   const std::vector<SourceSite>& sites, std::int32_t group) {
  // Two-stream light stays on the lines of the sources, and so do its sites.
  if (matter.grey().view().two_stream) return false;
  std::vector<SourceSite> starts;
  for (const SourceSite& site : sites) {
    if (matter.most_amplifying(site.cell).absorption < 0) starts.push_back(site);
  }
  const Matter amplified = matter.with_gain_times(kGainFactor);
  TransportPolicy policy;
  policy.forced = amplified.has(Trait::kNegativeExtinction);
  KernelArgs args = context.args(policy, kStreams, amplified);
  args.scene.camera_count = 0;
  // Cells that are alike stay so.
  args.scene.homogeneous = context.args(policy, kStreams, matter).scene.homogeneous;
  BranchingProcess process(context, args);
  const std::size_t rounds = (starts.size() + kPacketsInRound - 1) / kPacketsInRound;
  for (std::size_t round = 0; round < rounds && process.work() < kEnoughWork; ++round) {
    std::vector<SourceSite> packets;
    for (std::size_t i = round; i < starts.size(); i += rounds) {
      packets.push_back(starts[i]);
      if (packets.size() % 2 == 0) packets.back().group = group;
    }
    const std::optional<bool> dies = process.dies_out(std::move(packets));
    if (!dies || !*dies) return dies;
  }
  return true;
}

}  // namespace amplux
