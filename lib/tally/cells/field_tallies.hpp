// The cell fields that a run keeps, as field_sinks.hpp describes them.
#pragma once

#include <cstdint>
#include <vector>

#include "tally/cells/field_sinks.hpp"

namespace amplux {

// Which cell tallies a run keeps: the number of components of each, or 0 if it is not kept.
struct FieldChoice {
  int light = 0, absorbed = 0, exchange = 0;
  std::int64_t bands = 1;  // the bins of wavelength of `light` and `absorbed`
  bool curved_basis = false;

  bool operator==(const FieldChoice& other) const {
    return light == other.light && absorbed == other.absorbed && exchange == other.exchange &&
           bands == other.bands && curved_basis == other.curved_basis;
  }
  std::int64_t sums_per_cell() const { return (light + absorbed) * bands + exchange; }
  double bytes(std::int64_t cells, int workers) const {
    return CellTally::bytes(cells * bands, light, workers) +
           CellTally::bytes(cells * bands, absorbed, workers) +
           CellTally::bytes(cells, exchange, workers);
  }
};

// The sums of all finished batches, for each of those tallies.
struct FieldTallies {
  FieldChoice choice;
  CellTally light, absorbed, exchange;
  // The light that a small cell may lack, over the light that it has, by entry of leading() from
  // this rank's first cell on. It is empty if no cell lacks any. See
  // solve/audit/uncrossed_cells.hpp.
  std::vector<float> lacking;

  FieldTallies() = default;
  FieldTallies(const Partition& partition, const FieldChoice& kept, int threads)
      : choice(kept),
        light(partition, kept.light, threads, kept.bands),
        absorbed(partition, kept.absorbed, threads, kept.bands),
        exchange(partition, kept.exchange, threads) {}

  FieldTallies clone(int threads) const {
    FieldTallies copy = *this;
    for (CellTally* tally : {&copy.light, &copy.absorbed, &copy.exchange}) {
      if (tally->components() > 0) *tally = tally->clone(threads);
    }
    return copy;
  }
  // The tally by which the fields are judged, and its entries for each cell.
  const CellTally& leading() const { return choice.light > 0 ? light : exchange; }
  std::int64_t leading_bins() const { return choice.light > 0 ? choice.bands : 1; }

  std::int64_t batches() const { return light.batches(); }
};

// The sums of the batch under way, for each of those tallies.
class FieldBatch {
 public:
  FieldBatch(const FieldTallies& tallies, int workers, int threads)
      : curved_basis_(tallies.choice.curved_basis),
        light_(tallies.light, workers, threads),
        absorbed_(tallies.absorbed, workers, threads),
        exchange_(tallies.exchange, workers, threads) {}

  FieldSinks sinks() const {
    return {light_.sink(), curved_basis_, absorbed_.sink(), exchange_.sink(), {}};
  }

  void commit(FieldTallies& tallies, std::int64_t histories, int workers) {
    light_.commit(tallies.light, histories, workers);
    absorbed_.commit(tallies.absorbed, histories, workers);
    exchange_.commit(tallies.exchange, histories, workers);
  }

 private:
  bool curved_basis_;
  CellBatch light_, absorbed_, exchange_;
};

}  // namespace amplux
