// What the calls that fetch a result's tallies and images share.
#pragma once

#include "output.hpp"
#include "result/cell_fields.hpp"
#include "result/result_tallies.hpp"

namespace amplux::capi {

inline double statistic_of(const Estimate& estimate, int statistic, double seconds, bool trusted) {
  switch (statistic) {
    case AMPLUX_STATISTIC_VALUE:
      return estimate.value;
    case AMPLUX_STATISTIC_ERROR:
      return estimate.error;
    case AMPLUX_STATISTIC_RELATIVE_ERROR:
      return estimate.vov == kVovOfUnreached ? kInfinity : estimate.relative_error();
    case AMPLUX_STATISTIC_VOV:
      return estimate.vov;
    case AMPLUX_STATISTIC_FOM:
      return estimate.lit() && estimate.vov != kVovOfUnreached
                 ? 1 / (std::pow(estimate.relative_error(), 2) * seconds)
                 : 0;
    default:
      return trusted && estimate.passes() ? 1 : 0;
  }
}

// One statistic, on its way to a caller's array.
struct Request {
  const Result& result;
  int statistic;
  const amplux_array* out;

  Request(const Result& of, const amplux_statistic& wanted, const amplux_array* into)
      : result(of),
        statistic(checked("statistic", wanted, AMPLUX_STATISTIC_CONVERGED)),
        out(into) {}

  template <class EstimateAt>
  void write(const Shape& bins, int components, bool trusted, const EstimateAt& estimate_at) const {
    write_output(out, bins, components, result.threads, [&](std::int64_t bin, int c) {
      return statistic_of(estimate_at(bin, c), statistic, result.seconds, trusted);
    });
  }

  // The whole of a tally, times a factor.
  void write(const TallyKey& key, double factor = 1) const {
    const TallyForm form = form_of(*result.setup, key);
    const Partition& partition = result.setup->partition;
    if (statistic == AMPLUX_STATISTIC_VALUE && key.is_cell_field() && form.front.empty() &&
        result.tallies.count(key) == 0) {
      // What a host fetches at every step, with no work on the errors.
      const CellField field(result, key.kind);
      write_cells(out, partition, form.components, result.threads,
                  [&](std::int64_t cell, int c) { return field.value(cell, 0, c); });
      return;
    }
    const Tally tally = tally_of(result, key);
    const int each = std::max(form.components, 1);
    write(form.bins(partition.shape()), form.components, tally.trusted,
          [&](std::int64_t bin, int c) { return tally.at(bin * each + c).times(factor); });
  }
};

inline Shape shape_of(const Result& result, const TallyKey& key) {
  return form_of(*result.setup, key).shape(result.setup->partition.shape());
}

inline void require_wavelengths(const Result& result, const char* what) {
  if (!result.setup->images.spectral) refuse("the result has no wavelengths, so it has no ", what);
}

}  // namespace amplux::capi
