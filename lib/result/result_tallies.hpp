// Every tally of a result, by its key, whether it is stored or is estimated from a run's sums.
#pragma once

#include <functional>

#include "result/result.hpp"

namespace amplux {

// The shape and the unit of a tally. Its axes are those in front, then any of the cells, then any
// of a vector's components.
struct TallyForm {
  Shape front;
  bool by_cell = false;
  int components = 0;  // 0 for a scalar
  std::string axes{}, unit{};

  // Without and with the axis of the components, on a grid whose cells have the shape `cells`.
  Shape bins(const Shape& cells) const;
  Shape shape(const Shape& cells) const;
};

// Reads the estimates of one of a result's tallies.
struct Tally {
  bool trusted;                              // whether its errors can be believed
  std::function<Estimate(std::int64_t)> at;  // by element in C order, with this rank's cells
};

// What the error of light from dust includes: the noise of the run's own samples, or that and the
// noise of the temperatures that the run started from.
enum class Noise { kOwn, kAll };

// The keys that has_tally() may be asked about, in the order of a file.
std::vector<TallyKey> keys_of(const RunSetup& setup);
bool has_tally(const Result& result, const TallyKey& key);
TallyForm form_of(const RunSetup& setup, const TallyKey& key);

// The result has this tally, and must outlive what is returned.
Tally tally_of(const Result& result, const TallyKey& key, Noise noise = Noise::kAll);

}  // namespace amplux
