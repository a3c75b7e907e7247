#include "source/volume_source.hpp"

#include <utility>
#include <vector>

#include "base/error.hpp"
#include "base/math.hpp"

namespace amplux {

VolumeSource::VolumeSource(const Partition& partition, const Array& luminosity, int threads)
    : VolumeSource(partition, partition.gather_amounts("a volume source", luminosity, threads)) {}

VolumeSource::VolumeSource(const Partition& partition, NodeBuffer<double> power) {
  partition.in_order([&](std::int64_t cell) {
    luminosity_ += power[cell];
    emitting_cells_ += power[cell] > 0 ? 1 : 0;
  });
  if (!is_finite(luminosity_)) refuse("luminosity adds up to more than double precision can hold");
  if (emitting_cells_ == 0) return;

  const Communicator& ranks = partition.ranks();
  const char* const label = "a source's table";
  shares_ = std::move(power);
  entries_ = ranks.zeros<AliasEntry>(label, partition.cells(), 1);
  if (!partition.layout().order.empty())
    cells_ = ranks.zeros<std::int32_t>(label, partition.cells(), 1);
  // The collective calls above have waited until all ranks had read the powers, so the first rank
  // of a node may overwrite them.
  if (ranks.node_rank() == 0) {
    std::vector<double> launches;
    launches.reserve(static_cast<std::size_t>(partition.cells()));
    partition.in_order([&](std::int64_t cell) {
      if (cells_.size() > 0) cells_.data()[launches.size()] = static_cast<std::int32_t>(cell);
      const bool emits = shares_[cell] > 0;
      shares_[cell] /= luminosity_;
      launches.push_back(emits ? launch_share(shares_[cell], emitting_cells_) : 0);
    });
    fill_alias_entries(std::move(launches), entries_.data());
  }
  ranks.barrier();
}

}  // namespace amplux
